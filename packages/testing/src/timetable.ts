import { Queue } from "@ariba/core";

export interface Happening {
  /** Once false, it stays so, and the happening is dropped. */
  readonly isLive: boolean;
  run(): void;
}

const CHILDREN = 4;
const FIRST_CAPACITY = 64;

/**
 * What is to happen, in order of time, and of arrival where that is equal. It holds every timer and packet of a
 * network, so unlike an `Agenda` it keeps its keys side by side in memory, and leaves cancelled entries for later.
 */
export class Timetable {
  /** Most happenings are for the present instant, and those need no sorting. */
  readonly #immediate = new Queue<Happening>();
  readonly #heap: Happening[] = [];
  /** For each place in the heap, the time and then the serial number. */
  #keys = new Float64Array(2 * FIRST_CAPACITY);
  #serial = 0;
  #sweepAt = FIRST_CAPACITY;

  /** After all else that is due now. The time must not move on before it was taken. */
  addNow(happening: Happening): void {
    this.#immediate.push(happening);
  }

  addLater(dueAt: number, happening: Happening): void {
    if (this.#heap.length >= this.#sweepAt) this.#sweep();
    this.#rise(this.#heap.length, dueAt, this.#serial++, happening);
  }

  /** When the next one is due, or Infinity if none is left. */
  nextAt(now: number): number {
    while (this.#immediate.at(0)?.isLive === false) this.#immediate.shift();
    const isImmediate = this.#immediate.length > 0;
    while (this.#heap.length > 0) {
      const dueAt = this.#keys[0] as number;
      if (isImmediate && dueAt > now) break;
      if (this.#heap[0]?.isLive) return dueAt;
      this.#pop();
    }
    return isImmediate ? now : Infinity;
  }

  /** Takes the one that `nextAt` has just found, once the time has come. */
  take(now: number): Happening {
    return this.#heap.length > 0 && this.#keys[0] === now ? this.#pop() : (this.#immediate.shift() as Happening);
  }

  #pop(): Happening {
    const heap = this.#heap;
    const keys = this.#keys;
    const first = heap[0] as Happening;
    const last = heap.pop() as Happening;
    const size = heap.length;
    if (size === 0) return first;
    // The last one nearly always belongs at the bottom, so the hole sinks all the way, and it rises from there.
    let hole = 0;
    for (let child = 1; child < size; child = CHILDREN * hole + 1) {
      const end = Math.min(child + CHILDREN, size);
      for (let other = child + 1; other < end; other++) {
        if (this.#isBefore(other, keys[2 * child] as number, keys[2 * child + 1] as number)) child = other;
      }
      this.#move(child, hole);
      hole = child;
    }
    this.#rise(hole, keys[2 * size] as number, keys[2 * size + 1] as number, last);
    return first;
  }

  #rise(from: number, dueAt: number, serial: number, happening: Happening): void {
    let hole = from;
    while (hole > 0) {
      const parent = Math.floor((hole - 1) / CHILDREN);
      if (this.#isBefore(parent, dueAt, serial)) break;
      this.#move(parent, hole);
      hole = parent;
    }
    this.#heap[hole] = happening;
    this.#keys[2 * hole] = dueAt;
    this.#keys[2 * hole + 1] = serial;
  }

  #isBefore(place: number, dueAt: number, serial: number): boolean {
    const own = this.#keys[2 * place] as number;
    return own < dueAt || (own === dueAt && (this.#keys[2 * place + 1] as number) < serial);
  }

  #move(from: number, to: number): void {
    this.#heap[to] = this.#heap[from] as Happening;
    this.#keys[2 * to] = this.#keys[2 * from] as number;
    this.#keys[2 * to + 1] = this.#keys[2 * from + 1] as number;
  }

  /** Drops the dead, and makes room for as many again as are left. */
  #sweep(): void {
    const heap = this.#heap;
    let size = 0;
    for (let place = 0; place < heap.length; place++) {
      const happening = heap[place] as Happening;
      if (!happening.isLive) continue;
      this.#rise(size++, this.#keys[2 * place] as number, this.#keys[2 * place + 1] as number, happening);
    }
    heap.length = size;
    this.#sweepAt = 2 * size + FIRST_CAPACITY;
    if (2 * this.#sweepAt <= this.#keys.length) return;
    const keys = new Float64Array(4 * this.#sweepAt);
    keys.set(this.#keys);
    this.#keys = keys;
  }
}
