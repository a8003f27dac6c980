import { Message, type NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayLink } from "../overlay.ts";
import { numberOf } from "../ring.ts";
import { Talk } from "./generated/structured.js";

/** A member that this node has a link to, or is opening one to. Each end opens, and closes, a link of its own. */
export class Neighbor {
  readonly node: NodeID;
  readonly position: bigint;
  readonly since: number;
  /** Those that have come up, whichever end opened them. */
  readonly links = new Set<OverlayLink>();
  contact: Contact;
  /** The link that this node opened, also while it is not up yet. */
  own: OverlayLink | undefined;
  /** When this node last had a use for its own link. */
  wantedAt: number;
  /** Bootstrapping found it, so its link may be all that joins two parts of the spovnet. */
  isBridge = false;
  /** It has said farewell, and passes no more lookups on. */
  isLeaving = false;
  state: "opening" | "joining" | "placed" = "opening";
  /** Whom it was last told of. */
  introduced: readonly NodeID[] = [];

  constructor(contact: Contact, now: number) {
    this.node = contact.node;
    this.position = numberOf(contact.node);
    this.contact = contact;
    this.since = this.wantedAt = now;
  }

  /** Its own link comes first, since the other end may close the other one at any moment. */
  get link(): OverlayLink | undefined {
    if (this.own?.isOpen) return this.own;
    for (const link of this.links) if (link.isOpen) return link;
    return undefined;
  }

  /** Whether a lookup can go through it now. */
  get works(): boolean {
    return this.state === "placed" && !this.isLeaving && this.link?.isStalled === false;
  }

  send(talk: Talk.$Properties, link = this.link): void {
    link?.send(Message.encode(Talk, talk));
  }
}
