import {
  Alarm,
  AribaError,
  type Cancellable,
  type Clock,
  type Deferred,
  deferred,
  idFromBytes,
  type Message,
  type NodeID,
  patiently,
  toAribaError,
} from "@ariba/core";
import { bounded, type Contact, describeNode, type Link, type LinkHandler } from "@ariba/transport";
import { FarClock } from "./far-clock.ts";
import { Reply, Request } from "./generated/dht.js";
import { MAX_MESSAGE_FIELDS } from "./limits.ts";
import { decodeCount, decodeKeys, type KeyedEntries, violation } from "./wire.ts";

/** Makes a request when it can leave, since the times in it count from then. */
export type Question = (now: number) => Pick<Request.$Properties, "read" | "write" | "compare">;

/** A Reply that was checked. */
export interface Answer extends Pick<Reply, "standing" | "absent" | "different" | "refusals"> {
  readonly from: Contact;
  readonly room: number;
  readonly keys: readonly KeyedEntries[];
  readonly refuge: Contact | undefined;
}

export interface ChannelOwner {
  readonly clock: Clock;
  /** How long the other end may owe a reply without giving any. */
  readonly limitMs: number;
  open(contact: Contact, handler: LinkHandler): Link;
  readContact(record: Uint8Array, link: Link): Contact;
  onUp(link: Link): void;
  onKeyChanged(position: NodeID): void;
  /** It takes no more questions. */
  onClosed(channel: Channel): void;
}

interface Pending {
  readonly question: Question;
  readonly answer: Deferred<Answer>;
  sentAt?: number;
}

/** Longer than a meeting's round, so that its watches last. */
const IDLE_MS = 15_000;
const MAX_PENDING = 4096;
const MAX_ID = 2 ** 32 - 1;

/** Questions to one member, over a link that closes when it is idle and is aborted when it hangs. */
export class Channel implements LinkHandler {
  readonly contact: Contact;
  readonly #owner: ChannelOwner;
  readonly #link: Link;
  readonly #pending = new Map<number, Pending>();
  readonly #idle: Alarm;
  readonly #farClock = new FarClock();
  readonly #openedAt: number;
  #watchdog: Cancellable | undefined;
  #lastId = 0;
  #silentSince = Infinity;

  constructor(owner: ChannelOwner, contact: Contact) {
    this.contact = contact;
    this.#owner = owner;
    this.#idle = new Alarm(owner.clock, () => this.close());
    this.#openedAt = owner.clock.now();
    this.#link = owner.open(contact, this);
  }

  /** Since when it has owed a reply and given none. Infinity if it owes none. */
  get silentSince(): number {
    return this.#silentSince;
  }

  get isIdle(): boolean {
    return this.#pending.size === 0;
  }

  ask(question: Question): Promise<Answer> {
    if (this.#pending.size >= MAX_PENDING) {
      return Promise.reject(new AribaError("BUFFER_FULL", `The ${describeNode(this.contact)} owes too many answers.`));
    }
    const pending: Pending = { question, answer: deferred() };
    this.#lastId = (this.#lastId % MAX_ID) + 1;
    this.#pending.set(this.#lastId, pending);
    if (this.#pending.size === 1) this.#onProgress();
    if (this.#link.state === "up") this.#send(this.#lastId, pending);
    return pending.answer.promise;
  }

  close(): void {
    this.#idle.cancel();
    this.#owner.onClosed(this);
    this.#link.drop();
  }

  /** Rejects the open questions, and leaves the link to the transport. */
  stop(error: AribaError): void {
    this.#idle.cancel();
    this.#watchdog?.cancel();
    for (const { answer } of this.#pending.values()) answer.reject(error);
    this.#pending.clear();
    this.#owner.onClosed(this);
  }

  onUp(link: Link): void {
    // The other end's clock starts as it accepts the link, so even the first request can be dated.
    this.#farClock.date(0, { earliest: this.#openedAt, latest: this.#owner.clock.now() });
    this.#owner.onUp(link);
    for (const [id, pending] of this.#pending) this.#send(id, pending);
  }

  onMessage(message: Message, link: Link): void {
    try {
      const reply = message.convert(bounded(Reply, MAX_MESSAGE_FIELDS));
      if (reply.changed.length > 0) this.#owner.onKeyChanged(idFromBytes<NodeID>(reply.changed));
      const pending = this.#pending.get(reply.id);
      if (pending?.sentAt === undefined) return;
      pending.answer.resolve(this.#check(reply, pending.sentAt));
      this.#pending.delete(reply.id);
      this.#onProgress();
    } catch (error) {
      link.abort(toAribaError(error, "PROTOCOL_ERROR"));
    }
  }

  onRouteChanged(): void {}

  onEnd(_: Link, error: AribaError | undefined): void {
    this.stop(error ?? new AribaError("LINK_CLOSED", `The ${describeNode(this.contact)} closed the link.`));
  }

  #send(id: number, pending: Pending): void {
    const now = this.#owner.clock.now();
    pending.sentAt = now;
    try {
      this.#link.send(Request.encode({ id, ...this.#farClock.bounds(now), ...pending.question(now) }).finish());
    } catch (error) {
      this.#link.abort(toAribaError(error, "BUFFER_FULL"));
    }
  }

  #check(reply: Reply, sentAt: number): Answer {
    if (!Number.isFinite(reply.clock)) throw violation("a time that is no number");
    const sent = this.#farClock.date(reply.clock, { earliest: sentAt, latest: this.#owner.clock.now() });
    const { standing, absent, different, refusals } = reply;
    return {
      from: this.contact,
      standing,
      absent,
      different,
      refusals,
      room: decodeCount(reply.room),
      keys: decodeKeys(reply.keys, sent),
      refuge: reply.refuge.length > 0 ? this.#owner.readContact(reply.refuge, this.#link) : undefined,
    };
  }

  #onProgress(): void {
    const { clock, limitMs } = this.#owner;
    this.#watchdog?.cancel();
    this.#silentSince = this.isIdle ? Infinity : clock.now();
    if (this.isIdle) {
      this.#idle.set(IDLE_MS);
      return;
    }
    this.#idle.cancel();
    this.#watchdog = patiently(clock, limitMs, () =>
      this.#link.abort(new AribaError("TIMEOUT", `The ${describeNode(this.contact)} gave no answer in ${limitMs} ms.`)),
    );
  }
}
