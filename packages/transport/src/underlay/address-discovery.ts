import { isIPv4 } from "node:net";
import { type Endpoint, formatEndpoint, isWildcardAddress, scopeOf } from "@ariba/core";

/** How many endpoints of one underlay come before the next underlay has its turn. */
export const ENDPOINTS_A_TURN = 4;

/** Whether a socket bound to `bound` also serves `addr`. Both are canonical. */
export function covers(bound: string, addr: string): boolean {
  return bound === addr || bound === "::" || (bound === "0.0.0.0" && isIPv4(addr));
}

export function withoutRepeats(endpoints: readonly Endpoint[]): Endpoint[] {
  return [...new Map(endpoints.map((endpoint) => [formatEndpoint(endpoint), endpoint])).values()];
}

/** Where sockets bound to `bound` can be dialled now, with this host's best addresses first and loopback last. */
export function expandWildcards(bound: readonly Endpoint[], hostAddresses: () => readonly string[]): Endpoint[] {
  const addresses = bound.some(({ addr }) => isWildcardAddress(addr)) ? hostAddresses() : [];
  const endpoints = bound.flatMap((endpoint) =>
    isWildcardAddress(endpoint.addr)
      ? addresses.filter((addr) => covers(endpoint.addr, addr)).map((addr) => ({ ...endpoint, addr }))
      : [{ ...endpoint }],
  );
  const places = new Map(addresses.map((addr, index) => [addr, index]));
  const rankOf = ({ addr }: Endpoint): number =>
    scopeOf(addr) === "host" ? addresses.length + 1 : (places.get(addr) ?? addresses.length);
  return withoutRepeats(endpoints)
    .map((endpoint) => ({ endpoint, rank: rankOf(endpoint) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ endpoint }) => endpoint);
}

/** Merges the endpoints of several underlays so that, wherever the list is cut, the best of each are left. */
export function inTurns(lists: readonly (readonly Endpoint[])[]): Endpoint[] {
  return lists
    .flatMap((list) => list.map((endpoint, index) => ({ endpoint, turn: Math.floor(index / ENDPOINTS_A_TURN) })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ endpoint }) => endpoint);
}
