import type { Random } from "@ariba/core";
import type { NetworkCard } from "./network-card.ts";
import type { Happening } from "./timetable.ts";
import type { VirtualTime } from "./virtual-time.ts";

const LOOPBACK_DELAY_MS = 1 / 16;
/** How much a limited uplink buffers before it drops packets that nobody sends again. */
const MAX_BACKLOG_MS = 200;
/** What Linux adds to the round trip, at the least, before it sends a packet again. */
const TIMEOUT_MARGIN_MS = 200;
export const MAX_TIMEOUT_MS = 120_000;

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
  /** The version of the wires in which it was last found clear. */
  clearIn?: number;
}

export function wayBack({ from, source, to, destination }: Way): Way {
  return { from: to, source: destination, to: from, destination: source };
}

export interface WireOptions {
  readonly delayMs: readonly [number, number];
  readonly loss: number;
  /** Whether the writes of a stream arrive cut and joined at random. */
  readonly splitBytes: boolean;
  /** Whether a packet that meets a cut is sent again on a timer, and not as soon as the cut heals. */
  readonly backOff: boolean;
}

interface Barrier {
  readonly a: ReadonlySet<NetworkCard>;
  readonly b: ReadonlySet<NetworkCard>;
  readonly oneWay: boolean;
  readonly retries: (() => void)[];
}

class Packet implements Happening {
  readonly isLive = true;
  readonly #wires: Wires;
  readonly #way: Way;
  readonly #arrive: () => void;
  readonly #timeoutMs: number;

  constructor(wires: Wires, way: Way, arrive: () => void, timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    this.#wires = wires;
    this.#way = way;
    this.#arrive = arrive;
  }

  run(): void {
    const retries = this.#wires.obstacleOn(this.#way);
    if (!retries) {
      this.#arrive();
      return;
    }
    const wires = this.#wires;
    const repeat = (): void => wires.carry(this.#way, this.#arrive, Math.min(2 * this.#timeoutMs, MAX_TIMEOUT_MS));
    if (wires.options.backOff) wires.time.after(Math.max(this.#timeoutMs - wires.longestRoundTripMs / 2, 0), repeat);
    else retries.push(repeat);
  }
}

/** What lies between the hosts: delay, loss and cuts. */
export class Wires {
  readonly time: VirtualTime;
  readonly random: Random;
  readonly options: WireOptions;
  /** Retries of packets whose source or destination address is gone. */
  readonly #stranded: (() => void)[] = [];
  /** The cuts that each host has a part in, oldest first. */
  readonly #barriers = new Map<NetworkCard, Set<Barrier>>();
  /** Goes up whenever a way may have become blocked. */
  #version = 0;

  constructor(time: VirtualTime, random: Random, options: WireOptions) {
    this.time = time;
    this.random = random;
    this.options = options;
  }

  get longestRoundTripMs(): number {
    return 2 * this.options.delayMs[1];
  }

  /** When a stream first sends a lost packet again. */
  get timeoutMs(): number {
    return this.longestRoundTripMs + TIMEOUT_MARGIN_MS;
  }

  /** Draws whether one packet is lost. Where there is no loss it draws nothing, and so disturbs no other draw. */
  loses({ from, to }: Way): boolean {
    const chanceToPass = from === to ? 1 : (1 - this.options.loss) * (1 - from.loss) * (1 - to.loss);
    return chanceToPass < 1 && this.random.fraction() >= chanceToPass;
  }

  /** Draws a one-way delay. */
  delay(): number {
    const [min, max] = this.options.delayMs;
    return min === max ? min : min + (max - min) * this.random.fraction();
  }

  /** Carries a packet whose sender repeats it until it gets through. Packets may overtake each other. */
  carry(way: Way, arrive: () => void, timeoutMs = this.timeoutMs): void {
    this.time.schedule(
      way.from === way.to ? LOOPBACK_DELAY_MS : this.delay(),
      new Packet(this, way, arrive, timeoutMs),
    );
  }

  /** Carries a packet that is sent once. `arrive` is to ask `passes`, when it knows where the packet has got to. */
  toss(from: NetworkCard, isLocal: boolean, size: number, arrive: () => void): void {
    const { now } = this.time;
    if (!isLocal && from.backlogMs(now) > MAX_BACKLOG_MS) return;
    from.bytesSent += size;
    this.time.after(isLocal ? LOOPBACK_DELAY_MS : from.reserve(now, size) + this.delay(), arrive);
  }

  passes(way: Way): boolean {
    return !this.obstacleOn(way) && !this.loses(way);
  }

  /** To be called when a host has got other addresses. */
  retryStranded(): void {
    this.#version++;
    for (const retry of this.#stranded.splice(0)) retry();
  }

  cut(a: readonly NetworkCard[], b: readonly NetworkCard[], oneWay: boolean): Cut {
    const barrier: Barrier = { a: new Set(a), b: new Set(b), oneWay, retries: [] };
    const cards = [...a, ...b];
    for (const card of cards) this.#barriers.set(card, (this.#barriers.get(card) ?? new Set()).add(barrier));
    this.#version++;
    return {
      heal: () => {
        for (const card of cards) this.#barriers.get(card)?.delete(barrier);
        for (const retry of barrier.retries.splice(0)) retry();
      },
    };
  }

  /** If `way` is blocked: the list of what is tried again once that obstacle is gone. */
  obstacleOn(way: Way): (() => void)[] | undefined {
    if (way.clearIn === this.#version) return undefined;
    const { from, source, to, destination } = way;
    if (!from.owns(source) || !to.owns(destination)) return this.#stranded;
    const barrier = from === to ? undefined : this.#barrierBetween(from, to);
    if (!barrier) way.clearIn = this.#version;
    return barrier?.retries;
  }

  #barrierBetween(from: NetworkCard, to: NetworkCard): Barrier | undefined {
    const [ours, theirs] = [this.#barriers.get(from), this.#barriers.get(to)];
    if (!ours || !theirs) return undefined;
    for (const barrier of ours.size < theirs.size ? ours : theirs) {
      const { a, b, oneWay } = barrier;
      if ((a.has(from) && b.has(to)) || (!oneWay && b.has(from) && a.has(to))) return barrier;
    }
    return undefined;
  }
}
