// The paths of one connection: which one is used, and when they are given up.
//
//   PathSet    add -> review: choose the best that works -> switch -> close the spare and the stalled ones
//   Watchdog   idle: ping -> no answer: stalled, so review -> near T: redial -> after T: the node is lost

import { Alarm, AribaError, type Cancellable, type Clock, type Endpoint, originOf, patiently } from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import type { Route } from "../link/link.ts";
import type { Liveness } from "../path/liveness.ts";
import type { Path } from "../path/path.ts";
import { HANDSHAKE_ROUND_TRIPS, IDLE_CONNECTION_MS, type Timing } from "../protocol.ts";

/** A connection as its own parts and `LocalNode` see it, which cannot import the class. */
export interface ConnectionView {
  readonly contact: Contact;
  readonly paths: PathSet;
  onAddressesChanged(): void;
  close(ending: { error: AribaError; kind: "failed" }): void;
}

export interface PathSetListener {
  /** Frames go on `path` from now on. */
  onSwitch(path: Path): void;
  onRouteChanged(): void;
  onDirectLost(): void;
  onNeedChanged(): void;
}

const MAX_PATHS = 8;
/** A direct path that stalls sooner than this after it was made is distrusted. */
const YOUNG_MS = 10_000;
/** If the two ends fall back within this of each other, neither may have known that the other did. */
const CROSSING_MS = 1000;
const SPARE = new AribaError("PEER_LOST", "a better path took its place");
const STALLED = new AribaError("PEER_LOST", "it stalled, and another path took its place");

/** The paths of one connection, and the choice among them: the best that is not stalled, and no change for a tie. */
export class PathSet {
  /** Only one end closes spare paths. If both did, each might close the one that the other keeps. */
  readonly leads: boolean;
  /** Oldest first. Replaced and not changed, so that a path may close while somebody walks the list. */
  all: readonly Path[] = [];
  current: Path | undefined;
  /** The last path that was current, which still describes the route while a new one is sought. */
  last: Path | undefined;
  /** True while there is no path, or all are stalled. */
  needsPath = false;
  /** Why the latest path to close did. */
  lastError: AribaError | undefined;
  readonly #clock: Clock;
  readonly #listener: PathSetListener;
  readonly #addedAt = new WeakMap<Path, number>();
  #proven: Endpoint | undefined;
  #isFallback = false;
  #fellBackAt = -Infinity;
  #wasRelayed = false;

  constructor(clock: Clock, leads: boolean, listener: PathSetListener) {
    this.#clock = clock;
    this.leads = leads;
    this.#listener = listener;
  }

  get isRelayed(): boolean {
    return this.last?.isRelayed ?? false;
  }

  /** Whether there is a direct path that works. */
  get isDirect(): boolean {
    return this.current !== undefined && !this.current.isRelayed && !this.needsPath;
  }

  /** Where this node last dialled the other with success. It can be dialled again whatever its scope. */
  get proven(): { endpoint: Endpoint; scope: "host" } | undefined {
    return this.#proven && { endpoint: this.#proven, scope: "host" };
  }

  /** Whether the current path is over UDP and came after a relayed one, so that it may have taken a punch. */
  get mayBePunched(): boolean {
    return this.#wasRelayed && this.current?.rank !== 0;
  }

