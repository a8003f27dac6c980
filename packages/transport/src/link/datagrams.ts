import {
  AribaError,
  type Deferred,
  deferred,
  Message,
  type Payload,
  Queue,
  sizeOfPayload,
  viewMessage,
} from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import { MAX_FRAME_BYTES } from "../protocol.ts";
import { MAX_VARINT_BYTES, writeVarint } from "../wire/frames.ts";
import type { Outbox } from "./outbox.ts";

/** One message is one frame, so that a loss takes whole messages. */
const MAX_MESSAGE_BYTES = MAX_FRAME_BYTES - MAX_VARINT_BYTES;
const MAX_QUEUED_BYTES = 256 * 1024;
/** What a queued message counts for besides its bytes, so that empty ones are bounded too. */
const OVERHEAD_BYTES = 32;
const MAX_EARLY = 64;
const MAX_EARLY_BYTES = 1500;

/**
 * The messages of an unreliable link, between `send` and the end of the tick, or until the link is up. When there are
 * too many the oldest go, since fresh ones are worth more.
 */
export class DatagramQueue {
  queuedBytes = 0;
  readonly #memory: Memory;
  readonly #messages = new Queue<Uint8Array>();
  #emptied: Deferred<void> | undefined;
  readonly early: Uint8Array[] = [];
  readonly counts = { messagesSent: 0, bytesSent: 0, messagesReceived: 0, bytesReceived: 0 };

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  get length(): number {
    return this.#messages.length;
  }

  /** Returns whether there is room for more. Throws if the message is over a limit. */
  add(payload: Payload, limits: Pick<Outbox, "check">): boolean {
    const size = sizeOfPayload(payload);
    limits.check(size);
    if (size > MAX_MESSAGE_BYTES) {
      const text = `A message of ${size} bytes is over the ${MAX_MESSAGE_BYTES} that an unreliable link takes.`;
      throw new AribaError("MESSAGE_TOO_LARGE", `${text} Send it in parts, or on a reliable link.`);
    }
    const bytes = new Message(payload).bytes();
    while (this.#weight() > MAX_QUEUED_BYTES) this.queuedBytes -= this.#messages.shift()?.length ?? 0;
    this.#messages.push(bytes);
    this.queuedBytes += bytes.length;
    this.counts.messagesSent++;
    this.counts.bytesSent += bytes.length;
    return 2 * this.#weight() < MAX_QUEUED_BYTES;
  }

  /** The oldest message as it travels, with the link's tag in front. */
  take(tag: number): Uint8Array | undefined {
    const message = this.#messages.shift();
    if (!message) return undefined;
    this.queuedBytes -= message.length;
    if (this.length === 0) this.end(undefined);
    const bytes = this.#memory.allocate(MAX_VARINT_BYTES + message.length);
    const start = writeVarint(bytes, 0, tag);
    bytes.set(message, start);
    return bytes.subarray(0, start + message.length);
  }

  /** Keeps a packet that has overtaken the link's Accept, which travels in the stream. */
  keepEarly(bytes: Uint8Array): void {
    if (this.early.length < MAX_EARLY && bytes.length <= MAX_EARLY_BYTES) this.early.push(bytes);
  }

  received(bytes: Uint8Array): Message {
    this.counts.messagesReceived++;
    this.counts.bytesReceived += bytes.length;
    return viewMessage(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Resolves when all have been sent or dropped. */
  emptied(): Promise<void> {
    if (this.length === 0) return Promise.resolve();
    this.#emptied ??= deferred();
    return this.#emptied.promise;
  }

  /** Drops what is left, and settles whoever waits. */
  end(error: AribaError | undefined): void {
    this.#messages.clear();
    this.queuedBytes = 0;
    if (error) this.#emptied?.reject(error);
    else this.#emptied?.resolve();
    this.#emptied = undefined;
  }

  #weight(): number {
    return this.queuedBytes + OVERHEAD_BYTES * this.length;
  }
}
