import type { Endpoint } from "@ariba/core";
import type { SimulatedDiscovery } from "./discovery.ts";
import type { AddressBook, NetworkCard } from "./network-card.ts";
import type { SimulatedSocket } from "./tcp/socket.ts";
import { TcpStack } from "./tcp/stack.ts";
import { type UdpInternet, UdpStack } from "./udp/stack.ts";

/** What all hosts of one simulation share. */
export interface Internet extends UdpInternet {
  readonly addresses: AddressBook<Kernel>;
  readonly discovery: SimulatedDiscovery;
}

/** The part of a host that outlives its processes: its network card, TCP and UDP. */
export class Kernel {
  readonly card: NetworkCard;
  readonly tcp: TcpStack;
  readonly internet: Internet;
  /** Hears of every dial, for the network's log. */
  readonly onDial: (to: Endpoint) => void;
  #udp: UdpStack | undefined;

  constructor(card: NetworkCard, internet: Internet, onDial: (to: Endpoint) => void) {
    this.card = card;
    this.internet = internet;
    this.onDial = onDial;
    this.tcp = new TcpStack(card, internet.wires, onDial, (addr) => internet.addresses.holderOf(addr, card.nat)?.tcp);
  }

  /** Made on first use, so that a host that only speaks TCP does without. */
  get udp(): UdpStack {
    this.#udp ??= new UdpStack(this.card, this.internet);
    return this.#udp;
  }

  /** `streams` counts open ends of streams and TCP dials under way, and `listeners` TCP listeners and UDP sockets. */
  openCounts(): { streams: number; listeners: number } {
    return {
      streams: this.tcp.streamCount + (this.#udp?.sockets.size ?? 0),
      listeners: this.tcp.ports.size + (this.#udp?.boundCount ?? 0),
    };
  }

  socketsTo(cards: ReadonlySet<NetworkCard>): SimulatedSocket[] {
    const sockets = [...this.tcp.sockets, ...(this.#udp?.sockets ?? [])];
    return sockets.filter(({ remoteCard }) => remoteCard && cards.has(remoteCard));
  }

  setAddresses(addresses: readonly string[]): void {
    this.internet.addresses.assign(this, addresses);
    this.internet.wires.retryStranded();
  }

  /** What a kernel does for killed processes. */
  closeAll(): void {
    this.tcp.closeAll();
    this.#udp?.closeAll();
  }
}
