import { type Deferred, deferred, type TokenBucket } from "@ariba/core";
import { MODULE_LIMITS } from "./contract.ts";
import type { Entrance } from "./entrance.ts";

/** The budget lets this many through in less time than there is between two rounds of a node that has joined. */
const MAX_WAITING = 200;

interface Waiting {
  readonly visit: () => Promise<boolean>;
  readonly outcome: Deferred<boolean>;
}

/**
 * Holds the hints of one module to its budget. Those beyond it wait their turn: a module names its places in the same
 * order in each round, so dropping them would hide the end of a long list for ever.
 */
export class HintQueue {
  readonly #entrance: Pick<Entrance, "clock" | "random" | "signal">;
  readonly #budget: TokenBucket;
  /** By place, oldest first. */
  readonly #waiting = new Map<string, Waiting>();

  constructor(entrance: Pick<Entrance, "clock" | "random" | "signal">, budget: TokenBucket) {
    this.#entrance = entrance;
    this.#budget = budget;
  }

  /** Gives the outcome of `visit`, or `false` if it is dropped. */
  run(place: string, visit: () => Promise<boolean>): Promise<boolean> {
    const { clock, random, signal } = this.#entrance;
    if (this.#waiting.size === 0) {
      if (this.#budget.take(clock.now())) return visit();
      if (signal.aborted) return Promise.resolve(false);
      this.#serveSoon();
    }
    const waiting = this.#waiting.get(place) ?? { visit, outcome: deferred<boolean>() };
    this.#waiting.set(place, waiting);
    // Any of them may be the one to go, so that every place in a list has a chance.
    if (this.#waiting.size > MAX_WAITING) {
      this.#drop([...this.#waiting.keys()][Math.floor(random.fraction() * this.#waiting.size)] as string);
    }
    return waiting.outcome.promise;
  }

  #serveSoon(): void {
    const { clock, signal } = this.#entrance;
    const dropAll = (): void => {
      timer.cancel();
      for (const place of this.#waiting.keys()) this.#drop(place);
    };
    const timer = clock.after(1000 / MODULE_LIMITS.hintsPerSecond, () => {
      signal.removeEventListener("abort", dropAll);
      for (const [place, { visit, outcome }] of this.#waiting) {
        if (!this.#budget.take(clock.now())) return this.#serveSoon();
        this.#waiting.delete(place);
        visit().then(outcome.resolve, outcome.reject);
      }
    });
    signal.addEventListener("abort", dropAll);
  }

  #drop(place: string): void {
    this.#waiting.get(place)?.outcome.resolve(false);
    this.#waiting.delete(place);
  }
}
