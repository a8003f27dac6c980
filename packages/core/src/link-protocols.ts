// What every protocol on links needs: links on demand, requests that await answers, and the other end's clock.
import type { Clock } from "./environment.ts";
import { AribaError } from "./errors.ts";
import { Alarm, type Deferred, deferred } from "./waiting.ts";

export function violation(what: string): AribaError {
  return new AribaError("PROTOCOL_ERROR", `The other end broke the protocol: it sent ${what}.`);
}

/** A uint64 field as a number. protobufjs hands out a `Long` for it. */
export function readUint64(field: number | { toNumber(): number } | null | undefined): number {
  const value = typeof field === "object" && field !== null ? field.toNumber() : (field ?? 0);
  if (!Number.isSafeInteger(value)) throw violation("a number that is too large");
  return value;
}

export interface PooledLink {
  /** Messages so far, both ways. The pool compares counts, which spares each message a look at the clock. */
  readonly messages: number;
  /** Something is owed or awaited on it, so it is not idle however quiet it is. */
  readonly isBusy: boolean;
  readonly isClosing: boolean;
  close(): void;
}

const MAX_SWEEP_MS = 1000;

/** At most one link for each key: opened on demand, and closed after `idleMs` without use. */
export class LinkPool<Key, Link extends PooledLink> {
  readonly #entries = new Map<Key, { readonly link: Link; messages: number; usedAt: number }>();
  readonly #clock: Clock;
  readonly #idleMs: number;
  readonly #maxLinks: number;
  readonly #sweep: Alarm;

  /** Beyond `maxLinks`, those that are not busy close early, the one that was used longest ago first. */
  constructor(clock: Clock, idleMs: number, maxLinks = Infinity) {
    this.#clock = clock;
    this.#idleMs = idleMs;
    this.#maxLinks = maxLinks;
    this.#sweep = new Alarm(clock, () => this.#closeIdle());
  }

  /** The link for `key`, unless it is closing. */
  get(key: Key): Link | undefined {
    const link = this.#entries.get(key)?.link;
    return link?.isClosing ? undefined : link;
  }

  getOrOpen(key: Key, open: () => Link): Link {
    const known = this.get(key);
    if (known) return known;
    this.#entries.delete(key);
    if (this.#entries.size >= this.#maxLinks) this.#makeRoom();
    const link = open();
    this.#entries.set(key, { link, messages: link.messages, usedAt: this.#clock.now() });
    this.#sweepLater();
    return link;
  }

  links(): Link[] {
    return Array.from(this.#entries.values(), ({ link }) => link);
  }

  /** Call this when a link has ended. It does nothing if another has taken its place. */
  forget(key: Key, link: Link): void {
    if (this.#entries.get(key)?.link === link) this.#entries.delete(key);
    if (this.#entries.size === 0) this.#sweep.cancel();
  }

  #sweepLater(): void {
    if (this.#entries.size > 0) this.#sweep.setWithin(Math.min(this.#idleMs / 4, MAX_SWEEP_MS));
  }

  #closeIdle(): void {
    this.#noteUse();
    const now = this.#clock.now();
    for (const [key, { link, usedAt }] of this.#entries) if (now - usedAt >= this.#idleMs) this.#close(key, link);
    this.#sweepLater();
  }

  #makeRoom(): void {
    this.#noteUse();
    const spare = [...this.#entries].filter(([, { link }]) => !link.isBusy).sort(([, a], [, b]) => a.usedAt - b.usedAt);
    for (const [key, { link }] of spare.slice(0, this.#entries.size + 1 - this.#maxLinks)) this.#close(key, link);
  }

  #noteUse(): void {
    const now = this.#clock.now();
    for (const entry of this.#entries.values()) {
      if (entry.link.isBusy || entry.link.messages !== entry.messages) entry.usedAt = now;
      entry.messages = entry.link.messages;
    }
  }

  #close(key: Key, link: Link): void {
    this.forget(key, link);
    if (!link.isClosing) link.close();
  }
}

/** A request that awaits its answer. Resolving or rejecting it takes it off its list. */
export interface Pending<Request, Answer> extends Deferred<Answer> {
  /** From 1 to 2^32 - 1, for the other end to repeat in its answer. */
  readonly id: number;
  readonly request: Request;
}

/** Numbers requests, and finds them again when their answers come. Iterating gives the oldest first. */
export class PendingRequests<Request, Answer> {
  readonly #pending = new Map<number, Pending<Request, Answer>>();
  #lastId = 0;

  get size(): number {
    return this.#pending.size;
  }

  add(request: Request): Pending<Request, Answer> {
    do this.#lastId = (this.#lastId % 0xffff_ffff) + 1;
    while (this.#pending.has(this.#lastId));
    const id = this.#lastId;
    const { promise, resolve, reject } = deferred<Answer>();
    const settling =
      <T>(settle: (value: T) => void) =>
      (value: T): void => {
        settle(value);
        this.#pending.delete(id);
      };
    const pending = { id, request, promise, resolve: settling(resolve), reject: settling(reject) };
    this.#pending.set(id, pending);
    return pending;
  }

  get(id: number): Pending<Request, Answer> | undefined {
    return this.#pending.get(id);
  }

  rejectAll(error: unknown): void {
    for (const { reject } of [...this]) reject(error);
  }

  [Symbol.iterator](): IterableIterator<Pending<Request, Answer>> {
    return this.#pending.values();
  }
}

/** When something happened, on this node's clock, as closely as that is known. */
export interface TimeSpan {
  readonly earliest: number;
  readonly latest: number;
}

/**
 * How another node's clock stands to this node's, as its readings so far have shown. With that, a message that a cut or
 * a stall has held up is still dated by when it was sent.
 */
export class RemoteClock {
  readonly #drift: number;
  /** How far it was ahead at `#learnedAt`, at least and at most. */
  #least = -Infinity;
  #most = Infinity;
  #learnedAt = 0;

  /** `drift` is how many milliseconds the two may drift apart in one. Quartz is ten times better than the default. */
  constructor(drift = 0.001) {
    this.#drift = drift;
  }

  /** What it can be showing when this node's shows `now`. */
  bounds(now: number): { notBefore: number; notAfter: number } {
    const { least, most } = this.#leadAt(now);
    return { notBefore: now + least, notAfter: now + most };
  }

  /**
   * Learns from a `reading` of it, and gives when that was made. For an answer, `within` is the time from the question
   * until now. For a message that came unasked, it starts at -Infinity.
   */
  date(reading: number, within: TimeSpan): TimeSpan {
    const { least, most } = this.#leadAt(within.latest);
    const made = narrowed(within, reading - most, reading - least);
    this.#least = reading - made.latest;
    this.#most = reading - made.earliest;
    this.#learnedAt = made.earliest === -Infinity ? within.latest : made.earliest;
    return made;
  }

  #leadAt(now: number): { least: number; most: number } {
    const drift = this.#drift * (now - this.#learnedAt);
    return { least: this.#least - drift, most: this.#most + drift };
  }
}

/** Bounds from another's clock count only within what this node saw for itself, since a clock may have stood still. */
export function narrowed(seen: TimeSpan, notBefore: number, notAfter: number): TimeSpan {
  if (notBefore > seen.latest || notAfter < seen.earliest || notBefore > notAfter) return seen;
  return { earliest: Math.max(seen.earliest, notBefore), latest: Math.min(seen.latest, notAfter) };
}
