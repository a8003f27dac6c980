import { AribaError, type LinkID, type Message, type NodeID, type Payload, type ServiceID } from "@ariba/core";
import {
  type Contact,
  checkedSize,
  closedError,
  describeNode,
  type Link,
  type LinkHandler,
  type Route,
  type Transport,
} from "@ariba/transport";

/** The queue that feeds a link. */
export interface BroadcastSource {
  readonly origin: Contact;
  readonly service: ServiceID;
  readonly heldBytes: number;
  /** Delivers what it can, and ends a dropped link that has nothing left to do. */
  pump(): void;
  /** Calls `pump` later, since the listener must not be called back from within its own call. */
  wake(): void;
  onDrop(): void;
  onEnd(error: AribaError | undefined): void;
}

/**
 * One origin's broadcasts to one service, as the link that a listener expects its messages to come on. What the
 * listener sends on it goes to the origin over an ordinary link, the reply link, which opens with the first reply.
 */
export class BroadcastLink {
  readonly id: LinkID;
  readonly remote: NodeID;
  readonly service: ServiceID;
  readonly contact: Contact;
  readonly datagrams = undefined;
  readonly isBroadcast = true;
  state: "requested" | "up" | "down" = "requested";
  isClosing = false;
  isPaused = false;
  readonly #source: BroadcastSource;
  readonly #transport: Pick<Transport, "openLink">;
  readonly #maxMessageBytes: number;
  readonly #received = { messages: 0, payloadBytes: 0 };
  /** On reply links that have ended. */
  readonly #sent = { messages: 0, payloadBytes: 0 };
  #handler: LinkHandler<BroadcastLink> | undefined;
  #reply: Link | undefined;

  constructor(id: LinkID, source: BroadcastSource, transport: Pick<Transport, "openLink">, maxMessageBytes: number) {
    this.id = id;
    this.remote = source.origin.node;
    this.service = source.service;
    this.contact = source.origin;
    this.#source = source;
    this.#transport = transport;
    this.#maxMessageBytes = maxMessageBytes;
  }

  get isReplying(): boolean {
    return this.#reply !== undefined;
  }

  get inbox(): Pick<Link["inbox"], "delivered" | "payloadBytes" | "heldBytes" | "isPaused" | "retract" | "restore"> {
    return {
      delivered: this.#received.messages,
      payloadBytes: this.#received.payloadBytes,
      heldBytes: this.#source.heldBytes + (this.#reply?.inbox.heldBytes ?? 0),
      isPaused: this.isPaused,
      retract: () => this.#received.messages--,
      restore: () => this.#received.messages++,
    };
  }

  get outbox(): Pick<Link["outbox"], "messages" | "payloadBytes" | "queuedBytes" | "unconfirmed"> {
    const { messages = 0, payloadBytes = 0, queuedBytes = 0, unconfirmed = 0 } = this.#reply?.outbox ?? {};
    const sent = this.#sent;
    return {
      messages: sent.messages + messages,
      payloadBytes: sent.payloadBytes + payloadBytes,
      queuedBytes,
      unconfirmed,
    };
  }

  route(): Route | undefined {
    return this.#reply?.route();
  }

  accept(handler: LinkHandler<BroadcastLink>): void {
    this.#handler = handler;
    this.state = "up";
    this.#source.wake();
    handler.onUp(this);
  }

  deliver(message: Message): void {
    this.#received.messages++;
    this.#received.payloadBytes += message.size();
    this.#handler?.onMessage(message, this);
  }

  send(payload: Payload): boolean {
    if (this.isClosing) throw closedError(this.id);
    checkedSize(payload, this.#maxMessageBytes);
    this.#reply ??= this.#openReplyLink();
    const hasRoom = this.#reply.send(payload);
    if (this.isPaused) this.#reply.pause();
    return hasRoom;
  }

  async drain(): Promise<void> {
    await this.#reply?.drain();
  }

  async flush(): Promise<void> {
    await this.#reply?.flush();
  }

  pause(): void {
    this.isPaused = true;
    this.#reply?.pause();
    this.#source.wake();
  }

  resume(): void {
    this.isPaused = false;
    this.#reply?.resume();
    this.#source.wake();
  }

  drop(): void {
    if (!this.isClosing) this.#source.onDrop();
    this.isClosing = true;
    this.#reply?.drop();
    this.#source.wake();
  }

  abort(error: AribaError, told: AribaError = error): void {
    if (this.#reply) this.#reply.abort(error, told);
    else this.end(new AribaError(error.code, error.message, { cause: error.cause }));
  }

  cut(error: AribaError): void {
    this.#reply?.cut(error);
    this.end(undefined);
  }

  end(error: AribaError | undefined): void {
    if (this.state === "down") return;
    this.state = "down";
    this.isClosing = true;
    this.#source.onEnd(error);
    this.#handler?.onEnd(this, error);
  }

  /** If it fails, so does this link. If it closes in order, the next reply opens another. */
  #openReplyLink(): Link {
    return this.#transport.openLink(this.remote, this.service, {
      onUp: (reply) => {
        if (reply.contact?.run === this.contact.run) return;
        const text = `The ${describeNode(this.contact)} has restarted since it sent the broadcast that this replies to.`;
        reply.abort(new AribaError("PEER_LOST", text));
      },
      onMessage: (message) => this.deliver(message),
      onRouteChanged: () => this.#handler?.onRouteChanged(this),
      onEnd: ({ outbox }, error) => {
        this.#reply = undefined;
        this.#sent.messages += outbox.messages;
        this.#sent.payloadBytes += outbox.payloadBytes;
        if (error) this.end(error);
        else this.#source.pump();
      },
    });
  }
}
