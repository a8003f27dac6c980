import { AribaError, type Clock, type LinkID, Message, Queue, type ServiceID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { BroadcastLink, type BroadcastLinkOwner } from "./broadcast-link.ts";
import type { ReplyHost } from "./reply-link.ts";

export interface ReceptionHost extends ReplyHost {
  readonly clock: Clock;
  nextLinkId(): LinkID;
  /** Calls `accept` or `abort` on the link, now or later. */
  onLinkRequest(link: BroadcastLink): void;
  /** False once listeners have had their share of this turn of the event loop. */
  hasTime(): boolean;
  /** What is held has grown by `bytes`, which may be negative. */
  onHeld(bytes: number): void;
  onUnused(reception: Reception): void;
}

const IDLE_MS = 30_000;
/** What a held message takes beside its payload, so that empty ones cannot pile up without end. */
export const HELD_MESSAGE_BYTES = 256;

const sizeOf = (item: Message | AribaError): number => (item instanceof Message ? item.size() : 0);

/** Brings one origin's messages for one service to the listener, in order, on one link after another. */
export class Reception implements BroadcastLinkOwner {
  readonly origin: Contact;
  readonly service: ServiceID;
  readonly #host: ReceptionHost;
  /** An error stands where messages are missing. It ends the link that gets that far. */
  readonly #held = new Queue<Message | AribaError>();
  #heldBytes = 0;
  #link: BroadcastLink | undefined;
  /** How many of the held items are for the present link: once it is dropped, only those that had come by then. */
  #due = Infinity;
  #isAtHole = false;
  #isPumpDue = false;
  #use = { messages: 0, at: 0 };

  constructor(host: ReceptionHost, origin: Contact, service: ServiceID) {
    this.#host = host;
    this.origin = origin;
    this.service = service;
  }

  get heldBytes(): number {
    return this.#heldBytes;
  }

  get cost(): number {
    return this.#heldBytes + this.#held.length * HELD_MESSAGE_BYTES;
  }

  /** Whether messages wait only for the listener to get through them. */
  get isDelivering(): boolean {
    return this.#link?.state === "up" && !this.#link.isPaused && Math.min(this.#due, this.#held.length) > 0;
  }

  take(item: Message | AribaError): void {
    this.#held.push(item);
    this.#heldBytes += sizeOf(item);
    this.#host.onHeld(sizeOf(item) + HELD_MESSAGE_BYTES);
    this.#pump();
  }

  /** Gives up all that is held, and says so at once, or else as soon as a link is up. */
  overflow(error: AribaError): void {
    this.#discard();
    if (this.#link?.state === "up") this.#link.abort(error);
    else this.take(error);
  }

  closeIfIdle(now: number): void {
    const link = this.#link;
    if (link?.state !== "up") return;
    const messages = link.inbox.delivered + link.outbox.messages;
    if (messages !== this.#use.messages || link.outbox.unconfirmed > 0 || link.isPaused)
      this.#use = { messages, at: now };
    else if (now - this.#use.at >= IDLE_MS && !link.isClosing) link.drop();
  }

  /** Delivers nothing more. A link that is up and has lost nothing is left to be dropped with the node's others. */
  stop(error: AribaError): void {
    if (this.#held.length > 0) this.#link?.abort(error);
  }

  onChange(): void {
    if (this.#isPumpDue) return;
    this.#isPumpDue = true;
    this.#host.clock.defer(() => {
      this.#isPumpDue = false;
      this.#pump();
    });
  }

  onDrop(): void {
    this.#due = this.#held.length;
  }

  onReplied(): void {
    this.#pump();
  }

  onEnd(error: AribaError | undefined): void {
    // What waited for a link that was refused or has failed is lost with it, and the listener knows.
    if (error && !this.#isAtHole) this.#discard();
    this.#link = undefined;
    this.#due = Infinity;
    this.#isAtHole = false;
    this.onChange();
  }

  #pump(): void {
    while (this.#held.length > 0 && this.#due > 0) {
      const link = this.#link;
      if (!link) this.#open();
      else if (link.state !== "up" || link.isPaused) break;
      else if (this.#host.hasTime()) this.#deliverFirst(link);
      else {
        this.onChange();
        return;
      }
    }
    if (this.#link?.isClosing) this.#finish(this.#link);
    else if (!this.#link) this.#host.onUnused(this);
  }

  #open(): void {
    this.#link = new BroadcastLink(this.#host.nextLinkId(), this, this.#host);
    this.#use = { messages: 0, at: this.#host.clock.now() };
    this.#host.onLinkRequest(this.#link);
  }

  #deliverFirst(link: BroadcastLink): void {
    const item = this.#held.shift() as Message | AribaError;
    this.#heldBytes -= sizeOf(item);
    this.#host.onHeld(-sizeOf(item) - HELD_MESSAGE_BYTES);
    this.#due--;
    this.#isAtHole = item instanceof AribaError;
    if (item instanceof AribaError) link.abort(item);
    else link.deliver(item);
  }

  /** Ends a dropped link once its replies are delivered. No sender hears of what it leaves unread, so it must. */
  #finish(link: BroadcastLink): void {
    if (link.outbox.link) return;
    const text = "The link was closed while it was paused, so the broadcasts that it held were dropped.";
    link.end(Math.min(this.#due, this.#held.length) > 0 ? new AribaError("LINK_CLOSED", text) : undefined);
  }

  #discard(): void {
    this.#host.onHeld(-this.cost);
    this.#held.clear();
    this.#heldBytes = 0;
  }
}
