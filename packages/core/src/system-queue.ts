import { Agenda } from "./agenda.ts";
import { type Cancellable, type Clock, standardClock } from "./environment.ts";
import { invalidArgument } from "./errors.ts";
import { guard } from "./plugin-scope.ts";
import { quote } from "./text.ts";
import { Alarm } from "./waiting.ts";

export interface ScheduledCall extends Cancellable {
  /** True until the call has started, was cancelled, or its queue was emptied. */
  isPending(): boolean;
}

export interface SystemQueueOptions {
  /** Gets what a call throws or rejects with. By default that is an uncaught exception, as with `setTimeout`. */
  onError?: (error: unknown) => void;
  /** @internal */
  clock?: Clock;
}

/**
 * Runs calls later, one at a time: in order of their due time, and otherwise in the order they were scheduled.
 *
 * @example
 * const call = node.queue.scheduleCall(() => console.log("later"), 100);
 * call.cancel();
 */
export class SystemQueue {
  readonly #agenda = new Agenda();
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #onError: (error: unknown) => void;
  #timesCleared = 0;

  constructor(options: SystemQueueOptions = {}) {
    const { clock = standardClock, onError } = options;
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => this.#runDue());
    this.#onError =
      onError ??
      ((error) =>
        clock.defer(() => {
          throw error;
        }));
  }

  /** Runs `call` after `delayMs`, and never from inside this method. */
  scheduleCall(call: () => unknown, delayMs = 0): ScheduledCall {
    checkCall(call, delayMs);
    const timesCleared = this.#timesCleared;
    let pending = true;
    const entry = this.#agenda.add(this.#clock.now() + delayMs, () => {
      pending = false;
      guard(call, this.#onError);
    });
    this.#alarm.setWithin(delayMs);
    return {
      isPending: () => pending && timesCleared === this.#timesCleared,
      cancel: () => {
        pending = false;
        entry.cancel();
        if (this.#agenda.size === 0) this.#alarm.cancel();
      },
    };
  }

  /** Cancels every waiting call. */
  clear(): void {
    this.#timesCleared++;
    this.#agenda.clear();
    this.#alarm.cancel();
  }

  #runDue(): void {
    const now = this.#clock.now();
    // The count keeps a call that schedules itself from holding on to the event loop.
    for (let left = this.#agenda.size; left > 0 && (this.#agenda.peek()?.dueAt ?? Infinity) <= now; left--) {
      this.#agenda.take()?.callback();
    }
    const next = this.#agenda.peek();
    if (next) this.#alarm.set(Math.max(next.dueAt - this.#clock.now(), 0));
  }
}

function checkCall(call: unknown, delayMs: number): void {
  if (typeof call !== "function") throw invalidArgument(`Expected a function to call, but got ${quote(call)}.`);
  if (!Number.isFinite(delayMs) || delayMs < 0) {
    throw invalidArgument(`A delay is 0 or more milliseconds, but got ${quote(delayMs)}.`);
  }
}

export interface TimerOptions {
  /** Fire once for each `start`, not again and again. */
  oneShot?: boolean;
  /** Where to run. On `node.queue` the timer stops at `leave`, and what it throws is logged. */
  queue?: SystemQueue;
}

/**
 * Calls a function at an interval, or once. A new timer is stopped.
 *
 * @example
 * const timer = new Timer(() => ping(), 1000, { queue: node.queue }).start();
 */
export class Timer {
  readonly #callback: () => unknown;
  readonly #queue: SystemQueue;
  readonly #oneShot: boolean;
  #intervalMs: number;
  #next: ScheduledCall | undefined;

  constructor(callback: () => unknown, intervalMs: number, options: TimerOptions = {}) {
    checkCall(callback, intervalMs);
    this.#callback = callback;
    this.#intervalMs = intervalMs;
    this.#oneShot = options.oneShot ?? false;
    this.#queue = options.queue ?? new SystemQueue();
  }

  /** Starts to count from now, also if it was running. A new interval stays for later starts. */
  start(intervalMs: number = this.#intervalMs): this {
    checkCall(this.#callback, intervalMs);
    this.stop();
    this.#intervalMs = intervalMs;
    this.#next = this.#queue.scheduleCall(() => this.#fire(), intervalMs);
    return this;
  }

  stop(): void {
    this.#next?.cancel();
  }

  isRunning(): boolean {
    return this.#next?.isPending() ?? false;
  }

  #fire(): unknown {
    if (!this.#oneShot) this.start();
    return this.#callback();
  }
}
