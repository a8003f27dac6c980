import { type Clock, deferred, ScopedClock, unhurried } from "@ariba/core";

/** Long enough for the 2 s probe that a restarted node waits through, on top of a slow handshake. */
const FIRST_ROUND_MS = 5000;

/** What `connect` waits for: until one hint has let the node in, or nothing is left that is worth the wait. */
export class FirstRound {
  readonly #timers: ScopedClock;
  readonly #over = deferred<boolean>();
  readonly #holds = new Set<object>();
  #isOver = false;

  constructor(clock: Clock) {
    this.#timers = new ScopedClock(unhurried(clock), this.#over.reject);
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  /** Call it once something holds the round open. Says whether the node has joined. */
  outcome(): Promise<boolean> {
    this.#timers.clock.after(FIRST_ROUND_MS, () => this.end(false));
    this.#release({});
    return this.#over.promise;
  }

  /** Keeps the round open until `work` resolves, or `limitMs` is over. If it resolves with `true`, the node is in. */
  hold(work: Promise<unknown>, limitMs?: number): void {
    if (this.#isOver) return;
    const hold = {};
    this.#holds.add(hold);
    if (limitMs !== undefined) this.#timers.clock.after(limitMs, () => this.#release(hold));
    void work.then((hasJoined) => (hasJoined === true ? this.end(true) : this.#release(hold)));
  }

  end(hasJoined: boolean): void {
    this.#isOver = true;
    this.#timers.stop();
    this.#over.resolve(hasJoined);
  }

  #release(hold: object): void {
    this.#holds.delete(hold);
    if (this.#holds.size === 0) this.end(false);
  }
}
