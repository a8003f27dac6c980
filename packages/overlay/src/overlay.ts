import type { AribaError, Clock, Logger, Message, NodeID, Payload, Random } from "@ariba/core";
import type { Contact } from "@ariba/transport";

/** A reliable, ordered channel to the overlay of another member: direct or relayed, and encrypted either way. */
export interface OverlayLink {
  /** The other end. Once the link is up, this is the run that answered, which may be newer than the one sought. */
  readonly contact: Contact;
  /** Whether it is up, and neither end has begun to close it. */
  readonly isOpen: boolean;
  /** Whether the other end has stopped answering. Within the failure timeout the link recovers or goes down. */
  readonly isStalled: boolean;
  readonly isRelayed: boolean;
  /** Undefined until it is measured. */
  readonly rttMs: number | undefined;
  /** @internal So much is queued that what other members cause must wait or be refused, or it would end the link. */
  readonly isCongested: boolean;
  /** Messages wait until the link is up, and are dropped once it is closing. Throws if one is over 16 MiB. */
  send(payload: Payload): void;
  /** Delivers what was sent, and then closes at both ends. */
  close(): void;
}

/** What a node hands to its overlay. */
export interface OverlayHost {
  /** Use it for all timers: they end when the node leaves, and run on virtual time in the simulator. */
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  /** This overlay's entry under `plugins` in the config, unchecked. */
  readonly options: unknown;
  readonly failureTimeoutMs: number;
  /** This node's current record. */
  self(): Contact;
  /** Signs a newer record, which shows others that this run is alive. */
  renew(): Contact;
  /**
   * False while this node may yet turn out to be a duplicate: until `connect` has resolved, and again while a node that
   * has been alone first merges with a spovnet that has members.
   */
  isJoined(): boolean;
  /** Checks a `Contact.record` that came over `link`. Throws if it is malformed or forged. */
  readContact(record: Uint8Array, link: OverlayLink): Contact;
  /** Opens a link to the overlay of another member, and returns at once. */
  openLink(contact: Contact): OverlayLink;
  /** Reports a neighbour, or a newer record of one. */
  neighborUp(contact: Contact): void;
  /** `lost` is true if it fell silent. The node then keeps dialling it, and calls `join` when it answers. */
  neighborDown(contact: Contact, lost: boolean): void;
  /**
   * Reports a live run under this node's own id. The one with the weaker claim leaves with `DUPLICATE_NODE`. An overlay
   * in which two such runs come to link to the same member need not call this.
   */
  contest(rival: Contact): void;
}

/**
 * Decides whom a node knows and who is responsible for a key, and nothing else. The links that it keeps open must
 * connect all members: relaying and broadcast rely on that. What a method throws fails that call, or that link.
 */
export interface Overlay {
  /** Joins, or merges with, the part of the spovnet that `contact` is in. Resolves once this node knows its place. */
  join(contact: Contact): Promise<void>;
  /**
   * The `count` members that are closest to `key`, this one included, starting with the responsible one. Each member is
   * the closest to its own id. An overlay may stop at 8 if more are asked for.
   */
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
  /** Comes at both ends, before any message. */
  onLinkUp?(link: OverlayLink): void;
  onMessage?(message: Message, link: OverlayLink): void;
  /** Comes last and once for every link, also one that never came up. Without an error, one end closed it. */
  onLinkDown?(link: OverlayLink, error: AribaError | undefined): void;
  /** `host.self()` has changed, which others should hear of: it says how this node is reached. */
  onRecordChanged?(): void;
  /** Says goodbye. The node waits a moment for this, and then closes the links and stops the timers itself. */
  leave?(): void | Promise<void>;
}

export type OverlayFactory = (host: OverlayHost) => Overlay;

/** Whether a dial will probably reach this member. A link to any other costs a circuit, at least at first. */
export function isEasyToDial({ endpoints, isHidden }: Contact): boolean {
  return endpoints.length > 0 && !isHidden;
}

/** The time limit of a lookup. It has a floor, since a lookup takes many round trips under any failure timeout. */
export const lookupLimitMs = (failureTimeoutMs: number): number => Math.max(failureTimeoutMs, 10_000);
