// An underlay as the transport works with it: the contract of plugin.ts, with a name, and with nothing left to check.
// The built-in ones are written to this, and hosting/ brings an outside one up to it.
import type { Duplex } from "node:stream";
import type { Endpoint } from "@ariba/core";
import type * as Plugin from "./plugin.ts";

export type { Datagrams } from "./plugin.ts";

export interface ByteStream extends Plugin.ByteStream {
  /** Emits `close` once, however it ends. It has an `error` listener from the start, so it cannot crash the process. */
  readonly duplex: Duplex;
  /** Both ends, as canonical IP addresses. */
  readonly local: Endpoint;
  readonly remote: Endpoint;
}

export interface UnderlayHost extends Omit<Plugin.UnderlayHost, "options"> {
  /** As the environment has them. */
  readonly platform: string;
  readonly hostAddresses: () => readonly string[];
  accept(stream: ByteStream): void;
}

export interface Underlay extends Plugin.Underlay {
  /** As `getLinkProperties` reports it: `"tcp"`. */
  readonly name: string;
  /** The category of the endpoints that it serves: `"TCPIP"`. */
  readonly category: string;
  /** Rejects with an `AribaError`. */
  listen(endpoints: readonly Endpoint[]): Promise<void>;
  /** Holds no wildcards. */
  endpoints(): Endpoint[];
  dial(endpoint: Endpoint, signal: AbortSignal): Promise<ByteStream>;
  observe?(endpoint: Endpoint, signal: AbortSignal): Promise<Endpoint>;
  /** Never rejects, and may be called again. */
  close(): Promise<void>;
}

export type UnderlayFactory = (host: UnderlayHost) => Underlay;
