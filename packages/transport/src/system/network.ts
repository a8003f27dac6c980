import { systemEnvironment } from "@ariba/core";
import { lookUp } from "../discovery/lookup.ts";
import { systemDiscovery } from "../discovery/system-discovery.ts";
import type { NetworkEnvironment } from "../network-environment.ts";
import { hostAddresses, sourceFor } from "./host-addresses.ts";
import { tlsSecurity } from "./security/security.ts";
import { tcpUnderlay } from "./tcp.ts";
import { udpUnderlay } from "./udp/udp.ts";

/** The real world: this host's clock, sockets and resolver. */
export const systemNetwork: NetworkEnvironment = {
  ...systemEnvironment,
  underlays: [tcpUnderlay, udpUnderlay],
  security: tlsSecurity,
  discovery: systemDiscovery,
  lookup: lookUp,
  platform: process.platform,
  hostAddresses,
  sourceFor,
};
