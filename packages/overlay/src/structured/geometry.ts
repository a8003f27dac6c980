import type { NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost } from "../overlay.ts";
import type { Neighbor } from "./neighbor.ts";
import type { Neighborhood } from "./neighborhood.ts";
import type { Answer, Question, Requests } from "./requests.ts";

export interface GeometryParts {
  readonly host: OverlayHost;
  readonly neighborhood: Neighborhood;
  readonly requests: Pick<Requests, "ask">;
  /** A lookup for the overlay's own upkeep, by way of `via` if it is given. Gives none if it fails. */
  find(key: NodeID, count: number, via?: Neighbor): Promise<Contact[]>;
}

/** Where Chord and Kademlia differ: what is close, whom to keep links to, and which way a lookup goes. */
export interface Geometry {
  /** How many ways a lookup of this node's own takes at once. */
  readonly ways: number;
  /** The member at the least distance from a key is responsible for it. */
  distance(key: bigint, member: bigint): bigint;
  /** Answers a question, by asking the neighbours that know better. */
  resolve(question: Question): Promise<Answer>;
  /** The neighbours that this node needs links of its own to. */
  wanted(): Neighbor[];
  /** Whether lookups could go wrong for want of a link to `node`, given those to `others`. */
  needs(node: NodeID, others: readonly Neighbor[]): boolean;
  /** Those of `others` that `neighbor` may need. */
  introductions(neighbor: Neighbor, others: readonly Neighbor[]): Neighbor[];
  /** Gives a test of whether `neighbor` should hear of `other` now. Mostly `other` finds it, or a later round does. */
  urgentNews(): (neighbor: Neighbor, other: Neighbor) => boolean;
  /** Fills the places in the routing table that are empty. */
  mend(): void;
  /** Looks one place in the table up anew, each in its turn. Says whether a better member was found for it. */
  refresh(): Promise<boolean>;
  /** A lookup has shown that these members are alive. */
  onSeen?(contacts: readonly Contact[]): void;
  onLoss?(neighbor: Neighbor): void;
}
