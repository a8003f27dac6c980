import type { Duplex } from "node:stream";
import { canonicalAddress, type LinkID, type NodeID } from "@ariba/core";

/**
 * A link as a Node stream, with the members of a `net.Socket` that make sense for it. `getLinkProperties`,
 * `getNodeName` and `abortLink` take its `link`.
 */
export type LinkStream = Duplex & {
  readonly link: LinkID;
  readonly remote: NodeID;
  /** An IPv6 address in 400::/8 that is made from `remote`. It tells nodes apart, and cannot be dialled. */
  readonly remoteAddress: string;
  readonly remoteFamily: string;
  /** The port of the end that accepted is the service. That of the end that opened is 0 until `connect`. */
  readonly remotePort: number;
  readonly localAddress: string;
  readonly localFamily: string;
  readonly localPort: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** True until the other node has accepted the stream, which `connect` and `ready` announce. */
  readonly connecting: boolean;
  readonly pending: boolean;
  readonly readyState: "opening" | "open" | "readOnly" | "writeOnly" | "closed";
  readonly timeout: number | undefined;
  address(): { address: string; family: string; port: number };
  /** `timeout` is emitted after `ms` in which no byte has moved either way, and 0 switches that off. */
  setTimeout(ms: number, onTimeout?: () => void): LinkStream;
  /** Ends the stream, and destroys it once the other node has everything. */
  destroySoon(): void;
  /** Destroys the stream without delivering what is still on its way. The other end gets `ABORTED`. */
  resetAndDestroy(): LinkStream;
  /** These four do nothing: a link never delays and keeps itself alive, and it is the node that holds the process. */
  setNoDelay(noDelay?: boolean): LinkStream;
  setKeepAlive(enable?: boolean, initialDelayMs?: number): LinkStream;
  ref(): LinkStream;
  unref(): LinkStream;
};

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
