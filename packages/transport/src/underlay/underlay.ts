import type { Duplex } from "node:stream";
import type { Clock, Endpoint, Logger, Random } from "@ariba/core";

/** Packets beside a stream, between the same two ends. They may be lost, repeated, reordered or forged. */
export interface Datagrams {
  /** The most that fits one packet on any path. */
  readonly maxBytes: number;
  /** Never throws, and does nothing once the stream has closed. The bytes must not change afterwards. */
  send(bytes: Uint8Array): void;
  /** Sets the one receiver, which may keep the bytes. What arrives before that is dropped. */
  onReceive(receiver: (bytes: Uint8Array) => void): void;
}

/** An ordered, unencrypted stream of bytes between two hosts. */
export interface ByteStream {
  /** Emits `close` once, however it ends. It has an `error` listener from the start, so it cannot crash the process. */
  readonly duplex: Duplex;
  /** Both ends, as canonical IP addresses. */
  readonly local: Endpoint;
  readonly remote: Endpoint;
  readonly datagrams?: Datagrams;
}

/** What a node hands to its underlays. */
export interface UnderlayHost {
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  /** Takes over a stream that somebody dialled. */
  accept(stream: ByteStream): void;
}

/** Listens and dials on one kind of network, for one run of one node. */
export interface Underlay {
  /** As `getLinkProperties` reports it: `"tcp"`. */
  readonly name: string;
  /** The category of the endpoints that it serves: `"TCPIP"`. */
  readonly category: string;
  /**
   * Listens on all of `endpoints`, which hold IP addresses and may be none. Called once.
   * Rejects with `ADDRESS_IN_USE` or `ADDRESS_NOT_AVAILABLE`.
   */
  listen(endpoints: readonly Endpoint[]): Promise<void>;
  /** Where it can be dialled now: real ports, and for a wildcard the addresses of this host that it covers. */
  endpoints(): Endpoint[];
  /**
   * Connects to an IP address. Rejects with a short reason such as "connection refused". `signal` ends an attempt that
   * is under way, and has no effect on a stream that was already returned.
   */
  dial(endpoint: Endpoint, signal: AbortSignal): Promise<ByteStream>;
  /**
   * Asks the node that listens at `endpoint` where this node's listening socket appears to be, as NATs have rewritten
   * it. Only an underlay that dials from that socket has this, and two such dials that cross punch a hole.
   */
  observe?(endpoint: Endpoint, signal: AbortSignal): Promise<Endpoint>;
  /** Stops listening, also while `listen` is under way. Streams stay open: their owners close them. Never rejects. */
  close(): Promise<void>;
}

export type UnderlayFactory = (host: UnderlayHost) => Underlay;
