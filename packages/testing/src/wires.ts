import type { Random } from "@ariba/core";
import type { NetworkCard } from "./network-card.ts";
import type { VirtualTime } from "./virtual-time.ts";

const LOOPBACK_DELAY_MS = 1 / 16;

export interface Cut {
  /** Lets packets pass again, unless another cut is in their way. */
  heal(): void;
}

/** The way of a packet: the two hosts, and the address that it uses at each. */
export interface Way {
  readonly from: NetworkCard;
  readonly source: string;
  readonly to: NetworkCard;
  readonly destination: string;
}

export function wayBack({ from, source, to, destination }: Way): Way {
  return { from: to, source: destination, to: from, destination: source };
}

interface Barrier {
  readonly a: ReadonlySet<NetworkCard>;
  readonly b: ReadonlySet<NetworkCard>;
  readonly oneWay: boolean;
  readonly retries: (() => void)[];
}

/** What lies between the hosts: delay, loss and cuts. */
export class Wires {
  readonly time: VirtualTime;
  readonly random: Random;
  readonly #delayMs: readonly [number, number];
  readonly #loss: number;
  /** Retries of packets whose source or destination address is gone. */
  readonly #stranded: (() => void)[] = [];
  #barriers: Barrier[] = [];

  constructor(time: VirtualTime, random: Random, delayMs: readonly [number, number], loss: number) {
    this.time = time;
    this.random = random;
    this.#delayMs = delayMs;
    this.#loss = loss;
  }

  get longestRoundTripMs(): number {
    return 2 * this.#delayMs[1];
  }

  /** Draws whether one packet is lost. Where there is no loss it draws nothing, and so disturbs no other draw. */
  loses({ from, to }: Way): boolean {
    const chanceToPass = from === to ? 1 : (1 - this.#loss) * (1 - from.loss) * (1 - to.loss);
    return chanceToPass < 1 && this.random.fraction() >= chanceToPass;
  }

  /** Draws a one-way delay. */
  delay(): number {
    const [min, max] = this.#delayMs;
    return min === max ? min : min + (max - min) * this.random.fraction();
  }

  /** Carries a packet whose sender repeats it until it gets through. Packets may overtake each other. */
  carry(way: Way, arrive: () => void): void {
    this.time.after(way.from === way.to ? LOOPBACK_DELAY_MS : this.delay(), () => {
      const retries = this.#retriesIfBlocked(way);
      if (retries) retries.push(() => this.carry(way, arrive));
      else arrive();
    });
  }

  /** To be called when a host has got other addresses. */
  retryStranded(): void {
    for (const retry of this.#stranded.splice(0)) retry();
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

  #retriesIfBlocked({ from, source, to, destination }: Way): (() => void)[] | undefined {
    if (!from.owns(source) || !to.owns(destination)) return this.#stranded;
    return from === to ? undefined : this.#barrierBetween(from, to)?.retries;
  }

  #barrierBetween(from: NetworkCard, to: NetworkCard): Barrier | undefined {
    return this.#barriers.find(
      ({ a, b, oneWay }) => (a.has(from) && b.has(to)) || (!oneWay && b.has(from) && a.has(to)),
    );
  }
}
