import { systemEnvironment } from "@ariba/core/system";
import type { NetworkEnvironment } from "../network-environment.ts";
import { hostAddresses, sourceFor } from "./host-addresses.ts";
import { lookUp } from "./lookup.ts";
import { tlsSecurity } from "./security/security.ts";
import { tcpUnderlay } from "./tcp.ts";
import { udpUnderlay } from "./udp/udp.ts";

/** The real world: this host's clock, sockets and resolver. */
export const systemNetwork: NetworkEnvironment = {
  ...systemEnvironment,
  underlays: [tcpUnderlay, udpUnderlay],
  security: tlsSecurity,
  lookup: lookUp,
  platform: process.platform,
  hostAddresses,
  sourceFor,
};
