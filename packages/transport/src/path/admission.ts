// Decides when the handshake of each accepted pipe begins. Until that is over, the pipe is a stranger.
//
//   enter -> silent -> its first bytes come -> waiting -> its turn comes -> in its handshake -> leave
//
// A handshake costs milliseconds, and accepting costs a fraction of that. So a crowd is accepted at once and waits here,
// where those who give up are noticed and cost nothing more. In the kernel's backlog they would be served too late.

import { Alarm, type Clock, concatBytes, oncePerTurn, TokenBucket, totalLength } from "@ariba/core";
import type { Pipe } from "../pipe.ts";

/** Up to this rate, handshakes begin with no wait. */
const UNQUEUED = { perSecond: 20, burst: 32 };
/** Of strangers that should have spoken already. Beyond it, the origin that has the most loses its oldest. */
const MAX_SILENT = 1024;
/** Beyond this many under way, the next one waits until one of them is over, or has taken `SLOW_HANDSHAKE_MS`. */
const MAX_HANDSHAKES = 1024;
const SLOW_HANDSHAKE_MS = 3000;
/** Of all strangers together, if the process has descriptors for twice as many. */
const MAX_STRANGERS = 16_384;
/** A dialler that has waited this long may give up in mid-handshake, so those who came later go first. */
const OVERDUE_MS = 6000;
/** While pipes keep arriving, accepting them gets this long between two handshakes. Node accepts only one in a turn. */
const ACCEPTING_MS = 4;
/** After a long turn, one more handshake begins for each of these, so that a busy node still lets a crowd in. */
const BUSY_TURN = { msEach: 10, most: 16 };
/** More than any first message of a handshake. What follows it waits in the pipe. */
const MAX_HELD_BYTES = 4096;

export interface Entry {
  readonly pipe: Pipe;
  /** The address that it comes from, or on a circuit the node. */
  readonly origin: string;
  /** Whether the first bytes come along with the connection, as on TCP. Elsewhere they take a round trip more. */
  readonly isPrompt: boolean;
}

interface Stranger extends Entry {
  readonly held: Uint8Array[];
  readonly begin: () => void;
  group: Group | undefined;
  /** When it came into its group. */
  since: number;
}

export class Admission {
  readonly #clock: Clock;
  readonly #spareDescriptors: () => number;
  readonly #strangers = new Map<Pipe, Stranger>();
  /** Also those whose handshake began with no wait, since nobody has looked whether they speak. */
  readonly #silent = new Group();
  /** Silent, but not `isPrompt`. */
  readonly #expected = new Group();
  readonly #waiting = new Group();
  readonly #overdue = new Group();
  readonly #inHandshake = new Group();
  readonly #unqueued = new TokenBucket(UNQUEUED.perSecond, UNQUEUED.burst);
  readonly #serveSoon: () => boolean;
  readonly #retry: Alarm;
  #hasNewcomer = false;
  /** When the current turn began, and the first turn since a handshake did. Undefined while that is not known. */
  #turnAt: number | undefined;
  #acceptingSince: number | undefined;

  /** `spareDescriptors` says how many more sockets the process may open. */
  constructor(clock: Clock, spareDescriptors: () => number) {
    this.#clock = clock;
    this.#spareDescriptors = spareDescriptors;
    this.#serveSoon = oncePerTurn(clock, () => this.#serve());
    this.#retry = new Alarm(clock, this.#serveSoon);
  }

  /** Resolves when the handshake may begin, or has no point any more. */
  enter(entry: Entry): Promise<void> {
    if (entry.pipe.isClosed) return Promise.resolve();
    return new Promise((begin) => {
      const stranger: Stranger = { ...entry, held: [], begin, group: undefined, since: 0 };
      const isAtOnce = !this.#hasQueue && this.#unqueued.take(this.#clock.now());
      this.#strangers.set(entry.pipe, stranger);
      this.#hasNewcomer = true;
      this.#move(stranger, isAtOnce || entry.isPrompt ? this.#silent : this.#expected);
      if (isAtOnce) begin();
      else entry.pipe.read((bytes) => this.#hold(stranger, bytes));
      this.#keepLimits();
    });
  }

  /** The handshake is over, or the pipe has closed. Does nothing for a pipe that is no stranger. */
  leave(pipe: Pipe): void {
    const stranger = this.#strangers.get(pipe);
    if (!stranger) return;
    this.#strangers.delete(pipe);
    this.#move(stranger, undefined);
    stranger.begin();
    if (this.#hasQueue) this.#serveSoon();
    else this.#retry.cancel();
  }

  get #hasQueue(): boolean {
    return this.#waiting.size + this.#overdue.size > 0;
  }

  /** Reading goes on while it waits, since only that shows when the dialler hangs up. */
  #hold(stranger: Stranger, bytes: Uint8Array): void {
    if (!stranger.group || bytes.length === 0) return;
    // A copy, since a view would keep a whole read buffer alive.
    stranger.held.push(new Uint8Array(bytes));
    if (totalLength(stranger.held) >= MAX_HELD_BYTES) stranger.pipe.pause();
    if (stranger.held.length > 1) return;
    this.#move(stranger, this.#waiting);
    this.#serveSoon();
  }

