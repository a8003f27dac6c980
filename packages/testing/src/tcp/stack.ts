// Simulated TCP up to an open stream: a node's underlay, its kernel's handshakes, and the table of listeners.

import { isIP } from "node:net";
import {
  AribaError,
  canonicalAddress,
  type Endpoint,
  formatEndpoint,
  isWildcardAddress,
  quote,
  TCP_CATEGORY,
} from "@ariba/core";
import { covers, expandWildcards, type InnerHost, type InnerStream, type InnerUnderlay } from "@ariba/transport";
import { withPipe } from "@ariba/transport/system";
import type { EventLoop } from "../event-loop.ts";
import type { NetworkCard } from "../network-card.ts";
import { type Way, type Wires, wayBack } from "../wires.ts";
import { carryHandshake } from "./flow.ts";
import { SimulatedSocket } from "./socket.ts";

const FIRST_EPHEMERAL_PORT = 49152;
const EPHEMERAL_PORTS = 16384;
const FIRST_AUTOMATIC_PORT = 41322;

/** One node's use of its host's simulated TCP. */
export class SimulatedTcpUnderlay implements InnerUnderlay {
  readonly name = "tcp";
  readonly category = TCP_CATEGORY;
  readonly loop: EventLoop;
  readonly host: InnerHost;
  readonly #stack: TcpStack;
  #closed = false;

  constructor(stack: TcpStack, loop: EventLoop, host: InnerHost) {
    this.#stack = stack;
    this.loop = loop;
    this.host = host;
  }

  async listen(endpoints: readonly Endpoint[]): Promise<void> {
    if (!this.#closed && this.loop.isAlive) this.#stack.ports.bind(this, endpoints);
  }

  endpoints(): Endpoint[] {
    return this.#stack.ports.endpointsOf(this);
  }

  dial(endpoint: Endpoint, signal: AbortSignal): Promise<InnerStream> {
    return this.#stack.dial(this.loop, endpoint, signal);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#stack.ports.release(this);
  }
}

/** Who has an address, as far as one host can reach it. */
type StackAt = (addr: string) => TcpStack | undefined;

/** A dial that is under way, for as long as its stack lists it. */
interface Dial {
  readonly loop: EventLoop;
  readonly local: Endpoint;
  readonly remote: Endpoint;
  socket?: SimulatedSocket;
  settle(outcome: SimulatedSocket | Error): void;
}

/** The TCP of one host's kernel. It answers handshakes whatever the host's event loop is doing. */
export class TcpStack {
  readonly card: NetworkCard;
  readonly ports: ListenerTable;
  readonly sockets = new Set<SimulatedSocket>();
  readonly #wires: Wires;
  readonly #onDial: (to: Endpoint) => void;
  readonly #stackAt: StackAt;
  readonly #dials = new Set<Dial>();
  #dialCount = 0;

  constructor(card: NetworkCard, wires: Wires, onDial: (to: Endpoint) => void, stackAt: StackAt) {
    this.card = card;
    this.ports = new ListenerTable(card);
    this.#wires = wires;
    this.#onDial = onDial;
    this.#stackAt = stackAt;
  }

