import { type Clock, Queue, type RunID } from "@ariba/core";
import type { SignedBatch } from "./notary.ts";
import { type BatchID, keyOf, MAX_KEPT_BYTES } from "./protocol.ts";

export interface LogEntry {
  readonly batch: SignedBatch;
  /** The member that it came from. */
  readonly from: RunID;
  readonly addedAt: number;
}

/** What an entry takes beside its bytes, so that the limit holds for many small ones too. */
const ENTRY_BYTES = 1024;

/** The recent batches of all origins in the order of their arrival, each at a position that never changes. */
export class BatchLog {
  readonly #clock: Pick<Clock, "now">;
  readonly #keepMs: number;
  readonly #onDropped: (batch: SignedBatch) => void;
  readonly #entries = new Queue<LogEntry>();
  readonly #keys = new Set<string>();
  #start = 0;
  #bytes = 0;

  constructor(clock: Pick<Clock, "now">, keepMs: number, onDropped: (batch: SignedBatch) => void) {
    this.#clock = clock;
    this.#keepMs = keepMs;
    this.#onDropped = onDropped;
  }

  get start(): number {
    return this.#start;
  }

  /** The position of the next batch. */
  get end(): number {
    return this.#start + this.#entries.length;
  }

  has(id: BatchID): boolean {
    return this.#keys.has(keyOf(id));
  }

  /** Undefined once it is too old to pass on. Age counts from the origin, so newcomers cannot keep a batch alive. */
  at(position: number): LogEntry | undefined {
    const entry = position < this.#start ? undefined : this.#entries.at(position - this.#start);
    return entry && this.#clock.now() - entry.batch.sentAt < this.#keepMs ? entry : undefined;
  }

  /** Gives its position. */
  add(batch: SignedBatch, from: RunID): number {
    this.#bytes += batch.bytes.length + ENTRY_BYTES;
    while (this.#bytes > MAX_KEPT_BYTES) this.#dropFirst();
    this.#entries.push({ batch, from, addedAt: this.#clock.now() });
    this.#keys.add(keyOf(batch));
    return this.end - 1;
  }

  expire(): void {
    while (this.#entries.length > 0 && !this.at(this.#start)) this.#dropFirst();
  }

  clear(): void {
    this.#start = this.end;
    this.#entries.clear();
    this.#keys.clear();
    this.#bytes = 0;
  }

  #dropFirst(): void {
    const { batch } = this.#entries.shift() as LogEntry;
    this.#start++;
    this.#keys.delete(keyOf(batch));
    this.#bytes -= batch.bytes.length + ENTRY_BYTES;
    this.#onDropped(batch);
  }
}
