// Turns batches, which arrive in any order and from several members, back into messages. `Sequencer` puts each
// origin's batches in order and finds the gaps. `Assembler` unpacks them, and joins the parts of large messages.

import {
  Agenda,
  AribaError,
  type Cancellable,
  type Clock,
  Message,
  type RunID,
  readUint64,
  ServiceID,
  SharedBuffer,
  tryOr,
} from "@ariba/core";
import { bounded, type Contact, describeNode, tooLarge } from "@ariba/transport";
import type { SignedBatch } from "./batches.ts";
import type { Delivery } from "./delivery.ts";
import { Content } from "./generated/broadcast.js";
import type { BatchID } from "./wire.ts";

/** How far one origin's batches have been handed on. */
interface Progress {
  /** The batches from `first` up to `next` are dealt with. Earlier ones are of use only to other members. */
  first: number;
  next: number;
  /** What was sent before this time is not for this node. Once it has had one batch, all later ones are. */
  since: number;
  heardAt: number;
}

export const MAX_ORIGINS = 65_536;

/** Hands on each origin's batches once and in order, from the first that was sent since this run began. */
export class Sequencer {
  readonly #clock: Clock;
  readonly #keepMs: number;
  readonly #assembler: Assembler;
  /** The origin that has been silent for longest comes first. */
  readonly #origins = new Map<RunID, Progress>();
  /** Batches that wait for an earlier one. They are all in the log, which bounds them. */
  readonly #early = new Map<RunID, EarlyBatches>();
  /** For origins that are not known. It rises when one is forgotten, so that late copies of its batches stay out. */
  #since: number;

  constructor(clock: Clock, keepMs: number, assembler: Assembler) {
    this.#clock = clock;
    this.#keepMs = keepMs;
    this.#assembler = assembler;
    this.#since = clock.now();
  }

  isPast({ run, number }: BatchID): boolean {
    const progress = this.#origins.get(run);
    return progress !== undefined && number >= progress.first && number < progress.next;
  }

  take(batch: SignedBatch): void {
    const progress = this.#progressOf(batch.run);
    if (batch.number < progress.next) return;
    if (batch.number > progress.next && batch.previousAt < progress.since) this.#startAt(batch, progress);
    if (batch.number === progress.next) this.#handOn(batch, progress);
    else this.#early.set(batch.run, (this.#early.get(batch.run) ?? new EarlyBatches()).add(batch));
  }

  /** Stops waiting for batches that are too old for any member to keep. */
  expire(): void {
    for (const [run, early] of this.#early) {
      while (early.first && this.#clock.now() - early.first.previousAt >= this.#keepMs) this.#skip(run, early);
    }
  }

  /** The log has dropped this batch, so it can wait no longer for those before it. */
  release({ run, number }: BatchID): void {
    const early = this.#early.get(run);
    while (early?.get(number)) this.#skip(run, early);
  }

  clear(): void {
    this.#origins.clear();
    this.#early.clear();
  }

  #progressOf(run: RunID): Progress {
    const progress = this.#origins.get(run) ?? { first: 0, next: 0, since: this.#since, heardAt: 0 };
    progress.heardAt = this.#clock.now();
    this.#origins.delete(run);
    this.#origins.set(run, progress);
    if (this.#origins.size > MAX_ORIGINS) this.#forgetOldest();
    return progress;
  }

  #forgetOldest(): void {
    const [run, { heardAt }] = this.#origins.entries().next().value as [RunID, Progress];
    const early = this.#early.get(run);
    while (early?.first) this.#skip(run, early);
    this.#origins.delete(run);
    // The margin is for copies that seem younger than they are.
    this.#since = Math.max(this.#since, heardAt + this.#keepMs);
  }

  /** The batches before this one were sent before this run began, so they are not waited for. */
  #startAt({ run, number }: SignedBatch, progress: Progress): void {
    progress.first = progress.next = number;
    const early = this.#early.get(run);
    while (early?.first && early.first.number < number) early.delete(early.first.number);
  }

  /** Gives up the gap before the first waiting batch. */
  #skip(run: RunID, early: EarlyBatches): void {
    const batch = early.first as SignedBatch;
    const progress = this.#origins.get(run) as Progress;
    progress.since = -Infinity;
    this.#assembler.onGap(batch.origin);
    this.#handOn(batch, progress);
  }

  #handOn(first: SignedBatch, progress: Progress): void {
    const early = this.#early.get(first.run);
    for (let batch: SignedBatch | undefined = first; batch; batch = early?.get(progress.next)) {
      early?.delete(batch.number);
      progress.next = batch.number + 1;
      if (batch.sentAt < progress.since) continue;
      progress.since = -Infinity;
      this.#assembler.onBatch(batch);
    }
    if (!early?.first) this.#early.delete(first.run);
  }
}

