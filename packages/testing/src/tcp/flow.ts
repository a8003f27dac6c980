import { Queue } from "@ariba/core";
import type { Way, Wires } from "../wires.ts";
import { drawHoldUp } from "./retransmission.ts";

/** Bytes, the last step of the handshake, or one of the two ways to finish. */
export type Segment = Buffer | "open" | "end" | "reset";

/** The most that one read of a real socket yields. */
const MAX_SEGMENT_BYTES = 64 * 1024;
const PACKET_BYTES = 1460;
/** How long one stream holds a limited uplink before the next has its turn. */
const TURN_MS = 10;

export interface Route extends Way {
  readonly wires: Wires;
  readonly splitBytes: boolean;
}

interface Flight {
  segment: Segment;
  readonly leftAt: number;
  /** Until its retransmission arrives, nothing behind it is delivered. */
  isLost: boolean;
}

/** One direction of a stream: segments wait for the uplink, are cut into pieces, fly, and arrive in order. */
export class Flow {
  readonly #route: Route;
  readonly #deliver: (segment: Segment) => void;
  /** Only where the uplink is limited. */
  readonly #unsent: Queue<Segment> | undefined;
  readonly #flights = new Queue<Flight>();
  #hasTurn = false;
  /** Packets that have arrived, and for which no segment has been delivered yet. */
  #landed = 0;

  constructor(route: Route, deliver: (segment: Segment) => void) {
    this.#route = route;
    this.#deliver = deliver;
    if (route.from !== route.to && route.from.bytesPerSecond < Infinity) this.#unsent = new Queue();
  }

  send(segment: Segment): void {
    if (typeof segment === "string") {
      this.#enqueue(segment);
      return;
    }
    const bytesPerTurn = Math.floor((this.#route.from.bytesPerSecond * TURN_MS) / 1000);
    const step = Math.min(Math.max(bytesPerTurn, PACKET_BYTES), MAX_SEGMENT_BYTES);
    for (let at = 0; at < segment.length; at += step) this.#enqueue(segment.subarray(at, at + step));
  }

  /** Drops what has not left yet, and sends a reset after the rest. */
  reset(): void {
    this.#unsent?.clear();
    this.#depart("reset");
  }

  /** Loses everything, also what is in flight. */
  clear(): void {
    this.#unsent?.clear();
    this.#flights.clear();
    this.#landed = 0;
  }

  #enqueue(segment: Segment): void {
    if (!this.#unsent) {
      this.#depart(segment);
      return;
    }
    this.#unsent.push(segment);
    if (!this.#hasTurn) this.#takeTurn(this.#unsent);
  }

  #takeTurn(unsent: Queue<Segment>): void {
    const next = unsent.at(0);
    this.#hasTurn = next !== undefined;
    if (!next) return;
    const { wires, from } = this.#route;
    wires.time.after(from.reserve(wires.time.now, typeof next === "string" ? 0 : next.length), () => {
      const segment = unsent.shift();
      if (segment) this.#depart(segment);
      this.#takeTurn(unsent);
    });
  }

  #depart(segment: Segment): void {
    const { wires, from, splitBytes } = this.#route;
    if (typeof segment !== "string") from.bytesSent += segment.length;
    const packets = typeof segment === "string" ? 1 : Math.ceil(segment.length / PACKET_BYTES);
    const holdUpMs = drawHoldUp(wires, this.#route, packets);
    if (typeof segment === "string" || !splitBytes || holdUpMs > 0) {
      this.#launch(segment, holdUpMs);
      return;
    }
    for (let at = 0; at < segment.length; ) {
      const left = segment.length - at;
      // Cubing favours short pieces, which cut through headers.
      const size = wires.random.fraction() < 0.6 ? left : 1 + Math.floor(wires.random.fraction() ** 3 * left);
      const piece = segment.subarray(at, at + size);
      if (at > 0 || !this.#joinLastFlight(piece)) this.#launch(piece);
      at += size;
    }
  }

  /** TCP keeps no boundaries: now and then a write arrives in one piece with the end of the write before it. */
  #joinLastFlight(piece: Buffer): boolean {
    const { time, random } = this.#route.wires;
    const last = this.#flights.at(this.#flights.length - 1);
    if (last?.leftAt !== time.now || typeof last.segment === "string") return false;
    if (last.segment.length + piece.length > PACKET_BYTES || random.fraction() < 0.5) return false;
    last.segment = Buffer.concat([last.segment, piece]);
    return true;
  }

  #launch(segment: Segment, holdUpMs = 0): void {
    const { wires } = this.#route;
    const flight = { segment, leftAt: wires.time.now, isLost: holdUpMs > 0 };
    this.#flights.push(flight);
    if (flight.isLost) wires.time.after(holdUpMs, () => this.#retransmit(flight));
    else wires.carry(this.#route, this.#land);
  }

  #retransmit(flight: Flight): void {
    this.#route.wires.carry(this.#route, () => {
      flight.isLost = false;
      this.#land();
    });
  }

  /** Whichever packet arrives, the oldest segment is delivered. That keeps the order and the bounds of the delay. */
  readonly #land = (): void => {
    this.#landed = Math.min(this.#landed + 1, this.#flights.length);
    while (this.#landed > 0 && !this.#flights.at(0)?.isLost) {
      this.#landed--;
      this.#deliver((this.#flights.shift() as Flight).segment);
    }
  };
}
