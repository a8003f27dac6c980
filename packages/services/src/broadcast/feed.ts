import { AribaError, idToBytes, Message, Queue, toAribaError } from "@ariba/core";
import type { Contact, Link, LinkHandler } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import type { BatchLog, LogEntry } from "./batch-log.ts";
import { type Answer, type Copy, Demand, type Offer, Supply } from "./generated/broadcast.js";
import { BROADCAST_SERVICE, decode, MAX_OPEN_OFFERS, PUSH_BYTES, violation, wholeNumber } from "./protocol.ts";

export interface FeedHost extends Pick<MemberHost, "clock" | "logger" | "transport"> {
  readonly log: BatchLog;
  readonly keepMs: number;
  /** The member has the batch at `position`. */
  onTaken(position: number): void;
  /** Asks for `pump` to be called soon. */
  wake(): void;
}

interface OpenOffer {
  readonly position: number;
  /** The batch had left the log when the member asked for it. */
  wasGone: boolean;
}

const IDLE_MS = 10_000;
const RETRY_MS = 1000;
/** A batch that has been here for longer has probably reached the member some other way. */
const FRESH_MS = 500;

/**
 * Offers the log to one member, over a link that is open only while there is use for it. It holds positions and no
 * batches, so a slow member costs no memory: it misses what leaves the log first.
 */
export class Feed implements LinkHandler {
  readonly #host: FeedHost;
  readonly #offers = new Queue<OpenOffer>();
  readonly #wanted = new Queue<number>();
  readonly #zero: number;
  #contact: Contact;
  #link: Link | undefined;
  /** The next position to offer. */
  #cursor = 0;
  #settled = 0;
  #activeAt = 0;
  /** When a link last ended with batches still to offer, unless one has come up since. */
  #failedAt: number | undefined;
  #awaitsRoom = false;

  constructor(host: FeedHost, contact: Contact) {
    this.#host = host;
    this.#contact = contact;
    this.#zero = host.clock.now();
  }

  get isOpen(): boolean {
    return this.#link !== undefined;
  }

  get isRefused(): boolean {
    return this.#failedAt !== undefined;
  }

