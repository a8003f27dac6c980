// Waiting for a promise, a time or the end of the turn.
import type { Cancellable, Clock } from "./environment.ts";

const READING_MS = 20;
const MAX_CATCHING_UP_MS = 1500;
const STEP_MS = 100;

export interface Deferred<T> {
  readonly promise: Promise<T>;
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** `Promise.withResolvers` for Node 20. Rejecting it while nobody waits does not end the process. */
export function deferred<T = void>(): Deferred<T> {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  promise.catch(() => {});
  return { promise, resolve, reject };
}

export const sleep = (clock: Clock, ms: number): Promise<void> => new Promise((resolve) => clock.after(ms, resolve));

/** Waits for `work` to settle, but at most `limitMs`, and says whether it did. Leaves no timer behind. */
export function settlesWithin(clock: Clock, limitMs: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = clock.after(limitMs, () => resolve(false));
    const settled = (): void => {
      timer.cancel();
      resolve(true);
    };
    work.then(settled, settled);
  });
}

/**
 * A time limit on somebody else. When it runs out, this process first gets time to read its input, and more of it the
 * later the timer came: a process that was itself stalled must not blame a peer whose answer is waiting. A negative
 * limit is one that ran out that long ago.
 */
export function patiently(clock: Clock, limitMs: number, onExpired: () => void): Cancellable {
  const dueAt = clock.now() + limitMs;
  let timer = clock.after(Math.max(limitMs, 0), () => {
    timer = clock.after(READING_MS + Math.min(clock.now() - dueAt, MAX_CATCHING_UP_MS), onExpired);
  });
  return { cancel: () => timer.cancel() };
}

/**
 * A clock for the waits before a second try. Its timers go in steps, and a step counts the same however late it comes.
 * So a process that is short of CPU does not take its own slowness for the network's, and add to its load.
 */
export function unhurried(clock: Clock): Clock {
  return {
    now: () => clock.now(),
    defer: (callback) => clock.defer(callback),
    after(delayMs, callback) {
      const step = (leftMs: number): Cancellable =>
        leftMs <= STEP_MS
          ? clock.after(leftMs, callback)
          : clock.after(STEP_MS, () => {
              timer = step(leftMs - STEP_MS);
            });
      let timer = step(delayMs);
      return { cancel: () => timer.cancel() };
    },
  };
}

const abortListeners = new WeakMap<AbortSignal, Set<() => void>>();

function callAbortListeners({ target }: Event): void {
  const signal = target as AbortSignal;
  for (const listener of abortListeners.get(signal) ?? []) listener();
  abortListeners.delete(signal);
}

/**
 * Calls `listener` when `signal` aborts, unless it has already. All who wait on one signal share one event listener,
 * since Node warns of a leak at the eleventh, and the engine has no portable way to raise that limit.
 */
export function onAbort(signal: AbortSignal, listener: () => void): Cancellable {
  const listeners = abortListeners.get(signal) ?? new Set();
  abortListeners.set(signal, listeners.add(listener));
  signal.addEventListener("abort", callAbortListeners);
  return {
    cancel() {
      if (listeners.delete(listener) && listeners.size === 0) signal.removeEventListener("abort", callAbortListeners);
    },
  };
}

/** One timer for one job: at most one call is ever waiting. */
export class Alarm {
  readonly #clock: Clock;
  readonly #callback: () => void;
  #timer: Cancellable | undefined;
  #dueAt = Infinity;

  constructor(clock: Clock, callback: () => void) {
    this.#clock = clock;
    this.#callback = callback;
  }

  get isSet(): boolean {
    return this.#timer !== undefined;
  }

  /** Rings after `delayMs`, in place of any earlier setting. */
  set(delayMs: number): void {
    this.#timer?.cancel();
    this.#dueAt = this.#clock.now() + delayMs;
    this.#timer = this.#clock.after(delayMs, () => {
      this.#timer = undefined;
      this.#callback();
    });
  }

  /** Rings after `delayMs` at the latest: a setting that is due sooner stays. */
  setWithin(delayMs: number): void {
    if (!this.#timer || this.#clock.now() + delayMs < this.#dueAt) this.set(delayMs);
  }

  /** Inside the callback: by how much it came late, which tells that this process was stalled. */
  lateness(): number {
    return this.#clock.now() - this.#dueAt;
  }

  cancel(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }
}

/**
 * Gives a function that asks for `task` to run once this turn has read its input. Asking again before that is free,
 * and returns false.
 */
export function oncePerTurn(clock: Pick<Clock, "defer">, task: () => void): () => boolean {
  let isDue = false;
  const run = (): void => {
    isDue = false;
    task();
  };
  return () => {
    if (isDue) return false;
    isDue = true;
    clock.defer(run);
    return true;
  };
}
