import { Alarm, type Clock, deferred, ScopedClock, unhurried } from "@ariba/core";

/** Long enough for the 2 s probe that a restarted node waits through, on top of a slow handshake. */
const FIRST_ROUND_MS = 5000;
/** A join takes five round trips on OneHop, and some more where a node has to look up its place. */
const JOIN_ROUND_TRIPS = 10;

/** What `connect` waits for: until one hint has let the node in, or nothing is left that is worth the wait. */
export class FirstRound {
  readonly #timers: ScopedClock;
  readonly #over = deferred<boolean>();
  readonly #holds = new Set<object>();
  readonly #limit: Alarm;
  #limitMs = FIRST_ROUND_MS;
  #isOver = false;

  constructor(clock: Clock) {
    this.#timers = new ScopedClock(unhurried(clock), this.#over.reject);
    this.#limit = new Alarm(this.#timers.clock, () => this.end(false));
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  /** Call it once something holds the round open. Says whether the node has joined. */
  outcome(): Promise<boolean> {
    if (!this.#limit.isSet) this.#limit.set(FIRST_ROUND_MS);
    this.#release({});
    return this.#over.promise;
  }

  /** A dial has taken this long to be picked up. On so slow a line, a join may need more than the usual time. */
  allowFor(roundTripMs: number): void {
    if (JOIN_ROUND_TRIPS * roundTripMs <= this.#limitMs) return;
    this.#limitMs = JOIN_ROUND_TRIPS * roundTripMs;
    this.#limit.set(this.#limitMs - roundTripMs);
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
