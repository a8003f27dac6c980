import { isIP } from "node:net";
import { canonicalAddress, type Endpoint, isWildcardAddress, quote, TCP_CATEGORY } from "@ariba/core";
import type { InnerStream } from "@ariba/transport";
import type { EventLoop } from "../event-loop.ts";
import type { NetworkCard } from "../network-card.ts";
import { type Way, type Wires, wayBack } from "../wires.ts";
import { PortTable } from "./port-table.ts";
import { carryHandshake } from "./retransmission.ts";
import { SimulatedSocket } from "./socket.ts";

const FIRST_EPHEMERAL_PORT = 49152;
const EPHEMERAL_PORTS = 16384;

/** What a stack needs of the network around it. */
export interface TcpNetwork {
  readonly wires: Wires;
  /** Who has `address`, as far as this host can reach it. */
  stackAt(address: string): TcpStack | undefined;
  onDial(to: Endpoint): void;
}

export interface Listener {
  readonly loop: EventLoop;
  accept(stream: InnerStream): void;
}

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
  readonly ports: PortTable<Listener>;
  readonly sockets = new Set<SimulatedSocket>();
  readonly #network: TcpNetwork;
  readonly #dials = new Set<Dial>();
  #dialCount = 0;

  constructor(card: NetworkCard, network: TcpNetwork) {
    this.card = card;
    this.ports = new PortTable(card);
    this.#network = network;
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
      this.#network.onDial(endpoint);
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
        else resolve({ duplex: outcome, local, remote });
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
    const { wires } = this.#network;
    const target = this.card.owns(dial.remote.addr) ? this : this.#network.stackAt(dial.remote.addr);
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

  #connect(dial: Dial, way: Way, target: TcpStack, listener: Listener): SimulatedSocket {
    const dialler = new SimulatedSocket(dial.loop, this.sockets);
    const acceptor = new SimulatedSocket(listener.loop, target.sockets);
    dial.socket = dialler;
    this.sockets.add(dialler);
    dialler.join(acceptor, this.#network.wires, way);
    const { nat } = this.card;
    const seen = nat && nat !== target.card.nat ? { ...dial.local, ...nat.translateDial(dial.local.port) } : dial.local;
    dialler.confirm(() => target.#admit(listener, acceptor, dial.remote, seen));
    return dialler;
  }

  #admit(listener: Listener, socket: SimulatedSocket, local: Endpoint, remote: Endpoint): void {
    const isListening = (): boolean => this.ports.ownerOf(local) === listener;
    if (!isListening()) {
      socket.abort();
      return;
    }
    this.sockets.add(socket);
    listener.loop.input(() => (isListening() ? listener.accept({ duplex: socket, local, remote }) : socket.abort()));
  }
}
