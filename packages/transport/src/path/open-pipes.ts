import { type Deferred, deferred } from "@ariba/core";
import type { Pipe } from "../pipe.ts";

/**
 * A stranger is an accepted pipe that is not through its handshake. Beyond this many, the origin that has the most loses
 * its oldest, so that a crowd cannot lock members out.
 */
const MAX_STRANGERS = 1024;

export interface PendingHandshake {
  readonly since: number;
  /** The node that must be at the other end, or else the address that it was dialled from. */
  readonly other: string;
  /** On a circuit, the round trip of its first hop. */
  readonly rttMs: number | undefined;
}

/** Every pipe that a node has open, so that none outlives it, and the handshakes that are under way on them. */
export class OpenPipes {
  readonly #open = new Set<Pipe>();
  /** By origin, oldest first. */
  readonly #strangers = new Map<string, Set<Pipe>>();
  /** Oldest first. */
  readonly #handshakes = new Set<PendingHandshake>();
  #strangerCount = 0;
  #empty: Deferred<void> | undefined;

  add(pipe: Pipe): void {
    if (pipe.isClosed) return;
    this.#open.add(pipe);
    pipe.onClose(() => {
      this.#open.delete(pipe);
      if (this.#open.size === 0) this.#empty?.resolve();
    });
  }

  /** Lists `handshake` until `outcome` settles. */
  track<T>(handshake: PendingHandshake, outcome: Promise<T>): Promise<T> {
    this.#handshakes.add(handshake);
    return outcome.finally(() => this.#handshakes.delete(handshake));
  }

  /** The oldest handshake with `node`, or with a stranger at `addr`. */
  handshakeWith(node: string, addr?: string): PendingHandshake | undefined {
    for (const handshake of this.#handshakes)
      if (handshake.other === node || handshake.other === addr) return handshake;
    return undefined;
  }

  /** Counts `pipe` as a stranger until `handshake` settles. */
  async screen(pipe: Pipe, origin: string, handshake: Promise<unknown>): Promise<void> {
    this.#strangers.set(origin, (this.#strangers.get(origin) ?? new Set<Pipe>()).add(pipe));
    if (++this.#strangerCount > MAX_STRANGERS) this.#evict();
    try {
      await handshake;
    } finally {
      this.#forget(pipe, origin);
    }
  }

  /** Resolves when all have closed. */
  allClosed(): Promise<void> {
    this.#empty ??= deferred();
    return this.#open.size === 0 ? Promise.resolve() : this.#empty.promise;
  }

  destroyAll(): void {
    for (const pipe of this.#open) pipe.destroy();
  }

  #evict(): void {
    const [origin, crowd] = [...this.#strangers].reduce((most, next) => (next[1].size > most[1].size ? next : most));
    const oldest = crowd.values().next().value as Pipe;
    this.#forget(oldest, origin);
    oldest.destroy();
  }

  #forget(pipe: Pipe, origin: string): void {
    const crowd = this.#strangers.get(origin);
    if (crowd?.delete(pipe)) this.#strangerCount--;
    if (crowd?.size === 0) this.#strangers.delete(origin);
  }
}
