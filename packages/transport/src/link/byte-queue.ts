import { Queue } from "@ariba/core";
import { MAX_VARINT_BYTES, writeVarint } from "../wire/varint.ts";

const NO_SLAB = Buffer.alloc(0);
const FIRST_SLAB_BYTES = 256;
const MAX_SLAB_BYTES = 64 * 1024;

/**
 * Bytes in order. Small writes are packed into slabs, so that they cost no object each. A slab is never written
 * over, so whatever `peek` returned stays valid.
 */
export class ByteQueue {
  readonly #sealed = new Queue<Uint8Array>();
  /** How much of the first sealed segment was taken. */
  #skip = 0;
  /** Holds the newest bytes, from `#start` to `#end`. */
  #slab: Buffer = NO_SLAB;
  #start = 0;
  #end = 0;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Adds `size` as a varint, and makes room for that many bytes if they are going to be copied in. */
  addLength(size: number, roomAfter: number): void {
    this.#reserve(MAX_VARINT_BYTES + roomAfter);
    this.#grow(writeVarint(this.#slab, this.#end, size) - this.#end);
  }

  addCopy(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#slab.set(bytes, this.#end);
    this.#grow(bytes.length);
  }

  addText(text: string, size: number): void {
    this.#reserve(size);
    this.#grow(this.#slab.write(text, this.#end, size));
  }

  /** Adds bytes that will never change, without a copy. */
  addShared(bytes: Uint8Array): void {
    this.#seal();
    this.#sealed.push(bytes);
    this.#length += bytes.length;
  }

  /** The first bytes, at most `max` and as many as lie together. They stay in the queue. */
  peek(max: number): Uint8Array | undefined {
    if (this.#sealed.length === 0) this.#seal();
    const first = this.#sealed.at(0);
    if (!first || (this.#skip === 0 && first.length <= max)) return first;
    return first.subarray(this.#skip, Math.min(this.#skip + max, first.length));
  }

  /** Removes bytes that `peek` returned. */
  skip(size: number): void {
    this.#length -= size;
    this.#skip += size;
    if (this.#skip !== this.#sealed.at(0)?.length) return;
    this.#sealed.shift();
    this.#skip = 0;
  }

  /** Forgets all bytes and lets go of their memory. */
  clear(): void {
    this.#sealed.clear();
    this.#slab = NO_SLAB;
    this.#skip = this.#start = this.#end = this.#length = 0;
  }

  #grow(size: number): void {
    this.#end += size;
    this.#length += size;
  }

  #reserve(size: number): void {
    if (size <= this.#slab.length - this.#end) return;
    this.#seal();
    // Slabs double, so a quiet link holds little and a busy one allocates seldom.
    const usual = Math.min(Math.max(2 * this.#slab.length, FIRST_SLAB_BYTES), MAX_SLAB_BYTES);
    this.#slab = Buffer.allocUnsafe(2 * size > usual ? size : usual);
    this.#start = this.#end = 0;
  }

  #seal(): void {
    if (this.#end === this.#start) return;
    this.#sealed.push(this.#slab.subarray(this.#start, this.#end));
    this.#start = this.#end;
  }
}
