import { systemEnvironment } from "@ariba/core";
import { lookUp } from "./discovery/lookup.ts";
import { systemDiscovery } from "./discovery/system-discovery.ts";
import type { NetworkEnvironment } from "./network-environment.ts";
import { tlsSecurity } from "./security/tls-security.ts";
import { sourceFor } from "./source-address.ts";
import { tcpUnderlay } from "./underlay/tcp.ts";
import { udpUnderlay } from "./underlay/udp/udp.ts";

/** The real world: this host's clock, sockets and resolver. */
export const systemNetwork: NetworkEnvironment = {
  ...systemEnvironment,
  underlays: [tcpUnderlay, udpUnderlay],
  security: tlsSecurity,
  discovery: systemDiscovery,
  lookup: lookUp,
  sourceFor,
};
