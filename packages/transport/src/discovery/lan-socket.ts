import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIP, isIPv4, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { canonicalAddress, scopeOf } from "@ariba/core";
import { codeOf, lacksAddress, reasonOf } from "../underlay/socket-errors.ts";
import type { Discovery, LanAddress, LanSocket } from "./discovery.ts";

/** RFC 6762, section 11. The groups in use are never routed, whatever the hop limit. */
const HOP_LIMIT = 255;

export function lanAddresses(): LanAddress[] {
  return Object.entries(networkInterfaces()).flatMap(([device, entries = []]) =>
    entries.flatMap(({ address, cidr, scopeid }) => {
      const zone = isIPv6(address) && scopeOf(address) === "link" ? `%${zoneOf(device, scopeid)}` : "";
      const addr = canonicalAddress(address) + zone;
      // Node cannot use a zone with other characters than letters, digits, ".", ":" and "-", such as "br_lan".
      return cidr && isIP(addr) !== 0 ? [{ device, addr, prefixLength: Number(cidr.split("/")[1]) }] : [];
    }),
  );
}

/** Two sockets: only one on the wildcard hears the group, and only one on the address is sure to send from it. */
export const openLan: Discovery["openLan"] = async (local, { port, group }, onPacket) => {
  const isV4 = isIPv4(local.addr);
  const create = (): Socket =>
    createSocket({ type: isV4 ? "udp4" : "udp6", reuseAddr: true, ipv6Only: !isV4 })
      .on("error", () => {})
      .on("message", (bytes, source) => onPacket(bytes, { addr: canonicalAddress(source.address), port: source.port }));
  const [ear, spare] = [create(), create()];
  let mouth = spare;
  const close = async (): Promise<void> => {
    await Promise.all([ear, spare].map((socket) => new Promise<void>((resolve) => socket.close(resolve))));
  };
  try {
    await once(ear.bind({ port, address: isV4 ? "0.0.0.0" : "::", exclusive: true }), "listening");
    await once(spare.bind({ port, address: local.addr, exclusive: true }), "listening").catch((error: unknown) => {
      // macOS shares only the wildcard with another user, such as Bonjour's. The interface then decides the source.
      if (codeOf(error) !== "EADDRINUSE") throw error;
      mouth = ear;
    });
    if (group === undefined) {
      mouth.setBroadcast(true);
    } else {
      const device = isV4 ? local.addr : `::%${zoneOf(local.device, indexOf(local.device))}`;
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
  return toLanSocket(mouth, { addr: group ?? broadcastAddressOf(local), port }, close);
};

function toLanSocket(mouth: Socket, all: { addr: string; port: number }, close: () => Promise<void>): LanSocket {
  let lastSent: Promise<unknown> = Promise.resolve();
  let closed: Promise<void> | undefined;
  return {
    send(bytes, { addr, port } = all) {
      // A packet can claim to come from port 0, and sending there throws.
      if (!closed && port > 0) lastSent = new Promise((resolve) => mouth.send(bytes, port, addr, resolve));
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
