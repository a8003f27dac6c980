import type { Cancellable, Clock } from "./environment.ts";
import { guard } from "./guard.ts";

/** The clock of a plug-in: what its callbacks throw goes to `onError`, and `stop` ends them all for good. */
export class ScopedClock {
  readonly clock: Clock;
  readonly #timers = new Set<Cancellable>();
  #stopped = false;

  constructor(outer: Clock, onError: (error: unknown) => void) {
    const run = (callback: () => void): void => {
      if (!this.#stopped) guard(callback, onError);
    };
    this.clock = {
      now: () => outer.now(),
      defer: (callback) => outer.defer(() => run(callback)),
      after: (delayMs, callback) => {
        if (this.#stopped) return { cancel: () => {} };
        const timer = outer.after(delayMs, () => {
          this.#timers.delete(timer);
          run(callback);
        });
        this.#timers.add(timer);
        return {
          cancel: () => {
            timer.cancel();
            this.#timers.delete(timer);
          },
        };
      },
    };
  }

  stop(): void {
    this.#stopped = true;
    for (const timer of this.#timers) timer.cancel();
    this.#timers.clear();
  }
}
