import { checkCall, type ScheduledCall, SystemQueue } from "./system-queue.ts";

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
