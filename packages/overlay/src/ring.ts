import { ID_BYTES, type NodeID } from "@ariba/core";

// Ids as positions on a ring, and the distances between them.

export const RING_BITS = BigInt(8 * ID_BYTES);
const RING_MASK = (1n << RING_BITS) - 1n;

export const numberOf = (id: NodeID): bigint => BigInt(`0x${id}`);
export const idOf = (position: bigint): NodeID => position.toString(16).padStart(2 * ID_BYTES, "0") as NodeID;

/** How far it is from one position to another, going up and wrapping round. */
export const arc = (from: bigint, to: bigint): bigint => (to - from) & RING_MASK;
export const clockwise = (from: NodeID, to: NodeID): bigint => arc(numberOf(from), numberOf(to));
export const advance = (from: NodeID, distance: bigint): NodeID => idOf((numberOf(from) + distance) & RING_MASK);

/** Node ids in a circle. They all have the same number of hex digits, so they sort as text. */
export class Ring {
  readonly #ids: NodeID[] = [];

  get size(): number {
    return this.#ids.length;
  }

  add(id: NodeID): void {
    const index = this.#indexOf(id);
    if (this.#ids[index] !== id) this.#ids.splice(index, 0, id);
  }

  delete(id: NodeID): void {
    const index = this.#indexOf(id);
    if (this.#ids[index] === id) this.#ids.splice(index, 1);
  }

  /** Once round the ring, starting with the first id at or after `key`. */
  *from(key: NodeID): Generator<NodeID> {
    const start = this.#indexOf(key);
    for (let step = 0; step < this.size; step++) yield this.#ids[(start + step) % this.size] as NodeID;
  }

  /** Once round the ring backwards, starting with the last id before `key`. */
  *before(key: NodeID): Generator<NodeID> {
    const start = this.#indexOf(key) + this.size;
    for (let step = 1; step <= this.size; step++) yield this.#ids[(start - step) % this.size] as NodeID;
  }

  #indexOf(key: NodeID): number {
    let low = 0;
    let high = this.#ids.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#ids[middle] as NodeID) < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The `count` items at the least distance, the nearest first. For a small count it is cheaper than sorting. */
export function nearest<Item>(items: Iterable<Item>, count: number, distanceOf: (item: Item) => bigint): Item[] {
  const best: { item: Item; distance: bigint }[] = [];
  for (const item of items) {
    const distance = distanceOf(item);
    let place = best.length;
    while (place > 0 && distance < (best[place - 1] as { distance: bigint }).distance) place--;
    if (place === count) continue;
    best.splice(place, 0, { item, distance });
    if (best.length > count) best.pop();
  }
  return best.map(({ item }) => item);
}
