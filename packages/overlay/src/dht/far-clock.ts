import type { SendingTime } from "./wire.ts";

/**
 * How another member's clock stands to this node's, as its last reply showed. With that, a message that a cut or a
 * stall has held up is still dated by when it was sent.
 */
export class FarClock {
  /** How far it is ahead, at least and at most. */
  #lead: { readonly least: number; readonly most: number } | undefined;

  /** What it can be showing when this node's shows `now`. */
  bounds(now: number): { notBefore?: number; notAfter?: number } {
    return this.#lead ? { notBefore: now + this.#lead.least, notAfter: now + this.#lead.most } : {};
  }

  /** Takes its `reading` in a reply, which came `within` the time from question to answer. Gives when that was sent. */
  date(reading: number, within: SendingTime): SendingTime {
    const known = this.#lead;
    this.#lead = { least: reading - within.latest, most: reading - within.earliest };
    return known ? narrowed(within, reading - known.most, reading - known.least) : within;
  }
}

/** Bounds from another's clock count only within what this node saw for itself, since a clock may have stood still. */
export function narrowed(seen: SendingTime, notBefore: number, notAfter: number): SendingTime {
  if (notBefore > seen.latest || notAfter < seen.earliest || notBefore > notAfter) return seen;
  return { earliest: Math.max(seen.earliest, notBefore), latest: Math.min(seen.latest, notAfter) };
}
