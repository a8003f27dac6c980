import {
  covers,
  digestOf,
  type Entry,
  EVERY_VALUE,
  isValue,
  markerFor,
  outliving,
  precedes,
  type Removal,
  sizeOf,
  type Value,
} from "./entry.ts";
import { MAX_FOLLOWED_REMOVALS } from "./limits.ts";

/** Each writer has one removal for a digest. A value is exempt from its own writer's, and from those that it follows. */
const DECISIVE_REMOVALS = MAX_FOLLOWED_REMOVALS + 2;

/** What is known of one key. It never changes; copies that have merged the same entries agree, in whatever order. */
export class Ledger {
  static readonly EMPTY: Ledger = new Ledger([]);

  /** None covers another. */
  readonly entries: readonly Entry[];
  readonly bytes: number;
  #fingerprint: string | undefined;

  private constructor(entries: readonly Entry[]) {
    this.entries = entries;
    this.bytes = entries.reduce((sum, entry) => sum + sizeOf(entry), 0);
  }

  /** Equal for ledgers with the same entries. Times are left out, since each node has its own. */
  get fingerprint(): string {
    this.#fingerprint ??= digestOf(
      this.entries
        .map(({ writer, serial, kind, digest }) => `${writer} ${serial} ${kind} ${digest}\n`)
        .sort()
        .join(""),
    );
    return this.#fingerprint;
  }

  /** When `at` will next give something else. */
  get changesAt(): number {
    return this.entries.reduce((min, entry) => Math.min(min, endOf(entry)), Infinity);
  }

  merge(incoming: readonly Entry[]): Ledger {
    return new Ledger(applyRemovals(withoutCovered([...this.entries, ...incoming])));
  }

  /** Without what has expired by `now`. */
  at(now: number): Ledger {
    if (this.changesAt > now) return this;
    const kept = this.entries.filter(({ keepUntil }) => keepUntil > now);
    return new Ledger(
      kept.map((entry) => (endOf(entry) > now ? entry : { ...markerFor(entry), keepUntil: entry.keepUntil })),
    );
  }

  /** Of replacing values that were written at the same time, and so did not remove each other, all but one. */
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
    return [...this.values().values()].map(({ bytes }) => new Uint8Array(bytes)).sort(Buffer.compare);
  }

  /** All that a write of one value has to know. */
  bearingOn(digest: string): Entry[] {
    return this.entries.filter(
      (entry) => entry.digest === digest || entry.digest === EVERY_VALUE || (isValue(entry) && entry.replaces),
    );
  }
}

const endOf = (entry: Entry): number => (isValue(entry) ? entry.expiresAt : entry.keepUntil);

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

/** Another node's clock may leave the order open, so the verdict goes into a marker, which spreads. */
function applyRemovals(entries: Entry[]): Entry[] {
  const removals = new Map<string, Removal[]>();
  for (const entry of entries) {
    if (entry.kind !== "removal") continue;
    const alike = removals.get(entry.digest) ?? [];
    alike.push(entry);
    removals.set(entry.digest, alike);
  }
  // The latest removals decide, so values are not compared with thousands of them.
  for (const alike of removals.values()) alike.sort((a, b) => b.writtenAt - a.writtenAt).splice(DECISIVE_REMOVALS);
  const isRemoved = (value: Value): boolean =>
    [value.digest, EVERY_VALUE].some((digest) => removals.get(digest)?.some((removal) => precedes(value, removal)));
  return entries.map((entry) => (isValue(entry) && isRemoved(entry) ? markerFor(entry) : entry));
}
