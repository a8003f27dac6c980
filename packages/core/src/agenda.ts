import type { Cancellable } from "./environment.ts";

export interface Appointment {
  readonly dueAt: number;
  readonly callback: () => void;
}

interface Entry extends Appointment {
  readonly serial: number;
  /** Its place in the heap, or -1 once it is out. */
  index: number;
}

const isBefore = (a: Entry, b: Entry): boolean => a.dueAt < b.dueAt || (a.dueAt === b.dueAt && a.serial < b.serial);

/** Callbacks in order of their due time, and of their arrival where that is equal. A binary heap. */
export class Agenda {
  readonly #heap: Entry[] = [];
  #serial = 0;

  get size(): number {
    return this.#heap.length;
  }

  add(dueAt: number, callback: () => void): Cancellable {
    const entry: Entry = { dueAt, callback, serial: this.#serial++, index: this.#heap.length };
    this.#heap.push(entry);
    this.#settle(entry);
    return { cancel: () => this.#remove(entry) };
  }

  peek(): Appointment | undefined {
    return this.#heap[0];
  }

  take(): Appointment | undefined {
    const first = this.#heap[0];
    if (first) this.#remove(first);
    return first;
  }

  clear(): void {
    for (const entry of this.#heap.splice(0)) entry.index = -1;
  }

  #remove(entry: Entry): void {
    if (entry.index < 0) return;
    const last = this.#heap.pop();
    if (last && last !== entry) {
      last.index = entry.index;
      this.#heap[last.index] = last;
      this.#settle(last);
    }
    entry.index = -1;
  }

  #settle(entry: Entry): void {
    const heap = this.#heap;
    for (;;) {
      const parent = entry.index > 0 ? heap[(entry.index - 1) >> 1] : undefined;
      const left = heap[2 * entry.index + 1];
      const right = heap[2 * entry.index + 2];
      const child = left && right && isBefore(right, left) ? right : left;
      if (parent && isBefore(entry, parent)) this.#swap(entry, parent);
      else if (child && isBefore(child, entry)) this.#swap(entry, child);
      else return;
    }
  }

  #swap(a: Entry, b: Entry): void {
    [a.index, b.index] = [b.index, a.index];
    this.#heap[a.index] = a;
    this.#heap[b.index] = b;
  }
}
