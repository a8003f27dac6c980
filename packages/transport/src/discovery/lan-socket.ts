import { createSocket, type Socket, type SocketOptions } from "node:dgram";
import { once } from "node:events";
import { isIP, isIPv4, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { canonicalAddress, type Logger, scopeOf } from "@ariba/core";
import { hostAddresses } from "../system/host-addresses.ts";
import { codeOf, lacksAddress, reasonOf } from "../underlay/socket-errors.ts";
import type { Discovery, LanAddress, LanSocket, PacketSource } from "./discovery.ts";
import { hasWildcardListener } from "./port-users.ts";

/** RFC 6762, section 11. The groups in use are never routed, whatever the hop limit. */
const HOP_LIMIT = 255;
/** How soon a program that starts later gets its unicast packets. */
const POLL_MS = 1000;

/** If the interfaces cannot be listed, `lanAddresses` throws, and its caller logs that. */
const SILENT: Logger = { debug() {}, info() {}, warn() {}, error() {}, child: () => SILENT };

/** The best interfaces come first, so that dozens of bridges for containers do not crowd out the LAN. */
export function lanAddresses(): LanAddress[] {
  const best = hostAddresses(SILENT);
  const ranked = Object.entries(networkInterfaces()).map(([device, entries = []]) => {
    const ranks = entries.map(({ address }) => best.indexOf(canonicalAddress(address))).filter((rank) => rank >= 0);
    return { device, entries, rank: Math.min(best.length, ...ranks) };
  });
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .flatMap(({ device, entries }) =>
      entries.flatMap(({ address, cidr, scopeid }) => {
        const zone = isIPv6(address) && scopeOf(address) === "link" ? `%${zoneOf(device, scopeid)}` : "";
        const addr = canonicalAddress(address) + zone;
        // Node cannot use a zone with other characters than letters, digits, ".", ":" and "-", such as "br_lan".
        return cidr && isIP(addr) !== 0 ? [{ device, addr, prefixLength: Number(cidr.split("/")[1]) }] : [];
      }),
    );
}

/**
 * Two sockets: one that is bound to the address does not hear the group, and no other is sure to send from it.
 *
 * A unicast packet goes to only one of the sockets on a port: the one that is bound most narrowly, or else last. So
 * that other programs keep theirs, on Linux the ear of a standard port is bound to the group, and its mouth gives way.
 */
export const openLan: Discovery["openLan"] = async (local, { port, group, isStandard }, onPacket) => {
  const isV4 = isIPv4(local.addr);
  const givesWay = isStandard && group !== undefined && process.platform === "linux";
  const create = (): Socket =>
    createSocket({ type: isV4 ? "udp4" : "udp6", reuseAddr: true, ipv6Only: !isV4, lookup: takeAsAddress })
      .on("error", () => {})
      .on("message", (bytes, source) => onPacket(bytes, { addr: canonicalAddress(source.address), port: source.port }));
  const [ear, spare] = [create(), create()];
  let mouth = spare;
  const close = async (): Promise<void> => {
    await Promise.all([ear, spare].map((socket) => new Promise<void>((resolve) => socket.close(resolve))));
  };
  try {
    const [wildcard, zone] = isV4 ? ["0.0.0.0", ""] : ["::", `%${zoneOf(local.device, indexOf(local.device))}`];
    await once(ear.bind({ port, address: givesWay ? group + zone : wildcard, exclusive: true }), "listening");
    await once(spare.bind({ port, address: local.addr, exclusive: true }), "listening").catch((error: unknown) => {
      // macOS shares only the wildcard with another user, such as Bonjour's. The interface then decides the source.
      if (codeOf(error) !== "EADDRINUSE") throw error;
      mouth = ear;
    });
    if (group === undefined) {
      mouth.setBroadcast(true);
    } else {
      const device = isV4 ? local.addr : wildcard + zone;
      ear.addMembership(group, device);
      mouth.setMulticastInterface(device);
      mouth.setMulticastTTL(HOP_LIMIT);
    }
  } catch (error) {
    await close();
    if (lacksAddress(error)) return undefined;
    const isTaken = codeOf(error) === "EADDRINUSE" || (codeOf(error) === "EACCES" && process.platform === "win32");
    throw new Error(isTaken ? `another program holds UDP port ${port} and does not share it` : reasonOf(error));
  }
  const all = { addr: group ?? broadcastAddressOf(local), port };
  const socket = toLanSocket(ear, mouth, all, close);
  if (givesWay && mouth !== ear) await giveWay(mouth, all);
  return socket;
};

/** Node would give an address whose zone it cannot parse to the system's lookup, which drops the zone. */
const takeAsAddress: SocketOptions["lookup"] = (addr, _, callback) =>
  process.nextTick(callback, null, addr, isIPv4(addr) ? 4 : 6);

/**
 * Connects `mouth` to the group as soon as another program listens on the port. A connected socket gets only what
 * its peer sends, and a group sends nothing. Until then it takes unicast packets, so that dig can ask this host.
 */
async function giveWay(mouth: Socket, { addr, port }: PacketSource): Promise<void> {
  const check = async (): Promise<void> => {
    if (!(await hasWildcardListener(port))) return;
    try {
      mouth.connect(port, addr);
    } catch {
      // It was closed meanwhile, or an earlier check has connected it.
    }
  };
  const poll = setInterval(check, POLL_MS).unref();
  for (const event of ["connect", "close"]) mouth.once(event, () => clearInterval(poll));
  await check();
}

function toLanSocket(ear: Socket, mouth: Socket, all: PacketSource, close: () => Promise<void>): LanSocket {
  let lastSent: Promise<unknown> = Promise.resolve();
  let closed: Promise<void> | undefined;
  let hasGivenWay = false;
  mouth.once("connect", () => {
    hasGivenWay = true;
  });
  return {
    send(bytes, to = all) {
      // A packet can claim to come from port 0, and sending there throws.
      if (closed || to.port === 0) return;
      lastSent = new Promise((resolve) => {
        if (hasGivenWay && to === all) mouth.send(bytes, resolve);
        else (hasGivenWay ? ear : mouth).send(bytes, to.port, to.addr, resolve);
      });
    },
    close() {
      closed ??= lastSent.then(close, close);
      return closed;
    },
  };
}

function broadcastAddressOf({ addr, prefixLength }: LanAddress): string {
  const hostBits = (index: number): number => 0xff >> Math.min(Math.max(prefixLength - 8 * index, 0), 8);
  return addr
    .split(".")
    .map((part, index) => Number(part) | hostBits(index))
    .join(".");
}

function zoneOf(device: string, index: number | undefined): string {
  return process.platform === "win32" ? String(index) : device;
}

function indexOf(device: string): number | undefined {
  return networkInterfaces()[device]?.find(({ scopeid }) => scopeid)?.scopeid;
}
