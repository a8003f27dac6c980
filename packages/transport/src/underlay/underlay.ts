import type { Duplex } from "node:stream";
import type { Clock, Endpoint, Logger } from "@ariba/core";

/** An ordered, unencrypted stream of bytes between two hosts. */
export interface ByteStream {
  /** Emits `close` once, however it ends. It has an `error` listener from the start, so it cannot crash the process. */
  readonly duplex: Duplex;
  /** Both ends, as canonical IP addresses. */
  readonly local: Endpoint;
  readonly remote: Endpoint;
}

/** What a node hands to its underlays. */
export interface UnderlayHost {
  readonly clock: Clock;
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
  /** Stops listening, also while `listen` is under way. Streams stay open: their owners close them. Never rejects. */
  close(): Promise<void>;
}

export type UnderlayFactory = (host: UnderlayHost) => Underlay;
