import { AribaError, deferred, type Message, type NodeID, type Payload, toAribaError } from "@ariba/core";
import type { Connection, Contact, Link, LinkHandler } from "@ariba/transport";
import type { OverlayLink } from "../overlay.ts";

export interface HostedLinkListener {
  onUp(link: HostedLink): void;
  onMessage(message: Message, link: HostedLink): void;
  onEnd(link: HostedLink, error: AribaError | undefined): void;
  connectionTo(node: NodeID): Connection | undefined;
  defer(call: () => void): void;
}

/** A quarter of what a link can queue, which leaves room for the largest message and for all the small ones. */
const CONGESTED_BYTES = 16 * 1024 * 1024;

/** One of the transport's links, as an overlay sees it. */
export class HostedLink implements OverlayLink, LinkHandler {
  readonly inner: Link;
  readonly ended = deferred();
  readonly #listener: HostedLinkListener;
  #contact: Contact;
  /** Set when the link comes up, after which it never moves to another. */
  #paths: Connection["paths"] | undefined;

  constructor(listener: HostedLinkListener, contact: Contact, link: (handler: LinkHandler) => Link) {
    this.#listener = listener;
    this.#contact = contact;
    this.inner = link(this);
  }

  get contact(): Contact {
    return this.#contact;
  }

  get isOpen(): boolean {
    return this.#paths !== undefined && !this.inner.isClosing;
  }

  get isStalled(): boolean {
    return this.#paths?.needsPath ?? false;
  }

  get isRelayed(): boolean {
    return Boolean(this.inner.route()?.relays.length);
  }

  get rttMs(): number | undefined {
    return this.inner.route()?.rttMs;
  }

  get isCongested(): boolean {
    return this.inner.outbox.queuedBytes >= CONGESTED_BYTES;
  }

  send(payload: Payload): void {
    if (this.inner.isClosing) return;
    try {
      this.inner.send(payload);
    } catch (error) {
      if (!(error instanceof AribaError) || error.code !== "BUFFER_FULL") throw error;
      this.#listener.defer(() => this.fail(error));
    }
  }

  close(): void {
    this.inner.drop();
  }

  fail(error: unknown): void {
    this.inner.abort(toAribaError(error, "PROTOCOL_ERROR"));
  }

  onUp(link: Link): void {
    // A connection keeps the record of its handshake, which may be older than the one that was sought.
    const met = link.contact as Contact;
    if (met.run !== this.#contact.run || met.sequence >= this.#contact.sequence) this.#contact = met;
    this.#paths = this.#listener.connectionTo(link.remote)?.paths;
    this.#listener.onUp(this);
  }

  onMessage(message: Message): void {
    this.#listener.onMessage(message, this);
  }

  onRouteChanged(): void {}

  onEnd(_: Link, error: AribaError | undefined): void {
    this.ended.resolve();
    this.#listener.onEnd(this, error);
  }
}
