import { AribaError, type NodeID, Queue } from "@ariba/core";
import { MAX_RUNNING_CALLS, MAX_WAITING_BYTES, MAX_WAITING_CALLS } from "./limits.ts";

/** Runs a bounded number of calls at once, and the writes to one key in the order in which they were made. */
export class CallQueue {
  readonly #waiting = new Queue<() => void>();
  /** For each key, the end of its last write. It never rejects. */
  readonly #lastWrites = new Map<NodeID, Promise<void>>();
  #running = 0;
  #accepted = 0;
  #bytes = 0;

  get hasWrites(): boolean {
    return this.#lastWrites.size > 0;
  }

  read<T>(call: () => Promise<T>): Promise<T> {
    return this.#run(undefined, call, 0);
  }

  /** `bytes` is how much the call holds on to until it has ended. */
  write(position: NodeID, call: () => Promise<void>, bytes = 0): Promise<void> {
    const earlier = this.#lastWrites.get(position);
    const outcome = this.#run(earlier, call, bytes);
    const ended = Promise.allSettled([earlier, outcome]).then(() => {
      if (this.#lastWrites.get(position) === ended) this.#lastWrites.delete(position);
    });
    this.#lastWrites.set(position, ended);
    return outcome;
  }

  /** Resolves when the writes so far have ended, one way or the other. */
  async written(): Promise<void> {
    await Promise.all(this.#lastWrites.values());
  }

  async #run<T>(after: Promise<void> | undefined, call: () => Promise<T>, bytes: number): Promise<T> {
    if (this.#accepted >= MAX_WAITING_CALLS) {
      throw new AribaError("BUFFER_FULL", `${MAX_WAITING_CALLS} calls to the DHT are under way. Await some first.`);
    }
    if (this.#bytes + bytes > MAX_WAITING_BYTES) {
      throw new AribaError("BUFFER_FULL", `Puts of ${this.#bytes} bytes are under way. Await some first.`);
    }
    this.#accepted++;
    this.#bytes += bytes;
    await after;
    if (this.#running < MAX_RUNNING_CALLS) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await call();
    } finally {
      this.#accepted--;
      this.#bytes -= bytes;
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }
}
