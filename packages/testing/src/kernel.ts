import type { Endpoint } from "@ariba/core";
import type { AddressBook } from "./address-book.ts";
import type { NetworkCard } from "./network-card.ts";
import type { SimulatedSocket } from "./tcp/socket.ts";
import { TcpStack } from "./tcp/stack.ts";
import { type UdpNetwork, UdpStack } from "./udp/stack.ts";

export interface KernelNetwork extends UdpNetwork {
  readonly addresses: AddressBook<Kernel>;
}

/** The part of a host that outlives its processes: its network card, TCP and UDP. */
export class Kernel {
  readonly card: NetworkCard;
  readonly tcp: TcpStack;
  readonly onDial: (to: Endpoint) => void;
  readonly #network: KernelNetwork;
  #udp: UdpStack | undefined;

  constructor(card: NetworkCard, network: KernelNetwork, onDial: (to: Endpoint) => void) {
    const { wires, addresses } = network;
    this.card = card;
    this.onDial = onDial;
    this.#network = network;
    this.tcp = new TcpStack(card, { wires, onDial, stackAt: (address) => addresses.holderOf(address, card.nat)?.tcp });
  }

  /** Made on first use, so that a host that only speaks TCP does without. */
  get udp(): UdpStack {
    this.#udp ??= new UdpStack(this.card, this.#network);
    return this.#udp;
  }

  /** Open ends of streams, and TCP dials under way. */
  get streamCount(): number {
    return this.tcp.streamCount + (this.#udp?.sockets.size ?? 0);
  }

  get listenerCount(): number {
    return this.tcp.ports.size + (this.#udp?.boundCount ?? 0);
  }

  socketsTo(cards: ReadonlySet<NetworkCard>): SimulatedSocket[] {
    const sockets = [...this.tcp.sockets, ...(this.#udp?.sockets ?? [])];
    return sockets.filter(({ remoteCard }) => remoteCard && cards.has(remoteCard));
  }

  setAddresses(addresses: readonly string[]): void {
    this.#network.addresses.assign(this, addresses);
    this.#network.wires.retryStranded();
  }

  /** What a kernel does for killed processes. */
  closeAll(): void {
    this.tcp.closeAll();
    this.#udp?.closeAll();
  }
}
