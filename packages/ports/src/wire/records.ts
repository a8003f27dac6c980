// What ports say to each other. A record is the MessagePack list [op, name, ...values], and one message on a link.
// Out: flatten the values (values.ts), and pack them. In: check the outline, unpack, and revive the values.
import { BUILT_IN_SERVICES, invalidArgument } from "@ariba/core";
import type { ServiceID } from "@ariba/node";
import { Packr } from "msgpackr";
import { platform } from "../platform.ts";
import { Flattening, MAX_DEPTH, MAX_MESSAGE_BYTES, MAX_VALUES, malformed, revive, tooLarge } from "./values.ts";

/** The service that `Ports` binds. */
export const PORTS_SERVICE: ServiceID = BUILT_IN_SERVICES.ports;

/** docs/internals/ports.md gives the values of each. A receiver skips an op that it does not know. */
export const Op = { send: 0, kill: 1, spawn: 2, watch: 3, unwatch: 4, down: 5, tie: 6, untie: 7, hello: 8 } as const;

export interface PortRecord {
  readonly op: number;
  readonly name: string;
  readonly values: unknown[];
}

/** A handler gets each value of a message as an argument, and the stack holds only so many. */
const MAX_MESSAGE_LENGTH = 10_000;

const packr = new Packr({ useRecords: false, variableMapSize: true });

/** msgpackr grows its buffer to as much as four times the largest record, and would stay at that size for good. */
const [FRESH_BUFFER_BYTES, MAX_KEPT_BUFFER_BYTES] = [8 * 1024, 2 * 1024 * 1024];

/** Throws if a value cannot be sent. */
export function encodeRecord(op: number, name: string, values: readonly unknown[] = []): Uint8Array {
  if (values.length > MAX_MESSAGE_LENGTH) {
    const text = `A message is at most ${MAX_MESSAGE_LENGTH} values long, but this one has ${values.length}.`;
    throw invalidArgument(`${text} Put them into one list.`);
  }
  const flattening = new Flattening();
  const plain: unknown[] = [op, name];
  for (const value of values) plain.push(flattening.of(value));
  const bytes = packr.pack(plain);
  if (bytes.buffer.byteLength > MAX_KEPT_BUFFER_BYTES)
    packr.useBuffer(platform.toBuffer(new Uint8Array(FRESH_BUFFER_BYTES)));
  if (bytes.length > MAX_MESSAGE_BYTES) throw tooLarge(`${bytes.length} bytes`);
  return bytes;
}

/** Throws `PROTOCOL_ERROR` for anything but a record. */
export function decodeRecord(bytes: Uint8Array): PortRecord {
  if (bytes.length > MAX_MESSAGE_BYTES) throw malformed(`it has more than ${MAX_MESSAGE_BYTES} bytes`);
  checkOutline(bytes);
  const record = unpacker.unpack(bytes);
  const { values } = record;
  if (values.length > MAX_MESSAGE_LENGTH) throw malformed(`it is more than ${MAX_MESSAGE_LENGTH} values long`);
  for (let index = 0; index < values.length; index++) values[index] = revive(values[index]);
  return record;
}

/** The values as a receiver would get them. Throws if they cannot be sent. */
export function copyOf(values: readonly unknown[]): unknown[] {
  return values.length === 0 ? [] : decodeRecord(encodeRecord(Op.send, "", values)).values;
}

/** An escape takes three levels for one, and the record and a last escape take the rest. */
const MAX_LEVELS = 3 * MAX_DEPTH + 3;
/** The record's own fields, and what the sender counts only after its last check. */
const SPARE_VALUES = MAX_DEPTH * 4 + 16;

type Kind = "scalar" | "text" | "bytes" | "list" | "map";

/** The formats from 0xc0 to 0xdf that are allowed, each with the size of what follows its first byte. */
const FORMATS = new Map<number, readonly [Kind, number]>([
  [0xc0, ["scalar", 0]],
  [0xc2, ["scalar", 0]],
  [0xc3, ["scalar", 0]],
  [0xc4, ["bytes", 1]],
  [0xc5, ["bytes", 2]],
  [0xc6, ["bytes", 4]],
  [0xca, ["scalar", 4]],
  [0xcb, ["scalar", 8]],
  [0xcc, ["scalar", 1]],
  [0xcd, ["scalar", 2]],
  [0xce, ["scalar", 4]],
  [0xd0, ["scalar", 1]],
  [0xd1, ["scalar", 2]],
  [0xd2, ["scalar", 4]],
  [0xd9, ["text", 1]],
  [0xda, ["text", 2]],
  [0xdb, ["text", 4]],
  [0xdc, ["list", 2]],
  [0xdd, ["list", 4]],
  [0xde, ["map", 2]],
  [0xdf, ["map", 4]],
]);

