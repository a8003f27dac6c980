// The accepting end of a broadcast link. A `BatchReceiver` takes one member's offers, asks for the batches that this
// node lacks, and settles the offers in order. `BatchRequests` keeps two of them from asking for the same batch.
import {
  type AribaError,
  type Clock,
  idFromBytes,
  Queue,
  RemoteClock,
  type RunID,
  readUint64,
  violation,
} from "@ariba/core";
import { type Link, TypedLink, type TypedLinkListener } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import type { Answer, Copy, Demand, Offer, Supply } from "./generated/broadcast.js";
import {
  type BatchID,
  FlowWindow,
  keyOf,
  MAX_BATCH_BYTES,
  MAX_OPEN_OFFERS,
  MAX_WINDOW_BYTES,
  RECEIVER_CODEC,
} from "./wire.ts";

/** Where the batches go. */
export interface BatchSink {
  lacks(id: BatchID): boolean;
  /** Throws if the copy is malformed or forged. `stampedAt` is when the member `from` worked out its age. */
  take(id: BatchID, copy: Copy.$Properties, stampedAt: number, from: RunID): void;
  /** Asks for `pump` to be called soon. */
  wake(): void;
}

interface OpenOffer extends BatchID {
  readonly bytes: number;
  state: "offered" | "requested" | "done";
}

interface BatchRequest {
  readonly offer: OpenOffer;
  readonly key: string;
  readonly at: number;
}

/** A request counts for at least this, so that a full window is no more requests than the member allows. */
const MIN_REQUEST_BYTES = MAX_WINDOW_BYTES / MAX_OPEN_OFFERS;
/** How fast the shortest delay on a link is forgotten, since two clocks never run quite alike. */
const DRIFT = 0.01;

export class BatchReceiver implements TypedLinkListener<Supply, Demand.$Properties> {
  readonly #host: MemberHost;
  readonly #sink: BatchSink;
  readonly #requests: BatchRequests;
  readonly #link: TypedLink<Supply, Demand.$Properties>;
  /** The offers that are not settled. Both ends number the offers on a link, and the first of these has `#settled`. */
  readonly #offers = new Queue<OpenOffer>();
  /** By the number of the offer. */
  readonly #requested = new Map<number, BatchRequest>();
  readonly #window = new FlowWindow();
  readonly #remoteClock = new RemoteClock(DRIFT);
  #settled = 0;
  #reported = 0;

  /** Accepts `link`. */
  constructor(host: MemberHost, sink: BatchSink, requests: BatchRequests, link: Link) {
    this.#host = host;
    this.#sink = sink;
    this.#requests = requests;
    this.#link = TypedLink.accept(RECEIVER_CODEC, this, link);
  }

  get hasEnded(): boolean {
    return this.#link.link.state === "down";
  }

  get isWaiting(): boolean {
    return this.#offers.length > 0;
  }

  onMessage({ clockMs, offers, answers }: Supply): void {
    // The message is dated by the member's clock, so the time that it was held up on the link adds to a batch's age.
    const now = this.#host.clock.now();
    const stampedAt = this.#remoteClock.date(readUint64(clockMs), { earliest: -Infinity, latest: now }).latest;
    for (const answer of answers) this.#takeAnswer(answer, stampedAt);
    for (const offer of offers) this.#takeOffer(offer, stampedAt);
    this.#sink.wake();
  }

  onRefusal({ message }: AribaError): void {
    this.#host.logger.warn({ remote: this.#link.link.remote }, `refused a member's broadcasts: ${message}`);
  }

