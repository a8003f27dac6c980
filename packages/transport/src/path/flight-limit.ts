const MIN_BYTES = 64 * 1024;
const FIRST_BYTES = 256 * 1024;
const MAX_BYTES = 8 * 1024 * 1024;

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

  get bytes(): number {
    return this.#bytes;
  }

  /** Learns from one Ping's round trip. `coveredBytes` were sent between it and the Ping before. */
  sample(rttMs: number, coveredBytes: number, { limit, inFlight }: Departure): void {
    // At the lowest limit the delay is not of our making, so the route must have become longer.
    this.#leastRttMs = limit === MIN_BYTES ? rttMs : Math.min(this.#leastRttMs, rttMs);
    const toleratedQueueMs = Math.min(this.#leastRttMs / 2 + 50, 500);
    if (rttMs > this.#leastRttMs + toleratedQueueMs) this.#bytes = Math.max(this.#bytes - coveredBytes / 2, MIN_BYTES);
    else if (2 * inFlight >= limit) this.#bytes = Math.min(this.#bytes + coveredBytes, MAX_BYTES);
  }
}
