import { deferred, Message, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayLink } from "../overlay.ts";
import { Gossip } from "./generated/onehop.js";
import type { Claim } from "./members.ts";

/** A member that this node gossips with, and the link to it. */
export class Partner {
  readonly link: OverlayLink;
  /** Whether this node opened the link. */
  readonly chosen: boolean;
  readonly openedAt: number;
  /** Resolves when this node has what the partner knew, and rejects if the link ends first. */
  readonly synced = deferred();
  /** The claims that wait while the link is congested, and whether `synced` is to follow them. */
  readonly unsent = new Map<RunID, Claim>();
  awaitsSynced = false;
  wasUp = false;
  isSynced = false;

  constructor(link: OverlayLink, chosen: boolean, now: number) {
    this.link = link;
    this.chosen = chosen;
    this.openedAt = now;
  }

  get contact(): Contact {
    return this.link.contact;
  }

  get isUp(): boolean {
    return this.link.isOpen;
  }

  send(message: Gossip.$Properties): void {
    if (this.isUp) this.link.send(Message.encode(Gossip, message));
  }
}
