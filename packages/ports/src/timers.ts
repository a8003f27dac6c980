import type { Clock } from "@ariba/node";
import { checkDelay } from "./arguments.ts";
import { type Guard, guardOf } from "./guard.ts";

/** The timers of `after`. Not on the node's queue, which a failed `connect` empties. */
export class Timers {
  readonly #clock: Clock;
  readonly #waiting = new Set<Guard>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** `call` must not throw. */
  add(delayMs: number, call: () => void): Guard {
    checkDelay("The delay", delayMs);
    const timer = this.#clock.after(delayMs, () => {
      this.#waiting.delete(guard);
      call();
    });
    const guard = guardOf(() => this.#waiting.delete(guard) && timer.cancel());
    this.#waiting.add(guard);
    return guard;
  }

  cancelAll(): void {
    for (const guard of this.#waiting) guard.cancel();
  }
}