  onEnd(): void {
    for (const request of this.#requested.values()) this.#requests.finish(request, false);
    this.#sink.wake();
  }

  pump(): void {
    this.#settle();
    if (this.#link.link.outbox.hasRoom) this.#report(this.#request());
  }

  /** Tells the member what has arrived, and takes no more. */
  close(): void {
    this.#settle();
    this.#report([]);
    this.#link.link.pause();
    this.#link.close();
  }

  #takeOffer({ run, number, size, copy }: Offer.$Properties, stampedAt: number): void {
    if (this.#offers.length >= MAX_OPEN_OFFERS) throw violation("too many offers");
    if (!run || (size ?? 0) > MAX_BATCH_BYTES) throw violation("a malformed offer");
    const bytes = Math.max(size ?? 0, MIN_REQUEST_BYTES);
    const offer: OpenOffer = { run: idFromBytes<RunID>(run), number: readUint64(number), bytes, state: "offered" };
    this.#offers.push(offer);
    if (copy) this.#takeCopy(offer, copy, stampedAt);
  }

  #takeAnswer(answer: Answer.$Properties, stampedAt: number): void {
    const index = readUint64(answer.offer);
    const request = this.#requested.get(index);
    if (!request) throw violation("an answer that was not asked for");
    const { offer } = request;
    this.#requested.delete(index);
    this.#window.arrive(offer.bytes, this.#host.clock.now() - request.at);
    this.#requests.finish(request, Boolean(answer.copy) && this.#sink.lacks(offer));
    if (answer.copy) this.#takeCopy(offer, answer.copy, stampedAt);
    else offer.state = "done";
  }

  #takeCopy(offer: OpenOffer, copy: Copy.$Properties, stampedAt: number): void {
    const { contact, isClosing } = this.#link.link;
    if (isClosing || !contact) return;
    if (this.#sink.lacks(offer)) this.#sink.take(offer, copy, stampedAt, contact.run);
    offer.state = "done";
  }

  #settle(): void {
    for (let first = this.#offers.at(0); first; first = this.#offers.at(0)) {
      if (first.state !== "done" && this.#sink.lacks(first)) return;
      this.#offers.shift();
      this.#settled++;
    }
  }

  /** Gives the numbers of the offers to ask for now. */
  #request(): number[] {
    const wanted: number[] = [];
    for (let at = 0; at < this.#offers.length && this.#window.hasRoom && !this.#link.isClosing; at++) {
      const offer = this.#offers.at(at) as OpenOffer;
      if (offer.state === "offered" && !this.#sink.lacks(offer)) offer.state = "done";
      const request = offer.state === "offered" ? this.#requests.begin(offer) : undefined;
      if (!request) continue;
      offer.state = "requested";
      this.#requested.set(this.#settled + at, request);
      this.#window.depart(offer.bytes);
      wanted.push(this.#settled + at);
    }
    return wanted;
  }

  #report(wanted: number[]): void {
    if (wanted.length === 0 && this.#settled === this.#reported) return;
    this.#reported = this.#settled;
    this.#link.send({ settled: this.#settled, wanted });
  }
}

const MIN_OVERDUE_MS = 1000;
const MAX_OVERDUE_MS = 8000;

/** Sees to it that one member at a time is asked for a batch, and the next only when that one is overdue. */
export class BatchRequests {
  readonly #clock: Clock;
  readonly #latest = new Map<string, BatchRequest>();
  /** How long answers take. Where this node's own line is slow, asking twice would make that worse. */
  #usualMs = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Undefined while another member is to be waited for. */
  begin(offer: OpenOffer): BatchRequest | undefined {
    const request = { offer, key: keyOf(offer), at: this.#clock.now() };
    const overdueMs = Math.min(MIN_OVERDUE_MS + 3 * this.#usualMs, MAX_OVERDUE_MS);
    if (request.at - (this.#latest.get(request.key)?.at ?? -Infinity) < overdueMs) return undefined;
    this.#latest.set(request.key, request);
    return request;
  }

  finish(request: BatchRequest, broughtBatch: boolean): void {
    if (this.#latest.get(request.key) === request) this.#latest.delete(request.key);
    if (broughtBatch) this.#usualMs += (this.#clock.now() - request.at - this.#usualMs) / 4;
  }
}
