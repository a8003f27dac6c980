import { type Environment, FIRST_BUILT_IN_SERVICE, type Logger, type NodeID, ServiceID } from "@ariba/core";
import type { Contact, Reach, Transport } from "@ariba/transport";

/** Each link to this service is one hop of a circuit. */
export const CIRCUIT_SERVICE: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE + 1);
/** Links to this service carry the search for routes. */
export const ROUTE_SERVICE: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE + 2);

/** A circuit has at most 8 hops. */
export const MAX_RELAYS = 7;

export interface RelaySettings {
  readonly enabled: boolean;
  readonly maxCircuits: number;
  readonly maxBytesPerSecond: number | undefined;
}

/** What a node hands to relay routing. */
export interface RelayHost extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly failureTimeoutMs: number;
  readonly settings: RelaySettings;
  readonly transport: Pick<
    Transport,
    "openLink" | "directConnection" | "directConnections" | "connections" | "addCircuit" | "dialler" | "ownAddresses"
  >;
  self(): Contact;
  /** Signs and announces a record that says this. */
  announce(reach: Reach): void;
  /** Finds a member's record. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined>;
  nameOf(node: NodeID): string | undefined;
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
}
