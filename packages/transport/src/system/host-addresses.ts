// This host's addresses, best first. Others cut the list short and dial it in order, so on a host with dozens of
// bridges for containers the order decides whether it is reached.

import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIPv4, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { canonicalAddress, type Logger, scopeOf } from "@ariba/core";
import { reasonOf } from "../underlay/socket-errors.ts";
import { readStart } from "./descriptors.ts";

export interface HostAddress {
  readonly addr: string;
  /** The name of its interface. */
  readonly device: string;
}

/** The names that container engines and hypervisors give to networks that end within the host. */
const INNER_DEVICE = /^(docker|br-[0-9a-f]{12}$|podman|cni|flannel|veth|virbr|lx[cd]br|incusbr|vboxnet|vmnet)/;
/** A router may have a million routes, which are not worth reading. */
const ROUTE_TABLE_BYTES = 256 * 1024;
/** Every dial asks for the addresses. With this many, listing them takes milliseconds, so a list is kept for a while. */
const MANY_ADDRESSES = 16;
const LIST_FRESH_MS = 100;
const ROUTES_FRESH_MS = 500;
/** Linux's routing tables, and the line of a default route in each. */
const ROUTE_TABLES = [
  { path: "/proc/net/route", defaultRoute: /^(?<device>\S+)\t0{8}(\t\S+){4}\t(?<metric>\d+)\t0{8}/gm, radix: 10 },
  {
    path: "/proc/net/ipv6_route",
    defaultRoute: /^0{32} 00( \S+){3} (?<metric>\S+)( \S+){3} +(?<device>\S+)$/gm,
    radix: 16,
  },
];

/**
 * The last list, which is kept when listing fails. That happens in a process that is out of file descriptors, and in
 * sandboxes that forbid it. There it stays IPv4 loopback, which every wildcard covers.
 */
let lastKnown: readonly string[] = ["127.0.0.1"];
let lastUplinks: (string | undefined)[] = [];
/** Those of `lastKnown` that have carried a stream to or from another host, for any node of this process. */
const worked = new Set<string>();
let listDueAt = 0;
let routesDueAt = 0;
let routeTable: Buffer | undefined;

/** Leaves out IPv6 link-local addresses, which are useless without a zone that only the dialler knows. */
export function hostAddresses(logger: Logger): readonly string[] {
  if (performance.now() < listDueAt) return lastKnown;
  try {
    const found = Object.entries(networkInterfaces())
      // Linux lists an address with the label `eth0:1` as if that were an interface.
      .flatMap(([name, entries = []]) =>
        entries.map(({ address }) => ({ addr: canonicalAddress(address), device: name.replace(/:.*/, "") })),
      )
      .filter(({ addr }) => !(isIPv6(addr) && scopeOf(addr) === "link"));
    const hasChoice = found.filter(({ addr }) => scopeOf(addr) !== "host").length > 1;
    if (hasChoice && performance.now() >= routesDueAt) {
      routesDueAt = performance.now() + ROUTES_FRESH_MS;
      lastUplinks = uplinks();
    }
    lastKnown = bestFirst(found, lastUplinks, worked);
    for (const addr of worked) if (!lastKnown.includes(addr)) worked.delete(addr);
    if (lastKnown.length >= MANY_ADDRESSES) listDueAt = performance.now() + LIST_FRESH_MS;
  } catch (error) {
    logger.debug({ reason: reasonOf(error), announced: lastKnown }, "cannot list the network interfaces");
  }
  return lastKnown;
}

/** Tells that a stream has opened between this host's address `local` and `remote`. */
export function noteStream(local: string, remote: string): void {
  if (lastKnown.includes(local) && !lastKnown.includes(remote) && scopeOf(remote) !== "host") worked.add(local);
}

/**
 * `uplinks` names the interfaces of the default routes of IPv4 and of IPv6. The first address of each leads, ahead of
 * those that have worked, since a bridge's address works too as soon as a container dials it.
 */
export function bestFirst(
  addresses: readonly HostAddress[],
  uplinks: readonly (string | undefined)[],
  worked: ReadonlySet<string>,
): string[] {
  const outer = addresses.filter(({ addr }) => scopeOf(addr) !== "host");
  const leaders = [isIPv4, isIPv6].map((isOfVersion, index) =>
    outer.find(({ addr, device }) => isOfVersion(addr) && device === uplinks[index]),
  );
  const isInner = ({ device }: HostAddress): boolean => INNER_DEVICE.test(device);
  const groups = [
    outer.filter((address) => leaders.includes(address)),
    outer.filter((address) => worked.has(address.addr) && !isInner(address)),
    outer.filter(({ device }) => uplinks.includes(device)),
    outer.filter((address) => !isInner(address)),
    outer.filter(({ addr }) => worked.has(addr)),
    outer,
    addresses,
  ];
  return [...new Set(groups.flat().map(({ addr }) => addr))];
}

/** The interface of the best default route of each IP version. Other systems have no such files, and so none. */
function uplinks(): (string | undefined)[] {
  return ROUTE_TABLES.map(({ path, defaultRoute, radix }, index) => {
    try {
      const routes = [...readStartOf(path).matchAll(defaultRoute)]
        .map(({ groups = {} }) => ({ device: groups.device, metric: Number.parseInt(groups.metric ?? "", radix) }))
        // These stand for routes that refuse packets.
        .filter(({ device }) => device !== "lo" && device !== "*");
      return routes.sort((a, b) => a.metric - b.metric)[0]?.device;
    } catch {
      return lastUplinks[index];
    }
  });
}

function readStartOf(path: string): string {
  routeTable ??= Buffer.allocUnsafeSlow(ROUTE_TABLE_BYTES);
  return readStart(path, routeTable).toString("latin1");
}

/** Any port will do, since routes do not depend on it. */
const DISCARD_PORT = 9;

/** Connecting a UDP socket makes the system choose a route and a source address, and sends nothing. */
export async function sourceFor(addr: string): Promise<string | undefined> {
  const socket = createSocket(isIPv6(addr) ? "udp6" : "udp4").on("error", () => {});
  try {
    // Without `exclusive`, the worker of a cluster would get a socket that it shares with the others.
    await once(socket.bind({ exclusive: true }), "listening");
    socket.connect(DISCARD_PORT, addr);
    await once(socket, "connect");
    return canonicalAddress(socket.address().address);
  } catch {
    return undefined;
  } finally {
    socket.close();
  }
}
