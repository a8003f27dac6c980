import { AribaError, invalidArgument } from "./errors.ts";
import { quote } from "./text.ts";

/** Marks a buffer as shared and returns its bytes. For code that keeps them without a copy. */
export let share: (buffer: SharedBuffer) => Uint8Array;

/**
 * Bytes that are passed around without copies. A buffer is writable until it is shared, that is sliced, put into a
 * `Message` or sent.
 *
 * @example
 * const buffer = SharedBuffer.alloc(4);
 * buffer.mutableData().set([1, 2, 3, 4]);
 * node.sendMessage(buffer, link);
 */
export class SharedBuffer {
  readonly #bytes: Uint8Array;
  #shared = false;

  static {
    share = (buffer) => {
      buffer.#shared = true;
      return buffer.#bytes;
    };
  }

  private constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** A new buffer of `size` zeros. */
  static alloc(size: number): SharedBuffer {
    checkRange("The size of a buffer", size, Number.MAX_SAFE_INTEGER);
    try {
      return new SharedBuffer(new Uint8Array(size));
    } catch (cause) {
      throw new AribaError("INVALID_ARGUMENT", `The size of a buffer cannot be as much as ${size} here.`, { cause });
    }
  }

  /** Takes `bytes` over without a copy. From then on, change them only through `mutableData`. */
  static adopt(bytes: Uint8Array): SharedBuffer {
    if (!(bytes instanceof Uint8Array)) throw invalidArgument(`adopt takes a Uint8Array, but got ${quote(bytes)}.`);
    return new SharedBuffer(bytes);
  }

  /** A view of `size` bytes from `index`, by default up to the end. Both buffers are shared afterwards. */
  slice(index: number, size: number = this.#bytes.length - index): SharedBuffer {
    checkRange("The index of a slice", index, this.#bytes.length);
    checkRange("The size of this slice", size, this.#bytes.length - index);
    const view = new SharedBuffer(share(this).subarray(index, index + size));
    view.#shared = true;
    return view;
  }

  size(): number {
    return this.#bytes.length;
  }

  /** @internal Without this, `console.log` shows an empty object. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `SharedBuffer(${this.#bytes.length} bytes)`;
  }

  /** The bytes, for reading only. */
  data(): Uint8Array {
    return this.#bytes;
  }

  /** The bytes, for writing. Throws `BUFFER_SHARED` once the buffer is shared. */
  mutableData(): Uint8Array {
    if (this.#shared) {
      throw new AribaError(
        "BUFFER_SHARED",
        "This buffer was sliced, put into a message or sent, so it can no longer change. Write to a new one.",
      );
    }
    return this.#bytes;
  }
}

function checkRange(what: string, value: number, max: number): void {
  if (Number.isInteger(value) && value >= 0 && value <= max) return;
  throw invalidArgument(`${what} must be a whole number from 0 to ${max}, but is ${quote(value)}.`);
}
