// A link, from `send` to the other end's handler.
//
//   out   send -> Outbox (or DatagramQueue) -> the multiplexer calls pull -> the carrier
//   in    the multiplexer calls receiveData -> Inbox -> deliver -> the handler, and Credit goes back
import {
  type AddressScope,
  AribaError,
  type Clock,
  type Endpoint,
  isBuiltInService,
  type LinkID,
  type Message,
  type NodeID,
  oncePerTurn,
  type Payload,
  readUint64,
  type ServiceID,
  sizeOfPayload,
  toAribaError,
  violation,
} from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import type { NetworkEnvironment } from "../network-environment.ts";
import { FIRST_WINDOW_BYTES, LINK_CONTROL_CHANNEL } from "../protocol.ts";
import { closeReasonOf, encodeLinkMessage, errorOf, type LinkMessage } from "../wire/control.ts";
import type { Frame } from "../wire/frames.ts";
import { DatagramQueue } from "./datagrams.ts";
import { Inbox } from "./inbox.ts";
import { type LinkLimits, Outbox } from "./outbox.ts";

/** Hears what happens on a link. Its methods must not throw. Only `abort` and `accept` call them from within. */
export interface LinkHandler<Kind = Link> {
  onUp(link: Kind): void;
  onMessage(message: Message, link: Kind): void;
  onRouteChanged(link: Kind): void;
  /** The connection has lost its direct path. */
  onDirectLost?(link: Kind): void;
  /** The last call. With an error, the link did not come up or messages may be lost. */
  onEnd(link: Kind, error: AribaError | undefined): void;
}

export interface LinkOptions {
  readonly id: LinkID;
  readonly remote: NodeID;
  readonly service: ServiceID;
  readonly reliable: boolean;
  readonly limits: LinkLimits;
  readonly environment: Pick<NetworkEnvironment, "clock" | "memory">;
}

/** What moves a multiplexer's frames: a connection, or the loopback. */
export interface Carrier {
  readonly contact: Contact;
  route(): Route | undefined;
  /** Asks for `pull` to be called soon, but not from within. */
  wake(): void;
}

/** A link's place on a connection. It points to the scheduler, since callbacks would cost each idle link memory. */
export interface Channel {
  readonly number: number;
  /** Marks the messages of an unreliable link. 0 for a reliable one. */
  readonly tag: number;
  readonly scheduler: LinkScheduler;
}

/** The multiplexer, as a link sees it. */
export interface LinkScheduler {
  readonly carrier: Carrier;
  /** Asks for the link to be pulled until there is nothing more. */
  wake(link: Link): void;
  wakeDatagrams(tag: number): void;
  /** Gives the channel back, with the Close to send if the other end has heard of the link. */
  release(link: Link, channel: Channel, close: LinkMessage["close"]): void;
}

/** The way that a link's messages take at present. */
export interface Route {
  /** The members in between, in order from this node. With any, the next three fields describe the first hop. */
  readonly relays: readonly NodeID[];
  readonly underlay: string;
  readonly local: Endpoint;
  readonly remote: Endpoint;
  /** How near the other end is, which decides whether its loopback or link-local addresses may be dialled. */
  readonly scope: AddressScope;
  /** Undefined until the first round trip is measured. */
  readonly rttMs: number | undefined;
}

/**
 * The opener goes waiting -> opening -> up -> down, and the other end requested -> accepting -> up -> down.
 * Any state can go straight to down.
 */
export type LinkState = "waiting" | "opening" | "requested" | "accepting" | "up" | "down";

/**
 * One end of an ordered message channel to a service. It queues no control messages: it notes what is due, and `pull`
 * makes the message, so a link's memory is bounded whatever the other end does.
 */
export class Link {
  readonly id: LinkID;
  readonly remote: NodeID;
  readonly service: ServiceID;
  readonly outbox: Outbox;
  readonly inbox: Inbox;
  /** Only on an unreliable link, whose outbox and inbox stay empty. */
  readonly datagrams: DatagramQueue | undefined;
  state: LinkState;
  /** Whether this end has asked for the link to close. */
  isDropped = false;
  /** When the other end was last heard to have taken more bytes. */
  takenAt = -Infinity;
  /** Called if the link ends while it waits for a channel. */
  onGone: (() => void) | undefined;
  readonly #clock: Clock;
  readonly #maxMessageBytes: number;
  #handler: LinkHandler | undefined;
  #channel: Channel | undefined;
  /** `closing` takes no new messages and sends the rest, and `finished` has sent the Finish behind them. */
  #output: "open" | "closing" | "finished" = "open";
  /** Whether the scheduler has it in its queue. */
  #awake = false;
  /** The control messages that the next `pull` owes. */
  #creditDue = false;
  #syncDue = false;
  /** Made on first use, since most links never hold messages back. */
  #deliverSoon: (() => unknown) | undefined;
  /** The other end waits to hear that this many messages were delivered. */
  #syncAt = Infinity;
  /** Why the link is about to fail. See `overflow`. */
  #overflow: AribaError | undefined;
  /** What the other end is told in place of an orderly close. See `abortWhenDelivered`. */
  #lastWord: AribaError | undefined;
  #isHeldBack = false;
  /** The other end sends no more. */
  #remoteFinished = false;
  /** The other end reads no more. */
  #remoteStopped = false;

