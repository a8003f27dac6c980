// The underlay interface, as users see it. Once released, it stays as it is.
import type { Clock, Logger, Random } from "@ariba/core";

/** An IP address and a port. For an underlay with a `pathScope` it is a `path`, with `""` and 0 for those two. */
export interface UnderlayAddress {
  readonly addr: string;
  readonly port: number;
  readonly path?: string;
}

/** Packets beside a stream, between the same two ends. They may be lost, repeated, reordered or forged. */
export interface Datagrams {
  /** The most that fits one packet on any path. */
  readonly maxBytes: number;
  /** Never throws, and does nothing once the stream has closed. The bytes must not change afterwards. */
  send(bytes: Uint8Array): void;
  /** Sets the one receiver, which may keep the bytes. What arrives before that is dropped. */
  onReceive(receiver: (bytes: Uint8Array) => void): void;
}

/** The part of `node:stream`'s Duplex that a node uses. It is spelled out so that these types need no @types/node. */
export interface DuplexLike {
  readonly destroyed: boolean;
  on(event: "data", listener: (bytes: Uint8Array) => void): unknown;
  on(event: "error", listener: (error: Error) => void): unknown;
  on(event: "end" | "close", listener: () => void): unknown;
  write(bytes: Uint8Array, callback: (error?: Error | null) => void): unknown;
  end(callback: () => void): unknown;
  pause(): unknown;
  resume(): unknown;
  destroy(): unknown;
}

/** An ordered stream of bytes between two hosts. It need not be encrypted: the node runs TLS over it. */
export interface ByteStream {
  /** A Duplex, such as a `net.Socket`. What arrives must wait in it until the node reads. */
  readonly duplex: DuplexLike;
  /** An end that has no path of its own repeats the other's. */
  readonly local: UnderlayAddress;
  readonly remote: UnderlayAddress;
  /** Between paths: whether the other end runs on this host, so that its loopback and its paths may be dialled. */
  readonly isSameHost?: boolean;
  /** With these, messages of unreliable links do not wait behind the stream. */
  readonly datagrams?: Datagrams;
}

/** What a node hands to an underlay. */
export interface UnderlayHost {
  /** Its timers end once the underlay and all its streams have closed. */
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  /** The underlay's entry in the config key `plugins`, unchecked. */
  readonly options: unknown;
  /** Takes over a stream that somebody dialled. Never throws. */
  accept(stream: ByteStream): void;
}

/** Listens and dials on one kind of network, for one run of one node. */
export interface Underlay {
  /**
   * Set by an underlay whose addresses are paths and not IP addresses. `"host"` says that a path means something else
   * on each host, as a file's does. With `"global"` it is dialled whoever names it.
   */
  readonly pathScope?: "host" | "global";
  /**
   * Listens on all of `addresses`, which may be none. Port 0 stands for a free one. Called once, before all else.
   * For a port that is taken it rejects with the system's `EADDRINUSE`, or with `ADDRESS_IN_USE`.
   */
  listen(addresses: readonly UnderlayAddress[]): Promise<void>;
  /** Where it listens now, with real ports. For a wildcard the node announces the addresses of this host. */
  endpoints(): readonly UnderlayAddress[];
  /**
   * Rejects with a short reason such as "connection refused". `signal` ends an attempt that is under way, and has no
   * effect on a stream that was already returned.
   */
  dial(address: UnderlayAddress, signal: AbortSignal): Promise<ByteStream>;
  /**
   * Asks the node that listens at `address` where this node's listening socket appears to be, as NATs have rewritten
   * it. Only an underlay that dials from that socket has this, and two such dials that cross punch a hole.
   */
  observe?(address: UnderlayAddress, signal: AbortSignal): Promise<UnderlayAddress>;
  /** Stops listening, also while `listen` is under way. It neither closes the streams nor waits for them. */
  close(): Promise<void>;
}

/**
 * Makes an underlay, once for each `connect`.
 *
 * @example
 * const node = new Node({ underlays: { unix: unixUnderlay } });
 * await node.connect({ spovnet_name: "demo", listen_on: ["unix:/run/demo/alice.sock"] });
 */
export type UnderlayFactory = (host: UnderlayHost) => Underlay;
