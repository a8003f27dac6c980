import { AribaError, type LinkID, type Message, type NodeID, type Payload, type ServiceID } from "@ariba/core";
import { type Contact, closedError, type Link, type Route } from "@ariba/transport";
import { type ReplyHost, ReplyLink, type ReplyListener } from "./reply-link.ts";

/** As the transport's `LinkHandler`. */
interface BroadcastLinkHandler {
  onUp(link: BroadcastLink): void;
  onMessage(message: Message, link: BroadcastLink): void;
  onRouteChanged(link: BroadcastLink): void;
  onEnd(link: BroadcastLink, error: AribaError | undefined): void;
}

export interface BroadcastLinkOwner {
  readonly origin: Contact;
  readonly service: ServiceID;
  readonly heldBytes: number;
  /** The link was accepted, paused, resumed or dropped. Not to be acted on from within. */
  onChange(): void;
  onDrop(): void;
  /** The replies so far are delivered, and their link has closed. */
  onReplied(): void;
  onEnd(error: AribaError | undefined): void;
}

/** One origin's broadcasts to one service, as the link that a listener expects its messages to come on. */
export class BroadcastLink implements ReplyListener {
  readonly id: LinkID;
  readonly remote: NodeID;
  readonly service: ServiceID;
  readonly contact: Contact;
  readonly datagrams = undefined;
  readonly isBroadcast = true;
  readonly outbox: ReplyLink;
  readonly #owner: BroadcastLinkOwner;
  #handler: BroadcastLinkHandler | undefined;
  #state: "requested" | "up" | "down" = "requested";
  #isClosing = false;
  #isPaused = false;
  #delivered = 0;
  #payloadBytes = 0;

  constructor(id: LinkID, owner: BroadcastLinkOwner, replyHost: ReplyHost) {
    this.id = id;
    this.remote = owner.origin.node;
    this.service = owner.service;
    this.contact = owner.origin;
    this.outbox = new ReplyLink(replyHost, owner.origin, owner.service, this);
    this.#owner = owner;
  }

  get state(): "requested" | "up" | "down" {
    return this.#state;
  }

  get isClosing(): boolean {
    return this.#isClosing;
  }

  get inbox(): Pick<Link["inbox"], "delivered" | "payloadBytes" | "heldBytes" | "isPaused" | "retract" | "restore"> {
    return {
      delivered: this.#delivered,
      payloadBytes: this.#payloadBytes,
      heldBytes: this.#owner.heldBytes + (this.outbox.link?.inbox.heldBytes ?? 0),
      isPaused: this.#isPaused,
      retract: () => this.#delivered--,
      restore: () => this.#delivered++,
    };
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  route(): Route | undefined {
    return this.outbox.link?.route();
  }

  send(payload: Payload): boolean {
    if (this.#isClosing) throw closedError(this.id);
    const hasRoom = this.outbox.send(payload);
    if (this.#isPaused) this.outbox.link?.pause();
    return hasRoom;
  }

  async drain(): Promise<void> {
    await this.outbox.link?.drain();
  }

  async flush(): Promise<void> {
    await this.outbox.link?.flush();
  }

  pause(): void {
    this.#isPaused = true;
    this.outbox.link?.pause();
    this.#owner.onChange();
  }

  resume(): void {
    this.#isPaused = false;
    this.outbox.link?.resume();
    this.#owner.onChange();
  }

  drop(): void {
    if (!this.#isClosing) this.#owner.onDrop();
    this.#isClosing = true;
    this.outbox.link?.drop();
    this.#owner.onChange();
  }

  accept(handler: BroadcastLinkHandler): void {
    this.#handler = handler;
    this.#state = "up";
    this.#owner.onChange();
    handler.onUp(this);
  }

  abort(error: AribaError, told: AribaError = error): void {
    if (this.outbox.link) this.outbox.link.abort(error, told);
    else this.end(new AribaError(error.code, error.message, { cause: error.cause }));
  }

  cut(error: AribaError): void {
    this.outbox.link?.cut(error);
    this.end(undefined);
  }

  // The rest is for the owner and the reply link.

  deliver(message: Message): void {
    this.#delivered++;
    this.#payloadBytes += message.size();
    this.#handler?.onMessage(message, this);
  }

  end(error: AribaError | undefined): void {
    if (this.#state === "down") return;
    this.#state = "down";
    this.#isClosing = true;
    this.#owner.onEnd(error);
    this.#handler?.onEnd(this, error);
  }

  onAnswer(message: Message): void {
    this.deliver(message);
  }

  onRouteChanged(): void {
    this.#handler?.onRouteChanged(this);
  }

  onReplyEnd(error: AribaError | undefined): void {
    if (error) this.end(error);
    else this.#owner.onReplied();
  }
}
