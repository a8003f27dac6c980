import { type AribaError, deferred, Message, toAribaError } from "@ariba/core";
import type { Contact, Link, LinkHandler } from "@ariba/transport";
import { Gossip } from "./generated/onehop.js";

export interface PartnerListener {
  onUp(partner: Partner): void;
  /** What it throws ends this partner's link. */
  onGossip(partner: Partner, message: Gossip): void;
  onEnd(partner: Partner, error: AribaError | undefined): void;
}

/** A member that this node gossips with, and the link to it. */
export class Partner implements LinkHandler {
  readonly link: Link;
  /** Whether this node opened the link. */
  readonly chosen: boolean;
  readonly openedAt: number;
  /** Resolves when this node has what the partner knew, and rejects if the link ends first. */
  readonly synced = deferred();
  readonly ended = deferred();
  readonly #listener: PartnerListener;
  #contact: Contact;
  #wasUp = false;
  #isSynced = false;

  constructor(listener: PartnerListener, contact: Contact, link: Link | ((handler: LinkHandler) => Link), now: number) {
    this.openedAt = now;
    this.#listener = listener;
    this.#contact = contact;
    this.chosen = typeof link === "function";
    this.link = typeof link === "function" ? link(this) : link;
  }

  /** Once the link is up, the run that really answered, which may be newer than the one that was sought. */
  get contact(): Contact {
    return this.#contact;
  }

  get wasUp(): boolean {
    return this.#wasUp;
  }

  get isUp(): boolean {
    return this.#wasUp && !this.link.isClosing;
  }

  get isSynced(): boolean {
    return this.#isSynced;
  }

  send(message: Gossip.$Properties): void {
    if (!this.isUp) return;
    try {
      this.link.send(Message.encode(Gossip, message));
    } catch (error) {
      this.link.abort(toAribaError(error, "PROTOCOL_ERROR"));
    }
  }

  onUp(link: Link): void {
    this.#contact = link.contact ?? this.#contact;
    this.#wasUp = true;
    this.#listener.onUp(this);
  }

  onMessage(message: Message): void {
    try {
      const gossip = message.convert(Gossip);
      this.#listener.onGossip(this, gossip);
      if (!gossip.synced) return;
      this.#isSynced = true;
      this.synced.resolve();
    } catch (error) {
      this.link.abort(toAribaError(error, "PROTOCOL_ERROR"));
    }
  }

  onRouteChanged(): void {}

  onEnd(_: Link, error: AribaError | undefined): void {
    this.synced.reject(error ?? new Error("the member closed the link"));
    this.ended.resolve();
    this.#listener.onEnd(this, error);
  }
}