  /** Whether the member has yet to take something, and is answering. */
  get isBusy(): boolean {
    if (this.isRefused || (this.#offers.length === 0 && !this.#peek())) return false;
    return this.#host.transport.connectionTo(this.#contact.node)?.paths.needsPath === false;
  }

  /** Sends what is due. `linked` is the member's record while the overlay has a link to it. */
  pump(linked: Contact | undefined): void {
    const now = this.#host.clock.now();
    this.#contact = linked ?? this.#contact;
    const hasNews = linked !== undefined && this.#peek() !== undefined;
    const patienceMs = this.#offers.length > 0 || hasNews ? this.#host.keepMs : linked ? IDLE_MS : 0;
    if (this.#link && now - this.#activeAt >= patienceMs) this.close();
    if (!this.#link && hasNews && now - (this.#failedAt ?? -Infinity) >= RETRY_MS) this.#open();
    const link = this.#link;
    if (link?.state !== "up" || link.isClosing) return;
    while (this.#wanted.length > 0 && this.#hasRoom(link)) this.#send(link, { answers: [this.#nextAnswer()] });
    if (!hasNews || !this.#hasRoom(link)) return;
    if (this.#offers.length === 0) this.#activeAt = now;
    const offers = this.#nextOffers();
    if (offers.length > 0) this.#send(link, { offers });
  }

  close(): void {
    const link = this.#link;
    const isOwed = this.#offers.length > 0;
    this.#reset();
    // A member that does not read would keep a dropped link open.
    if (isOwed) link?.abort(new AribaError("LINK_CLOSED", "The other member has stopped offering broadcasts."));
    else link?.drop();
  }

  onUp(link: Link): void {
    if (link !== this.#link) return;
    this.#failedAt = undefined;
    this.#host.wake();
  }

  onMessage(message: Message, link: Link): void {
    if (link !== this.#link) return;
    try {
      this.#receive(decode(Demand, message.bytes()));
    } catch (error) {
      link.abort(toAribaError(error, "PROTOCOL_ERROR"));
    }
    this.#host.wake();
  }

  onRouteChanged(): void {}

  onEnd(link: Link, error: AribaError | undefined): void {
    if (link !== this.#link) return;
    this.#host.logger.debug({ remote: link.remote, reason: error?.message }, "a member takes no broadcasts for now");
    this.#reset();
    if (this.#peek()) this.#failedAt = this.#host.clock.now();
    this.#host.wake();
  }

  #open(): void {
    const known = this.#contact;
    this.#activeAt = this.#host.clock.now();
    this.#link = this.#host.transport.openLink(known.node, BROADCAST_SERVICE, this, { known });
  }

  /** What is not settled will be offered again on the next link. */
  #reset(): void {
    this.#cursor = this.#offers.at(0)?.position ?? this.#cursor;
    this.#link = undefined;
    this.#offers.clear();
    this.#wanted.clear();
    this.#settled = 0;
  }

  #receive(demand: Demand): void {
    const offered = this.#settled + this.#offers.length;
    const settled = wholeNumber(demand.settled);
    const wanted = demand.wanted.map(wholeNumber);
    if (settled > offered || wanted.some((offer) => offer >= offered)) throw violation("news of an offer not made");
    if (this.#wanted.length + wanted.length > MAX_OPEN_OFFERS) throw violation("too many requests");
    for (const offer of wanted) this.#wanted.push(offer);
    if (wanted.length > 0 || settled > this.#settled) this.#activeAt = this.#host.clock.now();
    for (; this.#settled < settled; this.#settled++) {
      const { position, wasGone } = this.#offers.shift() as OpenOffer;
      if (!wasGone) this.#host.onTaken(position);
    }
  }

  /** Moves the cursor to the next batch that the member may lack. */
  #peek(): LogEntry | undefined {
    const { log } = this.#host;
    const { run } = this.#contact;
    for (this.#cursor = Math.max(this.#cursor, log.start); this.#cursor < log.end; this.#cursor++) {
      const entry = log.at(this.#cursor);
      if (entry && entry.from !== run && entry.batch.run !== run) return entry;
    }
    return undefined;
  }

  #nextOffers(): Offer.$Properties[] {
    const offers: Offer.$Properties[] = [];
    for (let entry = this.#peek(); entry && this.#offers.length < MAX_OPEN_OFFERS; entry = this.#peek()) {
      const { run, number, bytes } = entry.batch;
      const isPushed = bytes.length <= PUSH_BYTES && this.#host.clock.now() - entry.addedAt < FRESH_MS;
      offers.push({ run: idToBytes(run), number, size: bytes.length, ...(isPushed && { copy: this.#copyOf(entry) }) });
      this.#offers.push({ position: this.#cursor++, wasGone: false });
    }
    return offers;
  }

  #nextAnswer(): Answer.$Properties {
    const offer = this.#wanted.shift() as number;
    const open = offer < this.#settled ? undefined : this.#offers.at(offer - this.#settled);
    const entry = open && this.#host.log.at(open.position);
    if (open && !entry) open.wasGone = true;
    return { offer, ...(entry && { copy: this.#copyOf(entry) }) };
  }

  #copyOf({ batch: { bytes, signature, sentAt } }: LogEntry): Copy.$Properties {
    return { batch: bytes, signature, ageMs: Math.floor(this.#host.clock.now() - sentAt) };
  }

  #send(link: Link, supply: Supply.$Properties): void {
    link.send(Message.encode(Supply, { ...supply, clockMs: Math.floor(this.#host.clock.now() - this.#zero) }));
  }

  #hasRoom(link: Link): boolean {
    if (link.outbox.hasRoom || this.#awaitsRoom) return link.outbox.hasRoom;
    this.#awaitsRoom = true;
    const goOn = (): void => {
      this.#awaitsRoom = false;
      this.#host.wake();
    };
    link.drain().then(goOn, goOn);
    return false;
  }
}
