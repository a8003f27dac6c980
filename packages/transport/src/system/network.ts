import { systemEnvironment } from "@ariba/core/system";
import type { Memory, NetworkEnvironment } from "../network-environment.ts";
import { hostAddresses, sourceFor } from "./host-addresses.ts";
import { lookUp } from "./lookup.ts";
import { systemSecurity } from "./security/security.ts";
import { tlsEncryption } from "./security/tls.ts";
import { tcpUnderlay } from "./tcp.ts";
import { udpUnderlay } from "./udp/udp.ts";

export const systemMemory: Memory = {
  allocate: (size) => Buffer.allocUnsafe(size),
  utf8Length: (text) => Buffer.byteLength(text),
  writeUtf8: (text, target, offset, size) => (target as Buffer).write(text, offset, size),
};

/** The real world: this host's clock, sockets and resolver. */
export const systemNetwork: NetworkEnvironment = {
  ...systemEnvironment,
  underlays: [tcpUnderlay, udpUnderlay],
  security: systemSecurity,
  encryption: tlsEncryption,
  memory: systemMemory,
  lookup: lookUp,
  platform: process.platform,
  hostAddresses,
  sourceFor,
};
