import { createHash } from "node:crypto";
import type { Random } from "@ariba/core";
import { ENTRY_BYTES, MARKER_MARGIN_MS } from "./limits.ts";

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
  readonly digest: string;
  /** On this node's clock, like all times here. */
  readonly keepUntil: number;
}

export interface Value extends Common {
  readonly kind: "value";
  readonly bytes: Uint8Array;
  readonly expiresAt: number;
  /** The latest that it can have been written. */
  readonly writtenAt: number;
  readonly replaces: boolean;
  /** Removals that are known to be older, whatever the clocks say. */
  readonly follows: readonly Stamp[];
}

/** Says that what its writer wrote up to its serial is gone. Anybody who has seen those writes may make one. */
interface Marker extends Common {
  readonly kind: "marker";
}

/** A marker for its own writer. It also removes older values of others, which a partition had hidden from it. */
export interface Removal extends Common {
  readonly kind: "removal";
  /** The earliest that it can have been written. */
  readonly writtenAt: number;
}

export type Entry = Value | Marker | Removal;

export const newWriter = (random: Random): string => Buffer.from(random.bytes(WRITER_BYTES)).toString("hex");

export const isValue = (entry: Entry): entry is Value => entry.kind === "value";

export function digestOf(bytes: Uint8Array | string): string {
  return createHash("sha256").update(bytes).digest().toString("hex", 0, DIGEST_BYTES);
}

export const sizeOf = (entry: Entry): number => ENTRY_BYTES + (isValue(entry) ? entry.bytes.length : 0);

/** Whether `entry` leaves no need for `other`. An entry covers itself. */
export function covers(entry: Entry, other: Entry): boolean {
  if (entry.writer !== other.writer || (entry.digest !== EVERY_VALUE && entry.digest !== other.digest)) return false;
  if (entry.serial !== other.serial) return entry.serial > other.serial;
  return entry.kind === other.kind || entry.kind === "marker" || other.kind === "value";
}

/** Until when a copy of `entry` may turn up. */
export function lastSeenBy(entry: Entry): number {
  return isValue(entry) ? Math.max(entry.keepUntil, entry.expiresAt + MARKER_MARGIN_MS) : entry.keepUntil;
}

/** `entry`, kept for as long as it takes to keep out `covered`. */
export function outliving(entry: Entry, covered: Entry): Entry {
  const isSame = entry.kind === covered.kind && entry.serial === covered.serial;
  const keepUntil = isSame ? covered.keepUntil : lastSeenBy(covered);
  return keepUntil > entry.keepUntil ? { ...entry, keepUntil } : entry;
}

export function markerFor(entry: Entry, digest: string = entry.digest): Marker {
  return { kind: "marker", writer: entry.writer, serial: entry.serial, digest, keepUntil: lastSeenBy(entry) };
}

/** Whether `value` was certainly written before `removal`. Within one writer, serials decide instead. */
export function precedes(value: Value, removal: Removal): boolean {
  if (value.writer === removal.writer || value.writtenAt >= removal.writtenAt) return false;
  return !value.follows.some(({ writer, serial }) => writer === removal.writer && serial >= removal.serial);
}
