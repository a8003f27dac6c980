import {
  AribaError,
  type Deferred,
  deferred,
  Message,
  notAPayload,
  type Payload,
  partsOf,
  Queue,
  SharedBuffer,
  share,
  sizeOfPayload,
  violation,
} from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import { CHUNK_BYTES } from "../protocol.ts";
import { ByteQueue } from "./byte-queue.ts";

export interface LinkLimits {
  readonly maxMessageBytes: number;
  readonly maxQueuedBytes: number;
}

/** With this much waiting for its turn, the sender is asked to wait. */
const HIGH_WATER_BYTES = 512 * 1024;
/** Below this, copying a shared buffer is cheaper than giving it a frame of its own. */
const COPY_BELOW_BYTES = 4096;

/** The sending half of a link: messages go in, and chunks come out as far as the receiver's credit allows. */
export class Outbox {
  messages = 0;
  payloadBytes = 0;
  readonly #memory: Memory;
  readonly #unsent: ByteQueue;
  readonly #maxQueuedBytes: number;
  #maxMessageBytes: number;
  /** Byte positions in the link's stream: handed on, consumed by the receiver, and allowed by it. */
  #taken = 0;
  #consumed = 0;
  #limit = 0;
  #confirmed = 0;
  #undeliverable = 0;
  /** The size of the message that was last turned away for lack of room, until one is accepted. */
  #refusedBytes = 0;
  #drain: Deferred<void> | undefined;
  #flushes: Queue<{ messages: number; done: Deferred<void> }> | undefined;

  constructor(limits: LinkLimits, memory: Memory) {
    this.#memory = memory;
    this.#unsent = new ByteQueue(memory);
    this.#maxMessageBytes = limits.maxMessageBytes;
    this.#maxQueuedBytes = limits.maxQueuedBytes;
  }

  get unconfirmed(): number {
    return this.messages - this.#confirmed;
  }

  get awaitsConfirmation(): boolean {
    return this.unconfirmed > this.#undeliverable;
  }

  get hasUnsent(): boolean {
    return this.#unsent.length > 0;
  }

  /** Accepted here and not yet consumed by the receiver. */
  get queuedBytes(): number {
    return this.#taken + this.#unsent.length - this.#consumed;
  }

