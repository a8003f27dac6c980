import type { Unpackr } from "msgpackr";
import { malformed } from "./values.ts";

export interface PortRecord {
  readonly op: number;
  readonly name: string;
  readonly values: unknown[];
}

/** MessagePack's one-byte headers, to which the length is added, and the lengths that they cannot hold. */
const [SHORT_LIST, SHORT_TEXT] = [0x90, 0xa0];
const [LONG_LIST_LENGTH, LONG_TEXT_BYTES] = [16, 32];
const SCRATCH_BYTES = 1024;

/** Splits MessagePack whose outline was checked into an op, a name and plain values. */
export class Unpacker {
  readonly #msgpack: Unpackr;
  /** msgpackr makes a DataView for each new buffer, which costs more than copying a small record into an old one. */
  readonly #scratch = new Uint8Array(SCRATCH_BYTES);
  /** Records mostly come in runs for one port. So the last op and name are kept, and not decoded and hashed again. */
  readonly #head = new Uint8Array(2 + LONG_TEXT_BYTES);
  /** Where the values began, or 0 if nothing is kept. */
  #headEnd = 0;
  #op = 0;
  #name = "";

  constructor(msgpack: Unpackr) {
    this.#msgpack = msgpack;
  }

  unpack(bytes: Uint8Array): PortRecord {
    if (bytes.length > SCRATCH_BYTES) return split(this.#msgpack.unpack(bytes));
    const scratch = this.#scratch;
    scratch.set(bytes);
    const length = (bytes[0] as number) - SHORT_LIST;
    const isShort = length >= 2 && length < LONG_LIST_LENGTH;
    if (isShort && this.#hasSameHead(bytes)) {
      // A header just before the values makes them a list of their own.
      const start = this.#headEnd - 1;
      scratch[start] = SHORT_LIST + length - 2;
      return { op: this.#op, name: this.#name, values: this.#msgpack.unpack(scratch, { start, end: bytes.length }) };
    }
    const record = split(this.#msgpack.unpack(scratch, bytes.length));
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

function split(list: unknown): PortRecord {
  if (!Array.isArray(list) || typeof list[0] !== "number" || typeof list[1] !== "string") {
    throw malformed("it is no list that begins with an op and a name");
  }
  return { op: list[0], name: list[1], values: list.slice(2) };
}
