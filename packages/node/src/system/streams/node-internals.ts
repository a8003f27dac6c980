// Node's HTTP and TLS take any Duplex for a socket, but tell it nothing, and expect it to close as a socket does. This
// file holds all that relies on how they work inside. Where it recognises nothing, a stream keeps its own, stricter rules.
import { executionAsyncResource } from "node:async_hooks";
import type { ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { StreamAddress } from "./addresses.ts";

/** The socket that node:tls and node:http2 put around a Duplex, so that their native code can read and write it. */
export type Wrapper = Duplex & { stream: Duplex; _handle: object };

/** What node:http leaves on its sockets. `parser` turns null when the socket is upgraded, or waits in an agent's pool. */
interface HttpSocket extends Duplex {
  parser?: object | null;
  server?: object;
  _httpMessage?: ServerResponse | null;
}

/** Finds the wrapper while its native handle is calling `stream`, which it first does to resume it. */
export function callingWrapper(stream: Duplex): Wrapper | undefined {
  const handle = executionAsyncResource() as Record<symbol, Wrapper | undefined> | undefined;
  if (handle?.constructor?.name !== "JSStream") return undefined;
  return Object.getOwnPropertySymbols(handle)
    .map((key) => handle[key])
    .find((owner) => owner?.stream === stream);
}

/** Lets a TLS socket or an HTTP/2 session on top of the wrapper tell its addresses. */
export function lendAddresses(wrapper: Wrapper, local: () => StreamAddress, remote: () => StreamAddress): void {
  const getter = (read: typeof local) => (into: object) => {
    Object.assign(into, read());
    return 0;
  };
  Object.assign(wrapper._handle, { getsockname: getter(local), getpeername: getter(remote) });
}

export function isHttpClient(stream: HttpSocket): boolean {
  return "parser" in stream && !stream.server;
}

/**
 * Whether node:http is destroying `stream` to close it, as it does with an idle socket and after a 400, 408 or 431.
 * The other end may then see an end, since HTTP itself notices a message that is cut short. But it cannot notice that
 * in a response without a length. After an upgrade, only a destroy without an error counts as closing.
 */
export function isClosedByHttp(stream: HttpSocket, error: Error | null): boolean {
  if (!("parser" in stream)) return false;
  if (!stream.parser) return !error;
  const response = stream.server && stream._httpMessage;
  return !response?.headersSent || response.chunkedEncoding || response.hasHeader("content-length");
}
