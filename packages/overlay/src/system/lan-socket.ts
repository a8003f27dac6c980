// The sockets of LAN discovery: which subnets this host is on, and how to share a UDP port on one with other programs.
import { createSocket, type Socket, type SocketOptions } from "node:dgram";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { networkInterfaces } from "node:os";
import { addressBits, canonicalAddress, isIP, isIPv4, isIPv6, type Logger, scopeOf } from "@ariba/core";
import type { Discovery, LanAddress, LanSocket, PacketSource } from "@ariba/transport";
import { codeOf, hostAddresses, lacksAddress, reasonOf } from "@ariba/transport/system";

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
 * Opens a receiver and a sender. Only a socket that is bound to `local` is sure to send from that address, but such a
 * socket gets no broadcast or multicast packets.
 *
 * A unicast packet goes to only one of the sockets on a port: the one that is bound most narrowly, or else last. On a
 * standard port such as mDNS's, other programs must keep getting theirs. So on Linux the receiver is bound to the
 * group, and the sender stops taking unicast packets when such a program appears (`giveWay`).
 */
export const openLan: Discovery["openLan"] = async (local, { port, group, isStandard }, onPacket) => {
  const isV4 = isIPv4(local.addr);
  const givesWay = isStandard && group !== undefined && process.platform === "linux";
  const create = (): Socket =>
    createSocket({ type: isV4 ? "udp4" : "udp6", reuseAddr: true, ipv6Only: !isV4, lookup: takeAsAddress })
      .on("error", () => {})
      .on("message", (bytes, source) => onPacket(bytes, { addr: canonicalAddress(source.address), port: source.port }));
  const [receiver, atAddress] = [create(), create()];
  let sender = atAddress;
  const close = async (): Promise<void> => {
    await Promise.all([receiver, atAddress].map((socket) => new Promise<void>((resolve) => socket.close(resolve))));
  };
  try {
    const [wildcard, zone] = isV4 ? ["0.0.0.0", ""] : ["::", `%${zoneOf(local.device, indexOf(local.device))}`];
    await once(receiver.bind({ port, address: givesWay ? group + zone : wildcard, exclusive: true }), "listening");
    await once(atAddress.bind({ port, address: local.addr, exclusive: true }), "listening").catch((error: unknown) => {
      // macOS shares only the wildcard with another user, such as Bonjour's. The interface then decides the source.
      if (codeOf(error) !== "EADDRINUSE") throw error;
      sender = receiver;
    });
    if (group === undefined) {
      sender.setBroadcast(true);
    } else {
      const device = isV4 ? local.addr : wildcard + zone;
      receiver.addMembership(group, device);
      sender.setMulticastInterface(device);
      sender.setMulticastTTL(HOP_LIMIT);
    }
  } catch (error) {
    await close();
    if (lacksAddress(error)) return undefined;
    const isTaken = codeOf(error) === "EADDRINUSE" || (codeOf(error) === "EACCES" && process.platform === "win32");
    throw new Error(isTaken ? `another program holds UDP port ${port} and does not share it` : reasonOf(error));
  }
  const all = { addr: group ?? broadcastAddressOf(local), port };
  const socket = toLanSocket(receiver, sender, all, close);
  if (givesWay && sender !== receiver) await giveWay(sender, all);
  return socket;
};

/** Node would give an address whose zone it cannot parse to the system's lookup, which drops the zone. */
const takeAsAddress: SocketOptions["lookup"] = (addr, _, callback) =>
  process.nextTick(callback, null, addr, isIPv4(addr) ? 4 : 6);

/**
 * Connects `sender` to the group as soon as another program listens on the port. A connected socket gets only what
 * its peer sends, and a group sends nothing. Until then it takes unicast packets, so that dig can ask this host.
 */
async function giveWay(sender: Socket, { addr, port }: PacketSource): Promise<void> {
  const check = async (): Promise<void> => {
    if (!(await hasWildcardListener(port))) return;
    try {
      sender.connect(port, addr);
    } catch {
      // It was closed meanwhile, or an earlier check has connected it.
    }
  };
  const poll = setInterval(check, POLL_MS).unref();
  for (const event of ["connect", "close"]) sender.once(event, () => clearInterval(poll));
  await check();
}

function toLanSocket(receiver: Socket, sender: Socket, all: PacketSource, close: () => Promise<void>): LanSocket {
  let lastSent: Promise<unknown> = Promise.resolve();
  let closed: Promise<void> | undefined;
  let hasGivenWay = false;
  sender.once("connect", () => {
    hasGivenWay = true;
  });
  return {
    send(bytes, to = all) {
      // A packet can claim to come from port 0, and sending there throws.
      if (closed || to.port === 0) return;
      lastSent = new Promise((resolve) => {
        if (hasGivenWay && to === all) sender.send(bytes, resolve);
        else (hasGivenWay ? receiver : sender).send(bytes, to.port, to.addr, resolve);
      });
    },
    close() {
      closed ??= lastSent.then(close, close);
      return closed;
    },
  };
}

function broadcastAddressOf({ addr, prefixLength }: LanAddress): string {
  const bits = addressBits(addr).slice(0, prefixLength).padEnd(32, "1");
  return [0, 8, 16, 24].map((at) => Number.parseInt(bits.slice(at, at + 8), 2)).join(".");
}

function zoneOf(device: string, index: number | undefined): string {
  return process.platform === "win32" ? String(index) : device;
}

function indexOf(device: string): number | undefined {
  return networkInterfaces()[device]?.find(({ scopeid }) => scopeid)?.scopeid;
}

/** How long one reading of the kernel's socket tables serves. Every subnet of every node polls the same tables. */
const REUSE_MS = 500;

let latest: { readonly at: number; readonly tables: Promise<string> } | undefined;

/**
 * Whether some socket on this Linux host listens at a UDP port on every address, as Avahi does. Also true if the
 * system will not tell. A trial bind would tell as well, but would make that program's own bind fail at that moment.
 */
async function hasWildcardListener(port: number): Promise<boolean> {
  if (!latest || performance.now() - latest.at > REUSE_MS) latest = { at: performance.now(), tables: readTables() };
  // A row starts with its number, and then the local address and port in hex.
  const row = new RegExp(`^ *\\d+: 0+:${port.toString(16).padStart(4, "0")} `, "im");
  return latest.tables.then(
    (tables) => row.test(tables),
    () => true,
  );
}

async function readTables(): Promise<string> {
  // A kernel without IPv6 has no table for it.
  return (await readFile("/proc/net/udp", "latin1")) + (await readFile("/proc/net/udp6", "latin1").catch(() => ""));
}
