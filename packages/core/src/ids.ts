import { fromHex, toHex } from "./bytes.ts";
import type { Hashes } from "./environment.ts";
import { AribaError, invalidArgument } from "./errors.ts";
import { quote } from "./text.ts";

declare const brand: unique symbol;
type Branded<Base, Name> = Base & { readonly [brand]: Name };

/** A node's address in the spovnet: 48 hex digits. */
export type NodeID = Branded<string, "NodeID">;
/** Names a spovnet: 48 hex digits. */
export type SpoVNetID = Branded<string, "SpoVNetID">;
/** Names one run of a node, from `connect` to `leave`: 48 hex digits. */
export type RunID = Branded<string, "RunID">;
/** Names one end of a link. It means something only to the node that made it, and is never used twice. */
export type LinkID = Branded<string, "LinkID">;
/** Names a service on a node, as a port number does on a host: 0 to 2^32 - 1. */
export type ServiceID = Branded<number, "ServiceID">;

/** Checks and parses one kind of id. A bad value throws `INVALID_ARGUMENT`. */
export interface IdKind<Id, Base> {
  /** Returns `value` as an id if it is one, exactly. */
  (value: Base): Id;
  /** Reads an id as a person may type it: with spaces around it, in either letter case. */
  parse(text: string): Id;
  is(value: unknown): value is Id;
}

function idKind<Id, Base>(
  expected: string,
  test: (value: unknown) => boolean,
  fromText: (text: string) => unknown = (text) => text,
): IdKind<Id, Base> {
  const is = (value: unknown): value is Id => test(value);
  const check = (value: unknown, given = value): Id => {
    if (is(value)) return value;
    throw invalidArgument(`Expected ${expected}, but got ${quote(given)}.`);
  };
  const parse = (text: string): Id =>
    check(typeof text === "string" ? fromText(text.trim().toLowerCase()) : text, text);
  return Object.assign((value: Base) => check(value), { parse, is });
}

const matches =
  (pattern: RegExp) =>
  (value: unknown): boolean =>
    typeof value === "string" && pattern.test(value);
const isHash = matches(/^[0-9a-f]{48}$/);

export const NodeID: IdKind<NodeID, string> = idKind(
  "a node id of 48 lower-case hex digits (generateNodeId turns a name into one)",
  isHash,
);
export const SpoVNetID: IdKind<SpoVNetID, string> = idKind("a spovnet id of 48 lower-case hex digits", isHash);
export const LinkID: IdKind<LinkID, string> = idKind(
  "a link id, as establishLink returns it",
  matches(/^[0-9a-f]{12}-[0-9]+$/),
);
export const ServiceID: IdKind<ServiceID, number> = idKind(
  "a service id, which is a whole number from 0 to 4294967295",
  (value) => typeof value === "number" && value >>> 0 === value,
  (text) => (/^(\d+|0x[0-9a-f]+)$/.test(text) ? Number(text) : text),
);

export const ID_BYTES = 24;
/** In UTF-8. */
export const MAX_NAME_BYTES = 255;

/** The prefix keeps the kinds apart, so that no name can be chosen to hash to the id of a key. */
function hash<Id extends string>(hashes: Hashes, prefix: string, ...parts: (string | Uint8Array)[]): Id {
  return toHex(hashes.sha256(`ariba ${prefix}\0`, ...parts).subarray(0, ID_BYTES)) as Id;
}

export const nodeIdOfName = (hashes: Hashes, name: string): NodeID => hash(hashes, "name", name.normalize("NFC"));
export const nodeIdOfKey = (hashes: Hashes, publicKey: Uint8Array): NodeID => hash(hashes, "key", publicKey);
export const spovnetIdOf = (hashes: Hashes, name: string): SpoVNetID => hash(hashes, "spovnet", name.normalize("NFC"));
export const runIdOf = (hashes: Hashes, nonce: Uint8Array, key: Uint8Array): RunID => hash(hashes, "run", nonce, key);
/** Where an application's key lies among the node ids. */
export const positionOfKey = (hashes: Hashes, key: string | Uint8Array): NodeID => hash(hashes, "data", key);

export const linkIdOf = (run: RunID, serial: number): LinkID => `${run.slice(0, 12)}-${serial}` as LinkID;

/** Undefined for a link of another run. */
export function serialOfLink(run: RunID, link: LinkID): number | undefined {
  const [prefix, serial] = link.split("-");
  return prefix === run.slice(0, 12) ? Number(serial) : undefined;
}

export function idToBytes(id: NodeID | SpoVNetID | RunID): Uint8Array {
  return fromHex(id);
}

/** Reads an id that a peer sent. */
export function idFromBytes<Id extends NodeID | SpoVNetID | RunID>(bytes: Uint8Array): Id {
  if (bytes.length !== ID_BYTES) {
    throw new AribaError("PROTOCOL_ERROR", `The peer sent an id of ${bytes.length} bytes instead of ${ID_BYTES}.`);
  }
  return toHex(bytes) as Id;
}
