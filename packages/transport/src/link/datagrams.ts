import {
  AribaError,
  type Deferred,
  deferred,
  Message,
  type Payload,
  Queue,
  sizeOfPayload,
  viewMessage,
  violation,
} from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import { DATAGRAM_CHANNEL, MAX_FRAME_BYTES } from "../protocol.ts";
import { type Frame, MAX_VARINT_BYTES, VarintReader, writeVarint } from "../wire/frames.ts";
import type { Link } from "./link.ts";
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
  readonly #memory: Memory;
  readonly #messages = new Queue<Uint8Array>();
  #bytes = 0;
  #emptied: Deferred<void> | undefined;
  readonly early: Uint8Array[] = [];
  readonly counts = { messagesSent: 0, bytesSent: 0, messagesReceived: 0, bytesReceived: 0 };

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  get length(): number {
    return this.#messages.length;
  }

  get queuedBytes(): number {
    return this.#bytes;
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
    while (this.#weight() > MAX_QUEUED_BYTES) this.#bytes -= this.#messages.shift()?.length ?? 0;
    this.#messages.push(bytes);
    this.#bytes += bytes.length;
    this.counts.messagesSent++;
    this.counts.bytesSent += bytes.length;
    return 2 * this.#weight() < MAX_QUEUED_BYTES;
  }

  /** The oldest message as it travels, with the link's tag in front. */
  take(tag: number): Uint8Array | undefined {
    const message = this.#messages.shift();
    if (!message) return undefined;
    this.#bytes -= message.length;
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
    this.#bytes = 0;
    if (error) this.#emptied?.reject(error);
    else this.#emptied?.resolve();
    this.#emptied = undefined;
  }

  #weight(): number {
    return this.#bytes + OVERHEAD_BYTES * this.length;
  }
}

/**
 * Gets the messages of a connection's unreliable links to the right link. Each starts with the link's tag. Tags, unlike
 * channels, are never used twice, since a late packet must not reach a newer link.
 */
export class DatagramSwitch {
  readonly #links = new Map<number, Link>();
  /** The links with something to send, in the order of their turns. */
  readonly #awake = new Set<number>();
  #nextTag: number;

  constructor(parity: 0 | 1) {
    this.#nextTag = 2 + parity;
  }

  /** Adds a link under the tag that its opener chose, or else under a new one of this end's. Returns the tag. */
  add(link: Link, theirTag: number | undefined): number {
    if (theirTag !== undefined && (theirTag % 2 === this.#nextTag % 2 || this.#links.has(theirTag))) {
      throw violation("an Open with a tag that is not free");
    }
    const tag = theirTag ?? this.#nextTag;
    if (theirTag === undefined) this.#nextTag += 2;
    this.#links.set(tag, link);
    return tag;
  }

  remove(tag: number): void {
    this.#links.delete(tag);
    this.#awake.delete(tag);
  }

  wake(tag: number): void {
    this.#awake.add(tag);
  }

  pull(): Frame | undefined {
    for (const tag of this.#awake) {
      this.#awake.delete(tag);
      const bytes = this.#links.get(tag)?.pullDatagram(tag);
      if (!bytes) continue;
      this.#awake.add(tag);
      return { channel: DATAGRAM_CHANNEL, bytes };
    }
    return undefined;
  }

  receive(bytes: Uint8Array): void {
    const varint = new VarintReader();
    for (let at = 0; at < Math.min(bytes.length, MAX_VARINT_BYTES); ) {
      const tag = varint.push(bytes[at++] as number);
      if (tag < 0) continue;
      this.#links.get(tag)?.receiveDatagram(bytes.subarray(at));
      return;
    }
  }
}
