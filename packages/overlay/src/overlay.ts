import { type Environment, FIRST_BUILT_IN_SERVICE, type Logger, type NodeID, ServiceID } from "@ariba/core";
import type { Contact, Link, LinkHandler } from "@ariba/transport";

/** The service on which an overlay talks to its own kind. */
export const OVERLAY_SERVICE: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE);

/** What a node hands to its overlay. */
export interface OverlayHost extends Environment {
  readonly logger: Logger;
  readonly failureTimeoutMs: number;
  /** This node's current record. */
  self(): Contact;
  /** Signs a newer record, which shows others that this run is alive. */
  renew(): Contact;
  /** Checks a record that came over `link`. Throws if it is malformed or forged. */
  readContact(record: Uint8Array, link: Link): Contact;
  /** Opens a link to the overlay of another member. */
  openLink(contact: Contact, handler: LinkHandler): Link;
  isJoined(): boolean;
  neighborUp(contact: Contact): void;
  /** `lost` is true if it fell silent rather than left. The node then keeps trying to meet it again. */
  neighborDown(contact: Contact, lost: boolean): void;
  /** Another live run has the better claim to this node's id, so this node must leave. */
  yieldId(): void;
}

/** Decides whom a node knows and who is responsible for a key, and nothing else. */
export interface Overlay {
  /** Joins, or merges with, the part of the spovnet that `contact` is in. Resolves once this node knows its place. */
  join(contact: Contact): Promise<void>;
  /** Takes a link that another member's overlay opened. */
  accept(link: Link): void;
  /** This node has a new record, which others should hear of. */
  announce(): void;
  /** Up to `count` members, this one included, starting with the one responsible for `key`. */
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
  /** Says goodbye and stops all timers. Resolves when its links have closed; the node does not wait long. */
  leave(): Promise<void>;
}

export type OverlayFactory = (host: OverlayHost) => Overlay;
