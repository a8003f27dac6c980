import { once } from "node:events";
import { type AddressInfo, connect, createServer, isIP, type Socket } from "node:net";
import { canonicalAddress, type Endpoint, quote, TCP_CATEGORY } from "@ariba/core";
import type { UnderlayAddress } from "../underlay/plugin.ts";
import { reasonOf } from "../underlay/socket-errors.ts";
import {
  type ByteStream,
  handOver,
  type Underlay,
  type UnderlayFactory,
  type UnderlayHost,
} from "../underlay/underlay.ts";
import { expandWildcards } from "../underlay/underlays.ts";
import { type Binding, type Bindings, bindAll } from "./binding.ts";
import { withPipe } from "./duplex-pipe.ts";
import { noteStream } from "./host-addresses.ts";

/** With Node's 511, a burst of clients would make members resend their SYN. */
const BACKLOG = 4096;

/** TCP over IPv4 and IPv6. */
export const tcpUnderlay: UnderlayFactory = (host) => new TcpUnderlay(host);

class TcpUnderlay implements Underlay {
  readonly name = "tcp";
  readonly category = TCP_CATEGORY;
  readonly #host: UnderlayHost;
  #listening: Promise<void> | undefined;
  #bindings: Bindings | undefined;
  #closed = false;

  constructor(host: UnderlayHost) {
    this.#host = host;
  }

  listen(addresses: readonly UnderlayAddress[]): Promise<void> {
    const endpoints = addresses.map((address) => ({ ...address, category: TCP_CATEGORY }));
    this.#listening = bindAll(endpoints, (addr, port) => this.#bind(addr, port), this.#host).then((bindings) => {
      if (this.#closed) bindings.close();
      else this.#bindings = bindings;
    });
    return this.#listening;
  }

  endpoints(): Endpoint[] {
    return expandWildcards(this.#bindings?.endpoints ?? [], this.#host.hostAddresses);
  }

  async dial({ addr, port }: UnderlayAddress, signal: AbortSignal): Promise<ByteStream> {
    signal.throwIfAborted();
    if (isIP(addr) === 0) throw new Error(`${quote(addr)} is not an IP address`);
    // The socket is not given the signal, which would then go on to destroy the finished stream.
    const socket = connect({ host: canonicalAddress(addr), port, noDelay: true }).on("error", () => {});
    try {
      await once(socket, "connect", { signal });
    } catch (error) {
      socket.destroy();
      throw signal.aborted ? signal.reason : new Error(reasonOf(error), { cause: error });
    }
    const stream = toByteStream(socket);
    if (stream && !loopsBack(stream)) return stream;
    // A reset leaves no TIME_WAIT, which would keep the awaited node from listening on this very port.
    socket.resetAndDestroy();
    throw new Error(stream ? "connection refused" : "connection reset");
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#bindings?.close();
    this.#bindings = undefined;
    await this.#listening?.catch(() => {});
  }

  async #bind(addr: string, port: number): Promise<Binding> {
    const server = createServer({ noDelay: true }, (socket) => this.#accept(socket));
    // Without `exclusive`, the workers of a cluster would share one port and get each other's streams.
    await once(server.listen({ host: addr, port, exclusive: true, backlog: BACKLOG }), "listening");
    const bound = (server.address() as AddressInfo).port;
    server.on("error", (error) => {
      this.#host.logger.warn({ addr, port: bound, reason: reasonOf(error) }, "could not accept a TCP connection");
    });
    return { port: bound, close: () => void server.close() };
  }

  /** Adds no `data` listener, so what arrives waits in the socket for its new owner. */
  #accept(socket: Socket): void {
    socket.on("error", () => {});
    const stream = toByteStream(socket);
    if (stream) handOver(this.#host, stream, "a TCP connection");
    else socket.destroy();
  }
}

/** Undefined for a socket that was reset already: the system no longer tells its addresses. */
function toByteStream(socket: Socket): ByteStream | undefined {
  const local = toEndpoint(socket.localAddress, socket.localPort);
  const remote = toEndpoint(socket.remoteAddress, socket.remotePort);
  if (!local || !remote) return undefined;
  noteStream(local.addr, remote.addr);
  return withPipe({ duplex: socket, local, remote });
}

function toEndpoint(addr: string | undefined, port: number | undefined): Endpoint | undefined {
  return addr && port ? { category: TCP_CATEGORY, addr: canonicalAddress(addr), port } : undefined;
}

/** Dialling an unused port of this host connects the socket to itself if the system picks that port as the source. */
function loopsBack({ local, remote }: ByteStream): boolean {
  return local.addr === remote.addr && local.port === remote.port;
}
