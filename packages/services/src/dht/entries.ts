// The DHT's data model. A key is a set of entries that replicas merge in any order and still agree on (a CRDT).
// First the entries, then `KeyState`, which merges them, and then the entries that a put or a remove makes.
import { compareBytes, type Hashes, type NodeID, type Random, toHex } from "@ariba/core";
import { ENTRY_BYTES, MARKER_MARGIN_MS, MAX_FOLLOWED_REMOVALS, MAX_KEEP_MS } from "./limits.ts";

export const WRITER_BYTES = 8;
export const DIGEST_BYTES = 16;
/** In place of a digest: all values of the key. */
export const EVERY_VALUE = "";

/** Names one write. A writer is a run of a node or a meeting, and numbers its writes in order. */
export interface Stamp {
  readonly writer: string;
  readonly serial: number;
}

interface Common extends Stamp {
  /** Of the value that the entry is about. */
  readonly digest: string;
  /** On this node's clock, like all times here. */
  readonly keepUntil: number;
}

interface Value extends Common {
  readonly kind: "value";
  readonly bytes: Uint8Array;
  readonly expiresAt: number;
  /** The latest that it can have been written. */
  readonly writtenAt: number;
  readonly replaces: boolean;
  /** The removals that its writer had seen. They are older than this value, whatever the clocks say. */
  readonly follows: readonly Stamp[];
}

/** A tombstone: what its writer wrote up to its serial is gone. Anybody who has seen those writes may make one. */
interface Marker extends Common {
  readonly kind: "marker";
}

/** A marker for its own writer. It also removes older values of others, which a partition had hidden from it. */
interface Removal extends Common {
  readonly kind: "removal";
  /** The earliest that it can have been written. */
  readonly writtenAt: number;
}

export type Entry = Value | Marker | Removal;

export interface KeyedEntries {
  readonly position: NodeID;
  readonly entries: readonly Entry[];
}

export const newWriter = (random: Random): string => toHex(random.bytes(WRITER_BYTES));

export const isValue = (entry: Entry): entry is Value => entry.kind === "value";

export function digestOf(hashes: Hashes, content: Uint8Array | string): string {
  return toHex(hashes.sha256(content).subarray(0, DIGEST_BYTES));
}

/** Whether `entry` supersedes `other`, so that only `entry` has to be kept. An entry covers itself. */
export function covers(entry: Entry, other: Entry): boolean {
  if (entry.writer !== other.writer || (entry.digest !== EVERY_VALUE && entry.digest !== other.digest)) return false;
  if (entry.serial !== other.serial) return entry.serial > other.serial;
  return entry.kind === other.kind || entry.kind === "marker" || other.kind === "value";
}

/** Until when some other node may still have a copy of `entry`. */
function lastCopyUntil(entry: Entry): number {
  return isValue(entry) ? Math.max(entry.keepUntil, entry.expiresAt + MARKER_MARGIN_MS) : entry.keepUntil;
}

function markerFor(entry: Entry, digest: string = entry.digest): Marker {
  return { kind: "marker", writer: entry.writer, serial: entry.serial, digest, keepUntil: lastCopyUntil(entry) };
}

const endOf = (entry: Entry): number => (isValue(entry) ? entry.expiresAt : entry.keepUntil);

/** All that is known of one key. It is immutable: merging gives a new one. */
export class KeyState {
  static readonly EMPTY: KeyState = new KeyState([]);

  /** None covers another. */
  readonly entries: readonly Entry[];
  /** What they count for against the limits. */
  readonly bytes: number;
  #fingerprint: string | undefined;

  private constructor(entries: readonly Entry[]) {
    this.entries = entries;
    this.bytes = entries.reduce((sum, entry) => sum + ENTRY_BYTES + (isValue(entry) ? entry.bytes.length : 0), 0);
  }

  /** When the next entry expires. */
  get changesAt(): number {
    return this.entries.reduce((min, entry) => Math.min(min, endOf(entry)), Infinity);
  }

  /** Equal for states with the same entries. Times are left out, since each node has its own. */
  fingerprint(hashes: Hashes): string {
    const lineOf = ({ writer, serial, kind, digest }: Entry): string => `${writer} ${serial} ${kind} ${digest}\n`;
    this.#fingerprint ??= digestOf(hashes, this.entries.map(lineOf).sort().join(""));
    return this.#fingerprint;
  }

  merge(incoming: readonly Entry[]): KeyState {
    return new KeyState(applyRemovals(withoutCovered([...this.entries, ...incoming])));
  }

  /** Without what has expired by `now`. An expired value that is to be kept for longer becomes a marker. */
  at(now: number): KeyState {
    if (this.changesAt > now) return this;
    const kept = this.entries.filter(({ keepUntil }) => keepUntil > now);
    return new KeyState(
      kept.map((entry) => (endOf(entry) > now ? entry : { ...markerFor(entry), keepUntil: entry.keepUntil })),
    );
  }

  /** Concurrent replacing puts do not remove each other. The lowest writer id wins, and these are the losers. */
  outvoted(): Value[] {
    const rivals = this.entries.filter(isValue).filter(({ replaces }) => replaces);
    return rivals.sort((a, b) => (a.writer < b.writer ? -1 : 1)).slice(1);
  }

  /** What a reader gets, by digest. */
  values(): Map<string, Value> {
    const outvoted = new Set(this.outvoted());
    const shown = this.entries.filter(isValue).filter((value) => !outvoted.has(value));
    return new Map(shown.map((value) => [value.digest, value]));
  }

  /** Copies of the values, in byte order. */
  list(): Uint8Array[] {
    return [...this.values().values()].map(({ bytes }) => new Uint8Array(bytes)).sort(compareBytes);
  }