/**
 * Throws unless `bytes` are one whole value within the limits, with no extension and only text as keys. msgpackr has no
 * limit on depth or on the number of values, and its extensions, which any module of the process can add to, build
 * objects and even code from what a peer sends.
 */
function checkOutline(bytes: Uint8Array): void {
  const outer: { left: number; isMap: boolean }[] = [];
  let left = 1;
  let isMap = false;
  let values = 0;
  let at = 0;
  while (left > 0) {
    const first = bytes[at++];
    if (first === undefined) throw malformed("it ends too soon");
    let kind: Kind = "scalar";
    let size = 0;
    if (first >= 0x80 && first < 0xc0) {
      kind = first >= 0xa0 ? "text" : first >= 0x90 ? "list" : "map";
      size = first & (kind === "text" ? 0x1f : 0x0f);
    } else if (first >= 0xc0 && first < 0xe0) {
      const format = FORMATS.get(first);
      if (!format) throw malformed(`it uses the format 0x${first.toString(16)}`);
      kind = format[0];
      for (const end = at + format[1]; at < end; at++) size = 256 * size + (bytes[at] ?? 0);
    }
    if (isMap && left % 2 === 0 && kind !== "text") throw malformed("a key that is not text");
    left--;
    if (kind === "text" || kind === "bytes") {
      at += size;
    } else if (kind !== "scalar") {
      if (outer.push({ left, isMap }) > MAX_LEVELS) throw malformed(`it is nested more than ${MAX_DEPTH} deep`);
      isMap = kind === "map";
      left = isMap ? 2 * size : size;
      values += left;
      if (values > MAX_VALUES + SPARE_VALUES) throw malformed(`it holds more than ${MAX_VALUES} values`);
    }
    while (left === 0 && outer.length > 0) ({ left, isMap } = outer.pop() as (typeof outer)[number]);
  }
  if (at !== bytes.length) throw malformed(at > bytes.length ? "it ends too soon" : "bytes follow its end");
}

/** MessagePack's one-byte headers, to which the length is added, and the lengths that they cannot hold. */
const [SHORT_LIST, SHORT_TEXT] = [0x90, 0xa0];
const [LONG_LIST_LENGTH, LONG_TEXT_BYTES] = [16, 32];
const SCRATCH_BYTES = 1024;

/** Splits MessagePack whose outline was checked into an op, a name and plain values. */
export class Unpacker {
  /** msgpackr makes a DataView for each new buffer, which costs more than copying a small record into an old one. */
  readonly #scratch = new Uint8Array(SCRATCH_BYTES);
  /** Records mostly come in runs for one port. So the last op and name are kept, and not decoded and hashed again. */
  readonly #head = new Uint8Array(2 + LONG_TEXT_BYTES);
  /** Where the values began, or 0 if nothing is kept. */
  #headEnd = 0;
  #op = 0;
  #name = "";

  unpack(bytes: Uint8Array): PortRecord {
    if (bytes.length > SCRATCH_BYTES) return split(packr.unpack(bytes));
    const scratch = this.#scratch;
    scratch.set(bytes);
    const length = (bytes[0] as number) - SHORT_LIST;
    const isShort = length >= 2 && length < LONG_LIST_LENGTH;
    if (isShort && this.#hasSameHead(bytes)) {
      // A header just before the values makes them a list of their own.
      const start = this.#headEnd - 1;
      scratch[start] = SHORT_LIST + length - 2;
      return { op: this.#op, name: this.#name, values: packr.unpack(scratch, { start, end: bytes.length }) };
    }
    const record = split(packr.unpack(scratch, bytes.length));
    if (isShort) this.#keepHead(bytes, record);
    return record;
  }

  #hasSameHead(bytes: Uint8Array): boolean {
    // From the back, where the names of one node differ.
    for (let at = this.#headEnd - 1; at > 0; at--) if (bytes[at] !== this.#head[at]) return false;
    return this.#headEnd > 0;
  }

  #keepHead(bytes: Uint8Array, { op, name }: PortRecord): void {
    const nameBytes = (bytes[2] as number) - SHORT_TEXT;
    if (bytes[1] !== op || op >= 0x80 || nameBytes < 0 || nameBytes >= LONG_TEXT_BYTES) return;
    this.#headEnd = 3 + nameBytes;
    for (let at = 1; at < this.#headEnd; at++) this.#head[at] = bytes[at] as number;
    this.#op = op;
    this.#name = name;
  }
}

const unpacker = new Unpacker();

function split(list: unknown): PortRecord {
  if (!Array.isArray(list) || typeof list[0] !== "number" || typeof list[1] !== "string") {
    throw malformed("it is no list that begins with an op and a name");
  }
  return { op: list[0], name: list[1], values: list.slice(2) };
}
