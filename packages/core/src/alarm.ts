import type { Cancellable, Clock } from "./environment.ts";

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