  /** The entries that a write of the value with this digest has to know of. */
  bearingOn(digest: string): Entry[] {
    return this.entries.filter(
      (entry) => entry.digest === digest || entry.digest === EVERY_VALUE || (isValue(entry) && entry.replaces),
    );
  }
}

function withoutCovered(entries: readonly Entry[]): Entry[] {
  const slots = new Map<string, Entry>();
  for (const entry of entries) {
    const slot = entry.writer + entry.digest;
    const known = slots.get(slot);
    if (!known) slots.set(slot, entry);
    else slots.set(slot, covers(known, entry) ? outliving(known, entry) : outliving(entry, known));
  }
  for (const [slot, entry] of slots) {
    const wide = entry.digest === EVERY_VALUE ? undefined : slots.get(entry.writer + EVERY_VALUE);
    if (!wide || !covers(wide, entry)) continue;
    slots.set(entry.writer + EVERY_VALUE, outliving(wide, entry));
    slots.delete(slot);
  }
  return [...slots.values()];
}

/** `entry`, kept until no copy of `covered` can come back. */
function outliving(entry: Entry, covered: Entry): Entry {
  const isSame = entry.kind === covered.kind && entry.serial === covered.serial;
  const keepUntil = isSame ? covered.keepUntil : lastCopyUntil(covered);
  return keepUntil > entry.keepUntil ? { ...entry, keepUntil } : entry;
}

/**
 * Only this many of the latest removals need checking, which saves comparing each value with thousands. Each writer
 * has one removal for a digest, and a value is exempt only from its own writer's and from those that it follows.
 */
const DECISIVE_REMOVALS = MAX_FOLLOWED_REMOVALS + 2;

/** Turns removed values into markers. Another node's clock may leave the order open, but a marker spreads to it. */
function applyRemovals(entries: Entry[]): Entry[] {
  const removals = new Map<string, Removal[]>();
  for (const entry of entries) {
    if (entry.kind !== "removal") continue;
    const alike = removals.get(entry.digest) ?? [];
    alike.push(entry);
    removals.set(entry.digest, alike);
  }
  for (const alike of removals.values()) alike.sort((a, b) => b.writtenAt - a.writtenAt).splice(DECISIVE_REMOVALS);
  const isRemoved = (value: Value): boolean =>
    [value.digest, EVERY_VALUE].some((digest) => removals.get(digest)?.some((removal) => precedes(value, removal)));
  return entries.map((entry) => (isValue(entry) && isRemoved(entry) ? markerFor(entry) : entry));
}

/** Whether `value` was certainly written before `removal`. Within one writer, serials decide instead. */
function precedes(value: Value, removal: Removal): boolean {
  if (value.writer === removal.writer || value.writtenAt >= removal.writtenAt) return false;
  return !value.follows.some(({ writer, serial }) => writer === removal.writer && serial >= removal.serial);
}

export interface Put {
  readonly bytes: Uint8Array;
  readonly ttlMs: number;
  /**
   * What becomes of other writers' entries. `"set"` takes the place of equal values, so that its own time to live
   * counts, and `"replace"` that of all. `"join"` stands beside them, and can be withdrawn without harm to them.
   */
  readonly mode: "set" | "replace" | "join";
}

/** `seen` is what the writer has just read of the key. A replacing put also uses the serial before its own. */
export function entriesOfPut(seen: KeyState, stamp: Stamp, digest: string, put: Put, now: number): readonly Entry[] {
  const { bytes, ttlMs, mode } = put;
  let cleared: readonly Entry[] = [];
  if (mode === "set") cleared = markersFor(seen, digest);
  if (mode === "replace") cleared = entriesOfRemove(seen, { ...stamp, serial: stamp.serial - 1 }, EVERY_VALUE, now);
  const follows = seen
    .merge(cleared)
    .bearingOn(digest)
    .filter((entry) => entry.kind === "removal")
    .sort((a, b) => b.writtenAt - a.writtenAt)
    .slice(0, MAX_FOLLOWED_REMOVALS)
    .map(({ writer, serial }) => ({ writer, serial }));
  const times = { writtenAt: now, expiresAt: now + ttlMs, keepUntil: now + ttlMs };
  const value: Value = { kind: "value", ...stamp, digest, bytes, ...times, replaces: mode === "replace", follows };
  return KeyState.EMPTY.merge([...cleared, value]).entries;
}

export function entriesOfRemove(seen: KeyState, stamp: Stamp, digest: string, now: number): readonly Entry[] {
  const concerned = seen.entries.filter((entry) => digest === EVERY_VALUE || entry.digest === digest);
  // With no value in sight, one may be on the other side of a partition, with any time to live.
  const keepUntil = concerned.some(isValue)
    ? concerned.reduce((max, entry) => Math.max(max, lastCopyUntil(entry)), now)
    : now + MAX_KEEP_MS;
  const removal: Entry = { kind: "removal", ...stamp, digest, writtenAt: now, keepUntil };
  return KeyState.EMPTY.merge([...markersFor(seen, digest), removal]).entries;
}

/** A marker for each seen entry with this digest. Seen markers are repeated, in case a holder has missed one. */
function markersFor(seen: KeyState, digest: string): Entry[] {
  if (digest === EVERY_VALUE) return seen.entries.map((entry) => markerFor(entry, EVERY_VALUE));
  const concerned = seen.entries.filter((entry) => entry.digest === digest);
  const outvoted = new Set(seen.outvoted());
  // When the winner among concurrent replacing puts goes, the losers go too. Otherwise one of them would appear.
  const hasWinner = concerned.some((entry) => isValue(entry) && entry.replaces && !outvoted.has(entry));
  return [...concerned, ...(hasWinner ? outvoted : [])].map((entry) => markerFor(entry));
}
