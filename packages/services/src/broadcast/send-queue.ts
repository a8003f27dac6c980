import {
  AribaError,
  type Deferred,
  deferred,
  Message,
  type Payload,
  Queue,
  type ServiceID,
  sizeOfPayload,
} from "@ariba/core";
import { Content, type Part } from "./generated/broadcast.js";
import { CONTENT_BYTES } from "./protocol.ts";

/** With this much waiting, the sender is asked to wait, as on a link. */
const HIGH_WATER_BYTES = 512 * 1024;
/** What a message counts for beside its payload, so that empty ones fill a queue and a batch too. */
const PART_BYTES = 32;

/** This node's messages until they are cut into batches. */
export class SendQueue {
  readonly #maxBytes: number;
  readonly #messages = new Queue<{ service: ServiceID; payload: Uint8Array }>();
  /** How much of the first message is in a batch already. */
  #offset = 0;
  #bytes = 0;
  #accepted = 0;
  #emptied: Deferred<void> | undefined;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get isEmpty(): boolean {
    return this.#messages.length === 0;
  }

  /** How many messages it has ever accepted. */
  get accepted(): number {
    return this.#accepted;
  }

  /** How many of those have left it whole. */
  get taken(): number {
    return this.#accepted - this.#messages.length;
  }

  /** Returns whether there is room for more. Throws if the message was not accepted. */
  add(service: ServiceID, payload: Payload): boolean {
    const size = sizeOfPayload(payload);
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
    this.#accepted++;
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
