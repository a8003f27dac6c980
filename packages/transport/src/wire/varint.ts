import { violation } from "./control.ts";

// Unsigned LEB128, as in protobuf: seven bits a byte, the lowest first, and the top bit set on all but the last byte.

export const MAX_VARINT_BYTES = 5;

/** Writes `value`, which is below 2^32, and returns the offset after it. */
export function writeVarint(target: Uint8Array, offset: number, value: number): number {
  let at = offset;
  let rest = value;
  for (; rest > 127; rest >>>= 7) target[at++] = (rest & 127) | 128;
  target[at] = rest;
  return at + 1;
}

/** Reads varints a byte at a time, since a read can end anywhere. */
export class VarintReader {
  #value = 0;
  #scale = 1;

  /** The value if `byte` completes one, else -1. */
  push(byte: number): number {
    if (byte < 128 && this.#scale === 1) return byte;
    const value = this.#value + (byte & 127) * this.#scale;
    if (byte < 128) {
      this.#value = 0;
      this.#scale = 1;
      return value;
    }
    if (this.#scale === 2 ** 28) throw violation("a length of more than five bytes");
    this.#value = value;
    this.#scale *= 128;
    return -1;
  }
}
