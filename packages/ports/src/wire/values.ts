// Between the application's values and the plain MessagePack that carries them. What MessagePack cannot hold, or
// msgpackr would not give back as it was, travels as an escape: { "~": [kind, content] }.
import { invalidArgument } from "@ariba/core";
import { AribaError } from "@ariba/node";
import { platform } from "../platform.ts";

/** The largest message, after encoding. */
export const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;
/** Counted at every depth. One byte can stand for an object, so the limit on bytes alone would not bound memory. */
export const MAX_VALUES = 2_000_000;
export const MAX_DEPTH = 100;

const ESCAPE = "~";
/** What an escape adds to the count of values: its key, its list, its kind and its content. */
const ESCAPE_VALUES = 4;
/** msgpackr renames the first of these, and takes the others for methods. */
const RESERVED_KEYS = new Set(["__proto__", "constructor", "toJSON", "hasOwnProperty", ESCAPE]);
const BYTE_ORDER_MARK = 0xfeff;
const SENDABLE = "JSON's values, undefined, bigint, Uint8Array, Date, Map and Set";

/** UTF-8 cannot hold half a surrogate pair, and a decoder drops a leading byte-order mark. */
const survivesUtf8 = (text: string): boolean =>
  text.charCodeAt(0) !== BYTE_ORDER_MARK && (text as unknown as { isWellFormed(): boolean }).isWellFormed();

const unsendable = (why: string): AribaError => invalidArgument(`${why}. Nothing was sent.`);

export function tooLarge(size: string): AribaError {
  const text = `A message of ${size} is over the limit of ${MAX_MESSAGE_BYTES} for ports.`;
  return new AribaError("MESSAGE_TOO_LARGE", `${text} Send it in parts, or as a stream.`);
}

/** Copies the values of one message into their plain form, and throws if one cannot be sent. */
export class Flattening {
  #valuesLeft = MAX_VALUES;
  #leastBytes = 0;
  readonly #ancestors: object[] = [];

  of(value: unknown): unknown {
    if (--this.#valuesLeft < 0) throw unsendable(`A message holds at most ${MAX_VALUES} values, keys included`);
    switch (typeof value) {
      case "string":
        this.#count(value.length);
        return survivesUtf8(value) ? value : this.#escape("utf16", platform.toUtf16(value));
      case "number":
        return Object.is(value, -0) ? this.#escape("-0", null) : value;
      case "boolean":
        return value;
      case "undefined":
        return this.#escape("undefined", null);
      case "bigint": {
        const digits = value.toString(16);
        this.#count(digits.length);
        return this.#escape("bigint", digits);
      }
      case "object":
        return value === null ? null : this.#ofObject(value);
      default:
        throw unsendable(`A message holds a ${typeof value}, but can hold only ${SENDABLE}`);
    }
  }

  /** A small structure can name one large value many times, so its size has to be known before it is encoded. */
  #count(bytes: number): void {
    this.#leastBytes += bytes;
    if (this.#leastBytes > MAX_MESSAGE_BYTES) throw tooLarge(`${this.#leastBytes} bytes or more`);
  }

  #ofObject(value: object): unknown {
    if (platform.types.isUint8Array(value)) {
      this.#count(value.length);
      if (platform.isBuffer(value)) return this.#escape("buffer", value);
      return new Uint8Array(value.buffer, value.byteOffset, value.length);
    }
    if (this.#ancestors.length === MAX_DEPTH) {
      const isCycle = this.#ancestors.includes(value) || new Set(this.#ancestors).size < MAX_DEPTH;
      throw unsendable(isCycle ? "A message holds a cycle" : `A message is nested more than ${MAX_DEPTH} deep`);
    }
    this.#ancestors.push(value);
    const plain = this.#ofContainer(value);
    this.#ancestors.pop();
    return plain;
  }

