/** Even a path of 10 KB/s gets this much across before it would count as stalled or dead. */
const MIN_BYTES = 16 * 1024;
const FIRST_BYTES = 32 * 1024;
const MAX_BYTES = 8 * 1024 * 1024;
/** A flight has four Pings. A lost packet delays some of them; only a queue goes on to delay the next flight too. */
const QUEUE_SAMPLES = 5;

/** The state of a path when a Ping left. */
export interface Departure {
  readonly limit: number;
  readonly inFlight: number;
}

/**
 * How many unacknowledged bytes a path may carry: enough to fill the wire, but not the buffers before it. Whatever
 * waits in a socket's buffer delays every other link, and the acknowledgements that liveness is judged by.
 */
export class FlightLimit {
  #bytes = FIRST_BYTES;
  #leastRttMs = Infinity;
  #slowInARow = 0;

  get bytes(): number {
    return this.#bytes;
  }

  /** Learns from one Ping's round trip. `coveredBytes` were sent between it and the Ping before. */
  sample(rttMs: number, coveredBytes: number, { limit, inFlight }: Departure): void {
    // At the lowest limit the delay is not of our making, so the route must have become longer.
    this.#leastRttMs = limit === MIN_BYTES ? rttMs : Math.min(this.#leastRttMs, rttMs);
    const toleratedQueueMs = Math.min(this.#leastRttMs / 2 + 20, 500);
    this.#slowInARow = rttMs > this.#leastRttMs + toleratedQueueMs ? this.#slowInARow + 1 : 0;
    // Only by the share that is too much, or the queue would run dry and the wire with it.
    const excess = Math.min(1 - (this.#leastRttMs + toleratedQueueMs) / rttMs, 1 / 2);
    if (this.#slowInARow >= QUEUE_SAMPLES) this.#bytes = Math.max(this.#bytes - coveredBytes * excess, MIN_BYTES);
    if (this.#slowInARow > 0 || 2 * inFlight < limit) return;
    // Once a queue is forming, doubling would take it far past what is tolerated before that is seen.
    const growth = 2 * (rttMs - this.#leastRttMs) > toleratedQueueMs ? coveredBytes / 8 : coveredBytes;
    this.#bytes = Math.min(this.#bytes + growth, MAX_BYTES);
  }
}
