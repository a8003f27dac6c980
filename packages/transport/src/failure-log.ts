import type { AribaError, Clock } from "@ariba/core";

/** How often one thing has failed, and how it did last. */
export type Logged<Details> = Details & { readonly error: AribaError; readonly at: number; readonly count: number };

const KEPT_FAILURES = 32;

/**
 * Recent failures, kept for `inspect`. A repeat is counted, and takes no room. When the log is full, the largest group
 * loses its oldest entry, so that a flood of one kind cannot push out the others.
 */
export class FailureLog<Details extends object> {
  readonly #clock: Clock;
  readonly #groupOf: (entry: Logged<Details>) => unknown;
  /** Oldest first. */
  readonly #entries = new Map<string, Logged<Details>>();

  constructor(clock: Clock, groupOf: (entry: Logged<Details>) => unknown) {
    this.#clock = clock;
    this.#groupOf = groupOf;
  }

  /** Failures with the same `key` are repeats of each other. */
  add(key: string, details: Details, error: AribaError): void {
    const count = (this.#entries.get(key)?.count ?? 0) + 1;
    this.#entries.delete(key);
    this.#entries.set(key, { ...details, error, at: this.#clock.now(), count });
    if (this.#entries.size > KEPT_FAILURES) this.#evict();
  }

  /** The one that failed longest ago comes first. */
  all(): Logged<Details>[] {
    return [...this.#entries.values()];
  }

  #evict(): void {
    const groups = new Map<unknown, { oldest: string; size: number }>();
    for (const [key, entry] of this.#entries) {
      const name = this.#groupOf(entry);
      const group = groups.get(name) ?? { oldest: key, size: 0 };
      group.size++;
      groups.set(name, group);
    }
    const largest = [...groups.values()].reduce((most, next) => (next.size > most.size ? next : most));
    this.#entries.delete(largest.oldest);
  }
}
