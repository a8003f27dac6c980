import type { Clock } from "@ariba/node";

/** As long as a link's listener may hold up other work. */
const SLICE_MS = 20;
const LAST_ROUNDS = 16;

/** Runs tasks in order, in a later turn of the event loop. Tasks must not throw. */
export class TaskQueue {
  readonly #clock: Clock;
  #waiting: (() => void)[] = [];
  /** The batch under way, last task first. What it adds waits for the next turn, so that input is read in between. */
  #batch: (() => void)[] = [];
  #isDue = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  push(task: () => void): void {
    this.#waiting.push(task);
    this.#runLater();
  }

  /** Runs what waits, and what that adds, for a few rounds: ports may keep each other busy for ever. */
  runNow(): void {
    for (let round = 0; round < LAST_ROUNDS; round++) this.#runUntil(Infinity);
  }

  #runLater(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#clock.defer(() => {
      this.#isDue = false;
      this.#runUntil(this.#clock.now() + SLICE_MS);
    });
  }

  #runUntil(until: number): void {
    if (this.#batch.length === 0) [this.#batch, this.#waiting] = [this.#waiting.reverse(), []];
    do this.#batch.pop()?.();
    while (this.#batch.length > 0 && this.#clock.now() < until);
    if (this.#batch.length === 0) this.#batch = [];
    if (this.#batch.length + this.#waiting.length > 0) this.#runLater();
  }
}
