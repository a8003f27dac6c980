import { type Deferred, deferred, MAX_DELAY_MS } from "@ariba/core";

type LookUp = (name: string, signal: AbortSignal) => Promise<string[]>;

interface Lookup {
  readonly addresses: Deferred<string[]>;
  /** Aborts when the last caller has stopped waiting. */
  readonly abandoned: AbortController;
  callers: number;
}

/**
 * Runs a limited number of lookups at a time, in the order of asking, and one for each name however many ask for it.
 * Peers can name any host, and each lookup costs sockets or a thread until a name server answers.
 */
export class SharedLookups {
  readonly #limit: number;
  readonly #lookUp: LookUp;
  readonly #running = new Map<string, Lookup>();
  readonly #queued = new Map<string, Lookup>();

  constructor(limit: number, lookUp: LookUp) {
    this.#limit = limit;
    this.#lookUp = lookUp;
  }

  /** Keeps the process alive until it settles, which it does at once when `signal` aborts. */
  async lookUp(name: string, signal?: AbortSignal): Promise<string[]> {
    signal?.throwIfAborted();
    const lookup = this.#running.get(name) ?? this.#queued.get(name) ?? this.#enqueue(name);
    const aborted = deferred<never>();
    const abort = (): void => aborted.reject(signal?.reason);
    const keepAlive = setInterval(() => {}, MAX_DELAY_MS);
    signal?.addEventListener("abort", abort);
    lookup.callers++;
    try {
      return await Promise.race([lookup.addresses.promise, aborted.promise]);
    } finally {
      clearInterval(keepAlive);
      signal?.removeEventListener("abort", abort);
      if (--lookup.callers === 0) {
        if (this.#queued.get(name) === lookup) this.#queued.delete(name);
        lookup.abandoned.abort();
      }
    }
  }

  #enqueue(name: string): Lookup {
    const lookup: Lookup = { addresses: deferred(), abandoned: new AbortController(), callers: 0 };
    this.#queued.set(name, lookup);
    this.#startQueued();
    return lookup;
  }

  #startQueued(): void {
    for (const [name, lookup] of this.#queued) {
      if (this.#running.size >= this.#limit) return;
      this.#queued.delete(name);
      this.#running.set(name, lookup);
      this.#lookUp(name, lookup.abandoned.signal)
        .finally(() => {
          this.#running.delete(name);
          this.#startQueued();
        })
        .then(lookup.addresses.resolve, lookup.addresses.reject);
    }
  }
}