  /** With a handler it is a link that this node opens. One that is requested of it gets its handler in `accept`. */
  constructor({ id, remote, service, reliable, limits, environment }: LinkOptions, handler?: LinkHandler) {
    const { clock, memory } = environment;
    this.id = id;
    this.remote = remote;
    this.service = service;
    this.#clock = clock;
    this.#maxMessageBytes = limits.maxMessageBytes;
    this.#handler = handler;
    this.state = handler ? "waiting" : "requested";
    this.outbox = new Outbox(limits, memory);
    this.inbox = new Inbox(this, limits.maxMessageBytes, clock, memory);
    this.datagrams = reliable ? undefined : new DatagramQueue(memory);
  }

  get isClosing(): boolean {
    return this.#output !== "open";
  }

  /** Both ends know the link by this number, and no other open link between them has it. */
  get channelNumber(): number | undefined {
    return this.#channel?.number;
  }

  /** The run at the other end, once there is a connection. */
  get contact(): Contact | undefined {
    return this.#channel?.scheduler.carrier.contact;
  }

  route(): Route | undefined {
    return this.#channel?.scheduler.carrier.route();
  }

  /** Returns whether there is room for more. Throws if the message was not accepted. */
  send(payload: Payload): boolean {
    if (this.isDropped || this.state === "down") throw closedError(this.id);
    if (this.datagrams) {
      this.#channel?.scheduler.wakeDatagrams(this.#channel.tag);
      return this.datagrams.add(payload, this.outbox);
    }
    // The application cannot know yet that the other end is closing. It hears of this message in onLinkFail.
    if (this.isClosing) this.outbox.addUndeliverable(sizeOfPayload(payload));
    else this.outbox.add(payload);
    this.#wake();
    return this.outbox.hasRoom;
  }

  drain(): Promise<void> {
    return this.datagrams?.emptied() ?? this.outbox.drained();
  }

  flush(): Promise<void> {
    this.#syncDue ||= this.outbox.unconfirmed > 0;
    this.#wake();
    return this.datagrams?.emptied() ?? this.outbox.flushed();
  }

  /** Lets no message leave before those that `earlier` have accepted are confirmed or lost. */
  sendAfter(earlier: readonly Link[]): void {
    this.#isHeldBack = true;
    void Promise.allSettled(earlier.map((link) => link.flush())).then(() => {
      this.#isHeldBack = false;
      this.#wake();
    });
  }

  pause(): void {
    this.inbox.pause();
  }

  resume(): void {
    if (!this.inbox.isPaused) return;
    this.inbox.resume();
    this.deliverLater();
  }

  /** Closes once all is delivered both ways. If this end is paused, what it has not read fails at its sender. */
  drop(): void {
    this.isDropped = true;
    this.#beginClosing();
    if (this.inbox.isPaused) {
      this.inbox.stop();
      this.#creditDue = true;
    }
    this.#wake();
    this.#clock.defer(() => this.#closeIfDone());
  }

  /**
   * Reads no more, delivers what was sent, and only then fails the link at the other end with `told`. So `told` also
   * says that nothing is missing. If the other end stops reading first, the link ends as after `drop`.
   */
  abortWhenDelivered(told: AribaError): void {
    this.#lastWord = told;
    this.#syncDue ||= this.outbox.unconfirmed > 0;
    this.pause();
    this.drop();
  }

  /** Fails the link because of a message that it cannot take, and counts that among the unconfirmed. */
  overflow(size: number, error: AribaError): void {
    this.#beginClosing();
    this.outbox.addUndeliverable(size);
    this.#overflow ??= error;
    this.#clock.defer(() => this.abort(error));
  }

  accept(handler: LinkHandler): void {
    if (this.state !== "requested") return;
    this.#handler = handler;
    this.state = "accepting";
    this.#wake();
    handler.onUp(this);
  }

