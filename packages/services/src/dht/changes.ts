// Turns a call into entries, given what its writer has seen of the key.
import { digestOf, type Entry, EVERY_VALUE, isValue, lastSeenBy, markerFor, type Stamp, type Value } from "./entry.ts";
import { Ledger } from "./ledger.ts";
import { MAX_FOLLOWED_REMOVALS, MAX_KEEP_MS } from "./limits.ts";

export interface Put {
  readonly bytes: Uint8Array;
  readonly ttlMs: number;
  /**
   * What becomes of other writers' entries. `"set"` takes the place of equal values, so that its own time to live
   * counts, and `"replace"` that of all. `"join"` stands beside them, and can be withdrawn without harm to them.
   */
  readonly mode: "set" | "replace" | "join";
}

/** A replacing put also uses the serial before its own. */
export function entriesOfPut(seen: Ledger, stamp: Stamp, { bytes, ttlMs, mode }: Put, now: number): Entry[] {
  const digest = digestOf(bytes);
  const cleared: Entry[] = [];
  if (mode === "set") cleared.push(...markersFor(seen, digest));
  if (mode === "replace")
    cleared.push(...entriesOfRemove(seen, { ...stamp, serial: stamp.serial - 1 }, EVERY_VALUE, now));
  const follows = seen
    .merge(cleared)
    .bearingOn(digest)
    .filter((entry) => entry.kind === "removal")
    .sort((a, b) => b.writtenAt - a.writtenAt)
    .slice(0, MAX_FOLLOWED_REMOVALS)
    .map(({ writer, serial }) => ({ writer, serial }));
  const times = { writtenAt: now, expiresAt: now + ttlMs, keepUntil: now + ttlMs };
  const value: Value = { kind: "value", ...stamp, digest, bytes, ...times, replaces: mode === "replace", follows };
  return [...Ledger.EMPTY.merge([...cleared, value]).entries];
}

export function entriesOfRemove(seen: Ledger, stamp: Stamp, digest: string, now: number): Entry[] {
  const concerned = seen.entries.filter((entry) => digest === EVERY_VALUE || entry.digest === digest);
  // With no value in sight, one may be on the other side of a partition, with any time to live.
  const keepUntil = concerned.some(isValue)
    ? concerned.reduce((max, entry) => Math.max(max, lastSeenBy(entry)), now)
    : now + MAX_KEEP_MS;
  const removal: Entry = { kind: "removal", ...stamp, digest, writtenAt: now, keepUntil };
  return [...Ledger.EMPTY.merge([...markersFor(seen, digest), removal]).entries];
}

/** Markers that were seen are among them, for a holder that has missed one. */
function markersFor(seen: Ledger, digest: string): Entry[] {
  if (digest === EVERY_VALUE) return seen.entries.map((entry) => markerFor(entry, EVERY_VALUE));
  const concerned = seen.entries.filter((entry) => entry.digest === digest);
  const outvoted = new Set(seen.outvoted());
  // The losers of a vote must not come to light when its winner goes.
  const hasWinner = concerned.some((entry) => isValue(entry) && entry.replaces && !outvoted.has(entry));
  return [...concerned, ...(hasWinner ? outvoted : [])].map((entry) => markerFor(entry));
}
