import type { Datagrams } from "@ariba/transport";
import type { EventLoop } from "../event-loop.ts";
import type { NetworkCard } from "../network-card.ts";
import { SimulatedSocket } from "../tcp/socket.ts";
import { type Way, type Wires, wayBack } from "../wires.ts";

/** As on real UDP paths. */
const MAX_DATAGRAM_BYTES = 1132;

export interface StreamPlace {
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
    this.duplex = new SimulatedSocket(place.loop, { delete: onShut });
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
