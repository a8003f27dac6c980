import type { SendingTime } from "./wire.ts";

/** How many milliseconds two clocks may drift apart in one. Quartz is about ten times better. */
const DRIFT = 0.001;

/**
 * How another member's clock stands to this node's, as its readings so far have shown. With that, a message that a cut
 * or a stall has held up is still dated by when it was sent.
 */
export class FarClock {
  /** How far it was ahead at `#learnedAt`, at least and at most. */
  #least = -Infinity;
  #most = Infinity;
  #learnedAt = 0;

  /** What it can be showing when this node's shows `now`. */
  bounds(now: number): { notBefore: number; notAfter: number } {
    const { least, most } = this.#leadAt(now);
    return { notBefore: now + least, notAfter: now + most };
  }

  /** Takes a `reading` that was made `within` the time from a question to its answer. Gives when it was made. */
  date(reading: number, within: SendingTime): SendingTime {
    const { least, most } = this.#leadAt(within.latest);
    const made = narrowed(within, reading - most, reading - least);
    this.#least = reading - made.latest;
    this.#most = reading - made.earliest;
    this.#learnedAt = made.earliest;
    return made;
  }

  #leadAt(now: number): { least: number; most: number } {
    const drift = DRIFT * (now - this.#learnedAt);
    return { least: this.#least - drift, most: this.#most + drift };
  }
}

/** Bounds from another's clock count only within what this node saw for itself, since a clock may have stood still. */
export function narrowed(seen: SendingTime, notBefore: number, notAfter: number): SendingTime {
  if (notBefore > seen.latest || notAfter < seen.earliest || notBefore > notAfter) return seen;
  return { earliest: Math.max(seen.earliest, notBefore), latest: Math.min(seen.latest, notAfter) };
}
