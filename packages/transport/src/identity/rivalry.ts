// Which of two live runs keeps a node id that both claim.
import { AribaError, type Clock, type RunID } from "@ariba/core";
import { PROBE_MS } from "../protocol.ts";
import { type Contact, describeNode } from "./record.ts";

/** How good a run's claim to its node id is. */
export interface Claim {
  /** It has joined, and has had fellow members. */
  readonly joined: boolean;
  /**
   * It has founded a spovnet in which nobody else has been, which beats a run that is still joining. Only the two
   * rivals compare this, when they meet: a third node may be of an earlier release, which does not read the flag.
   */
  readonly isAlone?: boolean;
}

export interface Claimant extends Claim {
  readonly run: RunID;
}

/** How long a run that was alone keeps its weak claim: enough for members to probe an earlier run of its id twice. */
const PROBATION_MS = 3 * PROBE_MS;

/**
 * This run's own claim. A run that has been alone keeps its weak claim for a while after it has met a spovnet with
 * members, since that is when it turns out whether its id is taken there.
 */
export class OwnClaim implements Claim {
  readonly #clock: Clock;
  readonly #hasConnected: () => boolean;
  #hasMetMembers = false;
  /** From when on it counts as having had fellow members. Undefined until it has a neighbour. */
  #settledAt: number | undefined;

  constructor(clock: Clock, hasConnected: () => boolean) {
    this.#clock = clock;
    this.#hasConnected = hasConnected;
  }

  get joined(): boolean {
    return this.#hasConnected() && this.#clock.now() >= (this.#settledAt ?? Infinity);
  }

  get isAlone(): boolean {
    return this.#hasConnected() && !this.joined;
  }

  /** Whether it is on its way into a spovnet, where it may yet turn out to be a duplicate. */
  get isJoining(): boolean {
    return !this.#hasConnected() || this.#clock.now() < (this.#settledAt ?? -Infinity);
  }

  /** A handshake has shown another node with this claim. */
  onMet({ joined }: Claim): void {
    this.#hasMetMembers ||= joined;
  }

  onNeighbor(): void {
    this.#settledAt ??= this.#clock.now() + (this.#hasMetMembers ? PROBATION_MS : 0);
  }

  /** The overlay has found this node its place, and has settled any contest on the way. */
  onPlaced(): void {
    this.#settledAt = -Infinity;
  }
}

export const strengthOf = ({ joined, isAlone }: Claim): number => (joined ? 2 : isAlone ? 1 : 0);

/** Decides between two live runs under one node id. Every node that compares the two comes to the same answer. */
export function newcomerWins(newcomer: Claimant, incumbent: Claimant): boolean {
  const lead = strengthOf(newcomer) - strengthOf(incumbent);
  return lead === 0 ? newcomer.run < incumbent.run : lead > 0;
}

export function duplicateError(contact: Contact): AribaError {
  const cure = contact.name === undefined ? "Give each node a key_file of its own" : "Give each its own node_name";
  return new AribaError(
    "DUPLICATE_NODE",
    `Another running node is already ${describeNode(contact)} in this spovnet. ${cure}, or stop the other one.`,
  );
}

export function replacedError(newcomer: Contact): AribaError {
  return new AribaError("PEER_LOST", `A new run of ${describeNode(newcomer)} has replaced the old one.`);
}
