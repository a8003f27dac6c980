import type { Clock } from "@ariba/core";

const SLICE_MS = 20;
/** While messages are handled quickly, the clock is read only for every so many. */
const MAX_STRIDE = 32;
const QUICK_MS = 1;

/**
 * Tells when one link has delivered for long enough. A window can hold so many small messages that a slow listener
 * would keep the event loop, and with it every other link and all acknowledgements, waiting for longer than T.
 */
export class TimeSlice {
  readonly #clock: Pick<Clock, "now">;
  #startedAt: number | undefined;
  #readAt = 0;
  #stride = 1;
  #untilReading = 1;

  constructor(clock: Pick<Clock, "now">) {
    this.#clock = clock;
  }

  /** Call it before each message. If it returns true, that message should be the last of this turn. */
  isUsedUp(): boolean {
    if (--this.#untilReading > 0) return false;
    const now = this.#clock.now();
    this.#stride = now - this.#readAt < QUICK_MS ? Math.min(2 * this.#stride, MAX_STRIDE) : 1;
    this.#untilReading = this.#stride;
    this.#readAt = now;
    this.#startedAt ??= now;
    return now - this.#startedAt >= SLICE_MS;
  }

  /** The event loop has had its turn. */
  renew(): void {
    this.#startedAt = undefined;
    this.#readAt = -Infinity;
    this.#untilReading = 1;
  }
}
