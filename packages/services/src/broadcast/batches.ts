// A batch is the unit that members pass on: up to 64 KiB of one origin's messages, numbered and signed by that origin.
// `BatchSigner` makes and checks them, and `BatchLog` keeps the recent ones for other members.
import {
  type Clock,
  concatBytes,
  equalBytes,
  idToBytes,
  keepNewest,
  Queue,
  type RunID,
  readUint64,
  toUtf8,
  violation,
} from "@ariba/core";
import { bounded, type Contact, decodeOrRefuse, type Identity } from "@ariba/transport";
import { Batch, type Copy } from "./generated/broadcast.js";
import { type BatchID, keyOf, MAX_BATCH_BYTES } from "./wire.ts";

/** A batch that this node has signed, or whose signature it has checked. */
export interface SignedBatch extends BatchID {
  readonly origin: Contact;
  readonly bytes: Uint8Array;
  readonly signature: Uint8Array;
  readonly content: Uint8Array;
  /** On this node's clock. The least time that each hop takes is not known, so the true time is a little earlier. */
  readonly sentAt: number;
  /** When the origin sent the batch before this one. */
  readonly previousAt: number;
}

const BATCH_DECODER = bounded(Batch);
const REMEMBERED_RECORDS = 1024;

/** Signs this run's batches, and checks those of others. */
export class BatchSigner {
  readonly #identity: Identity;
  /** Signed along with each batch, so that the signature is valid for no other purpose or spovnet. */
  readonly #prefix: Uint8Array;
  /** Records that were checked already, which saves a second signature check for each batch. */
  readonly #origins = new Map<RunID, Contact>();
  #next = 0;
  #previousAt: number | undefined;

  constructor(identity: Identity) {
    this.#identity = identity;
    this.#prefix = concatBytes([toUtf8("ariba broadcast\0"), idToBytes(identity.spovnet)]);
  }

  /** Makes this run's next batch. */
  sign(content: Uint8Array, now: number): SignedBatch {
    const { contact: origin, key, run } = this.#identity;
    const number = this.#next++;
    const previousAt = this.#previousAt ?? now;
    this.#previousAt = now;
    const encoded = Batch.encode({ record: origin.record, number, pauseMs: Math.floor(now - previousAt), content });
    const { signed, bytes } = this.#afterPrefix(encoded.finish());
    const signature = key.sign(signed);
    return { run, number, origin, bytes, signature, content: Batch.decode(bytes).content, sentAt: now, previousAt };
  }

  /** Throws unless `copy` is the batch `id` as its origin signed it. Its age counts back from `stampedAt`. */
  check({ run, number }: BatchID, copy: Copy.$Properties, stampedAt: number): SignedBatch {
    if (!copy.batch || !copy.signature || copy.batch.length > MAX_BATCH_BYTES) throw violation("a malformed batch");
    // Decoded fields are views. The copies keep them from pinning the read buffer that they came in.
    const { signed, bytes } = this.#afterPrefix(copy.batch);
    const signature = new Uint8Array(copy.signature);
    const batch = decodeOrRefuse(BATCH_DECODER, bytes, "batch");
    const origin = this.#originOf(run, batch.record);
    if (origin.run !== run || readUint64(batch.number) !== number) throw violation("another batch than it offered");
    if (!this.#identity.verify(origin, signed, signature)) throw violation("a batch with a wrong signature");
    const sentAt = stampedAt - readUint64(copy.ageMs);
    const previousAt = sentAt - readUint64(batch.pauseMs);
    return { run, number, origin, bytes, signature, content: batch.content, sentAt, previousAt };
  }

  /** One copy of a batch serves both the signature and the log. */
  #afterPrefix(batch: Uint8Array): { signed: Uint8Array; bytes: Uint8Array } {
    const signed = concatBytes([this.#prefix, batch]);
    return { signed, bytes: signed.subarray(this.#prefix.length) };
  }

  #originOf(run: RunID, record: Uint8Array): Contact {
    const known = this.#origins.get(run);
    if (known && equalBytes(known.record, record)) return known;
    const origin = this.#identity.read(record, "global");
    this.#origins.set(origin.run, origin);
    keepNewest(this.#origins, REMEMBERED_RECORDS);
    return origin;
  }
}

export interface LogEntry {
  readonly batch: SignedBatch;
  /** The member that it came from. */
  readonly from: RunID;
  readonly addedAt: number;
}

export const MAX_KEPT_BYTES = 64 * 1024 * 1024;
/** What an entry takes beside its bytes, so that the limit holds for many small ones too. */
const ENTRY_BYTES = 1024;

/** The recent batches of all origins in the order of their arrival, each at a position that never changes. */
export class BatchLog {
  readonly keepMs: number;
  start = 0;
  readonly #clock: Clock;
  readonly #onDropped: (batch: SignedBatch) => void;
  readonly #entries = new Queue<LogEntry>();
  readonly #keys = new Set<string>();
  #bytes = 0;

  constructor(clock: Clock, keepMs: number, onDropped: (batch: SignedBatch) => void) {
    this.#clock = clock;
    this.keepMs = keepMs;
    this.#onDropped = onDropped;
  }

  /** The position of the next batch. */
  get end(): number {
    return this.start + this.#entries.length;
  }

  has(id: BatchID): boolean {
    return this.#keys.has(keyOf(id));
  }

  /** Undefined once it is too old to pass on. Age counts from the origin, so newcomers cannot keep a batch alive. */
  at(position: number): LogEntry | undefined {
    const entry = position < this.start ? undefined : this.#entries.at(position - this.start);
    return entry && this.#clock.now() - entry.batch.sentAt < this.keepMs ? entry : undefined;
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
    while (this.#entries.length > 0 && !this.at(this.start)) this.#dropFirst();
  }

  clear(): void {
    this.start = this.end;
    this.#entries.clear();
    this.#keys.clear();
    this.#bytes = 0;
  }

  #dropFirst(): void {
    const { batch } = this.#entries.shift() as LogEntry;
    this.start++;
    this.#keys.delete(keyOf(batch));
    this.#bytes -= batch.bytes.length + ENTRY_BYTES;
    this.#onDropped(batch);
  }
}
