import type { AddressScope, Endpoint, NodeID } from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import type { LinkMessage } from "../wire/control.ts";

/** What moves a multiplexer's frames: a connection, or the loop from a node to itself. */
export interface Carrier {
  readonly contact: Contact;
  route(): Route | undefined;
  /** Asks for `pull` to be called soon, but not from within. */
  wake(): void;
}

/** A link's place on a connection. It has no functions of its own, since each idle link would hold them. */
export interface Channel<Link> {
  readonly number: number;
  /** Marks the messages of an unreliable link. 0 for a reliable one. */
  readonly tag: number;
  readonly owner: ChannelOwner<Link>;
}

export interface ChannelOwner<Link> {
  readonly carrier: Carrier;
  /** Asks for the link to be pulled until there is nothing more. */
  wake(link: Link): void;
  wakeDatagrams(tag: number): void;
  /** Gives the channel back, with the Close to send if the other end has heard of the link. */
  release(link: Link, channel: Channel<Link>, close: LinkMessage["close"]): void;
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
