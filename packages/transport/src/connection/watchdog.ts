import { Alarm, AribaError, type Cancellable, type Clock, patiently } from "@ariba/core";
import type { Liveness } from "../path/liveness.ts";
import { HANDSHAKE_ROUND_TRIPS, IDLE_CONNECTION_MS, type Timing } from "../protocol.ts";
import type { PathSet } from "./path-set.ts";

export interface Watched {
  isIdle(): boolean;
  /** There is something to send. */
  wake(): void;
  onIdle(): void;
  /** When the oldest handshake began that is under way with the other node. */
  handshakeSince(): number | undefined;
  /** The other node is about to be given up, so it should be dialled now, whatever other dials are waiting. */
  onLastChance(rttMs: number): void;
  onSilent(): void;
}

const DEAD_PATH = new AribaError("PEER_LOST", "nothing was acknowledged on it");
/** The usual dials, with the SYNs that the system repeats, leave no gap as long as this. */
const LAST_CHANCE_MS = 1200;
const REPRIEVE_STEP_MS = 50;

/** Keeps the time for one connection: pings idle paths, closes dead ones, and says when it is silent or unused. */
export class Watchdog {
  readonly #clock: Clock;
  readonly #paths: PathSet;
  readonly #watched: Watched;
  readonly #alarm: Alarm;
  #verdict: Cancellable | undefined;
  #progressAt: number;
  /** The line as it was at that moment. */
  #line: Pick<Liveness, "timing" | "lineRttMs">;
  #redialledAt = -Infinity;
  #usedAt: number;
  #stopped = false;

  constructor(clock: Clock, timing: Timing, paths: PathSet, watched: Watched) {
    this.#clock = clock;
    this.#line = { timing, lineRttMs: 0 };
    this.#paths = paths;
    this.#watched = watched;
    this.#progressAt = this.#usedAt = clock.now();
    this.#alarm = new Alarm(clock, () => this.#check());
  }

  /** Notes that the connection made progress. */
  feed(): void {
    this.#progressAt = this.#clock.now();
    const liveness = this.#paths.current?.liveness;
    if (liveness && liveness.timing !== this.#line.timing) {
      this.#line = { timing: liveness.timing, lineRttMs: liveness.lineRttMs };
    }
  }

  /** Makes sure of a check by the next moment at which something may be due. */
  watch(): void {
    if (this.#stopped) return;
    const now = this.#clock.now();
    // Deadlines that have passed are being dealt with, and must not make the alarm spin.
    const soonest = (next: number, at: number): number => (at > now && at < next ? at : next);
    let next = soonest(soonest(now + this.#line.timing.keepAliveMs, this.#deathAt), this.#redialAt);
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
    if (now >= this.#redialAt) {
      this.#redialledAt = now;
      this.#watched.onLastChance(this.#line.lineRttMs);
    }
    if (now >= this.#deathAt || this.#paths.all.some((path) => now >= path.liveness.deathAt)) {
      // Counting from when the alarm was due gives a process that was stalled more time.
      this.#verdict ??= patiently(this.#clock, -this.#alarm.lateness(), () => this.#judge(now));
    }
    this.#watched.wake();
    this.watch();
  }

  /** Condemns what was overdue at `accusedAt` and has not shown life since. */
  #judge(accusedAt: number): void {
    this.#verdict = undefined;
    if (accusedAt >= this.#deathAt && this.#isAnswering()) {
      this.#verdict = this.#clock.after(REPRIEVE_STEP_MS, () => this.#judge(accusedAt));
      return;
    }
    if (accusedAt >= this.#deathAt) {
      this.#watched.onSilent();
      return;
    }
    for (const path of this.#paths.all) {
      if (accusedAt >= path.liveness.deathAt) path.close(DEAD_PATH);
    }
    if (!this.#stopped) this.#alarm.set(0);
  }

  get #deathAt(): number {
    return this.#progressAt + this.#line.timing.deathMs;
  }

  /** When the next of the dials is due that catch an outage which ends just before the timeout. */
  get #redialAt(): number {
    const { timing, lineRttMs } = this.#line;
    const latestEndAt = this.#progressAt + timing.keepAliveMs + lineRttMs + timing.timeoutMs;
    if (this.#redialledAt >= latestEndAt) return Infinity;
    const firstAt = latestEndAt - Math.min(LAST_CHANCE_MS, timing.timeoutMs / 2);
    return Math.max(firstAt, this.#redialledAt + timing.redialMs);
  }

  /**
   * A node that has just begun to answer a handshake is not silent. The oldest handshake counts, since the kernel of a
   * frozen process takes every dial.
   */
  #isAnswering(): boolean {
    const { timing, lineRttMs } = this.#line;
    const since = this.#watched.handshakeSince() ?? this.#paths.all.at(-1)?.liveness.unprovenSince;
    const patienceMs = timing.stallMs / 2 + HANDSHAKE_ROUND_TRIPS * lineRttMs;
    return since !== undefined && this.#clock.now() < Math.min(since, this.#deathAt) + patienceMs;
  }
}
