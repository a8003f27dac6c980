import { Queue } from "@ariba/core";
import { MAX_TIMEOUT_MS, type Way, type Wires } from "../wires.ts";

/** Bytes, the last step of the handshake, or one of the two ways to finish. */
export type Segment = Buffer | "open" | "end" | "reset";

/** The most that one read of a real socket yields. */
const MAX_SEGMENT_BYTES = 64 * 1024;
const PACKET_BYTES = 1460;
/** How long one stream holds a limited uplink before the next has its turn. */
const TURN_MS = 10;

/** The end that a flow leads to. */
export interface SegmentSink {
  arrive(segment: Segment): void;
}

interface Flight {
  segment: Segment;
  readonly leftAt: number;
  /** Until its retransmission arrives, nothing behind it is delivered. */
  isLost: boolean;
  next: Flight | undefined;
}

/** One direction of a stream: segments wait for the uplink, are cut into pieces, fly, and arrive in order. */
export class Flow {
  readonly way: Way;
  readonly wires: Wires;
  readonly #receiver: SegmentSink;
  /** Only where the uplink is limited. */
  readonly #unsent: Queue<Segment> | undefined;
  #oldest: Flight | undefined;
  #newest: Flight | undefined;
  #flying = 0;
  #hasTurn = false;
  /** Packets that have arrived, and for which no segment has been delivered yet. */
  #landed = 0;

  constructor(wires: Wires, way: Way, receiver: SegmentSink) {
    this.way = { ...way, clearIn: -1 };
    this.wires = wires;
    this.#receiver = receiver;
    if (way.from !== way.to && way.from.bytesPerSecond < Infinity) this.#unsent = new Queue();
  }

  send(segment: Segment): void {
    if (typeof segment === "string" || segment.length <= PACKET_BYTES) {
      this.#enqueue(segment);
      return;
    }
    const bytesPerTurn = Math.floor((this.way.from.bytesPerSecond * TURN_MS) / 1000);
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
    this.#oldest = undefined;
    this.#newest = undefined;
    this.#flying = 0;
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
    const { wires, way } = this;
    wires.time.after(way.from.reserve(wires.time.now, typeof next === "string" ? 0 : next.length), () => {
      const segment = unsent.shift();
      if (segment) this.#depart(segment);
      this.#takeTurn(unsent);
    });
  }

  #depart(segment: Segment): void {
    const { wires, way } = this;
    if (typeof segment !== "string") way.from.bytesSent += segment.length;
    const packets = typeof segment === "string" ? 1 : Math.ceil(segment.length / PACKET_BYTES);
    const holdUpMs = drawHoldUp(wires, way, packets);
    if (typeof segment === "string" || !wires.options.splitBytes || holdUpMs > 0) {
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
    const { time, random } = this.wires;
    const last = this.#newest;
    if (last?.leftAt !== time.now || typeof last.segment === "string") return false;
    if (last.segment.length + piece.length > PACKET_BYTES || random.fraction() < 0.5) return false;
    last.segment = Buffer.concat([last.segment, piece]);
    return true;
  }

  #launch(segment: Segment, holdUpMs = 0): void {
    const { wires } = this;
    const flight: Flight = { segment, leftAt: wires.time.now, isLost: holdUpMs > 0, next: undefined };
    if (this.#newest) this.#newest.next = flight;
    else this.#oldest = flight;
    this.#newest = flight;
    this.#flying++;
    if (flight.isLost) this.#retransmit(flight, holdUpMs);
    else wires.carry(this.way, this.#land);
  }

  #retransmit(flight: Flight, afterMs: number): void {
    const arrive = (): void => {
      flight.isLost = false;
      this.#land();
    };
    this.wires.time.after(afterMs, () => this.wires.carry(this.way, arrive));
  }

  /** Whichever packet arrives, the oldest segment is delivered. That keeps the order and the bounds of the delay. */
  readonly #land = (): void => {
    this.#landed = Math.min(this.#landed + 1, this.#flying);
    while (this.#landed > 0 && this.#oldest && !this.#oldest.isLost) {
      const { segment, next } = this.#oldest;
      this.#oldest = next;
      if (!next) this.#newest = undefined;
      this.#flying--;
      this.#landed--;
      this.#receiver.arrive(segment);
    }
  };
}

// What loss costs a simulated stream is time, on Linux's timers. There is no congestion window, so it costs no rate.

/** Before a round trip has been measured (RFC 6298). */
const HANDSHAKE_TIMEOUT_MS = 1000;

/** Draws how long it takes until the last of `packets`, which leave together, leaves in a copy that is not lost. */
function drawHoldUp(wires: Wires, way: Way, packets: number): number {
  let longest = 0;
  for (let packet = 0; packet < packets; packet++) {
    longest = Math.max(longest, drawRepeats(wires, way, wires.timeoutMs));
  }
  return longest;
}

/** Carries a SYN or its answer. */
export function carryHandshake(wires: Wires, way: Way, arrive: () => void): void {
  const holdUpMs = drawRepeats(wires, way, HANDSHAKE_TIMEOUT_MS);
  const carry = (): void => wires.carry(way, arrive, HANDSHAKE_TIMEOUT_MS);
  if (holdUpMs === 0) carry();
  else wires.time.after(holdUpMs, carry);
}

function drawRepeats(wires: Wires, way: Way, firstTimeoutMs: number): number {
  let waitedMs = 0;
  for (let timeoutMs = firstTimeoutMs; wires.loses(way); timeoutMs = Math.min(2 * timeoutMs, MAX_TIMEOUT_MS)) {
    waitedMs += timeoutMs;
  }
  return waitedMs;
}
