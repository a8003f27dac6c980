import { invalid } from "./arguments.ts";
import { SeededRandom } from "./seeded-random.ts";

const INDEX_BYTES = 4;
const MAX_FAULTS = 100;
/** A prime, so that content which is shifted by a power of two does not match. */
const PERIOD = 65_521;
const NOISE = new SeededRandom("counted stream").bytes(PERIOD);
const NOISE_TWICE = Buffer.concat([NOISE, NOISE]);

/** One period of what follows the index. It depends on the size too, which gives away a message that was cut short. */
function contentOf(index: number, size: number): Buffer {
  const start = (index * 7919 + size * 31) % PERIOD;
  return NOISE_TWICE.subarray(start, start + Math.min(size - INDEX_BYTES, PERIOD));
}

/** Message number `index` of a counted stream, which starts at 0. A {@link CountedStream} checks all its bytes. */
export function numbered(index: number, size = 8): Uint8Array {
  if (index >>> 0 !== index) throw invalid("index", "a whole number from 0 to 2^32 - 1", index);
  if (!Number.isInteger(size) || size < INDEX_BYTES) throw invalid("size", `a whole number from ${INDEX_BYTES}`, size);
  const message = Buffer.allocUnsafe(size);
  message.writeUInt32BE(index);
  return size > INDEX_BYTES ? message.fill(contentOf(index, size), INDEX_BYTES) : message;
}

/** The index of a message, unless it is damaged. */
function indexOf(bytes: Uint8Array): number | undefined {
  if (bytes.length < INDEX_BYTES) return undefined;
  const index = Buffer.from(bytes.buffer, bytes.byteOffset, INDEX_BYTES).readUInt32BE();
  const content = contentOf(index, bytes.length);
  for (let at = INDEX_BYTES; at < bytes.length; at += PERIOD) {
    const size = Math.min(PERIOD, bytes.length - at);
    if (content.compare(bytes, at, at + size, 0, size) !== 0) return undefined;
  }
  return index;
}

/**
 * The receiving end of `numbered(0)`, `numbered(1)` and so on. A missing tail is no fault: check `count` for that.
 *
 * @example
 * const stream = new CountedStream();
 * stream.take(numbered(0));
 * stream.take(numbered(2));
 * stream.faults; // ["gap: expected message 1, got 2"]
 */
export class CountedStream {
  /** The first 100 gaps, repeats, reorders and damaged messages. */
  readonly faults: string[] = [];
  /** How many messages it took, faulty ones too. */
  count = 0;
  bytes = 0;
  readonly #gaps: { readonly from: number; readonly to: number }[] = [];
  readonly #late = new Set<number>();
  #expected = 0;

  /** Takes one whole message. */
  take(bytes: Uint8Array): void {
    if (!(bytes instanceof Uint8Array)) throw invalid("A message", "a Uint8Array", bytes);
    this.count++;
    this.bytes += bytes.length;
    const index = indexOf(bytes);
    if (index !== this.#expected && this.faults.length < MAX_FAULTS) this.faults.push(this.#judge(index, bytes.length));
    this.#expected = Math.max(this.#expected, (index ?? this.#expected) + 1);
  }

  #judge(index: number | undefined, size: number): string {
    const expected = `expected message ${this.#expected}`;
    if (index === undefined) return `damaged: ${expected}, got ${size} bytes that are no numbered message`;
    if (index > this.#expected) {
      this.#gaps.push({ from: this.#expected, to: index });
      return `gap: ${expected}, got ${index}`;
    }
    const wasMissing = !this.#late.has(index) && this.#gaps.some(({ from, to }) => from <= index && index < to);
    this.#late.add(index);
    return `${wasMissing ? "reorder" : "repeat"}: ${expected}, got ${index}`;
  }
}
