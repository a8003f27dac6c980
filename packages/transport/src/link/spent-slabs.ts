import { Queue } from "@ariba/core";

/** Smaller slabs cost little to make. Larger ones are rare, and too much to hold on to. */
const [MIN_BYTES, MAX_BYTES] = [32 * 1024, 256 * 1024];
/** As many of 64 KiB as a full window and a full outbox take. */
const MAX_SLABS = 80;

/**
 * The slabs of one busy link that are on their way to the receiver, to be written over once it has consumed them. Fresh
 * memory costs page faults, and a full garbage collection for every 64 MB. Links share none, so that a receiver which
 * confirms bytes before it has them can only be sent what was meant for it anyway.
 */
export class SpentSlabs {
  readonly #slabs = new Queue<{ slab: Buffer; end: number }>();
  /** Up to which position of the link's stream the bytes are of no more use. */
  consumed = 0;

  /** `end` is the position after the slab's last byte. */
  add(slab: Buffer, end: number): void {
    const isWorthIt = slab.length >= MIN_BYTES && slab.length <= MAX_BYTES;
    if (isWorthIt && this.#slabs.length < MAX_SLABS) this.#slabs.push({ slab, end });
  }

  take(size: number): Buffer | undefined {
    if ((this.#slabs.at(0)?.end ?? Infinity) > this.consumed) return undefined;
    const { slab } = this.#slabs.shift() as { slab: Buffer };
    return slab.length >= size ? slab : undefined;
  }
}