  #ofContainer(value: object): unknown {
    if (Array.isArray(value)) return this.#ofAll(value);
    const prototype: unknown = Object.getPrototypeOf(value);
    // Not a comparison with Object.prototype, of which each realm has its own.
    if (prototype === null || Object.getPrototypeOf(prototype) === null) return this.#ofRecord(value);
    if (platform.types.isDate(value)) return this.#escape("date", value.getTime());
    if (platform.types.isSet(value)) return this.#escape("set", this.#ofAll(value));
    if (platform.types.isMap(value)) return this.#escape("map", this.#ofAll([...value].flat()));
    throw unsendable(`A message holds an instance of ${value.constructor?.name}, but can hold only ${SENDABLE}`);
  }

  #ofAll(values: Iterable<unknown>): unknown[] {
    const plain: unknown[] = [];
    for (const value of values) plain.push(this.of(value));
    return plain;
  }

  #ofRecord(value: object): unknown {
    const entries = Object.entries(value);
    if (entries.some(([key]) => RESERVED_KEYS.has(key) || !survivesUtf8(key))) {
      return this.#escape("object", this.#ofAll(entries.flat()));
    }
    const plain: Record<string, unknown> = {};
    this.#valuesLeft -= entries.length;
    for (const [key, item] of entries) {
      this.#count(key.length);
      plain[key] = this.of(item);
    }
    return plain;
  }

  #escape(kind: string, content: unknown): object {
    this.#valuesLeft -= ESCAPE_VALUES;
    return { [ESCAPE]: [kind, content] };
  }
}

export const malformed = (what: string): AribaError =>
  new AribaError("PROTOCOL_ERROR", `The other node sent a malformed port message: ${what}.`);

/** Turns a decoded plain value into what was sent, in place where it can. */
export function revive(plain: unknown, depth = 0): unknown {
  if (typeof plain !== "object" || plain === null) return plain;
  // A copy, since the decoder's is a view of the bytes that were read.
  if (plain instanceof Uint8Array) return new Uint8Array(plain);
  if (ESCAPE in plain) return reviveEscape(plain[ESCAPE], depth);
  if (depth === MAX_DEPTH) throw malformed(`it is nested more than ${MAX_DEPTH} deep`);
  if (Array.isArray(plain)) {
    for (let index = 0; index < plain.length; index++) plain[index] = revive(plain[index], depth + 1);
    return plain;
  }
  const record = plain as Record<string, unknown>;
  for (const key of Object.keys(record)) record[key] = revive(record[key], depth + 1);
  return record;
}

function reviveEscape(parts: unknown, depth: number): unknown {
  const [kind, content]: unknown[] = Array.isArray(parts) ? parts : [];
  if (kind === "undefined") return undefined;
  if (kind === "-0") return -0;
  if (kind === "date" && typeof content === "number") return new Date(content);
  if (kind === "bigint" && typeof content === "string" && /^-?[0-9a-f]+$/.test(content)) {
    return content.startsWith("-") ? -BigInt(`0x${content.slice(1)}`) : BigInt(`0x${content}`);
  }
  if (content instanceof Uint8Array) {
    if (kind === "buffer") return platform.toBuffer(content);
    if (kind === "utf16") return platform.fromUtf16(content);
  } else if (Array.isArray(content)) {
    const items = revive(content, depth) as unknown[];
    if (kind === "set") return new Set(items);
    if (kind === "map") return new Map(pairsOf(items));
    if (kind === "object" && items.every((item, index) => index % 2 === 1 || typeof item === "string")) {
      return Object.fromEntries(pairsOf(items) as Iterable<[string, unknown]>);
    }
  }
  throw malformed("an escape of an unknown kind, or with the wrong content");
}

function* pairsOf(items: readonly unknown[]): Iterable<[unknown, unknown]> {
  if (items.length % 2 === 1) throw malformed("a key without a value");
  for (let index = 0; index < items.length; index += 2) yield [items[index], items[index + 1]];
}