  /** Ends the link now, and tells the other end why. This also refuses a requested link. */
  abort(error: AribaError, told: AribaError = error): void {
    this.#end(error, closeReasonOf(told));
  }

  // The rest is for the peer, the multiplexer and the inbox.

  /** Ends the link now because this node leaves. At either end, only unconfirmed messages make that a failure. */
  cut(error: AribaError): void {
    this.#end(this.outbox.unconfirmed > 0 ? error : undefined, {});
  }

  attach(channel: Channel): void {
    this.#channel = channel;
    this.onGone = undefined;
    this.#awake = false;
    if (this.state === "waiting") this.#wake();
  }

  /**
   * From an Open or an Accept. The SDK's services cannot make their messages smaller, and their `send` must not throw
   * at the other end's wish, so they leave it to that end to refuse one.
   */
  takeTerms({ limit, maxMessageBytes }: NonNullable<LinkMessage["accept"]>): void {
    this.outbox.start(readUint64(limit), isBuiltInService(this.service) ? Infinity : readUint64(maxMessageBytes));
  }

  /** Takes a link that is not up off a connection that ended. It has sent no data, so another one can carry it. */
  detach(): boolean {
    if (this.state !== "waiting" && this.state !== "opening") return false;
    this.state = "waiting";
    this.#channel = undefined;
    return true;
  }

  /** Ends the link because its connection is gone. If that was orderly, only unconfirmed messages make it a failure. */
  disconnect(error: AribaError, orderly: boolean): void {
    const harmless = orderly && this.outbox.unconfirmed === 0 && this.state === "up";
    this.#end(harmless ? undefined : error, {});
  }

  /** The next frame to send. */
  pull(maxBytes?: number): Frame | undefined {
    const channel = this.#channel?.number;
    if (channel === undefined || this.state === "down") return undefined;
    const control = this.#nextControl();
    if (control) return { channel: LINK_CONTROL_CHANNEL, bytes: encodeLinkMessage({ link: channel, ...control }) };
    const bytes = this.state === "up" && !this.#isHeldBack ? this.outbox.takeChunk(maxBytes) : undefined;
    if (bytes) return { channel, bytes };
    this.#awake = false;
    return undefined;
  }

  pullDatagram(tag: number): Uint8Array | undefined {
    const bytes = this.state === "up" ? this.datagrams?.take(tag) : undefined;
    if (bytes && this.isClosing) this.#wake();
    return bytes;
  }

