// Entries to and from the wire, where every time is relative and every field is checked.
import {
  fromHex,
  type Hashes,
  idFromBytes,
  idToBytes,
  type NodeID,
  readUint64,
  type TimeSpan,
  toHex,
  violation,
} from "@ariba/core";
import { protobufCodec } from "@ariba/transport";
import {
  DIGEST_BYTES,
  digestOf,
  type Entry,
  EVERY_VALUE,
  type KeyedEntries,
  type Stamp,
  WRITER_BYTES,
} from "./entries.ts";
import { type KeyEntries, type KeyEntry, type KeyStamp, Kind, Reply, Request } from "./generated/dht.js";
import {
  MAX_BATCH_KEYS,
  MAX_FOLLOWED_REMOVALS,
  MAX_KEEP_MS,
  MAX_KEY_ENTRIES,
  MAX_MESSAGE_FIELDS,
  MAX_TTL_SECONDS,
  MAX_VALUE_BYTES,
} from "./limits.ts";

export const CLIENT_CODEC = protobufCodec<Reply, Request.$Properties>(Reply, Request, MAX_MESSAGE_FIELDS);
export const SERVER_CODEC = protobufCodec<Request, Reply.$Properties>(Request, Reply, MAX_MESSAGE_FIELDS);

const MAX_UINT32 = 2 ** 32 - 1;

export function encodeKey({ position, entries }: KeyedEntries, now: number): KeyEntries.$Properties {
  return { position: idToBytes(position), entries: entries.map((entry) => encodeEntry(entry, now)) };
}

/** `sent` is when the message was sent. It turns the spans in the entries into times on this node's clock. */
export function decodeKeys(hashes: Hashes, keys: readonly KeyEntries.$Properties[], sent: TimeSpan): KeyedEntries[] {
  if (keys.length > MAX_BATCH_KEYS) throw violation(`${keys.length} keys in one message`);
  const seen = new Set<NodeID>();
  return (keys as KeyEntries[]).map((key) => {
    const position = idFromBytes<NodeID>(key.position);
    // Repeating a key would get round the limit on its entries, and each repeat costs a merge of all that it has.
    if (seen.has(position)) throw violation("one key twice in one message");
    if (key.entries.length > MAX_KEY_ENTRIES) throw violation(`${key.entries.length} entries for one key`);
    seen.add(position);
    return { position, entries: key.entries.flatMap((entry) => decodeEntry(hashes, entry as KeyEntry, sent) ?? []) };
  });
}

export function decodeDigest(bytes: Uint8Array): string {
  return bytes.length === 0 ? EVERY_VALUE : decodeHex("a digest", bytes, DIGEST_BYTES);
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

/**
 * A removal gets the earliest time that it can have and a value the latest, so that a delay never lets a removal take
 * a newer value. Undefined for a kind from a later release.
 */
function decodeEntry(hashes: Hashes, entry: KeyEntry, { earliest, latest }: TimeSpan): Entry | undefined {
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
    digest: digestOf(hashes, entry.value),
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
  return { writer: decodeHex("a writer", writer, WRITER_BYTES), serial: readUint64(serial) };
}

function decodeHex(what: string, bytes: Uint8Array, size: number): string {
  if (bytes.length !== size) throw violation(`${what} of ${bytes.length} bytes instead of ${size}`);
  return toHex(bytes);
}

const span = (ms: number): number => Math.min(Math.max(ms, 0), MAX_UINT32);
