import { Alarm, AribaError, type Cancellable, type Clock, patiently } from "@ariba/core";
import { IDLE_CONNECTION_MS, type Timing } from "../protocol.ts";
import type { PathSet } from "./path-set.ts";

export interface Watched {
  isIdle(): boolean;
  /** There is something to send. */
  wake(): void;
  onIdle(): void;
  onSilent(): void;
}

const DEAD_PATH = new AribaError("PEER_LOST", "nothing was acknowledged on it");

/** Keeps the time for one connection: pings idle paths, closes dead ones, and says when it is silent or unused. */
export class Watchdog {
  readonly #clock: Clock;
  readonly #timing: Timing;
  readonly #paths: PathSet;
  readonly #watched: Watched;
  readonly #alarm: Alarm;
  #verdict: Cancellable | undefined;
  #progressAt: number;
  #usedAt: number;
  #stopped = false;

  constructor(clock: Clock, timing: Timing, paths: PathSet, watched: Watched) {
    this.#clock = clock;
    this.#timing = timing;
    this.#paths = paths;
    this.#watched = watched;
    this.#progressAt = this.#usedAt = clock.now();
    this.#alarm = new Alarm(clock, () => this.#check());
  }

  /** Notes that the connection made progress. */
  feed(): void {
    this.#progressAt = this.#clock.now();
  }

  /** Makes sure of a check by the next moment at which something may be due. */
  watch(): void {
    if (this.#stopped) return;
    const now = this.#clock.now();
    // Deadlines that have passed are being dealt with, and must not make the alarm spin.
    const soonest = (next: number, at: number): number => (at > now && at < next ? at : next);
    let next = soonest(now + this.#timing.keepAliveMs, this.#progressAt + this.#timing.deathMs);
    for (const { liveness } of this.#paths.all) {
      next = soonest(soonest(soonest(next, liveness.keepAliveAt), liveness.stallAt), liveness.deathAt);
    }
    if (!this.#watched.isIdle()) this.#usedAt = now;
    // A timer may fire a little early by the clock, and would then find nothing due.
    this.#alarm.setWithin(next - now + 1);
  }

  stop(): void {
    this.#stopped = true;
    this.#alarm.cancel();
    this.#verdict?.cancel();
  }

  #check(): void {
    const now = this.#clock.now();
    if (this.#watched.isIdle() && now - this.#usedAt >= IDLE_CONNECTION_MS) {
      this.#watched.onIdle();
      return;
    }
    for (const path of this.#paths.all) {
      if (now >= path.liveness.keepAliveAt) path.ping();
    }
    this.#paths.review();
    if (this.#isSilent(now) || this.#paths.all.some((path) => now >= path.liveness.deathAt)) {
      // Counting from when the alarm was due gives a process that was stalled more time.
      this.#verdict ??= patiently(this.#clock, -this.#alarm.lateness(), () => this.#judge(now));
    }
    this.#watched.wake();
    this.watch();
  }

  /** Condemns what was overdue at `accusedAt` and has not shown life since. */
  #judge(accusedAt: number): void {
    this.#verdict = undefined;
    if (this.#isSilent(accusedAt)) {
      this.#watched.onSilent();
      return;
    }
    for (const path of this.#paths.all) {
      if (accusedAt >= path.liveness.deathAt) path.close(DEAD_PATH);
    }
    if (!this.#stopped) this.#alarm.set(0);
  }

  #isSilent(now: number): boolean {
    return now >= this.#progressAt + this.#timing.deathMs;
  }
}
