import { idToBytes, keepNewest, type RunID } from "@ariba/core";
import type { Contact, Identity } from "@ariba/transport";
import { Batch, type Copy } from "./generated/broadcast.js";
import { type BatchID, decode, MAX_BATCH_BYTES, violation, wholeNumber } from "./protocol.ts";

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

const REMEMBERED_RECORDS = 1024;

/** Signs this run's batches, and checks those of others. */
export class Notary {
  readonly #identity: Identity;
  /** Keeps a signature from meaning anything elsewhere. */
  readonly #prefix: Uint8Array;
  readonly #origins = new Map<RunID, Contact>();
  #next = 0;
  #previousAt: number | undefined;

  constructor(identity: Identity) {
    this.#identity = identity;
    this.#prefix = Buffer.concat([Buffer.from("ariba broadcast\0"), idToBytes(identity.spovnet)]);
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
    const batch = decode(Batch, bytes);
    const origin = this.#read(run, batch.record);
    if (origin.run !== run || wholeNumber(batch.number) !== number) throw violation("another batch than it offered");
    if (!this.#identity.verify(origin, signed, signature)) {
      throw violation("a batch with a wrong signature");
    }
    const sentAt = stampedAt - wholeNumber(copy.ageMs);
    const previousAt = sentAt - wholeNumber(batch.pauseMs);
    return { run, number, origin, bytes, signature, content: batch.content, sentAt, previousAt };
  }

  /** One copy of a batch serves both the signature and the log. */
  #afterPrefix(batch: Uint8Array): { signed: Uint8Array; bytes: Uint8Array } {
    const signed = new Uint8Array(this.#prefix.length + batch.length);
    signed.set(this.#prefix);
    signed.set(batch, this.#prefix.length);
    return { signed, bytes: signed.subarray(this.#prefix.length) };
  }

  #read(run: RunID, record: Uint8Array): Contact {
    const known = this.#origins.get(run);
    if (known && Buffer.compare(known.record, record) === 0) return known;
    const origin = this.#identity.read(record, "global");
    this.#origins.set(origin.run, origin);
    keepNewest(this.#origins, REMEMBERED_RECORDS);
    return origin;
  }
}
