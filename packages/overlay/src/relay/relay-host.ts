import type { Environment, Logger, NodeID } from "@ariba/core";
import type { Contact, Reach, Transport } from "@ariba/transport";

/** A circuit has at most 8 hops. */
export const MAX_RELAYS = 7;

/** What a node hands to relay routing. */
export interface RelayHost extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly failureTimeoutMs: number;
  readonly settings: Readonly<{ enabled: boolean; maxCircuits: number; maxBytesPerSecond: number | undefined }>;
  readonly transport: Transport;
  self(): Contact;
  /** Signs a record that says how this node is reached, and has the overlay spread it. */
  announce(reach: Reach): void;
  /** Finds a member's record. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined>;
  nameOf(node: NodeID): string | undefined;
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
}
