// Entries to and from the wire, where every time is relative and every field is checked.
import { AribaError, idFromBytes, idToBytes, type NodeID } from "@ariba/core";
import { DIGEST_BYTES, digestOf, type Entry, EVERY_VALUE, type Stamp, WRITER_BYTES } from "./entry.ts";
import { type KeyEntries, type KeyEntry, type KeyStamp, Kind } from "./generated/dht.js";
import {
  MAX_BATCH_KEYS,
  MAX_FOLLOWED_REMOVALS,
  MAX_KEEP_MS,
  MAX_KEY_ENTRIES,
  MAX_TTL_SECONDS,
  MAX_VALUE_BYTES,
} from "./limits.ts";

/** Between which readings of this node's clock a message was sent. */
export interface SendingTime {
  readonly earliest: number;
  readonly latest: number;
}

export interface KeyedEntries {
  readonly position: NodeID;
  readonly entries: readonly Entry[];
}

const MAX_UINT32 = 2 ** 32 - 1;

export const fromHex = (hex: string): Uint8Array => Buffer.from(hex, "hex");

export function violation(what: string): AribaError {
  return new AribaError("PROTOCOL_ERROR", `The other end broke the DHT's protocol: it sent ${what}.`);
}

export function encodeKey({ position, entries }: KeyedEntries, now: number): KeyEntries.$Properties {
  return { position: idToBytes(position), entries: entries.map((entry) => encodeEntry(entry, now)) };
}

export function decodeKeys(keys: readonly KeyEntries.$Properties[], sent: SendingTime): KeyedEntries[] {
  if (keys.length > MAX_BATCH_KEYS) throw violation(`${keys.length} keys in one message`);
  const seen = new Set<NodeID>();
  return (keys as KeyEntries[]).map((key) => {
    const position = idFromBytes<NodeID>(key.position);
    // Repeating a key would get round the limit on its entries, and each repeat costs a merge of all that it has.
    if (seen.has(position)) throw violation("one key twice in one message");
    if (key.entries.length > MAX_KEY_ENTRIES) throw violation(`${key.entries.length} entries for one key`);
    seen.add(position);
    return { position, entries: key.entries.flatMap((entry) => decodeEntry(entry as KeyEntry, sent) ?? []) };
  });
}

export function decodeDigest(bytes: Uint8Array): string {
  return bytes.length === 0 ? EVERY_VALUE : decodeHex("a digest", bytes, DIGEST_BYTES);
}

/** protobufjs hands out a `Long` for a uint64. */
export function decodeCount(field: number | { toNumber(): number }): number {
  const count = typeof field === "number" ? field : field.toNumber();
  if (!Number.isSafeInteger(count)) throw violation("a number that is too large");
  return count;
}

function encodeEntry(entry: Entry, now: number): KeyEntry.$Properties {
  const common = { ...encodeStamp(entry), keepMs: span(Math.ceil(entry.keepUntil - now)) };
  switch (entry.kind) {
    case "marker":
      return { ...common, kind: Kind.MARKER, digest: fromHex(entry.digest) };
    case "removal":
      return {
        ...common,
        kind: Kind.REMOVAL,
        digest: fromHex(entry.digest),
        ageMs: span(Math.ceil(now - entry.writtenAt)),
      };
    case "value":
      return {
        ...common,
        value: entry.bytes,
        ageMs: span(Math.floor(now - entry.writtenAt)),
        ttlMs: span(Math.ceil(entry.expiresAt - now)),
        replaces: entry.replaces,
        follows: entry.follows.map(encodeStamp),
      };
  }
}

/** Undefined for a kind from a later release. */
function decodeEntry(entry: KeyEntry, { earliest, latest }: SendingTime): Entry | undefined {
  const keepUntil = latest + Math.min(entry.keepMs, MAX_KEEP_MS);
  if (entry.kind === Kind.MARKER) {
    return { kind: "marker", ...decodeStamp(entry), digest: decodeDigest(entry.digest), keepUntil };
  }
  if (entry.kind === Kind.REMOVAL) {
    const writtenAt = earliest - entry.ageMs;
    return { kind: "removal", ...decodeStamp(entry), digest: decodeDigest(entry.digest), keepUntil, writtenAt };
  }
  if (entry.kind !== Kind.VALUE) return undefined;
  if (entry.value.length > MAX_VALUE_BYTES) throw violation(`a value of ${entry.value.length} bytes`);
  if (entry.follows.length > MAX_FOLLOWED_REMOVALS) throw violation(`a value after ${entry.follows.length} removals`);
  const expiresAt = latest + Math.min(entry.ttlMs, 1000 * MAX_TTL_SECONDS);
  return {
    kind: "value",
    ...decodeStamp(entry),
    digest: digestOf(entry.value),
    // Decoded fields are views. The copy keeps a value from pinning the message that it came in.
    bytes: new Uint8Array(entry.value),
    writtenAt: latest - entry.ageMs,
    expiresAt,
    keepUntil: Math.max(keepUntil, expiresAt),
    replaces: entry.replaces,
    follows: entry.follows.map((stamp) => decodeStamp(stamp as KeyStamp)),
  };
}

const encodeStamp = ({ writer, serial }: Stamp): KeyStamp.$Properties => ({ writer: fromHex(writer), serial });

function decodeStamp({ writer, serial }: Pick<KeyStamp, "writer" | "serial">): Stamp {
  return { writer: decodeHex("a writer", writer, WRITER_BYTES), serial: decodeCount(serial) };
}

function decodeHex(what: string, bytes: Uint8Array, size: number): string {
  if (bytes.length !== size) throw violation(`${what} of ${bytes.length} bytes instead of ${size}`);
  return Buffer.from(bytes).toString("hex");
}

const span = (ms: number): number => Math.min(Math.max(ms, 0), MAX_UINT32);
