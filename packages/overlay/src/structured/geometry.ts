import type { NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { FindAnswer, FindQuery } from "./find-rpc.ts";
import type { Neighbor } from "./routing-table.ts";

/** A lookup for the routing table, which starts at `via` if that is given. Gives an empty list if it fails. */
export type TableLookup = (key: NodeID, count: number, via?: Neighbor) => Promise<Contact[]>;

/** Where Chord and Kademlia differ: what is close, whom to keep links to, and which way a lookup goes. */
export interface Geometry {
  /** How many neighbours a lookup of this node's own starts at, side by side. Kademlia calls it alpha. */
  readonly parallelism: number;
  /** The member at the least distance from a key is responsible for it. */
  distance(key: bigint, member: bigint): bigint;
  /** Answers a query, by asking the neighbours that are closer to its key. */
  resolve(query: FindQuery): Promise<FindAnswer>;
  /** The neighbours that this node needs outbound links to. */
  wanted(): Neighbor[];
  /** Whether lookups could go wrong without a link to `node`, given the links to `others`. */
  needs(node: NodeID, others: readonly Neighbor[]): boolean;
  /** Those of `others` that `neighbor` may need. */
  introductions(neighbor: Neighbor, others: readonly Neighbor[]): Neighbor[];
  /** Gives a test of whether `neighbor` should hear of `other` at once, and not wait for stabilization. */
  urgentNews(): (neighbor: Neighbor, other: Neighbor) => boolean;
  /** Looks up the entries of the routing table that are empty. */
  repair(lookUp: TableLookup): void;
  /** Looks up the entry whose turn it is. Says whether a better member was found for it. */
  refresh(lookUp: TableLookup): Promise<boolean>;
  /** A lookup has shown that these members are alive. */
  onSeen?(contacts: readonly Contact[]): void;
  onLoss?(neighbor: Neighbor): void;
}
