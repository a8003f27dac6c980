// The offering end of a broadcast link. A `BatchSender` offers the log to one member, and answers its requests.
// `BatchSenders` keeps one for each member that the overlay is linked to. receiver.ts is the other end.
import { AribaError, BUILT_IN_SERVICES, idToBytes, Queue, type RunID, readUint64, violation } from "@ariba/core";
import { type Contact, TypedLink } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import type { BatchLog, LogEntry } from "./batches.ts";
import type { Answer, Copy, Demand, Offer, Supply } from "./generated/broadcast.js";
import { MAX_OPEN_OFFERS, SENDER_CODEC } from "./wire.ts";

type SupplyLink = TypedLink<Demand, Supply.$Properties>;

interface SenderListener {
  /** A member has the batch at this position of the log. */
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
/** Up to this size a batch fits one packet, so sending it unasked costs less than the round trip for asking. */
const PUSH_BYTES = 1024;
/** A batch that has been here for longer has probably reached the member some other way, and is not sent unasked. */
const FRESH_MS = 500;

export class BatchSenders {
  readonly #create: (contact: Contact) => BatchSender;
  readonly #senders = new Map<RunID, BatchSender>();

  constructor(host: MemberHost, log: BatchLog, listener: SenderListener) {
    this.#create = (contact) => new BatchSender(host, log, listener, contact);
  }

