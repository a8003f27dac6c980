import { isIPv4, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { canonicalAddress, type Endpoint, formatEndpoint, isWildcardAddress, type Logger, scopeOf } from "@ariba/core";
import { reasonOf } from "./socket-errors.ts";

/** Whether a socket bound to `bound` also serves `addr`. Both are canonical. */
export function covers(bound: string, addr: string): boolean {
  return bound === addr || bound === "::" || (bound === "0.0.0.0" && isIPv4(addr));
}

export function withoutRepeats(endpoints: readonly Endpoint[]): Endpoint[] {
  return [...new Map(endpoints.map((endpoint) => [formatEndpoint(endpoint), endpoint])).values()];
}

/** Where sockets bound to `bound` can be dialled now, with loopback last. */
export function discoverEndpoints(
  bound: readonly Endpoint[],
  logger: Logger,
  listAddresses: (logger: Logger) => readonly string[] = interfaceAddresses,
): Endpoint[] {
  if (bound.length === 0) return [];
  const addresses = bound.some(({ addr }) => isWildcardAddress(addr)) ? listAddresses(logger) : [];
  const endpoints = bound.flatMap((endpoint) =>
    isWildcardAddress(endpoint.addr)
      ? addresses.filter((addr) => covers(endpoint.addr, addr)).map((addr) => ({ ...endpoint, addr }))
      : [{ ...endpoint }],
  );
  const rank = ({ addr }: Endpoint): number => (scopeOf(addr) === "host" ? 1 : 0);
  return withoutRepeats(endpoints).sort((a, b) => rank(a) - rank(b));
}

/**
 * Stands in while the system gives no answer. Some sandboxes forbid the question, and every wildcard still covers IPv4
 * loopback. Asking also takes a file descriptor, and a process that has none left has not lost its addresses.
 */
let lastKnown: readonly string[] = ["127.0.0.1"];

/** Leaves out IPv6 link-local addresses, which are useless without a zone that only the dialler knows. */
function interfaceAddresses(logger: Logger): readonly string[] {
  try {
    lastKnown = Object.values(networkInterfaces())
      .flatMap((entries = []) => entries.map(({ address }) => canonicalAddress(address)))
      .filter((addr) => !(isIPv6(addr) && scopeOf(addr) === "link"));
  } catch (error) {
    logger.debug({ reason: reasonOf(error), announced: lastKnown }, "cannot list the network interfaces");
  }
  return lastKnown;
}
