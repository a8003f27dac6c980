import { AribaError, type Clock, Message, type RunID, ServiceID, SharedBuffer } from "@ariba/core";
import { type Contact, describeNode, tooLarge } from "@ariba/transport";
import { Content } from "./generated/broadcast.js";
import type { SignedBatch } from "./notary.ts";
import { decode, wholeNumber } from "./protocol.ts";
import type { SequenceListener } from "./sequencer.ts";

/** Hears each origin's messages and losses in their order. Its methods must not throw. */
export interface BroadcastReceiver {
  hears(service: ServiceID): boolean;
  onMessage(message: Message, origin: Contact, service: ServiceID): void;
  /** Without a service, it is not known which ones the lost messages were for. */
  onLoss(error: AribaError, origin: Contact, service?: ServiceID): void;
}

interface Piece {
  readonly service: ServiceID;
  readonly payload: Uint8Array;
  readonly before: number;
  readonly after: number;
}

interface Unfinished {
  readonly origin: Contact;
  readonly service: ServiceID;
  readonly bytes: Uint8Array;
  filled: number;
  heardAt: number;
}

/** For the unfinished messages of all origins together, unless one message may be larger. */
const MAX_UNFINISHED_BYTES = 256 * 1024 * 1024;

/** Turns batches back into messages. Each gets memory of its own, since the batch is still being passed on. */
export class Assembler implements SequenceListener {
  readonly #clock: Pick<Clock, "now">;
  readonly #maxMessageBytes: number;
  readonly #receiver: BroadcastReceiver;
  readonly #unfinished = new Map<RunID, Unfinished>();
  #bytes = 0;

  constructor(clock: Pick<Clock, "now">, maxMessageBytes: number, receiver: BroadcastReceiver) {
    this.#clock = clock;
    this.#maxMessageBytes = maxMessageBytes;
    this.#receiver = receiver;
  }

  get isWaiting(): boolean {
    return this.#unfinished.size > 0;
  }

  onBatch({ origin, content }: SignedBatch): void {
    const pieces = piecesOf(content);
    if (pieces) for (const piece of pieces) this.#take(piece, origin);
    else this.#loseAll(origin, malformed(origin));
  }

  onGap(origin: Contact): void {
    const text = `Broadcasts of ${describeNode(origin)} were missed: this node was cut off for too long, or too slow.`;
    this.#loseAll(origin, new AribaError("PEER_LOST", text));
  }

  /** Gives up the messages of which nothing has come for `limitMs`. */
  expire(limitMs: number): void {
    for (const { origin, service, heardAt } of this.#unfinished.values()) {
      if (this.#clock.now() - heardAt < limitMs) continue;
      this.#remove(origin);
      const text = `The end of a broadcast of ${describeNode(origin)} never came: it has gone, or was cut off.`;
      this.#receiver.onLoss(new AribaError("PEER_LOST", text), origin, service);
    }
  }

  clear(): void {
    this.#unfinished.clear();
    this.#bytes = 0;
  }

  #take(piece: Piece, origin: Contact): void {
    const { service, payload, before, after } = piece;
    const begun = this.#unfinished.get(origin.run);
    const goesOn = before > 0 && before === begun?.filled && before + payload.length + after === begun.bytes.length;
    if (begun && !goesOn) this.#loseAll(origin, malformed(origin));
    if (before === 0 && this.#receiver.hears(service)) this.#begin(piece, origin);
    // Without one, this is the rest of a message that is not for this node or whose loss has been told.
    const message = this.#unfinished.get(origin.run);
    if (!message) return;
    message.bytes.set(payload, before);
    message.filled += payload.length;
    message.heardAt = this.#clock.now();
    if (after > 0) return;
    this.#remove(origin);
    this.#receiver.onMessage(new Message(SharedBuffer.adopt(message.bytes)), origin, message.service);
  }

  #begin({ service, payload, after }: Piece, origin: Contact): void {
    const size = payload.length + after;
    if (size > this.#maxMessageBytes) {
      this.#receiver.onLoss(tooLarge(size, this.#maxMessageBytes), origin, service);
    } else if (after === 0) {
      this.#receiver.onMessage(new Message(payload), origin, service);
    } else if (this.#bytes + size > Math.max(MAX_UNFINISHED_BYTES, this.#maxMessageBytes)) {
      const text = `A broadcast of ${size} bytes was dropped, since ${this.#bytes} bytes of others were still arriving.`;
      this.#receiver.onLoss(new AribaError("BUFFER_FULL", text), origin, service);
    } else {
      this.#bytes += size;
      this.#unfinished.set(origin.run, { origin, service, bytes: new Uint8Array(size), filled: 0, heardAt: 0 });
    }
  }

  #loseAll(origin: Contact, error: AribaError): void {
    this.#remove(origin);
    this.#receiver.onLoss(error, origin);
  }

  #remove({ run }: Contact): void {
    this.#bytes -= this.#unfinished.get(run)?.bytes.length ?? 0;
    this.#unfinished.delete(run);
  }
}

function piecesOf(content: Uint8Array): Piece[] | undefined {
  try {
    return decode(Content, content).parts.map(({ service, payload, before, after }) => ({
      service: ServiceID(service ?? 0),
      payload: payload instanceof Uint8Array ? payload : new Uint8Array(),
      before: wholeNumber(before),
      after: wholeNumber(after),
    }));
  } catch {
    return undefined;
  }
}

function malformed(origin: Contact): AribaError {
  return new AribaError("PROTOCOL_ERROR", `The ${describeNode(origin)} signed a broadcast that cannot be read.`);
}
