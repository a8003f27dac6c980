// An underlay as the transport works with it: the contract of plugin.ts, with a name, and with nothing left to check.
// The built-in ones are written to this, and hosted-underlay.ts brings an outside one up to it.

import type { Endpoint } from "@ariba/core";
import type { Pipe } from "../pipe.ts";
import type * as Plugin from "./plugin.ts";

export type { Datagrams } from "./plugin.ts";

export interface ByteStream extends Omit<Plugin.ByteStream, "duplex"> {
  readonly pipe: Pipe;
  /** Both ends, with IP addresses in their canonical spelling. */
  readonly local: Endpoint;
  readonly remote: Endpoint;
}

export interface UnderlayHost extends Omit<Plugin.UnderlayHost, "options" | "accept"> {
  /** As the environment has them. */
  readonly platform: string;
  readonly hostAddresses: () => readonly string[];
  accept(stream: ByteStream): void;
}

export interface Underlay extends Omit<Plugin.Underlay, "dial"> {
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

/** Gives an accepted stream to the node. If that throws, only this stream ends, and not the listener. */
export function handOver(host: UnderlayHost, stream: ByteStream, what: string): void {
  try {
    host.accept(stream);
  } catch (error) {
    stream.pipe.destroy();
    host.logger.error({ err: error }, `could not take over ${what}`);
  }
}
