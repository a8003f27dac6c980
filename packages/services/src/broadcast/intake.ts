import { idFromBytes, Message, Queue, type RunID, toAribaError } from "@ariba/core";
import type { Link, LinkHandler } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { Flight, MAX_FLIGHT_BYTES } from "./flight.ts";
import { type Answer, type Copy, Demand, type Offer, Supply } from "./generated/broadcast.js";
import { type BatchID, decode, MAX_BATCH_BYTES, MAX_OPEN_OFFERS, violation, wholeNumber } from "./protocol.ts";
import type { Request, Requests } from "./requests.ts";

export interface IntakeHost extends Pick<MemberHost, "clock" | "logger"> {
  readonly requests: Requests;
  lacks(id: BatchID): boolean;
  /** Throws if it is malformed or forged. `stampedAt` is when the member worked out its age. */
  onCopy(id: BatchID, copy: Copy.$Properties, stampedAt: number, from: RunID): void;
  onEnd(intake: Intake): void;
  /** Asks for `pump` to be called soon. */
  wake(): void;
}

interface OpenOffer extends BatchID {
  readonly bytes: number;
  state: "offered" | "requested" | "done";
}

/** A request counts for at least this, so that a full flight is no more requests than the member allows. */
const MIN_REQUEST_BYTES = MAX_FLIGHT_BYTES / MAX_OPEN_OFFERS;
/** How fast the least delay is forgotten, since two clocks never run quite alike. */
const DRIFT = 0.01;

/** Takes one member's offers, and asks it for the batches that this node lacks. */
export class Intake implements LinkHandler {
  readonly #host: IntakeHost;
  readonly #link: Link;
  readonly #offers = new Queue<OpenOffer>();
  readonly #requested = new Map<number, { offer: OpenOffer; request: Request }>();
  readonly #flight = new Flight();
  #settled = 0;
  #reported = 0;
  /** This node's clock less the member's, as of the message that was held up least. */
  #offsetMs = Infinity;
  #heardAt = 0;

  constructor(host: IntakeHost, link: Link) {
    this.#host = host;
    this.#link = link;
  }

  get isWaiting(): boolean {
    return this.#offers.length > 0;
  }

  pump(): void {
    this.#settle();
    if (this.#link.outbox.hasRoom) this.#report(this.#request());
  }

  /** Tells the member what has arrived, and takes no more. */
  close(): void {
    this.#settle();
    this.#report([]);
    this.#link.pause();
    this.#link.drop();
  }

  onUp(): void {}

  onMessage(message: Message, link: Link): void {
    try {
      const { clockMs, offers, answers } = decode(Supply, message.bytes());
      const stampedAt = this.#toOwnClock(wholeNumber(clockMs));
      for (const answer of answers) this.#takeAnswer(answer, stampedAt);
      for (const offer of offers) this.#takeOffer(offer, stampedAt);
    } catch (thrown) {
      const error = toAribaError(thrown, "PROTOCOL_ERROR");
      this.#host.logger.warn({ remote: link.remote }, `refused a member's broadcasts: ${error.message}`);
      link.abort(error);
    }
    this.#host.wake();
  }

  onRouteChanged(): void {}

  onEnd(): void {
    for (const { request } of this.#requested.values()) this.#host.requests.finish(request, false);
    this.#host.onEnd(this);
  }

  #toOwnClock(clockMs: number): number {
    const now = this.#host.clock.now();
    this.#offsetMs = Math.min(this.#offsetMs + DRIFT * (now - this.#heardAt), now - clockMs);
    this.#heardAt = now;
    // With a huge `clockMs`, rounding can give a time to come, and so a negative age that the next member would refuse.
    return Math.min(clockMs + this.#offsetMs, now);
  }

  #takeOffer({ run, number, size, copy }: Offer.$Properties, stampedAt: number): void {
    if (this.#offers.length >= MAX_OPEN_OFFERS) throw violation("too many offers");
    if (!run || (size ?? 0) > MAX_BATCH_BYTES) throw violation("a malformed offer");
    const bytes = Math.max(size ?? 0, MIN_REQUEST_BYTES);
    const offer: OpenOffer = { run: idFromBytes<RunID>(run), number: wholeNumber(number), bytes, state: "offered" };
    this.#offers.push(offer);
    if (copy) this.#takeCopy(offer, copy, stampedAt);
  }

  #takeAnswer(answer: Answer.$Properties, stampedAt: number): void {
    const index = wholeNumber(answer.offer);
    const requested = this.#requested.get(index);
    if (!requested) throw violation("an answer that was not asked for");
    const { offer, request } = requested;
    this.#requested.delete(index);
    this.#flight.arrive(offer.bytes, this.#host.clock.now() - request.at);
    this.#host.requests.finish(request, Boolean(answer.copy) && this.#host.lacks(offer));
    if (answer.copy) this.#takeCopy(offer, answer.copy, stampedAt);
    else offer.state = "done";
  }

  #takeCopy(offer: OpenOffer, copy: Copy.$Properties, stampedAt: number): void {
    const { contact, isClosing } = this.#link;
    if (isClosing || !contact) return;
    if (this.#host.lacks(offer)) this.#host.onCopy(offer, copy, stampedAt, contact.run);
    offer.state = "done";
  }

  #settle(): void {
    for (let first = this.#offers.at(0); first; first = this.#offers.at(0)) {
      if (first.state !== "done" && this.#host.lacks(first)) return;
      this.#offers.shift();
      this.#settled++;
    }
  }

  #request(): number[] {
    const wanted: number[] = [];
    for (let at = 0; at < this.#offers.length && this.#flight.hasRoom && !this.#link.isClosing; at++) {
      const offer = this.#offers.at(at) as OpenOffer;
      if (offer.state === "offered" && !this.#host.lacks(offer)) offer.state = "done";
      const request = offer.state === "offered" ? this.#host.requests.begin(offer) : undefined;
      if (!request) continue;
      offer.state = "requested";
      this.#requested.set(this.#settled + at, { offer, request });
      this.#flight.depart(offer.bytes);
      wanted.push(this.#settled + at);
    }
    return wanted;
  }

  #report(wanted: number[]): void {
    if (this.#link.isClosing || (wanted.length === 0 && this.#settled === this.#reported)) return;
    this.#reported = this.#settled;
    this.#link.send(Message.encode(Demand, { settled: this.#settled, wanted }));
  }
}