  /** Begins about one handshake in a turn of the event loop, so that the node's connections are served in between. */
  #serve(): void {
    const now = this.#clock.now();
    const turnMs = now - (this.#turnAt ?? now);
    this.#acceptingSince ??= now;
    const isAccepting = this.#hasNewcomer && now - this.#acceptingSince < ACCEPTING_MS && turnMs < BUSY_TURN.msEach;
    const count = isAccepting ? 0 : Math.min(1 + Math.floor(turnMs / BUSY_TURN.msEach), BUSY_TURN.most);
    this.#hasNewcomer = false;
    this.#turnAt = undefined;
    for (let left = count; left > 0 && this.#hasQueue; left--) {
      if (!this.#makeRoom(now)) return;
      const stranger = this.#next(now);
      this.#acceptingSince = undefined;
      this.#move(stranger, this.#inHandshake);
      stranger.pipe.pause(concatBytes(stranger.held.splice(0)));
      stranger.begin();
    }
    if (!this.#hasQueue) return;
    this.#turnAt = now;
    this.#serveSoon();
  }

  /** Says whether another handshake may begin. If not, it sees to a later try. */
  #makeRoom(now: number): boolean {
    if (this.#inHandshake.size < MAX_HANDSHAKES) return true;
    const slowest = this.#inHandshake.oldestOfLargest();
    const leftMs = slowest.since + SLOW_HANDSHAKE_MS - now;
    if (leftMs > 0) this.#retry.set(leftMs);
    else this.#evict(slowest);
    return leftMs <= 0;
  }

  #next(now: number): Stranger {
    while (this.#waiting.size > 0) {
      const stranger = this.#waiting.nextInTurn();
      if (now - stranger.since < OVERDUE_MS) return stranger;
      this.#move(stranger, this.#overdue);
    }
    return this.#overdue.nextInTurn();
  }

  #keepLimits(): void {
    if (this.#silent.size > MAX_SILENT) this.#evict(this.#silent.oldestOfLargest());
    const { size } = this.#strangers;
    // Beyond the first ones, strangers leave as many descriptors free as they take.
    if (size <= MAX_SILENT || size <= Math.min(MAX_STRANGERS, this.#spareDescriptors())) return;
    const groups = [this.#overdue, this.#silent, this.#expected, this.#waiting, this.#inHandshake];
    this.#evict(groups.reduce((most, next) => (next.size > most.size ? next : most)).oldestOfLargest());
  }

  #evict({ pipe }: Stranger): void {
    pipe.destroy();
    this.leave(pipe);
  }

  #move(stranger: Stranger, to: Group | undefined): void {
    stranger.group?.delete(stranger);
    stranger.group = to;
    stranger.since = this.#clock.now();
    to?.add(stranger);
  }
}

const firstOf = <T>(items: { values(): Iterator<T> } | undefined): T => items?.values().next().value as T;

/** The strangers at one stage, by origin. Only a group that has some may be asked for one. */
class Group {
  size = 0;
  /** Each oldest first. */
  readonly #byOrigin = new Map<string, Set<Stranger>>();
  /** At each index, the origins that have more strangers than that. So the last entry has the largest. */
  readonly #levels: Set<string>[] = [];

  add(stranger: Stranger): void {
    const { origin } = stranger;
    const crowd = this.#byOrigin.get(origin) ?? new Set();
    this.#levels[crowd.size] = (this.#levels[crowd.size] ?? new Set()).add(origin);
    this.#byOrigin.set(origin, crowd.add(stranger));
    this.size++;
  }

  delete(stranger: Stranger): void {
    const { origin } = stranger;
    const crowd = this.#byOrigin.get(origin);
    if (!crowd?.delete(stranger)) return;
    this.size--;
    this.#levels[crowd.size]?.delete(origin);
    if (this.#levels.at(-1)?.size === 0) this.#levels.pop();
    if (crowd.size === 0) this.#byOrigin.delete(origin);
  }

  oldestOfLargest(): Stranger {
    return firstOf(this.#byOrigin.get(firstOf(this.#levels.at(-1))));
  }

  /** The oldest of the origin whose turn it is. That origin goes to the back, so that a crowd holds up no other. */
  nextInTurn(): Stranger {
    const crowd = firstOf(this.#byOrigin);
    const stranger = firstOf(crowd);
    this.#byOrigin.delete(stranger.origin);
    this.#byOrigin.set(stranger.origin, crowd);
    return stranger;
  }
}
