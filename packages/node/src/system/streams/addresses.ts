import { canonicalAddress, type NodeID } from "@ariba/core";

/** One end of a stream, in the shape that `socket.address()` has. */
export interface StreamAddress {
  address: string;
  family: string;
  port: number;
}

/**
 * The first byte of a node's address. The IETF keeps 400::/8 in reserve, so no host has such an address, and no list of
 * loopback or private networks holds it. The ranges that are meant for ids, such as ORCHID's 2001:20::/28, count as
 * private in some libraries, and leave too few bits within the /56 or /64 by which rate limiters group addresses.
 */
const PREFIX = "04";
const FIRST_DYNAMIC_PORT = 1024;
const PORTS = 2 ** 16;

/** A node as an IPv6 address: the prefix, and then as much of its id as fits. */
export function addressOf(node: NodeID, port: number): StreamAddress {
  const hex = (PREFIX + node).slice(0, 32);
  return { address: canonicalAddress(hex.replace(/(.{4})(?!$)/g, "$1:")), family: "IPv6", port };
}

/** The port of the end that opened a stream. The other end's port is the service. */
export function portOfChannel(channel: number): number {
  return FIRST_DYNAMIC_PORT + (channel % (PORTS - FIRST_DYNAMIC_PORT));
}
