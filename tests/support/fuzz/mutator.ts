import { Dice } from "../traffic/dice.ts";

const BYTES = [0, 1, 0x7f, 0x80, 0xc0, 0xff];
const SIZES = [0, 1, 8, 16, 23, 24, 25, 32, 255, 256, 1500];
export const NUMBERS = [0, 1, 2, 3, 127, 128, 255, 65535, 65536, 2 ** 20, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32];
export const ODD_NUMBERS = [-0, -1, 0.5, -(2 ** 31), 2 ** 53 - 1, 2 ** 53, 1e308, -1e308, NaN, Infinity, -Infinity];
const WORDS = [
  ...["", " ", "__proto__", "constructor", "toString", "toJSON", "length", "then", "~", "null", "true", "-1", "1e999"],
  ...["\0", "\n", "\u001b[2J", "\u202e", "\ufeff", "\ud800", "é", "e\u0301", "İ", "😀", "%s", "$&", "::", "[::1]:1"],
];

/** Turns valid inputs into ones that are nearly valid. It never changes what it is given. */
export class Mutator extends Dice {
  noise(size: number): Buffer {
    const bytes = Buffer.allocUnsafe(size);
    for (let at = 0; at < size; at++) bytes[at] = at < 32 ? this.below(256) : bytes[at - 32];
    return bytes;
  }

  some<T>(max: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.below(max + 1) }, (_, index) => make(index));
  }

  /** One change, and then each further one with a third of the chance. */
  repeatedly<T>(input: T, change: (input: T) => T): T {
    let changed = change(input);
    while (this.chance(0.3)) changed = change(changed);
    return changed;
  }

  bytes(input: Uint8Array): Buffer {
    const at = this.below(input.length);
    const end = Math.min(at + 1 + this.below(this.chance(0.8) ? 4 : input.length), input.length);
    const splice = (to, ...middle) => Buffer.concat([input.subarray(0, at), ...middle, input.subarray(to)]);
    switch (this.below(9)) {
      case 0:
      case 1:
        return splice(at + 1, Buffer.of(input[at] ^ (1 << this.below(8))));
      case 2:
        return splice(at + 1, Buffer.of(this.pick(BYTES)));
      case 3:
        return splice(at + 1, Buffer.of(input[at] + this.pick([-1, 1])));
      case 4:
        return splice(end, this.noise(end - at));
      case 5:
        return splice(at, this.chance(0.5) ? this.noise(1 + this.below(8)) : Buffer.alloc(1 + this.below(10), 0xff));
      case 6:
        return splice(at, input.subarray(this.below(end), end));
      case 7:
        return splice(end);
      default:
        return this.chance(0.7) ? splice(input.length) : Buffer.concat([input, this.noise(this.pick(SIZES))]);
    }
  }

  /** `tokens` are pieces of the text's own grammar. */
  text(input: string, tokens: readonly string[] = WORDS): string {
    const at = this.below(input.length + 1);
    const end = at + this.below(this.chance(0.8) ? 6 : input.length);
    const token = this.pick(this.chance(0.7) ? tokens : WORDS);
    const splice = (to, middle = "") => input.slice(0, at) + middle + input.slice(to);
    switch (this.below(6)) {
      case 0:
        return splice(end);
      case 1:
        return splice(end, token);
      case 2:
        return splice(at, input.slice(this.below(end), end));
      case 3:
        return input.replace(/\d+/g, (digits) => (this.chance(0.3) ? String(this.number()) : digits));
      case 4:
        // Long runs show up recursion without a limit, and patterns that backtrack.
        return splice(at, token.repeat(this.chance(0.98) ? 2 : this.pick([101, 300, 5000])));
      default:
        return splice(at, token);
    }
  }

  number(): number {
    return this.pick(this.chance(0.7) ? NUMBERS : ODD_NUMBERS);
  }

  /** Changes one place in a tree of lists and plain objects. `strangers` are further values to put there. */
  value(input: unknown, strangers: readonly unknown[] = []): unknown {
    const isList = Array.isArray(input);
    const isTree = isList || (typeof input === "object" && input && Object.getPrototypeOf(input) === Object.prototype);
    const entries = isTree ? Object.entries(input) : [];
    if (entries.length === 0 || this.chance(0.05)) return this.#replace(input, strangers);
    const at = this.below(entries.length);
    const [key, item] = entries[at];
    const change = this.below(10);
    if (change === 0) entries.splice(at, 1);
    else if (change === 1) entries[at] = [key, this.pick(entries)[1]];
    else if (change === 2)
      entries.splice(at, isList ? 0 : 1, [this.chance(0.5) ? this.pick(WORDS) : this.text(key), item]);
    else entries[at] = [key, this.value(item, strangers)];
    return isList ? entries.map(([, value]) => value) : Object.fromEntries(entries);
  }

  #replace(input: unknown, strangers: readonly unknown[]): unknown {
    if (this.chance(0.5)) {
      if (typeof input === "number") return this.number();
      if (typeof input === "string") return this.text(input);
      if (input instanceof Uint8Array) return this.chance(0.5) ? this.bytes(input) : this.noise(this.pick(SIZES));
    }
    if (strangers.length > 0 && this.chance(0.4)) return this.pick(strangers);
    if (this.chance(0.02)) return this.#overgrow(input);
    return this.pick([
      null,
      true,
      false,
      [],
      {},
      [input],
      { [this.pick(WORDS)]: input },
      this.number(),
      this.pick(WORDS),
    ]);
  }

  #overgrow(input: unknown): unknown {
    const size = this.pick([17, 65, 99, 101, 400]);
    const wrap = this.pick([(inner) => [inner], (inner) => ({ inner }), undefined]);
    return wrap ? Array.from({ length: size }).reduce(wrap, input) : Array(size).fill(input);
  }
}