/** One origin's waiting batches. It can leave tens of thousands of gaps, so finding the first must not take a search. */
class EarlyBatches {
  readonly #byNumber = new Map<number, { batch: SignedBatch; place: Cancellable }>();
  /** A heap of timers, used here to sort by batch number. */
  readonly #order = new Agenda();

  get first(): SignedBatch | undefined {
    const top = this.#order.peek();
    return top && this.get(top.dueAt);
  }

  get(number: number): SignedBatch | undefined {
    return this.#byNumber.get(number)?.batch;
  }

  add(batch: SignedBatch): this {
    this.delete(batch.number);
    this.#byNumber.set(batch.number, { batch, place: this.#order.add(batch.number, () => {}) });
    return this;
  }

  delete(number: number): void {
    this.#byNumber.get(number)?.place.cancel();
    this.#byNumber.delete(number);
  }
}

/** Hears each origin's messages and losses in their order. Its methods must not throw. */
type MessageSink = Pick<Delivery, "hears" | "onMessage" | "onLoss">;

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
const CONTENT_DECODER = bounded(Content);

/** Each message gets memory of its own, since the batch is still being passed on. */
export class Assembler {
  readonly #clock: Clock;
  readonly #maxMessageBytes: number;
  readonly #sink: MessageSink;
  readonly #unfinished = new Map<RunID, Unfinished>();
  #bytes = 0;

  constructor(clock: Clock, maxMessageBytes: number, sink: MessageSink) {
    this.#clock = clock;
    this.#maxMessageBytes = maxMessageBytes;
    this.#sink = sink;
  }

  get isWaiting(): boolean {
    return this.#unfinished.size > 0;
  }

  onBatch({ origin, content }: SignedBatch): void {
    const pieces = tryOr(() => piecesOf(content), undefined);
    if (pieces) for (const piece of pieces) this.#take(piece, origin);
    else this.#loseAll(origin, malformed(origin));
  }

  /** One or more batches of `origin` will never come. */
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
      this.#sink.onLoss(new AribaError("PEER_LOST", text), origin, service);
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
    if (before === 0 && this.#sink.hears(service)) this.#begin(piece, origin);
    // If none is begun, this is the rest of a message that is not for this node or whose loss has been told.
    const message = this.#unfinished.get(origin.run);
    if (!message) return;
    message.bytes.set(payload, before);
    message.filled += payload.length;
    message.heardAt = this.#clock.now();
    if (after > 0) return;
    this.#remove(origin);
    this.#sink.onMessage(new Message(SharedBuffer.adopt(message.bytes)), origin, message.service);
  }

  #begin({ service, payload, after }: Piece, origin: Contact): void {
    const size = payload.length + after;
    if (size > this.#maxMessageBytes) {
      this.#sink.onLoss(tooLarge(size, this.#maxMessageBytes), origin, service);
    } else if (after === 0) {
      this.#sink.onMessage(new Message(payload), origin, service);
    } else if (this.#bytes + size > Math.max(MAX_UNFINISHED_BYTES, this.#maxMessageBytes)) {
      const text = `A broadcast of ${size} bytes was dropped, since ${this.#bytes} bytes of others were still arriving.`;
      this.#sink.onLoss(new AribaError("BUFFER_FULL", text), origin, service);
    } else {
      this.#bytes += size;
      this.#unfinished.set(origin.run, { origin, service, bytes: new Uint8Array(size), filled: 0, heardAt: 0 });
    }
  }

  #loseAll(origin: Contact, error: AribaError): void {
    this.#remove(origin);
    this.#sink.onLoss(error, origin);
  }

  #remove({ run }: Contact): void {
    this.#bytes -= this.#unfinished.get(run)?.bytes.length ?? 0;
    this.#unfinished.delete(run);
  }
}

function piecesOf(content: Uint8Array): Piece[] {
  return CONTENT_DECODER.decode(content).parts.map(({ service, payload, before, after }) => ({
    service: ServiceID(service ?? 0),
    payload: payload instanceof Uint8Array ? payload : new Uint8Array(),
    before: readUint64(before),
    after: readUint64(after),
  }));
}

function malformed(origin: Contact): AribaError {
  return new AribaError("PROTOCOL_ERROR", `The ${describeNode(origin)} signed a broadcast that cannot be read.`);
}
