import { AribaError, type Message, type Payload, type ServiceID } from "@ariba/core";
import { type Contact, checkedSize, describeNode, type Link, type LinkHandler, type Transport } from "@ariba/transport";

export interface ReplyHost {
  readonly transport: Pick<Transport, "openLink">;
  readonly maxMessageBytes: number;
}

export interface ReplyListener {
  onAnswer(message: Message): void;
  onRouteChanged(): void;
  /** The ordinary link has ended. Without an error, the next reply opens another. */
  onReplyEnd(error: AribaError | undefined): void;
}

/** The way back to the origin of broadcasts: an ordinary link, opened only when there is something to send. */
export class ReplyLink implements LinkHandler {
  readonly #host: ReplyHost;
  readonly #origin: Contact;
  readonly #service: ServiceID;
  readonly #listener: ReplyListener;
  readonly #ended = { messages: 0, payloadBytes: 0 };
  #link: Link | undefined;

  constructor(host: ReplyHost, origin: Contact, service: ServiceID, listener: ReplyListener) {
    this.#host = host;
    this.#origin = origin;
    this.#service = service;
    this.#listener = listener;
  }

  get link(): Link | undefined {
    return this.#link;
  }

  get messages(): number {
    return this.#ended.messages + (this.#link?.outbox.messages ?? 0);
  }

  get payloadBytes(): number {
    return this.#ended.payloadBytes + (this.#link?.outbox.payloadBytes ?? 0);
  }

  get queuedBytes(): number {
    return this.#link?.outbox.queuedBytes ?? 0;
  }

  get unconfirmed(): number {
    return this.#link?.outbox.unconfirmed ?? 0;
  }

  send(payload: Payload): boolean {
    checkedSize(payload, this.#host.maxMessageBytes);
    this.#link ??= this.#host.transport.openLink(this.#origin.node, this.#service, this);
    return this.#link.send(payload);
  }

  onUp(link: Link): void {
    if (link.contact?.run !== this.#origin.run) {
      const text = `The ${describeNode(this.#origin)} has restarted since it sent the broadcast that this replies to.`;
      link.abort(new AribaError("PEER_LOST", text));
    }
  }

  onMessage(message: Message): void {
    this.#listener.onAnswer(message);
  }

  onRouteChanged(): void {
    this.#listener.onRouteChanged();
  }

  onEnd(link: Link, error: AribaError | undefined): void {
    this.#link = undefined;
    this.#ended.messages += link.outbox.messages;
    this.#ended.payloadBytes += link.outbox.payloadBytes;
    this.#listener.onReplyEnd(error);
  }
}
