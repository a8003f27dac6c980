// Limits on how often something happens, and on how much of it at once.
import type { Random } from "./environment.ts";
import { onAbort } from "./waiting.ts";

/** Allows `perSecond` of something on average, and up to `burst` at once. It is handed the time. */
export class TokenBucket {
  readonly #msPerToken: number;
  readonly #burstMs: number;
  /** When the bucket will be full again. */
  #fullAt = -Infinity;

  constructor(perSecond: number, burst: number) {
    this.#msPerToken = 1000 / perSecond;
    this.#burstMs = burst * this.#msPerToken;
  }

  /** Takes tokens even if that makes a debt. A negative count gives some back. */
  charge(tokens: number, now: number): void {
    this.#fullAt = Math.max(this.#fullAt, now) + tokens * this.#msPerToken;
  }

  /** Takes one token, if there is one. */
  take(now: number): boolean {
    if (this.#fullAt + this.#msPerToken - now > this.#burstMs) return false;
    this.charge(1, now);
    return true;
  }

  /** How long until the debt is paid. */
  debtMs(now: number): number {
    return Math.max(this.#fullAt - now - this.#burstMs, 0);
  }
}

/** Shortens a delay at random, by up to `share` of it, so that nodes which started together do not stay in step. */
export function jittered(random: Random, delayMs: number, share = 0.25): number {
  return delayMs * (1 - share * random.fraction());
}

/** The pauses between tries: each twice the one before, and each {@link jittered}, and never longer than `maxMs`. */
export class Backoff {
  readonly #random: Random;
  readonly #firstMs: number;
  readonly #maxMs: number;
  readonly #spreadMs: number | undefined;
  readonly #factor: number;
  #tries = 0;

  /**
   * With `factor`, the pauses grow by that instead. With `spreadMs`, the jitter is up to that much on top, within
   * `maxMs`, which scatters even the first, short pauses.
   */
  constructor(random: Random, firstMs: number, maxMs: number, options: { factor?: number; spreadMs?: number } = {}) {
    this.#factor = options.factor ?? 2;
    this.#spreadMs = options.spreadMs;
    this.#random = random;
    this.#firstMs = firstMs;
    this.#maxMs = maxMs;
  }

  next(): number {
    const pauseMs = this.peek();
    this.#tries++;
    return pauseMs;
  }

  /** The next pause, without counting a try. `maxMs` stands in for the usual limit this once. */
  peek(maxMs: number = this.#maxMs): number {
    const grownMs = this.#firstMs * this.#factor ** this.#tries;
    if (this.#spreadMs === undefined) return jittered(this.#random, Math.min(grownMs, maxMs));
    return Math.min(grownMs, maxMs - this.#spreadMs) + this.#spreadMs * this.#random.fraction();
  }

  reset(): void {
    this.#tries = 0;
  }
}

/** Runs a bounded number of tasks at once, and the others in their order as places come free. */
export class Semaphore {
  readonly #waiting = new Set<() => void>();
  /** One iterator for good: a new one would step over every deleted entry, which is quadratic in a long queue. */
  readonly #queue = this.#waiting.values();
  #free: number;

  constructor(places: number) {
    this.#free = places;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  /** With a place free, `task` starts at once. If `signal` aborts while it waits, it never does, and this rejects. */
  async run<T>(task: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    if (this.#free > 0) this.#free--;
    else await this.#wait(signal);
    try {
      return await task();
    } finally {
      if (this.waiting > 0) this.#queue.next().value?.();
      else this.#free++;
    }
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const wake = (): void => {
        this.#waiting.delete(wake);
        abort?.cancel();
        if (signal?.aborted) reject(signal.reason);
        else resolve();
      };
      const abort = signal && onAbort(signal, wake);
      this.#waiting.add(wake);
    });
  }
}
