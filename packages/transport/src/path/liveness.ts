// What a path learns from its Pings and Acks: whether it works, its round trip, and how much it may carry at once.
import { Queue, violation } from "@ariba/core";
import { CHUNK_BYTES, type Timing, timingOn } from "../protocol.ts";

const PACKET_SLACK_BYTES = 32 * 1024;
const DATAGRAM_SLACK_BYTES = 512 * 1024;
/** A round trip that is longer than the least by more than this is put down to a queue. */
const JITTER_FACTOR = 1.5;
/** Even a path of 10 KB/s gets this much across before it would count as stalled or dead. */
const MIN_FLIGHT_BYTES = 16 * 1024;
const FIRST_FLIGHT_BYTES = 32 * 1024;
const MAX_FLIGHT_BYTES = 8 * 1024 * 1024;
/** This many slow Pings in a row show a queue. A lost packet delays only the four Pings that one flight has. */
const QUEUE_SAMPLES = 5;

/** The state of a path when a Ping left. */
interface SentPing {
  readonly at: number;
  readonly limit: number;
  readonly inFlight: number;
  /** What was sent between the Ping before and this one. */
  readonly coveredBytes: number;
  readonly packetBytes: number;
}

/**
 * Judges one path by what comes back. Only the acknowledgement of something sent on it counts, so a path that works
 * one way is a dead one. It is handed the time and does no I/O.
 */
export class Liveness {
  /** The node's timing, adjusted to this path's round trip. */
  timing: Timing;
  /** The round trip without what queues and outages have added to it. */
  lineRttMs: number;
  rttMs: number | undefined;
  /** When the latest Ping that was answered had been sent. */
  provenAt = -Infinity;
  readonly #plainTiming: Timing;
  readonly #isRelayed: boolean;
  readonly #flight = new FlightLimit();
  readonly #pings = new Queue<SentPing>();
  #ackedPings = 0;
  #sentBytes = 0;
  #ackedBytes = 0;
  #packetBytes = 0;
  #gonePacketBytes = 0;
  #bytesSincePing = 0;
  #lastPingAt = -Infinity;
  #progressAt: number;
  /** Since when an acknowledgement is owed. Infinity while none is. */
  #owedSince = Infinity;
  #leastRttMs = Infinity;
  #heardAt = -Infinity;

  /** `guessedRttMs` stands in until a Ping has been answered. */
  constructor(timing: Timing, now: number, isRelayed = false, guessedRttMs = 0) {
    this.#plainTiming = timing;
    this.#isRelayed = isRelayed;
    this.lineRttMs = guessedRttMs;
    this.timing = timingOn(timing, guessedRttMs, isRelayed);
    this.#progressAt = now;
  }

  /** When the path was made, for as long as nothing has been acknowledged on it. */
  get unprovenSince(): number | undefined {
    return this.#ackedPings === 0 && this.#ackedBytes === 0 ? this.#progressAt : undefined;
  }

  get hasRoom(): boolean {
    return this.#sentBytes - this.#ackedBytes < this.#flight.bytes;
  }

