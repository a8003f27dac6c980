// Takes one part of a real message to an extreme, and keeps the message well-formed.
import { Packr } from "msgpackr";
import { type Mutator, NUMBERS } from "./mutator.ts";

const KIB = 1024;
/** What a link carries. */
export const MESSAGE_BYTES = 16 * KIB * KIB;
/** Nothing, an id, a name, a reason, a record, a value and a batch. */
const SIZES = [0, 24, 255, 400, 8 * KIB, 64 * KIB, 128 * KIB];
/** The limits on the lists of the protocols, and on the fields of a message. */
const COUNTS = [0, 8, 64, 256, 512, 1000, 1024, 32_768, 131_072];
const WIDE_NUMBERS = [...NUMBERS, 2 ** 53 - 2, 2 ** 53 - 1, 2 ** 53, 2 ** 63];
/** Each full message takes tens of milliseconds. */
const FULL_SHARE = 0.15;

/** Half of the time the limit itself, and otherwise up to three off. */
const around = (mutator: Mutator, limit: number): number =>
  Math.max(limit + (mutator.chance(0.5) ? 0 : mutator.pick([-3, -2, -1, -1, 1, 1, 2])), 0);

/** What `encode` gives for the padding with which that is `size` bytes long. */
export function paddedTo(size: number, encode: (padding: number) => Uint8Array): Uint8Array {
  // From 2 MiB on, the lengths inside a message take no further bytes.
  const trial = 2 * KIB * KIB;
  return encode(Math.max(size - (encode(trial).length - trial), 0));
}

/** Each field of a decoded message at any depth, also those that are not set, and each item of its lists. */
function placesIn(holder: object): { holder: object; key: string }[] {
  const keys = [];
  if (Array.isArray(holder)) keys.push(...Object.keys(holder).slice(0, 2));
  else for (const key in holder) keys.push(key);
  return keys.flatMap((key) => {
    const value = holder[key];
    if (
      value === null ||
      value === undefined ||
      typeof value === "function" ||
      (value.length === 0 && Array.isArray(value))
    )
      return [];
    const place = { holder, key };
    if (Array.isArray(value)) return [place, ...placesIn(value)];
    return value.constructor.encode ? placesIn(value) : [place];
  });
}

/** `bytes`, which are a message of `type`, with one field or list of an extreme size, or one number that is extreme. */
export function extremeProtobuf(mutator: Mutator, type, bytes: Uint8Array, maxBytes = MESSAGE_BYTES): Uint8Array {
  const message = type.decode(bytes);
  const encode = () => type.encode(message).finish();
  const isFull = mutator.chance(FULL_SHARE);
  const places = placesIn(message);
  const sized = places.filter(({ holder, key }) => holder[key].length !== undefined);
  if (places.length === 0) return bytes;
  const { holder, key } = mutator.pick(isFull && sized.length > 0 ? sized : places);
  const value = holder[key];
  if (Array.isArray(value)) {
    const [first] = value;
    const emptied = first instanceof Uint8Array ? new Uint8Array() : first.constructor.encode ? {} : 0;
    const item = holder.constructor.encode({ [key]: [mutator.chance(0.5) ? first : emptied] }).finish();
    const most = Math.floor((maxBytes - bytes.length - 16) / item.length);
    const count = isFull ? most : Math.min(around(mutator, mutator.pick(COUNTS)), most);
    // The encoder copies `$unknowns` as they are, which spares it millions of objects.
    Object.assign(holder, { [key]: [], $unknowns: [Buffer.alloc(count * item.length, item)] });
  } else if (typeof value === "string" || value instanceof Uint8Array) {
    const resized = (size: number) => {
      holder[key] = typeof value === "string" ? "x".repeat(size) : Buffer.concat([value], size);
      return encode();
    };
    return isFull ? paddedTo(around(mutator, maxBytes), resized) : resized(around(mutator, mutator.pick(SIZES)));
  } else {
    holder[key] = typeof value === "boolean" ? !value : mutator.pick(WIDE_NUMBERS);
  }
  return encode();
}

/** It writes floats in four bytes and a node in eight, so a record can grow as it is passed on. */
const packr = new Packr({ useRecords: false, variableMapSize: true, useFloat32: 1 });

/** `bytes`, which are a record of ports, with further values of an extreme size, count or depth. */
export function extremeRecord(mutator: Mutator, bytes: Uint8Array): Uint8Array {
  const record = packr.unpack(bytes);
  const plus = (values: unknown[]) => Buffer.from(packr.pack(record.concat(values)));
  if (mutator.chance(FULL_SHARE)) {
    const fill = mutator.pick([
      Buffer.alloc,
      (size) => "x".repeat(size),
      (size) => ({ "~": ["bigint", "f".repeat(size)] }),
    ]);
    const floats = mutator.some(3, () => 0.5);
    return paddedTo(around(mutator, MESSAGE_BYTES), (size) => plus([...floats, fill(size)]));
  }
  const nested = (depth: number) => (depth === 0 ? 0 : [nested(depth - 1)]);
  const kinds = [
    () => Array(around(mutator, 10_000 + 2 - record.length)).fill(0),
    () => [nested(around(mutator, 100))],
    () => ["x".repeat(around(mutator, mutator.pick([...SIZES, 4000])))],
    () => [Array(around(mutator, mutator.chance(0.1) ? 2_000_000 : mutator.pick(COUNTS))).fill(0)],
  ];
  return plus(mutator.pick(kinds)());
}
