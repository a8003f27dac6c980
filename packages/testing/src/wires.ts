import type { Random } from "@ariba/core";
import type { NetworkCard } from "./network-card.ts";
import type { VirtualTime } from "./virtual-time.ts";

const LOOPBACK_DELAY_MS = 1 / 16;

export interface Cut {
  /** Lets packets pass again, unless another cut is in their way. */
  heal(): void;
}

interface Barrier {
  readonly a: ReadonlySet<NetworkCard>;
  readonly b: ReadonlySet<NetworkCard>;
  readonly oneWay: boolean;
  readonly retries: (() => void)[];
}

/** What lies between the hosts: delay and cuts. */
export class Wires {
  readonly time: VirtualTime;
  readonly random: Random;
  readonly #delayMs: readonly [number, number];
  #barriers: Barrier[] = [];

  constructor(time: VirtualTime, random: Random, delayMs: readonly [number, number]) {
    this.time = time;
    this.random = random;
    this.#delayMs = delayMs;
  }

  /** Draws a one-way delay. */
  delay(): number {
    const [min, max] = this.#delayMs;
    return min === max ? min : min + (max - min) * this.random.fraction();
  }

  /** Carries a packet whose sender repeats it until it gets through. Packets may overtake each other. */
  carry(from: NetworkCard, to: NetworkCard, arrive: () => void): void {
    if (from === to) {
      this.time.after(LOOPBACK_DELAY_MS, arrive);
      return;
    }
    this.time.after(this.delay(), () => {
      const barrier = this.#barrierBetween(from, to);
      if (barrier) barrier.retries.push(() => this.carry(from, to, arrive));
      else arrive();
    });
  }

  cut(a: readonly NetworkCard[], b: readonly NetworkCard[], oneWay: boolean): Cut {
    const barrier: Barrier = { a: new Set(a), b: new Set(b), oneWay, retries: [] };
    this.#barriers.push(barrier);
    return {
      heal: () => {
        this.#barriers = this.#barriers.filter((other) => other !== barrier);
        for (const retry of barrier.retries.splice(0)) retry();
      },
    };
  }

  #barrierBetween(from: NetworkCard, to: NetworkCard): Barrier | undefined {
    return this.#barriers.find(
      ({ a, b, oneWay }) => (a.has(from) && b.has(to)) || (!oneWay && b.has(from) && a.has(to)),
    );
  }
}