  /** The largest chunk that suits the path: on a slow one, a full chunk would be far over the flight limit. */
  get chunkBytes(): number {
    return Math.min(Math.floor(this.#flight.bytes / 2), CHUNK_BYTES);
  }

  /** Unreliable messages may go somewhat past the limit, or a bulk link beside them would leave them no room at all. */
  get hasRoomForDatagram(): boolean {
    return this.#sentBytes - this.#ackedBytes < this.#flight.bytes + DATAGRAM_SLACK_BYTES;
  }

  /** Packets are never acknowledged, but count as gone once a Ping that followed them is. */
  get hasRoomForPacket(): boolean {
    return this.#packetBytes - this.#gonePacketBytes < this.#flight.bytes + PACKET_SLACK_BYTES;
  }

  /** When an idle path needs a Ping. */
  get keepAliveAt(): number {
    return this.#owedSince === Infinity ? this.#progressAt + this.timing.keepAliveMs : Infinity;
  }

  get stallAt(): number {
    return Math.max(this.#owedSince, this.#heardAt) + Math.max(this.timing.stallMs, 3 * (this.rttMs ?? this.lineRttMs));
  }

  get deathAt(): number {
    return this.#progressAt + this.timing.deathMs;
  }

  /** Whether a Ping should ride along with the data, to free the flight limit or to measure the round trip. */
  wantsPing(now: number): boolean {
    if (this.#bytesSincePing === 0) return false;
    return 4 * this.#bytesSincePing >= this.#flight.bytes || now - this.#lastPingAt >= this.timing.keepAliveMs;
  }

  sentBytes(size: number, now: number): void {
    this.#sentBytes += size;
    this.#bytesSincePing += size;
    this.#owedSince = Math.min(this.#owedSince, now);
  }

  /**
   * Data has arrived. On a slow path acknowledgements wait behind it, so that puts off a stall, though not death. If
   * the path works only one way, it is the other end that stalls and moves both to a new one.
   */
  heard(now: number): void {
    this.#heardAt = now;
  }

  sentPacket(size: number): void {
    this.#packetBytes += size;
    this.#bytesSincePing += size;
  }

  sentPing(now: number): void {
    const inFlight = this.#sentBytes - this.#ackedBytes + this.#packetBytes - this.#gonePacketBytes;
    this.#pings.push({
      at: now,
      packetBytes: this.#packetBytes,
      coveredBytes: this.#bytesSincePing,
      inFlight,
      limit: this.#flight.bytes,
    });
    this.#bytesSincePing = 0;
    this.#lastPingAt = now;
    this.#owedSince = Math.min(this.#owedSince, now);
  }

  /** Takes in an Ack, and says whether it acknowledged anything new. */
  acknowledged(pings: number, bytes: number, now: number): boolean {
    if (pings > this.#ackedPings + this.#pings.length || bytes > this.#sentBytes) {
      throw violation("an acknowledgement of more than was sent");
    }
    if (pings <= this.#ackedPings && bytes <= this.#ackedBytes) return false;
    for (; this.#ackedPings < pings; this.#ackedPings++) this.#measure(this.#pings.shift() as SentPing, now);
    this.#ackedBytes = Math.max(this.#ackedBytes, bytes);
    this.#progressAt = now;
    this.#owedSince = this.#pings.length > 0 || this.#ackedBytes < this.#sentBytes ? now : Infinity;
    return true;
  }

  #measure(ping: SentPing, now: number): void {
    const rttMs = now - ping.at;
    this.provenAt = ping.at;
    this.#gonePacketBytes = ping.packetBytes;
    this.rttMs = this.rttMs === undefined ? rttMs : (3 * this.rttMs + rttMs) / 4;
    this.#flight.sample(rttMs, ping.coveredBytes, ping);
    this.#leastRttMs = Math.min(this.#leastRttMs, rttMs);
    this.lineRttMs = Math.min(this.rttMs, JITTER_FACTOR * this.#leastRttMs);
    this.timing = timingOn(this.#plainTiming, this.lineRttMs, this.#isRelayed);
  }
}

/**
 * How many unacknowledged bytes a path may carry: enough to fill the wire, but not the buffers before it. Whatever
 * waits in a socket's buffer delays every other link, and the acknowledgements that liveness is judged by.
 */
export class FlightLimit {
  bytes = FIRST_FLIGHT_BYTES;
  #leastRttMs = Infinity;
  #slowInARow = 0;

  /** Learns from one Ping's round trip. `coveredBytes` were sent between it and the Ping before. */
  sample(rttMs: number, coveredBytes: number, { limit, inFlight }: Pick<SentPing, "limit" | "inFlight">): void {
    // At the lowest limit the delay is not of our making, so the route must have become longer.
    this.#leastRttMs = limit === MIN_FLIGHT_BYTES ? rttMs : Math.min(this.#leastRttMs, rttMs);
    const toleratedQueueMs = Math.min(this.#leastRttMs / 2 + 20, 500);
    this.#slowInARow = rttMs > this.#leastRttMs + toleratedQueueMs ? this.#slowInARow + 1 : 0;
    // The limit shrinks only by the share of the delay that is too much. More would leave the wire idle.
    const excess = Math.min(1 - (this.#leastRttMs + toleratedQueueMs) / rttMs, 1 / 2);
    if (this.#slowInARow >= QUEUE_SAMPLES) this.bytes = Math.max(this.bytes - coveredBytes * excess, MIN_FLIGHT_BYTES);
    if (this.#slowInARow > 0 || 2 * inFlight < limit) return;
    // Once a queue is forming, doubling would take it far past what is tolerated before that is seen.
    const growth = 2 * (rttMs - this.#leastRttMs) > toleratedQueueMs ? coveredBytes / 8 : coveredBytes;
    this.bytes = Math.min(this.bytes + growth, MAX_FLIGHT_BYTES);
  }
}
