import type { Duplex } from "node:stream";
import { type Deferred, deferred } from "@ariba/core";

/** Beyond this, the oldest from the origin with the most gives way, so that a crowd cannot lock members out. */
const MAX_STRANGERS = 1024;

/** Every stream that a node has open, so that none outlives it. */
export class Streams {
  readonly #open = new Set<Duplex>();
  /** Accepted, and not through the handshake yet. By origin, oldest first. */
  readonly #strangers = new Map<string, Set<Duplex>>();
  #strangerCount = 0;
  #empty: Deferred<void> | undefined;

  add(duplex: Duplex): void {
    if (duplex.destroyed) return;
    this.#open.add(duplex);
    duplex.once("close", () => {
      this.#open.delete(duplex);
      if (this.#open.size === 0) this.#empty?.resolve();
    });
  }

  /** Counts `duplex` as a stranger until `handshake` settles. */
  async screen(duplex: Duplex, origin: string, handshake: Promise<unknown>): Promise<void> {
    this.#strangers.set(origin, (this.#strangers.get(origin) ?? new Set<Duplex>()).add(duplex));
    if (++this.#strangerCount > MAX_STRANGERS) this.#evict();
    try {
      await handshake;
    } finally {
      this.#forget(duplex, origin);
    }
  }

  /** Resolves when all have closed. */
  allClosed(): Promise<void> {
    this.#empty ??= deferred();
    return this.#open.size === 0 ? Promise.resolve() : this.#empty.promise;
  }

  destroyAll(): void {
    for (const duplex of this.#open) duplex.destroy();
  }

  #evict(): void {
    const [origin, crowd] = [...this.#strangers].reduce((most, next) => (next[1].size > most[1].size ? next : most));
    const oldest = crowd.values().next().value as Duplex;
    this.#forget(oldest, origin);
    oldest.destroy();
  }

  #forget(duplex: Duplex, origin: string): void {
    const crowd = this.#strangers.get(origin);
    if (crowd?.delete(duplex)) this.#strangerCount--;
    if (crowd?.size === 0) this.#strangers.delete(origin);
  }
}
