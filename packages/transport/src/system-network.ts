import { lookup } from "node:dns/promises";
import { canonicalAddress, systemEnvironment } from "@ariba/core";
import { systemDiscovery } from "./discovery/system-discovery.ts";
import type { NetworkEnvironment } from "./network-environment.ts";
import { tlsSecurity } from "./security/tls-security.ts";
import { reasonOf } from "./underlay/socket-errors.ts";
import { tcpUnderlay } from "./underlay/tcp.ts";
import { udpUnderlay } from "./underlay/udp/udp.ts";

/** The real world: this host's clock, sockets and resolver. */
export const systemNetwork: NetworkEnvironment = {
  ...systemEnvironment,
  underlays: [tcpUnderlay, udpUnderlay],
  security: tlsSecurity,
  discovery: systemDiscovery,
  async lookup(hostName) {
    const found = await lookup(hostName, { all: true }).catch((error: unknown) => {
      throw new Error(reasonOf(error), { cause: error });
    });
    if (found.length === 0) throw new Error("no such host name");
    return [...new Set(found.map(({ address }) => canonicalAddress(address)))];
  },
};