  get hasOpenLinks(): boolean {
    return [...this.#senders.values()].some(({ isOpen }) => isOpen);
  }

  /** Whether some linked member may yet take a batch. */
  get hasTakers(): boolean {
    return [...this.#senders.values()].some(({ isLinked, isRefused }) => isLinked && !isRefused);
  }

  get isBusy(): boolean {
    return [...this.#senders.values()].some(({ isBusy }) => isBusy);
  }

  /** A new sender starts with the oldest batch in the log. One whose member is no longer linked finishes its offers. */
  pump(linked: readonly Contact[]): void {
    const contacts = new Map(linked.map((contact) => [contact.run, contact]));
    for (const contact of linked)
      if (!this.#senders.has(contact.run)) this.#senders.set(contact.run, this.#create(contact));
    for (const [run, sender] of this.#senders) {
      sender.pump(contacts.get(run));
      if (!sender.isOpen && !sender.isLinked) this.#senders.delete(run);
    }
  }

  close(): void {
    for (const sender of this.#senders.values()) sender.close();
    this.#senders.clear();
  }
}

/**
 * Its link is open only while there is use for it. It holds positions in the log and no batches, so a slow member costs
 * no memory: that member misses what leaves the log first.
 */
class BatchSender {
  isLinked = true;
  readonly #host: MemberHost;
  readonly #log: BatchLog;
  readonly #listener: SenderListener;
  /** The offers that are not settled. Both ends number the offers on a link, and the first of these has `#settled`. */
  readonly #offers = new Queue<OpenOffer>();
  readonly #wanted = new Queue<number>();
  /** The zero of the clock that this end shows. */
  readonly #startedAt: number;
  #contact: Contact;
  #link: SupplyLink | undefined;
  /** The next position to offer. */
  #cursor = 0;
  #settled = 0;
  #activeAt = 0;
  /** When a link last ended with batches still to offer, unless one has come up since. */
  #failedAt: number | undefined;
  #awaitsRoom = false;

  constructor(host: MemberHost, log: BatchLog, listener: SenderListener, contact: Contact) {
    this.#host = host;
    this.#log = log;
    this.#listener = listener;
    this.#contact = contact;
    this.#startedAt = host.clock.now();
  }

  get isOpen(): boolean {
    return this.#link !== undefined;
  }

  get isRefused(): boolean {
    return this.#failedAt !== undefined;
  }

  /** Whether the member has yet to take something, and is answering. */
  get isBusy(): boolean {
    if (!this.isOpen || this.isRefused || (this.#offers.length === 0 && !this.#peek())) return false;
    return this.#host.transport.connectionTo(this.#contact.node)?.paths.needsPath === false;
  }

  /** Sends what is due. `linked` is the member's record while the overlay has a link to it. */
  pump(linked: Contact | undefined): void {
    const now = this.#host.clock.now();
    this.#contact = linked ?? this.#contact;
    this.isLinked = linked !== undefined;
    const hasNews = this.isLinked && this.#peek() !== undefined;
    // A member that owes something has until the batches expire. An idle link goes as soon as the overlay's has gone.
    const limitMs = this.#offers.length > 0 || hasNews ? this.#log.keepMs : linked ? IDLE_MS : 0;
    if (this.#link && now - this.#activeAt >= limitMs) this.close();
    if (!this.#link && hasNews && now - (this.#failedAt ?? -Infinity) >= RETRY_MS) this.#open();
    const link = this.#link;
    if (link?.link.state !== "up" || link.isClosing) return;
    const clockMs = Math.floor(now - this.#startedAt);
    while (this.#wanted.length > 0 && this.#hasRoom(link)) link.send({ clockMs, answers: [this.#nextAnswer(now)] });
    if (!hasNews || !this.#hasRoom(link)) return;
    if (this.#offers.length === 0) this.#activeAt = now;
    const offers = this.#nextOffers(now);
    if (offers.length > 0) link.send({ clockMs, offers });
  }

  close(): void {
    const link = this.#link;
    const hasOpenOffers = this.#offers.length > 0;
    this.#forgetLink();
    // An abort, since a member that does not read would keep a closing link open.
    if (hasOpenOffers) link?.abort(new AribaError("LINK_CLOSED", "The other member has stopped offering broadcasts."));
    else link?.close();
  }

  #open(): void {
    const { clock, logger, transport } = this.#host;
    const known = this.#contact;
    this.#activeAt = clock.now();
    // Each callback checks its link, since one that this end has closed may call back while the next is open.
    this.#link = new TypedLink(
      SENDER_CODEC,
      {
        onUp: (link) => {
          if (link !== this.#link) return;
          this.#failedAt = undefined;
          this.#listener.wake();
        },
        onMessage: (demand, link) => {
          if (link === this.#link) this.#receive(demand);
        },
        onEnd: (error, link) => {
          if (link !== this.#link) return;
          logger.debug({ remote: known.node, reason: error?.message }, "a member takes no broadcasts for now");
          this.#forgetLink();
          if (this.#peek()) this.#failedAt = clock.now();
          this.#listener.wake();
        },
      },
      (handler) => transport.openLink(known.node, BUILT_IN_SERVICES.broadcast, handler, { known }),
    );
  }

  /** What is not settled will be offered again on the next link. */
  #forgetLink(): void {
    this.#cursor = this.#offers.at(0)?.position ?? this.#cursor;
    this.#link = undefined;
    this.#offers.clear();
    this.#wanted.clear();
    this.#settled = 0;
  }

  /** Moves the cursor to the next batch that the member may lack. */
  #peek(): LogEntry | undefined {
    const log = this.#log;
    const { run } = this.#contact;
    for (this.#cursor = Math.max(this.#cursor, log.start); this.#cursor < log.end; this.#cursor++) {
      const entry = log.at(this.#cursor);
      if (entry && entry.from !== run && entry.batch.run !== run) return entry;
    }
    return undefined;
  }

  #nextOffers(now: number): Offer.$Properties[] {
    const offers: Offer.$Properties[] = [];
    for (let entry = this.#peek(); entry && this.#offers.length < MAX_OPEN_OFFERS; entry = this.#peek()) {
      const { run, number, bytes } = entry.batch;
      const isPushed = bytes.length <= PUSH_BYTES && now - entry.addedAt < FRESH_MS;
      offers.push({ run: idToBytes(run), number, size: bytes.length, copy: isPushed ? copyOf(entry, now) : undefined });
      this.#offers.push({ position: this.#cursor++, wasGone: false });
    }
    return offers;
  }

  #receive(demand: Demand): void {
    const offered = this.#settled + this.#offers.length;
    const settled = readUint64(demand.settled);
    const wanted = demand.wanted.map(readUint64);
    if (settled > offered || wanted.some((offer) => offer >= offered)) throw violation("news of an offer not made");
    if (this.#wanted.length + wanted.length > MAX_OPEN_OFFERS) throw violation("too many requests");
    for (const offer of wanted) this.#wanted.push(offer);
    if (wanted.length > 0 || settled > this.#settled) this.#activeAt = this.#host.clock.now();
    for (; this.#settled < settled; this.#settled++) {
      const { position, wasGone } = this.#offers.shift() as OpenOffer;
      if (!wasGone) this.#listener.onTaken(position);
    }
    this.#listener.wake();
  }

  #nextAnswer(now: number): Answer.$Properties {
    const offer = this.#wanted.shift() as number;
    const open = offer < this.#settled ? undefined : this.#offers.at(offer - this.#settled);
    const entry = open && this.#log.at(open.position);
    if (open && !entry) open.wasGone = true;
    return { offer, copy: entry && copyOf(entry, now) };
  }

  /** If the link is full, `pump` is called again once it has drained. */
  #hasRoom({ link }: SupplyLink): boolean {
    if (link.outbox.hasRoom || this.#awaitsRoom) return link.outbox.hasRoom;
    this.#awaitsRoom = true;
    const goOn = (): void => {
      this.#awaitsRoom = false;
      this.#listener.wake();
    };
    link.drain().then(goOn, goOn);
    return false;
  }
}

function copyOf({ batch: { bytes, signature, sentAt } }: LogEntry, now: number): Copy.$Properties {
  return { batch: bytes, signature, ageMs: Math.floor(now - sentAt) };
}