  /** Whether the direct path has stalled while young. Another like it would probably do the same. */
  get distrustsDirect(): boolean {
    const path = this.current;
    if (!path || path.isRelayed || this.#works(path)) return false;
    return this.#clock.now() - (this.#addedAt.get(path) ?? 0) < YOUNG_MS;
  }

  /** True once after a path was taken because the others had failed. */
  takeFallback(): boolean {
    const isFallback = this.#isFallback;
    this.#isFallback = false;
    return isFallback;
  }

  route(): Route | undefined {
    return this.last?.route();
  }

  add(path: Path): void {
    // An answer to this Ping shows that the current path still works, and so that the new one may be spare.
    this.current?.ping();
    this.all = [...this.all, path];
    this.#addedAt.set(path, this.#clock.now());
    if (path.role === "dialler" && !path.isRelayed && path.rank <= (this.current?.rank ?? Infinity)) {
      this.#proven = path.route().remote;
    }
    this.review();
    if (this.all.length > MAX_PATHS) this.all.find((other) => other !== this.current)?.close(SPARE);
  }

  remove(path: Path, error: AribaError): void {
    this.all = this.all.filter((other) => other !== path);
    if (error !== SPARE) this.lastError = error;
    this.review();
  }

  /** The other end has fallen back on `path`. Following it spares this end a stall of its own. */
  follow(path: Path): void {
    // If both followed, each would close the path that the other has just taken.
    if (this.leads && this.#clock.now() - this.#fellBackAt < CROSSING_MS) return;
    const older = this.all.slice(0, Math.max(this.all.indexOf(path), 0));
    for (const other of older) if (other !== this.current) other.close(STALLED);
    for (const other of older) other.close(STALLED);
  }

  /** Takes all paths out, and tells nobody. */
  clear(): readonly Path[] {
    const all = this.all;
    this.all = [];
    this.current = undefined;
    return all;
  }

  /** Chooses again, after a path came, went, stalled or recovered. */
  review(): void {
    const before = this.current;
    const best = this.#best();
    const chosen = best ?? (before?.isOpen ? before : this.all.at(-1));
    const wasInNeed = this.needsPath;
    this.needsPath = !best;
    if (chosen !== before) this.#switchTo(chosen, wasInNeed || (before?.isOpen === true && !this.#works(before)));
    if (wasInNeed !== !best) this.#listener.onNeedChanged();
    if (this.leads && best && best === this.current) this.#closeOneSpare(best);
  }

  #works(path: Path): boolean {
    return this.#clock.now() < path.liveness.stallAt;
  }

  #best(): Path | undefined {
    let best = this.current?.isOpen && this.#works(this.current) ? this.current : undefined;
    for (const path of this.all) {
      if (path !== best && path.rank < (best?.rank ?? Infinity) && this.#works(path)) best = path;
    }
    return best;
  }

  /** An answered Ping shows that the other end has attached `best` too. Each close leads to another review. */
  #closeOneSpare(best: Path): void {
    this.all.find((path) => path !== best && (this.#addedAt.get(path) ?? 0) <= best.liveness.provenAt)?.close(SPARE);
  }

  #switchTo(path: Path | undefined, isFallback: boolean): void {
    const before = this.current;
    const route = this.last?.route();
    this.current = path;
    if (path) {
      this.last = path;
      this.#wasRelayed ||= path.isRelayed;
      this.#isFallback = isFallback;
      if (isFallback) this.#fellBackAt = this.#clock.now();
      this.#listener.onSwitch(path);
    }
    if (before && !before.isRelayed && (!path || path.isRelayed)) this.#listener.onDirectLost();
    if (path && route && !isSameWay(route, path.route())) this.#listener.onRouteChanged();
    // If the stalled path stayed, its next acknowledgement would move the traffic back to it, again and again.
    if (isFallback && before?.isOpen) before.close(STALLED);
    // Other stalled paths go too. The other end closes them, and its late data would make them look alive here.
    if (!isFallback || !path || !this.#works(path)) return;
    for (const other of this.all) if (other.isOpen && !this.#works(other)) other.close(STALLED);
  }
}

/** A new socket between the same two addresses is the same route, and so is a new circuit through the same relays. */
function isSameWay(a: Route, b: Route): boolean {
  if (a.relays.length > 0 || b.relays.length > 0) return a.relays.join() === b.relays.join();
  return a.underlay === b.underlay && a.local.addr === b.local.addr && originOf(a.remote) === originOf(b.remote);
}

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
/** For this long before T, dials come thick and fast. Before that, the search's own leave no gap as long as this. */
const LAST_CHANCE_MS = 1200;
/** How often a verdict that waits for a handshake is looked at again. */
const REPRIEVE_STEP_MS = 50;

/** Keeps the time for one connection: pings idle paths, closes dead ones, and says when it is silent or unused. */
export class Watchdog {
  readonly #clock: Clock;
  readonly #paths: PathSet;
  readonly #watched: Watched;
  readonly #alarm: Alarm;
  #verdict: Cancellable | undefined;
  #progressAt: number;
  /** The current path's timing and round trip at the last progress. */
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

  /** Ends the connection, or closes the paths, that were overdue at `overdueAt` and have shown no life since. */
  #judge(overdueAt: number): void {
    this.#verdict = undefined;
    if (overdueAt >= this.#deathAt && this.#isAnswering()) {
      this.#verdict = this.#clock.after(REPRIEVE_STEP_MS, () => this.#judge(overdueAt));
      return;
    }
    if (overdueAt >= this.#deathAt) {
      this.#watched.onSilent();
      return;
    }
    for (const path of this.#paths.all) {
      if (overdueAt >= path.liveness.deathAt) path.close(DEAD_PATH);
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
