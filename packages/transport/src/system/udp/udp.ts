// The UDP underlay: binds a node's sockets, and picks the one that each dial leaves from.

import {
  AribaError,
  type Endpoint,
  formatEndpoint,
  isWildcardAddress,
  messageOf,
  printable,
  UDP_CATEGORY,
} from "@ariba/core";
import { isAddonMissing, listenError, reasonOf } from "../../underlay/socket-errors.ts";
import type { ByteStream, Underlay, UnderlayFactory, UnderlayHost } from "../../underlay/underlay.ts";
import { expandWildcards } from "../../underlay/underlays.ts";
import { type Binding, type Bindings, bindAll } from "../binding.ts";
import { type Address, chooseSocket, outboundAddress, toTarget } from "./addresses.ts";
import { type BindSocket, CLOSED, type PacketSocket, UdpSocket } from "./udp-socket.ts";
import { loadUdx } from "./udx.ts";

/** Reliable streams and datagrams over UDP, on IPv4 and IPv6. */
export const udpUnderlay: UnderlayFactory = (host) => new UdpUnderlay(host, () => loadUdx(host));

export class UdpUnderlay implements Underlay {
  readonly name = "udp";
  readonly category = UDP_CATEGORY;
  readonly #host: UnderlayHost;
  readonly #load: () => Promise<BindSocket>;
  /** Every socket that is not yet closed. */
  readonly #sockets = new Set<UdpSocket>();
  #listeners: UdpSocket[] = [];
  #loading: Promise<BindSocket> | undefined;
  #listening: Promise<void> | undefined;
  #bindings: Bindings | undefined;
  #closings = 0;

  /** `load` is called when the first socket is needed. */
  constructor(host: UnderlayHost, load: () => Promise<BindSocket>) {
    this.#host = host;
    this.#load = () =>
      (this.#loading ??= load().catch((error: unknown) => {
        if (!isAddonMissing(error)) this.#loading = undefined;
        throw error;
      }));
  }

  listen(addresses: readonly Address[]): Promise<void> {
    this.#listening = this.#listen(addresses.map((address) => ({ ...address, category: UDP_CATEGORY })));
    return this.#listening;
  }

  endpoints(): Endpoint[] {
    return expandWildcards(this.#bindings?.endpoints ?? [], this.#host.hostAddresses);
  }

  async dial(endpoint: Address, signal: AbortSignal): Promise<ByteStream> {
    signal.throwIfAborted();
    const target = toTarget(endpoint);
    const listener = chooseSocket(this.#listeners, target.addr);
    if (listener) return listener.dial(target, signal);

    const closings = this.#closings;
    const bind = await this.#load();
    if (this.#closings !== closings) throw new Error(CLOSED);
    const socket = this.#openOutbound(bind, target.addr);
    const stream = socket.dial(target, signal);
    socket.retire();
    return stream;
  }

  async observe(endpoint: Address, signal: AbortSignal): Promise<Endpoint> {
    signal.throwIfAborted();
    const target = toTarget(endpoint);
    const listener = chooseSocket(this.#listeners, target.addr);
    if (listener) return listener.observe(target, signal);
    // If the addon is why nothing listens, that is the better reason.
    await this.#loading;
    throw new Error("no listening UDP socket can reach that address");
  }

  /** Also fails the dials under way. Waits for each socket whose streams are all destroyed, and may be called again. */
  async close(): Promise<void> {
    this.#closings++;
    this.#bindings?.close();
    this.#bindings = undefined;
    for (const socket of this.#sockets) socket.failDials();
    await this.#listening?.catch(() => {});
    await Promise.all([...this.#sockets].filter(({ isClosing }) => isClosing).map(({ closed }) => closed.promise));
  }

  async #listen(endpoints: readonly Endpoint[]): Promise<void> {
    const [first] = endpoints;
    if (!first) return;
    const bind = await this.#load().catch((cause: unknown) => {
      if (!isAddonMissing(cause)) throw listenError([first], cause, this.#host.platform);
      const message = `Cannot listen on ${printable(formatEndpoint(first))}: ${messageOf(cause)}. Listen on TCP, or use Node with that package.`;
      throw new AribaError("ADDRESS_NOT_AVAILABLE", message, { cause });
    });
    const bindings = await bindAll(endpoints, (addr, port) => this.#openListener(bind, addr, port), this.#host);
    if (this.#closings > 0) bindings.close();
    else this.#bindings = bindings;
  }

  async #openListener(bind: BindSocket, addr: string, port: number): Promise<Binding> {
    const bound = bind.wildcard && isWildcardAddress(addr) ? await bind.wildcard(addr, port) : bind(addr, port);
    const socket = this.#open(bound, addr);
    socket.listen();
    this.#listeners.push(socket);
    const close = (): void => {
      this.#listeners = this.#listeners.filter((other) => other !== socket);
      socket.retire();
      socket.failDials();
    };
    return { port: socket.port, close };
  }

  /** One for each dial, as with TCP. */
  #openOutbound(bind: BindSocket, target: string): UdpSocket {
    try {
      const addr = outboundAddress(target);
      return this.#open(bind(addr, 0), addr);
    } catch (error) {
      throw new Error(reasonOf(error), { cause: error });
    }
  }

  #open(bound: PacketSocket, addr: string): UdpSocket {
    const { port } = bound;
    const ownAddresses = (): string[] =>
      expandWildcards([{ category: UDP_CATEGORY, addr, port }], this.#host.hostAddresses).map((own) => own.addr);
    const socket = new UdpSocket(bound, addr, this.#host, ownAddresses);
    this.#sockets.add(socket);
    void socket.closed.promise.then(() => this.#sockets.delete(socket));
    return socket;
  }
}
