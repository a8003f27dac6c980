import { BlockList, isIPv4 } from "node:net";
import { canonicalAddress, type Endpoint, scopeOf } from "@ariba/core";
import type { LanAddress } from "@ariba/transport";
import { MAX_PORTS, type Port } from "./dialect.ts";

const MAX_SEGMENTS = 32;
const MAX_ADDRESSES = 4;

/** One subnet on one interface, and how the node can be dialled there. */
export interface Segment {
  /** The address to send from. */
  readonly local: LanAddress;
  readonly ports: readonly Port[];
  readonly addresses: readonly string[];
}

/**
 * The segments of a host with these `addresses`, for a node at `endpoints`. A record leaves IPv6 link-local addresses
 * out, so `wildcards` names the categories that listen on `::`, whose ports show at `::1`.
 */
export function segmentsOf(
  addresses: readonly LanAddress[],
  endpoints: readonly Endpoint[],
  wildcards: readonly string[],
): Segment[] {
  const portsAt = (addr: string): Port[] =>
    endpoints
      .filter((endpoint) =>
        addr.includes("%") && endpoint.addr === "::1"
          ? wildcards.includes(endpoint.category)
          : canonicalAddress(endpoint.addr) === addr,
      )
      .slice(0, MAX_PORTS)
      .map(({ category, port }) => ({ category, port }));
  const listened = addresses.filter(({ addr }) => portsAt(addr).length > 0);
  const chosen: LanAddress[] = [];
  for (const address of [...listened, ...addresses].filter(hasNeighbors)) {
    const isCovered = chosen.some((other) => other.device === address.device && onLinkTest(other)(address.addr));
    if (!isCovered) chosen.push(address);
  }
  return chosen
    .sort((a, b) => rankOf(a) - rankOf(b))
    .slice(0, MAX_SEGMENTS)
    .map((local) => ({
      local,
      ports: portsAt(local.addr),
      addresses: [...new Set([local, ...listened.filter(({ device }) => device === local.device)])]
        .slice(0, MAX_ADDRESSES)
        .map(({ addr }) => withoutZone(addr)),
    }));
}

/** Tells whether an address is in the subnet of `local`, and for a link-local one also on its interface. */
export function onLinkTest({ addr: own, prefixLength }: LanAddress): (addr: string) => boolean {
  const family = isIPv4(own) ? "ipv4" : "ipv6";
  const subnet = new BlockList();
  subnet.addSubnet(withoutZone(own), prefixLength, family);
  return (addr) =>
    isIPv4(addr) === isIPv4(own) &&
    zoneOf(addr) === zoneOf(own) &&
    scopeOf(addr) === scopeOf(own) &&
    subnet.check(withoutZone(addr), family);
}

/** A point-to-point IPv4 link has no broadcast address, and a lone IPv6 address, such as `::1`, has no subnet. */
function hasNeighbors({ addr, prefixLength }: LanAddress): boolean {
  return prefixLength <= (isIPv4(addr) ? 30 : 127);
}

/** A host for containers has a link-local address for each, which must not crowd out the rest. */
function rankOf({ addr }: LanAddress): number {
  return ["host", "global", "link"].indexOf(scopeOf(addr));
}

const withoutZone = (addr: string): string => addr.split("%")[0] as string;
const zoneOf = (addr: string): string | undefined => addr.split("%")[1];
