// Simulated UDP: the real underlay on top, a kernel's sockets beneath it, and streams that stand in for udx.

import { type Endpoint, isWildcardAddress } from "@ariba/core";
import { covers, type Datagrams, type InnerHost, type InnerStream, type UnderlayAddress } from "@ariba/transport";
import { type PacketSocket, UdpUnderlay } from "@ariba/transport/system";
import type { EventLoop } from "../event-loop.ts";
import { Mappings } from "../nat.ts";
import type { AddressBook, NetworkCard } from "../network-card.ts";
import { SimulatedSocket } from "../tcp/socket.ts";
import { type Way, type Wires, wayBack } from "../wires.ts";

const FIRST_EPHEMERAL_PORT = 49152;
const EPHEMERAL_PORTS = 16384;
/** As on real UDP paths. */
const MAX_DATAGRAM_BYTES = 1132;

/** The real UDP underlay, on a host's simulated sockets. */
export class SimulatedUdpUnderlay extends UdpUnderlay {
  readonly #onDial: (to: Endpoint) => void;

  constructor(stack: () => UdpStack, loop: EventLoop, host: InnerHost, onDial: (to: Endpoint) => void) {
    super(host, async () => (addr, port) => stack().bind(loop, addr, port));
    this.#onDial = onDial;
  }

  override dial(endpoint: Endpoint, signal: AbortSignal): Promise<InnerStream> {
    if (!signal.aborted) this.#onDial(endpoint);
    return super.dial(endpoint, signal);
  }
}

export interface UdpInternet {
  readonly wires: Wires;
  readonly addresses: AddressBook<{ readonly card: NetworkCard; readonly udp: UdpStack }>;
  /** Streams whose other end is not open yet, by their two ids. */
  readonly halfOpen: Map<string, UdpStream>;
}

interface Binding extends UnderlayAddress {
  readonly loop: EventLoop;
  receiver?(packet: Uint8Array, from: UnderlayAddress): void;
}

const systemError = (code: string): Error => Object.assign(new Error(code), { code });

/** The UDP of one host: its sockets, and the way of a packet through firewalls and NATs. */
export class UdpStack {
  /** Its open ends of streams. */
  readonly sockets = new Set<SimulatedSocket>();
  readonly #card: NetworkCard;
  readonly #internet: UdpInternet;
  readonly #firewall: Mappings | undefined;
  readonly #bindings = new Set<Binding>();
  #ephemeralCount = 0;

  constructor(card: NetworkCard, internet: UdpInternet) {
    this.#card = card;
    this.#internet = internet;
    if (card.firewalled) {
      this.#firewall = new Mappings({ now: () => internet.wires.time.now }, { take: ({ port }) => port });
    }
  }

  get boundCount(): number {
    return this.#bindings.size;
  }

