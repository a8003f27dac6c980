import { Queue } from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import { MAX_VARINT_BYTES, writeVarint } from "../wire/frames.ts";

const NO_SLAB = new Uint8Array(0);
const FIRST_SLAB_BYTES = 256;
const MAX_SLAB_BYTES = 64 * 1024;
/** With less than this on its way, a link is not busy, and keeps no slabs from when it was. */
const TRICKLE_BYTES = 16 * 1024;
/** The sizes of slab that are reused. Smaller ones cost little to make. Larger ones are rare, and too much to hold on to. */
const [MIN_REUSED_BYTES, MAX_REUSED_BYTES] = [32 * 1024, 256 * 1024];
/** As many slabs of 64 KiB as a full window and a full outbox take. */
const MAX_REUSED_SLABS = 80;

/**
 * Bytes in order. Small writes are packed into slabs, so that they cost no object each. Whatever `peek` returned
 * stays valid until `reuseUpTo` has passed it.
 */
export class ByteQueue {
  readonly #memory: Memory;
  readonly #sealed = new Queue<Uint8Array>();
  /** How much of the first sealed segment was taken. */
  #skip = 0;
  /** Holds the newest bytes, from `#start` to `#end`. */
  #slab: Uint8Array = NO_SLAB;
  #start = 0;
  #end = 0;
  /** How many bytes were ever added, how many of them are gone, and how many were by the last `clear`. */
  #added = 0;
  #removed = 0;
  #cleared = 0;
  #firstSlabBytes = FIRST_SLAB_BYTES;
  #spent: SpentSlabs | undefined;

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  get length(): number {
    return this.#added - this.#removed;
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
    this.#grow(this.#memory.writeUtf8(text, this.#slab, this.#end, size));
  }

  /** Adds bytes that will never change, without a copy. */
  addShared(bytes: Uint8Array): void {
    this.#seal();
    this.#sealed.push(bytes);
    this.#added += bytes.length;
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
    this.#removed += size;
    this.#skip += size;
    if (this.#skip !== this.#sealed.at(0)?.length) return;
    this.#sealed.shift();
    this.#skip = 0;
  }

  /** Allows the memory of the first `position` bytes that were ever added to be written over. */
  reuseUpTo(position: number): void {
    this.#spent = this.#added - position < TRICKLE_BYTES ? undefined : (this.#spent ?? new SpentSlabs());
    if (this.#spent) this.#spent.consumed = position;
  }

  /** Forgets all bytes and lets go of their memory. */
  clear(): void {
    // The next burst is likely to be as large as this one, and then fits one slab and one frame.
    const burst = Math.min(this.#added - this.#cleared, MAX_SLAB_BYTES);
    if (burst > 0) this.#firstSlabBytes = Math.max(burst + MAX_VARINT_BYTES, FIRST_SLAB_BYTES);
    this.#cleared = this.#removed = this.#added;
    this.#spent = undefined;
    this.#sealed.clear();
    this.#slab = NO_SLAB;
    this.#skip = this.#start = this.#end = 0;
  }

  #grow(size: number): void {
    this.#end += size;
    this.#added += size;
  }

  #reserve(size: number): void {
    if (size <= this.#slab.length - this.#end) return;
    this.#seal();
    // Slabs double, so a quiet link holds little and a busy one allocates seldom.
    const usual = Math.min(Math.max(2 * this.#slab.length, this.#firstSlabBytes), MAX_SLAB_BYTES);
    const wanted = 2 * size > usual ? size : usual;
    this.#spent?.add(this.#slab, this.#added);
    this.#slab = this.#spent?.take(wanted) ?? this.#memory.allocate(wanted);
    this.#start = this.#end = 0;
  }

  #seal(): void {
    if (this.#end === this.#start) return;
    this.#sealed.push(this.#slab.subarray(this.#start, this.#end));
    this.#start = this.#end;
  }
}

/**
 * The slabs of one busy link that are on their way to the receiver, to be written over once it has consumed them. Fresh
 * memory costs page faults, and a full garbage collection for every 64 MB. Links share none, so that a receiver which
 * confirms bytes before it has them can only be sent what was meant for it anyway.
 */
export class SpentSlabs {
  readonly #slabs = new Queue<{ slab: Uint8Array; end: number }>();
  /** Up to which position of the link's stream the bytes are of no more use. */
  consumed = 0;

  /** `end` is the position after the slab's last byte. */
  add(slab: Uint8Array, end: number): void {
    const isWorthIt = slab.length >= MIN_REUSED_BYTES && slab.length <= MAX_REUSED_BYTES;
    if (isWorthIt && this.#slabs.length < MAX_REUSED_SLABS) this.#slabs.push({ slab, end });
  }

  take(size: number): Uint8Array | undefined {
    if ((this.#slabs.at(0)?.end ?? Infinity) > this.consumed) return undefined;
    const { slab } = this.#slabs.shift() as { slab: Uint8Array };
    return slab.length >= size ? slab : undefined;
  }
}
