import type { Environment, Logger, NodeID, ServiceID } from "@ariba/core";
import type { Contact, Identity, Link, Transport } from "@ariba/transport";

/** All that a service needs of the node that it runs in. A plain object, so that a service can copy it. */
export interface MemberHost extends Pick<Environment, "clock" | "random" | "hashes"> {
  readonly logger: Logger;
  readonly failureTimeoutMs: number;
  readonly identity: Identity;
  readonly transport: Pick<Transport, "openLink" | "connectionTo" | "roundTripTo">;
  /** As the overlay's. It waits while the node is joining, and rejects if the lookup fails. */
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
  /** The members that the overlay has an open link to. These links connect the whole spovnet. */
  linked(): Contact[];
}

/** A protocol that runs on every member, above any overlay. The node calls it as it joins, runs and leaves. */
export interface MemberService {
  readonly service: ServiceID;
  /** Calls `accept` or `abort` on a link that was opened to `service`. */
  accept(link: Link): void;
  /** The node has joined. */
  start?(): void;
  /** A neighbour has come or gone. */
  onNeighborsChanged?(): void;
  /** A link of the overlay has come up. */
  onLinked?(contact: Contact): void;
  /** Passes on what only this node has, while the overlay still runs. The node waits for at most the failure timeout. */
  leave(): Promise<void>;
  /** Ends its timers, and rejects the calls that are under way. The transport closes its links. */
  stop(): void;
}
