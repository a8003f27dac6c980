// The origin's side. `SendQueue` holds this node's messages and cuts them into batches. `Publisher` signs those into
// the log as fast as the quickest member takes them, and reports the messages that no member took.
import {
  AribaError,
  type Clock,
  type Deferred,
  deferred,
  type ErrorCode,
  Message,
  type Payload,
  Queue,
  type ServiceID,
} from "@ariba/core";
import type { BatchLog, BatchSigner } from "./batches.ts";
import { Content, type Part } from "./generated/broadcast.js";
import { CONTENT_BYTES, FlowWindow } from "./wire.ts";

/** With this much waiting, the sender is asked to wait, as on a link. */
const HIGH_WATER_BYTES = 512 * 1024;
/** What a message counts for beside its payload, so that empty ones fill a queue and a batch too. */
const PART_BYTES = 32;

export class SendQueue {
  /** How many messages it has ever accepted. */
  accepted = 0;
  readonly #maxBytes: number;
  readonly #messages = new Queue<{ service: ServiceID; payload: Uint8Array }>();
  /** How much of the first message is in a batch already. */
  #offset = 0;
  #bytes = 0;
  #emptied: Deferred<void> | undefined;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get isEmpty(): boolean {
    return this.#messages.length === 0;
  }

  /** How many of those have left it whole. */
  get taken(): number {
    return this.accepted - this.#messages.length;
  }

  /** Returns whether there is room for more. Throws if the message was not accepted. */
  add(service: ServiceID, payload: Payload, size: number): boolean {
    if (this.#bytes + size > this.#maxBytes) {
      throw new AribaError(
        "BUFFER_FULL",
        `${this.#bytes} bytes of broadcasts are waiting, and ${size} more would pass ` +
          `limits.max_queued_bytes (${this.#maxBytes}). The message was not sent. ` +
          'Wait for drain("spovnet") when sendBroadcastMessage returns false.',
      );
    }
    this.#messages.push({ service, payload: new Message(payload).bytes() });
    this.#bytes += size + PART_BYTES;
    this.accepted++;
    return this.#bytes < Math.min(HIGH_WATER_BYTES, this.#maxBytes / 2);
  }

  /** The content of the next batch. */
  take(): Uint8Array {
    const parts: Part.$Properties[] = [];
    for (let room = CONTENT_BYTES, next = this.#messages.at(0); next && room > 0; next = this.#messages.at(0)) {
      const before = this.#offset;
      const payload = next.payload.subarray(before, before + room);
      const after = next.payload.length - before - payload.length;
      parts.push({ service: next.service, payload, ...(before > 0 && { before }), ...(after > 0 && { after }) });
      room -= payload.length + PART_BYTES;
      this.#bytes -= payload.length + (after > 0 ? 0 : PART_BYTES);
      this.#offset = after > 0 ? before + payload.length : 0;
      if (after === 0) this.#messages.shift();
    }
    if (this.isEmpty) {
      this.#emptied?.resolve();
      this.#emptied = undefined;
    }
    return Content.encode({ parts }).finish();
  }

  emptied(): Promise<void> {
    if (this.isEmpty && !this.#emptied) return Promise.resolve();
    this.#emptied ??= deferred();
    return this.#emptied.promise;
  }

  /** Gives up what waits. If that is anything, `emptied` rejects from now on. */
  discard(error: AribaError): void {
    if (this.isEmpty) return;
    this.#messages.clear();
    this.#emptied ??= deferred();
    this.#emptied.reject(error);
  }
}

/** One of this node's batches that no member has yet. */
interface Untaken {
  readonly position: number;
  readonly bytes: number;
  readonly sentAt: number;
  /** How many messages are complete with this batch. */
  readonly messages: number;
}

export class Publisher {
  readonly #clock: Clock;
  readonly #queue: SendQueue;
  readonly #signer: BatchSigner;
  readonly #log: BatchLog;
  readonly #onUndelivered: (error: AribaError) => void;
  readonly #window = new FlowWindow();
  readonly #untaken = new Queue<Untaken>();
  /** How many messages a member has taken, or were given up. */
  #done = 0;
  /** How many messages were sent while there were other members. Giving up later ones is no loss. */
  #owed = 0;

  constructor(clock: Clock, queue: SendQueue, signer: BatchSigner, log: BatchLog, onLost: (error: AribaError) => void) {
    this.#clock = clock;
    this.#queue = queue;
    this.#signer = signer;
    this.#log = log;
    this.#onUndelivered = onLost;
  }

  get isDone(): boolean {
    return this.#untaken.length === 0 && this.#queue.isEmpty;
  }

  publish(): void {
    const [queue, log] = [this.#queue, this.#log];
    this.#giveUpWhile(({ position }) => !log.at(position));
    while (!queue.isEmpty && this.#window.hasRoom) {
      const batch = this.#signer.sign(queue.take(), this.#clock.now());
      const bytes = batch.bytes.length;
      this.#untaken.push({ position: log.add(batch, batch.run), bytes, sentAt: batch.sentAt, messages: queue.taken });
      this.#window.depart(bytes);
    }
  }

  /** A member has the batch at `position`. Offers go in order, so an untaken batch before it has expired. */
  onTaken(position: number): void {
    this.#giveUpWhile((untaken) => untaken.position < position);
    if (this.#untaken.at(0)?.position === position) this.#finishFirst();
  }

  /** There are other members, so it is a loss if none of them takes what was sent so far. */
  onOtherMembers(): void {
    this.#owed = this.#queue.accepted;
  }

  /** There is no other member to wait for. The batches stay in the log, in case that changes. */
  onAlone(): void {
    this.#giveUpWhile(() => true);
  }

  stop(): void {
    const error = undelivered("ABORTED", this.#queue.accepted - this.#done, "before this node left");
    this.#untaken.clear();
    this.#done = this.#queue.accepted;
    this.#queue.discard(error);
    if (error.unconfirmed > 0) this.#onUndelivered(error);
  }

  #giveUpWhile(isLost: (untaken: Untaken) => boolean): void {
    const before = this.#done;
    while (this.#untaken.length > 0 && isLost(this.#untaken.at(0) as Untaken)) this.#finishFirst();
    const count = Math.min(this.#done, this.#owed) - before;
    if (count > 0) this.#onUndelivered(undelivered("PEER_LOST", count, "since none could be reached in time"));
  }

  #finishFirst(): void {
    const { bytes, sentAt, messages } = this.#untaken.shift() as Untaken;
    this.#window.arrive(bytes, this.#clock.now() - sentAt);
    this.#done = messages;
  }
}

function undelivered(code: ErrorCode, unconfirmed: number, why: string): AribaError {
  const text = `No member took ${unconfirmed} of the messages to the spovnet, ${why}. Send them again if they matter.`;
  return new AribaError(code, text, { unconfirmed });
}
