import { type Deferred, deferred } from "@ariba/core";
import type { NetworkEnvironment } from "../network-environment.ts";
import type { Pipe } from "../pipe.ts";
import { Admission } from "./admission.ts";

export interface PendingHandshake {
  readonly since: number;
  /** The node that must be at the other end, or else the address that it was dialled from. */
  readonly other: string;
  /** On a circuit, the round trip of its first hop. */
  readonly rttMs: number | undefined;
}

/** Every pipe that a node has open, so that none outlives it, and the handshakes that are under way on them. */
export class OpenPipes {
  readonly admission: Admission;
  readonly #open = new Set<Pipe>();
  /** By their `other`, oldest first. */
  readonly #handshakes = new Map<string, Set<PendingHandshake>>();
  #empty: Deferred<void> | undefined;

  constructor({ clock, maxDescriptors }: Pick<NetworkEnvironment, "clock" | "maxDescriptors">) {
    this.admission = new Admission(clock, () => (maxDescriptors?.() ?? Infinity) - this.#open.size);
  }

  add(pipe: Pipe): void {
    if (pipe.isClosed) return;
    this.#open.add(pipe);
    pipe.onClose(() => {
      this.#open.delete(pipe);
      this.admission.leave(pipe);
      if (this.#open.size === 0) this.#empty?.resolve();
    });
  }

  /** Lists `handshake` until `outcome` settles. */
  track<T>(handshake: PendingHandshake, outcome: Promise<T>): Promise<T> {
    const alike = this.#handshakes.get(handshake.other) ?? new Set();
    this.#handshakes.set(handshake.other, alike.add(handshake));
    return outcome.finally(() => {
      alike.delete(handshake);
      if (alike.size === 0) this.#handshakes.delete(handshake.other);
    });
  }

  /** The oldest handshake with `node`, or with a stranger at `addr`. */
  handshakeWith(node: string, addr?: string): PendingHandshake | undefined {
    const [known] = this.#handshakes.get(node) ?? [];
    const [stranger] = (addr !== undefined && this.#handshakes.get(addr)) || [];
    return stranger && stranger.since < (known?.since ?? Infinity) ? stranger : known;
  }

  /** Resolves when all have closed. */
  allClosed(): Promise<void> {
    this.#empty ??= deferred();
    return this.#open.size === 0 ? Promise.resolve() : this.#empty.promise;
  }

  destroyAll(): void {
    for (const pipe of this.#open) pipe.destroy();
  }
}
