import { type Clock, type NodeID, remember } from "@ariba/core";
import type { Pipe } from "@ariba/transport";

const SUSPECT_MS = 30_000;
const REMEMBERED_ROUTES = 8;
/** A search of the whole neighbourhood is costly for everybody, so for one target they get rarer. */
const FIRST_DEEP_GAP_MS = 1000;
const MAX_DEEP_GAP_MS = 8000;

interface Use {
  readonly relays: readonly NodeID[];
  /** Infinity while the circuit is open. */
  until: number;
}

/** What this node has lately tried in order to reach one target. */
export class RouteHistory {
  /** The routes on which a circuit is being made now, and since when. */
  readonly underWay = new Map<string, number>();
  readonly #clock: Clock;
  /** Oldest first. */
  readonly #uses = new Map<string, Use>();
  #deepAt = -Infinity;
  #deepGapMs = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /**
   * A route that is in use, or has just broken, is suspect when another is sought: a relay on it may drop or alter
   * bytes, which looks like any other failure. Oldest first.
   */
  suspects(): (readonly NodeID[])[] {
    const now = this.#clock.now();
    return [...this.#uses.values()].filter(({ until }) => until > now).map(({ relays }) => relays);
  }

  hasTrySince(time: number): boolean {
    return [...this.underWay.values()].some((since) => since >= time);
  }

  /** Notes that a circuit runs along `relays` until `pipe` closes. */
  use(relays: readonly NodeID[], pipe: Pipe): void {
    const use: Use = { relays, until: Infinity };
    remember(this.#uses, relays.join(), use, REMEMBERED_ROUTES);
    pipe.onClose(() => {
      use.until = this.#clock.now() + (pipe.isEnded ? 0 : SUSPECT_MS);
    });
  }

  /** Whether there has been no deep search since the last success, or for long. */
  get isFresh(): boolean {
    return this.#clock.now() - this.#deepAt > 2 * MAX_DEEP_GAP_MS;
  }

  /** Whether a deep search may start now. */
  mayGoDeep(): boolean {
    const sinceMs = this.#clock.now() - this.#deepAt;
    if (sinceMs < this.#deepGapMs) return false;
    this.#deepGapMs = this.isFresh ? FIRST_DEEP_GAP_MS : Math.min(1.5 * this.#deepGapMs, MAX_DEEP_GAP_MS);
    this.#deepAt = this.#clock.now();
    return true;
  }

  succeeded(): void {
    this.#deepAt = -Infinity;
  }
}
