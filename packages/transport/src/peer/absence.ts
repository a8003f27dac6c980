import type { Clock, NodeID } from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import type { Partings } from "./partings.ts";

export interface AbsenceContext {
  readonly clock: Clock;
  readonly failureTimeoutMs: number;
  readonly partings: Pick<Partings, "hasLeft" | "isCutOff">;
  isLeaving(): boolean;
  roundTripTo(node: NodeID): number;
}

/** Links that have waited for `afterMs` are to fail for this reason. */
export interface Verdict {
  readonly reason: string;
  readonly afterMs: number;
}

/** News of a node that has just joined may still be on its way. */
const NEWS = { ms: 2000, roundTrips: 5, whileLeavingMs: 300 };

/** Decides, for one search, when to believe the overlay that there is no such member. */
export class Absence {
  readonly #context: AbsenceContext;
  readonly #node: NodeID;
  /** Since when the overlay has had no such member, while this node was in touch with the spovnet. */
  #since: number | undefined;
  #wasListed = false;
  #wasRefused = false;
  #wasCutOff = false;

  constructor(context: AbsenceContext, node: NodeID) {
    this.#context = context;
    this.#node = node;
  }

  /** How long news of the node is waited for. */
  get newsMs(): number {
    const { failureTimeoutMs, isLeaving, roundTripTo } = this.#context;
    const usualMs = Math.max(NEWS.ms, NEWS.roundTrips * roundTripTo(this.#node));
    return Math.min(isLeaving() && !this.#wasCutOff ? NEWS.whileLeavingMs : usualMs, failureTimeoutMs);
  }

  onLookup(isListed: boolean): void {
    this.#wasListed ||= isListed;
    this.#since = isListed ? undefined : (this.#since ?? this.#context.clock.now());
  }

  /** Nothing listens where the node did. */
  onRefused(): void {
    this.#wasRefused = true;
  }

  /** `contact` is the node's record, if the search has one. */
  judge(contact: Contact | undefined): Verdict | undefined {
    const { clock, failureTimeoutMs, partings } = this.#context;
    if (this.#since === undefined) return undefined;
    const hasLeft = partings.hasLeft(this.#node, contact?.run);
    // During an outage the overlay may miss a member that is still there, so a record counts for more than its word.
    if (contact && !hasLeft && !(this.#wasListed && this.#wasRefused)) return undefined;
    const isCutOff = partings.isCutOff();
    this.#wasCutOff ||= isCutOff;
    if (isCutOff && !hasLeft) {
      // Once the spovnet is back, the others need a moment to return too.
      this.#since = clock.now();
      const reason = "this node has no connection to the spovnet at present, and cannot look it up";
      return { reason, afterMs: failureTimeoutMs };
    }
    const why = hasLeft || contact ? "It has left" : "Check its name, and that it has joined";
    const afterMs = clock.now() - this.#since >= this.newsMs ? this.newsMs : failureTimeoutMs;
    return { reason: `no member of the spovnet has that id. ${why}`, afterMs };
  }
}