  /** Under the contract of `BindSocket`. */
  bind(loop: EventLoop, addr: string, wanted: number): PacketSocket {
    if (!this.#card.owns(addr)) throw systemError("EADDRNOTAVAIL");
    const overlapping = [...this.#bindings].filter((other) => covers(other.addr, addr) || covers(addr, other.addr));
    const taken = new Set(overlapping.map((other) => other.port));
    if (taken.has(wanted) || taken.size >= EPHEMERAL_PORTS) throw systemError("EADDRINUSE");
    let port = wanted;
    while (port === 0 || taken.has(port)) port = FIRST_EPHEMERAL_PORT + (this.#ephemeralCount++ % EPHEMERAL_PORTS);
    const binding: Binding = { loop, addr, port };
    if (loop.isAlive) this.#bindings.add(binding);
    return {
      port,
      send: (packet, to) => this.#send(binding, packet, to),
      onPacket: (receiver) => {
        binding.receiver = receiver;
      },
      openStream: (localId, remoteId, remote) => this.#openStream(binding, localId, remoteId, remote),
      close: async () => void this.#bindings.delete(binding),
    };
  }

  /** A kernel knows nothing of streams over UDP, so the peers of a killed process hear no more than silence. */
  closeAll(): void {
    this.#bindings.clear();
    for (const socket of this.sockets) socket.vanish();
  }

  #sourceOf({ addr, port }: Binding, to: UnderlayAddress): UnderlayAddress | undefined {
    const source = isWildcardAddress(addr) ? this.#card.sourceFor(to.addr) : addr;
    return source === undefined ? undefined : { addr: source, port };
  }

  /** The NAT that a packet to `addr` leaves through, if any. */
  #natTowards(addr: string): NetworkCard["nat"] {
    const { nat } = this.#card;
    const isNear = this.#card.owns(addr) || this.#internet.addresses.holderOf(addr, nat)?.card.nat === nat;
    return isNear ? undefined : nat;
  }

  #send(binding: Binding, packet: Uint8Array, to: UnderlayAddress): void {
    const source = this.#sourceOf(binding, to);
    if (!source || !this.#bindings.has(binding)) return;
    const isLocal = this.#card.owns(to.addr);
    if (!isLocal) this.#firewall?.outward(source, to);
    const nat = this.#natTowards(to.addr);
    const port = nat ? nat.udp.outward(source, to)?.port : source.port;
    if (port === undefined) return;
    const seen = { addr: nat?.address ?? source.addr, port };
    this.#internet.wires.toss(this.#card, isLocal, packet.length, () => {
      const [target, destination] = (isLocal ? [this, to] : this.#route(seen, to)) ?? [];
      if (!target || !destination) return;
      const way = { from: this.#card, source: source.addr, to: target.#card, destination: destination.addr };
      if (!this.#internet.wires.passes(way)) return;
      if (isLocal || !target.#firewall || target.#firewall.inward(destination.port, seen)) {
        target.#deliver(packet, seen, destination);
      }
    });
  }

  /** Asked when a packet arrives, so that two which cross on their way find each other's mappings. */
  #route(seen: UnderlayAddress, to: UnderlayAddress): [UdpStack, UnderlayAddress] | undefined {
    const { addresses } = this.#internet;
    const nat = addresses.nats.get(to.addr);
    if (nat && nat === this.#card.nat) return undefined;
    const destination = nat ? nat.udp.inward(to.port, seen)?.inside : to;
    const holder = destination && addresses.holderOf(destination.addr, nat ?? this.#card.nat);
    return holder && [holder.udp, destination];
  }

  #deliver(packet: Uint8Array, from: UnderlayAddress, to: UnderlayAddress): void {
    for (const binding of this.#bindings) {
      if (binding.port !== to.port || !covers(binding.addr, to.addr)) continue;
      binding.loop.inputPacket(() => this.#bindings.has(binding) && binding.receiver?.(packet, from));
      return;
    }
  }

  #openStream(binding: Binding, localId: number, remoteId: number, remote: UnderlayAddress): UdpStream {
    const { wires, halfOpen } = this.#internet;
    const local = this.#sourceOf(binding, remote);
    if (!local) throw systemError("ENETUNREACH");
    const key = `${localId} ${remoteId}`;
    const holds = [this.#firewall?.hold(local, remote), this.#natTowards(remote.addr)?.udp.hold(local, remote)];
    const stream = new UdpStream({ wires, card: this.#card, addr: local.addr, loop: binding.loop }, (socket) => {
      this.sockets.delete(socket);
      halfOpen.delete(key);
      for (const release of holds.splice(0)) release?.();
    });
    this.sockets.add(stream.duplex);
    const waiting = halfOpen.get(`${remoteId} ${localId}`);
    halfOpen.delete(`${remoteId} ${localId}`);
    if (waiting) stream.join(waiting);
    else halfOpen.set(key, stream);
    return stream;
  }
}

interface StreamPlace {
  readonly wires: Wires;
  readonly card: NetworkCard;
  readonly addr: string;
  readonly loop: EventLoop;
}

/** One end of a stream over UDP. Its bytes travel as TCP's do. Its datagrams are sent once, each with its own delay. */
export class UdpStream {
  readonly duplex: SimulatedSocket;
  readonly datagrams: Datagrams = {
    maxBytes: MAX_DATAGRAM_BYTES,
    send: (bytes) => this.#send(bytes),
    onReceive: (receiver) => {
      this.#receiver = receiver;
    },
  };
  readonly #place: StreamPlace;
  #other: { readonly end: UdpStream; readonly way: Way } | undefined;
  #receiver: ((bytes: Uint8Array) => void) | undefined;

  constructor(place: StreamPlace, onShut: (socket: SimulatedSocket) => void) {
    this.#place = place;
    this.duplex = new SimulatedSocket(place.loop, () => onShut(this.duplex));
  }

  join(other: UdpStream): void {
    const [here, there] = [this.#place, other.#place];
    const way = { from: here.card, source: here.addr, to: there.card, destination: there.addr };
    this.#other = { end: other, way };
    other.#other = { end: this, way: wayBack(way) };
    this.duplex.join(other.duplex, here.wires, way);
  }

  #send(bytes: Uint8Array): void {
    const { wires, loop } = this.#place;
    if (!this.#other || !loop.isAlive || this.duplex.destroyed || bytes.length > MAX_DATAGRAM_BYTES) return;
    const { end, way } = this.#other;
    const copy = Buffer.from(bytes);
    wires.toss(way.from, way.from === way.to, copy.length, () => {
      if (wires.passes(way)) end.#place.loop.inputPacket(() => end.duplex.destroyed || end.#receiver?.(copy));
    });
  }
}