  /** Open sockets, and dials that have none yet. */
  get streamCount(): number {
    return this.sockets.size + [...this.#dials].filter((dial) => !dial.socket).length;
  }

  dial(loop: EventLoop, endpoint: Endpoint, signal: AbortSignal): Promise<InnerStream> {
    return new Promise((resolve, reject) => {
      if (!loop.isAlive) return;
      signal.throwIfAborted();
      if (isIP(endpoint.addr) === 0) throw new Error(`${quote(endpoint.addr)} is not an IP address`);
      this.#onDial(endpoint);
      const addr = canonicalAddress(endpoint.addr);
      const source = this.card.sourceFor(addr);
      if (!source) throw new Error("network unreachable");
      const port = FIRST_EPHEMERAL_PORT + (this.#dialCount++ % EPHEMERAL_PORTS);
      const local = { category: TCP_CATEGORY, addr: source, port };
      const remote = { category: TCP_CATEGORY, addr: isWildcardAddress(addr) ? source : addr, port: endpoint.port };
      const settle = (outcome: SimulatedSocket | Error): void => {
        signal.removeEventListener("abort", abort);
        if (!this.#dials.delete(dial)) return;
        if (outcome instanceof Error) reject(outcome);
        else resolve(withPipe({ duplex: outcome, local, remote }));
      };
      const abort = (): void => {
        dial.socket?.destroy();
        if (this.#dials.delete(dial)) reject(signal.reason);
      };
      const dial: Dial = { loop, local, remote, settle };
      this.#dials.add(dial);
      signal.addEventListener("abort", abort, { once: true });
      this.#shakeHands(dial);
    });
  }

  /** What a kernel does for killed processes. */
  closeAll(): void {
    this.ports.clear();
    this.#dials.clear();
    for (const socket of this.sockets) socket.abort();
  }

  #shakeHands(dial: Dial): void {
    const wires = this.#wires;
    const target = this.card.owns(dial.remote.addr) ? this : this.#stackAt(dial.remote.addr);
    if (!target || (target !== this && target.card.firewalled)) return;
    const way = { from: this.card, source: dial.local.addr, to: target.card, destination: dial.remote.addr };
    carryHandshake(wires, way, () => {
      const listener = target.ports.ownerOf(dial.remote);
      carryHandshake(wires, wayBack(way), () => {
        if (!this.#dials.has(dial)) return;
        const outcome = listener ? this.#connect(dial, way, target, listener) : new Error("connection refused");
        dial.loop.input(() => dial.settle(outcome));
      });
    });
  }

  #connect(dial: Dial, way: Way, target: TcpStack, listener: SimulatedTcpUnderlay): SimulatedSocket {
    const dialler: SimulatedSocket = new SimulatedSocket(dial.loop, () => this.sockets.delete(dialler));
    const acceptor: SimulatedSocket = new SimulatedSocket(listener.loop, () => target.sockets.delete(acceptor));
    dial.socket = dialler;
    this.sockets.add(dialler);
    dialler.join(acceptor, this.#wires, way);
    const { nat } = this.card;
    const seen = nat && nat !== target.card.nat ? { ...dial.local, ...nat.translateDial(dial.local.port) } : dial.local;
    dialler.confirm(() => target.#admit(listener, acceptor, dial.remote, seen));
    return dialler;
  }

  #admit(listener: SimulatedTcpUnderlay, socket: SimulatedSocket, local: Endpoint, remote: Endpoint): void {
    const isListening = (): boolean => this.ports.ownerOf(local) === listener;
    if (!isListening()) {
      socket.abort();
      return;
    }
    this.sockets.add(socket);
    listener.loop.input(() =>
      isListening() ? listener.host.accept(withPipe({ duplex: socket, local, remote })) : socket.abort(),
    );
  }
}

interface Binding {
  readonly owner: SimulatedTcpUnderlay;
  readonly endpoint: Endpoint;
}

/** Who listens where on one host. An owner's own bindings may overlap, as `0.0.0.0` and `::` on one port do. */
class ListenerTable {
  readonly #card: NetworkCard;
  #bindings: Binding[] = [];

  constructor(card: NetworkCard) {
    this.#card = card;
  }

  get size(): number {
    return this.#bindings.length;
  }

  /** Binds all of `endpoints`, or throws and binds none. */
  bind(owner: SimulatedTcpUnderlay, endpoints: readonly Endpoint[]): void {
    this.#bindings.push(...endpoints.map((endpoint) => this.#choose(owner, endpoint)));
  }

  release(owner: SimulatedTcpUnderlay): void {
    this.#bindings = this.#bindings.filter((binding) => binding.owner !== owner);
  }

  clear(): void {
    this.#bindings = [];
  }

  ownerOf({ addr, port }: Endpoint): SimulatedTcpUnderlay | undefined {
    return this.#bindings.find(({ endpoint }) => endpoint.port === port && covers(endpoint.addr, addr))?.owner;
  }

  endpointsOf(owner: SimulatedTcpUnderlay): Endpoint[] {
    const bound = this.#bindings.filter((binding) => binding.owner === owner).map(({ endpoint }) => endpoint);
    return expandWildcards(bound, () => this.#card.allAddresses());
  }

  #choose(owner: SimulatedTcpUnderlay, endpoint: Endpoint): Binding {
    const addr = canonicalAddress(endpoint.addr);
    const cannot = `Cannot listen on ${formatEndpoint(endpoint)}`;
    if (!this.#card.owns(addr)) {
      throw new AribaError("ADDRESS_NOT_AVAILABLE", `${cannot}: this host has no such address.`);
    }
    const overlapping = this.#bindings
      .map((other) => other.endpoint)
      .filter((other) => covers(other.addr, addr) || covers(addr, other.addr));
    const taken = new Set(overlapping.map((other) => other.port));
    if (taken.has(endpoint.port)) throw new AribaError("ADDRESS_IN_USE", `${cannot}: the port is taken.`);
    let port = endpoint.port || FIRST_AUTOMATIC_PORT;
    while (taken.has(port)) port++;
    return { owner, endpoint: { category: TCP_CATEGORY, addr, port } };
  }
}