  /** What comes too late or while the link is paused is dropped. */
  receiveDatagram(bytes: Uint8Array): void {
    if (this.state === "opening") this.datagrams?.keepEarly(bytes);
    const isFlowing = this.state === "up" && !this.inbox.isPaused && !this.inbox.isStopped;
    if (!this.datagrams || !isFlowing || bytes.length > this.#maxMessageBytes) return;
    this.deliver(this.datagrams.received(bytes));
  }

  receiveData(chunk: Uint8Array, start: number, end: number): void {
    if (this.state !== "up" || this.#remoteFinished || this.datagrams)
      throw violation("data on a link that is not open");
    this.inbox.receive(chunk, start, end);
    if (this.inbox.hasUrgentNews || this.inbox.delivered >= this.#syncAt) this.report();
  }

  receiveControl({ accept, credit, sync, finish, close }: LinkMessage): void {
    if (close) {
      this.outbox.confirm(readUint64(close.delivered));
      this.#end(close.code ? errorOf(close, "LINK_CLOSED") : this.#lossAtClose(), {});
    } else if (accept) {
      if (this.state !== "opening") throw violation("an Accept that was not asked for");
      this.takeTerms(accept);
      this.#becomeUp();
      this.#handler?.onUp(this);
      for (const bytes of this.datagrams?.early.splice(0) ?? []) this.receiveDatagram(bytes);
    } else if (credit) {
      const queued = this.outbox.queuedBytes;
      this.outbox.credit(readUint64(credit.consumed), readUint64(credit.limit));
      if (this.outbox.queuedBytes < queued) this.takenAt = this.#clock.now();
      this.outbox.confirm(readUint64(credit.delivered));
      if (credit.last) this.#giveUpSending();
    } else if (sync) {
      this.#syncAt = readUint64(sync.messages);
      if (this.inbox.delivered >= this.#syncAt) this.report();
    } else if (finish) {
      this.#remoteFinished = true;
      this.report();
    }
    this.#wake();
    this.#closeIfDone();
  }

  /** Sends a Credit if there is anything to tell. */
  report(): void {
    if (this.inbox.delivered >= this.#syncAt) this.#syncAt = Infinity;
    if (!this.inbox.hasNews) return;
    this.#creditDue = true;
    this.#wake();
  }

  routeChanged(): void {
    if (this.state === "up") this.#handler?.onRouteChanged(this);
  }

  directLost(): void {
    if (this.state !== "down") this.#handler?.onDirectLost?.(this);
  }

  deliver(message: Message): void {
    this.#handler?.onMessage(message, this);
  }

  deliverLater(): void {
    this.#deliverSoon ??= oncePerTurn(this.#clock, () => {
      try {
        this.inbox.deliverHeld();
      } catch (error) {
        this.abort(toAribaError(error, "PROTOCOL_ERROR"));
      }
      this.report();
      this.#closeIfDone();
    });
    this.#deliverSoon();
  }

  #wake(): void {
    if (this.#awake || !this.#channel || this.state === "down") return;
    this.#awake = true;
    this.#channel.scheduler.wake(this);
  }

  #becomeUp(): void {
    this.state = "up";
    if (this.datagrams?.length) this.#channel?.scheduler.wakeDatagrams(this.#channel.tag);
  }

  #nextControl(): LinkMessage | undefined {
    if (this.state === "waiting") {
      this.state = "opening";
      const terms = { limit: FIRST_WINDOW_BYTES, maxMessageBytes: this.#maxMessageBytes };
      return { open: { ...terms, service: this.service, tag: this.#channel?.tag } };
    }
    if (this.state === "accepting") {
      this.#becomeUp();
      if (this.isClosing) this.#clock.defer(() => this.#closeIfDone());
      return { accept: { limit: FIRST_WINDOW_BYTES, maxMessageBytes: this.#maxMessageBytes } };
    }
    if (this.state !== "up") return undefined;
    if (this.#creditDue) {
      this.#creditDue = false;
      return { credit: this.inbox.report() };
    }
    if (this.#syncDue) {
      this.#syncDue = false;
      return { sync: { messages: this.outbox.messages } };
    }
    if (this.#output !== "closing" || this.outbox.hasUnsent || this.datagrams?.length) return undefined;
    // After a Finish, the other end could close the link as if all were well.
    if (this.#lastWord) return undefined;
    this.#output = "finished";
    return { finish: {} };
  }

  #beginClosing(): void {
    if (this.#output === "open") this.#output = "closing";
  }

  #giveUpSending(): void {
    this.#beginClosing();
    this.#remoteStopped = true;
    this.outbox.discard();
  }

  #closeIfDone(): void {
    const readAll = this.#remoteFinished && this.inbox.heldBytes === 0;
    // This end stops sending only now, so that it can still answer the last messages that it gets.
    if (readAll && !this.isClosing) {
      this.#beginClosing();
      this.#wake();
    }
    const hasMore = this.outbox.awaitsConfirmation || Boolean(this.datagrams?.length);
    if (!this.isClosing || (hasMore && !this.#remoteStopped)) return;
    const neverUp = this.state === "waiting" || this.state === "opening";
    if (neverUp) this.#end(this.#overflow, {});
    else if (this.state === "up" && (readAll || this.inbox.isStopped)) this.#close();
  }

  #close(): void {
    const loss = this.#lossAtClose();
    this.#end(loss, this.#lastWord && !loss ? closeReasonOf(this.#lastWord) : {});
  }

  #lossAtClose(): AribaError | undefined {
    if (this.outbox.unconfirmed === 0 && this.state !== "opening") return undefined;
    return (
      this.#overflow ??
      new AribaError("LINK_CLOSED", "The other end closed the link before it had read all that was sent.")
    );
  }

  #end(cause: AribaError | undefined, told: LinkMessage["close"]): void {
    if (this.state === "down") return;
    const announced = this.state !== "waiting";
    this.state = "down";
    this.#beginClosing();
    // Each link gets an error of its own, since the count differs.
    const error =
      cause && new AribaError(cause.code, cause.message, { cause: cause.cause, unconfirmed: this.outbox.unconfirmed });
    this.#channel?.scheduler.release(
      this,
      this.#channel,
      announced ? { ...told, delivered: this.inbox.delivered } : undefined,
    );
    this.onGone?.();
    this.inbox.stop();
    this.outbox.end(error);
    this.datagrams?.end(error);
    this.#handler?.onEnd(this, error);
  }
}

export function closedError(link: LinkID): AribaError {
  return new AribaError("LINK_CLOSED", `Link ${link} is closed or closing. Open a new one with establishLink.`);
}
