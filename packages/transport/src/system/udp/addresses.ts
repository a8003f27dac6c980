// Which addresses can be dialled, and from which of this host's.
import { addressBits, canonicalAddress, isIP, isIPv4, isWildcardAddress, quote, scopeOf } from "@ariba/core";
import { covers } from "../../underlay/underlays.ts";

/** A canonical IP address and a port. */
export interface Address {
  readonly addr: string;
  readonly port: number;
}

/** The other end of a packet or a stream. */
export interface Remote extends Address {
  /** The address of this host that it talks to, where a wildcard socket knows that. Packets for it leave from there. */
  readonly via?: string | undefined;
}

/** Multicast, and for IPv4 all above it, up to broadcast. */
const GROUP_ADDRESS = /^(2(2[4-9]|[3-5]\d)\.|ff[0-9a-f]{2}:)/;

/** The canonical form of a target. Throws a short reason for one that cannot be dialled. */
export function toTarget({ addr: given, port }: Address): Address {
  if (isIP(given) === 0) throw new Error(`${quote(given)} is not an IP address`);
  if (!Number.isInteger(port) || port < 1 || port > 65535) throw new Error(`port ${port} cannot be dialled`);
  const addr = canonicalAddress(given);
  if (GROUP_ADDRESS.test(addr)) throw new Error("that is not the address of one host");
  // udx drops the zone from a source address, so the other end could not answer.
  if (!isIPv4(addr) && (addr.includes("%") || scopeOf(addr) === "link")) {
    throw new Error("UDP does not reach IPv6 addresses that need a zone");
  }
  return { addr: isWildcardAddress(addr) ? loopbackFor(addr) : addr, port };
}

/** Where a socket that only dials `target` binds. */
export function outboundAddress(target: string): string {
  if (scopeOf(target) === "host") return loopbackFor(target);
  return isIPv4(target) ? "0.0.0.0" : "::";
}

/**
 * The socket to reach `target` from, always the same one. A wildcard comes first, as the system then picks the source
 * by its routes. Otherwise the address that is most like the target is the likeliest to be on its network.
 */
export function chooseSocket<T extends { readonly addr: string }>(
  sockets: readonly T[],
  target: string,
): T | undefined {
  const wildcard = sockets.find(({ addr }) => isWildcardAddress(addr) && covers(addr, target));
  const fitting = sockets.filter(({ addr }) => !isWildcardAddress(addr) && isAlike(addr, target));
  return wildcard ?? fitting.sort((a, b) => sharedBits(b.addr, target) - sharedBits(a.addr, target))[0];
}

/** Of one IP version and one scope. */
export function isAlike(a: string, b: string): boolean {
  return isIPv4(a) === isIPv4(b) && scopeOf(a) === scopeOf(b);
}

function loopbackFor(addr: string): string {
  return isIPv4(addr) ? "127.0.0.1" : "::1";
}

function sharedBits(a: string, b: string): number {
  const [first, second] = [addressBits(a), addressBits(b)];
  let count = 0;
  while (count < first.length && first[count] === second[count]) count++;
  return count;
}