  /**
   * Half of the hard limit is kept free, so that a sender who heeds this does not run into it. A message that is
   * larger than that may, and there is room again only when it fits.
   */
  get hasRoom(): boolean {
    if (this.#undeliverable > 0) return false;
    const queued = this.queuedBytes;
    const free = this.#maxQueuedBytes - queued;
    return this.#unsent.length < HIGH_WATER_BYTES && free > queued && free >= this.#refusedBytes;
  }

  /** Takes all of a message, or throws and takes nothing. */
  add(payload: Payload): void {
    if (payload instanceof Uint8Array) {
      this.#begin(payload.length, payload.length);
      if (payload.length > 0) this.#unsent.addCopy(payload);
    } else if (typeof payload === "string") {
      const size = this.#memory.utf8Length(payload);
      this.#begin(size, size);
      this.#unsent.addText(payload, size);
    } else if (payload instanceof SharedBuffer) {
      this.#beginShared(payload.size());
      this.#addPart(share(payload));
    } else if (payload instanceof Message) {
      this.#beginShared(payload.size());
      for (const part of partsOf(payload)) this.#addPart(part);
    } else {
      throw notAPayload(payload);
    }
  }

  /** Counts a message that will never be sent, so that it is among the unconfirmed when the link ends. */
  addUndeliverable(size: number): void {
    this.#undeliverable++;
    this.messages++;
    this.payloadBytes += size;
  }

  /** Throws if a message of `size` bytes would not be accepted now. */
  check(size: number): void {
    if (size > this.#maxMessageBytes) throw tooLarge(size, this.#maxMessageBytes);
    const queued = this.queuedBytes;
    if (queued + size <= this.#maxQueuedBytes) return;
    this.#refusedBytes = size;
    throw new AribaError(
      "BUFFER_FULL",
      `This link already holds ${queued} bytes, and ${size} more would pass limits.max_queued_bytes ` +
        `(${this.#maxQueuedBytes}). The message was not sent. Wait for drain when sendMessage returns false.`,
    );
  }

  takeChunk(maxBytes = CHUNK_BYTES): Uint8Array | undefined {
    const allowed = Math.min(this.#limit - this.#taken, maxBytes);
    const chunk = allowed > 0 ? this.#unsent.peek(allowed) : undefined;
    if (!chunk) return undefined;
    this.#unsent.skip(chunk.length);
    this.#taken += chunk.length;
    this.#release();
    return chunk;
  }

  /** Takes note of the receiver's terms, which come with Open or Accept. */
  start(limit: number, maxMessageBytes: number): void {
    this.#limit = limit;
    this.#maxMessageBytes = Math.min(this.#maxMessageBytes, maxMessageBytes);
  }

  credit(consumed: number, limit: number): void {
    if (consumed < this.#consumed || consumed > this.#taken) throw violation("credit for bytes that were not sent");
    this.#consumed = consumed;
    this.#limit = Math.max(this.#limit, limit);
    if (this.queuedBytes === 0) this.#unsent.clear();
    else this.#unsent.reuseUpTo(consumed);
    this.#release();
  }

  confirm(delivered: number): void {
    if (delivered < this.#confirmed || delivered > this.messages) throw violation("a wrong count of messages");
    this.#confirmed = delivered;
    while ((this.#flushes?.at(0)?.messages ?? Infinity) <= delivered) this.#flushes?.shift()?.done.resolve();
  }

  drained(): Promise<void> {
    if (this.hasRoom) return Promise.resolve();
    this.#drain ??= deferred();
    return this.#drain.promise;
  }

  flushed(): Promise<void> {
    if (this.unconfirmed === 0) return Promise.resolve();
    this.#flushes ??= new Queue();
    const last = this.#flushes.at(this.#flushes.length - 1);
    if (last?.messages === this.messages) return last.done.promise;
    const done = deferred();
    this.#flushes.push({ messages: this.messages, done });
    return done.promise;
  }

  /** Gives up on what was not sent yet. */
  discard(): void {
    this.#unsent.clear();
  }

  /** Settles whoever still waits. Without an error, all was confirmed. */
  end(error: AribaError | undefined): void {
    this.discard();
    if (error) this.#drain?.reject(error);
    else this.#drain?.resolve();
    while (this.#flushes?.length) this.#flushes.shift()?.done.reject(error);
  }

  #begin(size: number, copiedBytes: number): void {
    this.check(size);
    this.#refusedBytes = 0;
    this.#unsent.addLength(size, copiedBytes);
    this.messages++;
    this.payloadBytes += size;
  }

  /** A small one is copied whole, so it gets room beside its length and the two leave in one frame. */
  #beginShared(size: number): void {
    this.#begin(size, size < COPY_BELOW_BYTES ? size : 0);
  }

  #addPart(bytes: Uint8Array): void {
    if (bytes.length >= COPY_BELOW_BYTES) this.#unsent.addShared(bytes);
    else if (bytes.length > 0) this.#unsent.addCopy(bytes);
  }

  /** Wakes a waiting sender only at half the high-water mark, so that it gets to send a good batch. */
  #release(): void {
    if (!this.#drain || !this.hasRoom || 2 * this.#unsent.length > HIGH_WATER_BYTES) return;
    this.#drain.resolve();
    this.#drain = undefined;
  }
}

/** Throws as a link would, for callers that must not open one for a message that it would refuse. */
export function checkedSize(payload: Payload, maxMessageBytes: number): number {
  const size = sizeOfPayload(payload);
  if (size > maxMessageBytes) throw tooLarge(size, maxMessageBytes);
  return size;
}

export function tooLarge(size: number, max: number): AribaError {
  return new AribaError(
    "MESSAGE_TOO_LARGE",
    `A message of ${size} bytes is over this link's limit of ${max}. ` +
      "Send it in parts, or raise limits.max_message_bytes on both nodes.",
  );
}
