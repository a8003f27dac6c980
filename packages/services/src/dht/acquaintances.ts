import { Alarm, type Clock, ID_BYTES, type NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { CANDIDATES } from "./limits.ts";
import type { LookUp } from "./placement.ts";

/** The first hex digits of the positions that are looked up. Each step halves the gaps. */
const STEPS = ["048c", "26ae", "13579bdf"];
const MAX_ACQUAINTANCES = 64;
const GAP_MS = 5000;
/** Where there are too many members to know, a sample is all that can be had, and an old one is as good. */
const SAMPLE_GAP_MS = 600_000;

/**
 * Members from all over the spovnet, for a holder to turn to when it leaves. If all that it is linked to leave at the
 * same moment, its lookups no longer find those who stay.
 */
export class Acquaintances {
  readonly #clock: Clock;
  readonly #lookUp: LookUp;
  readonly #nextSurvey: Alarm;
  #known: Contact[] = [];
  #isStale = true;
  #isSurveying = false;
  #isStopped = false;
  #allowedAt = -Infinity;

  constructor(clock: Clock, lookUp: LookUp) {
    this.#clock = clock;
    this.#lookUp = lookUp;
    this.#nextSurvey = new Alarm(clock, () => void this.#survey());
  }

  get all(): readonly Contact[] {
    return this.#known;
  }

  onNeighborsChanged(): void {
    this.#isStale = true;
  }

  /** Looks round soon, unless nothing has changed since the last time. */
  refresh(): void {
    if (!this.#isStale || this.#isSurveying || this.#isStopped) return;
    this.#nextSurvey.setWithin(Math.max(this.#allowedAt - this.#clock.now(), 0));
  }

  stop(): void {
    this.#isStopped = true;
    this.#nextSurvey.cancel();
  }

  async #survey(): Promise<void> {
    this.#isStale = false;
    this.#isSurveying = true;
    const found = new Map<NodeID, Contact>();
    for (const step of STEPS) {
      const before = found.size;
      const lists = await Promise.all(
        [...step].map((digit) => this.#lookUp(digit.padEnd(2 * ID_BYTES, "0") as NodeID)),
      );
      for (const contact of lists.flatMap((list) => list ?? [])) found.set(contact.node, contact);
      if (!this.#isStopped) this.#known = [...found.values()].slice(0, MAX_ACQUAINTANCES);
      if (this.#isStopped || found.size < CANDIDATES || found.size === before || found.size > MAX_ACQUAINTANCES) break;
    }
    this.#allowedAt = this.#clock.now() + (found.size > MAX_ACQUAINTANCES ? SAMPLE_GAP_MS : GAP_MS);
    this.#isSurveying = false;
    this.refresh();
  }
}
