import type { Duplex } from "node:stream";
import type { LinkID, NodeID } from "@ariba/core";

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
