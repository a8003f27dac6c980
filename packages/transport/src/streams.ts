import type { Duplex } from "node:stream";
import { type Deferred, deferred } from "@ariba/core";

/** Beyond this, the oldest gives way, so that silent clients cannot lock members out. */
const MAX_STRANGERS = 1024;

/** Every stream that a node has open, so that none outlives it. */
export class Streams {
  readonly #open = new Set<Duplex>();
  /** Accepted, and not through the handshake yet. Oldest first. */
  readonly #strangers = new Set<Duplex>();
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
  async screen(duplex: Duplex, handshake: Promise<unknown>): Promise<void> {
    this.#strangers.add(duplex);
    for (const oldest of this.#strangers) {
      if (this.#strangers.size <= MAX_STRANGERS) break;
      this.#strangers.delete(oldest);
      oldest.destroy();
    }
    try {
      await handshake;
    } finally {
      this.#strangers.delete(duplex);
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
}
