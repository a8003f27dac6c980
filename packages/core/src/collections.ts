import type { Random } from "./environment.ts";

/** A first-in, first-out list. `Array.shift` moves every element of a long array; this does not. */
export class Queue<T> {
  #items: (T | undefined)[] = [];
  #head = 0;

  get length(): number {
    return this.#items.length - this.#head;
  }

  push(item: T): void {
    this.#items.push(item);
  }

  /** The item `index` places from the front. */
  at(index: number): T | undefined {
    return this.#items[this.#head + index];
  }

  shift(): T | undefined {
    if (this.length === 0) return undefined;
    const item = this.#items[this.#head];
    this.#items[this.#head++] = undefined;
    if (this.length === 0) this.clear();
    else if (this.#head >= 1024 && this.#head >= this.length) {
      this.#items = this.#items.slice(this.#head);
      this.#head = 0;
    }
    return item;
  }

  clear(): void {
    this.#items = [];
    this.#head = 0;
  }
}

/** Drops the entries that were added first, until `map` has at most `max`. */
export function keepNewest<Key>(map: Map<Key, unknown>, max: number): void {
  for (const oldest of map.keys()) {
    if (map.size <= max) return;
    map.delete(oldest);
  }
}

/** Makes this the newest entry of `map`, also if its key was there already, and drops the oldest beyond `max`. */
export function remember<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, max: number): void {
  map.delete(key);
  map.set(key, value);
  keepNewest(map, max);
}

/**
 * At most `max` of `items`, in their order. Each has the same chance, so if a list is cut again and again, no item is
 * left out for ever.
 */
export function sample<T>(items: readonly T[], max: number, random: Random): T[] {
  if (items.length <= max) return [...items];
  let taken = 0;
  return items.filter((_, index) => {
    const isTaken = random.fraction() * (items.length - index) < max - taken;
    if (isTaken) taken++;
    return isTaken;
  });
}

/** One of `items`, at random. Undefined if there are none. */
export function pick<T>(items: readonly T[], random: Random): T | undefined {
  return items[Math.floor(random.fraction() * items.length)];
}
