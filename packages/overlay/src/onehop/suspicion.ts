import type { NodeID, RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost } from "../overlay.ts";
import { isEasyToDial } from "../reachable.ts";
import type { Gossip } from "./gossip.ts";
import type { Members } from "./members.ts";
import type { Partners } from "./partners.ts";
import { chooseWards } from "./topology.ts";

const MAX_PATIENCE_FACTOR = 64;

/** Decides whom to suspect. A suspect that is alive hears of it and signs a newer record, which clears it. */
export class Suspicion {
  readonly #host: OverlayHost;
  readonly #members: Members;
  readonly #partners: Partners;
  readonly #gossip: Gossip;
  /** Members that should have a link to this node and have none. */
  #missing = new Map<RunID, { since: number; patienceMs: number }>();
  #rollCallAt = -Infinity;

  constructor(host: OverlayHost, members: Members, partners: Partners, gossip: Gossip) {
    this.#host = host;
    this.#members = members;
    this.#partners = partners;
    this.#gossip = gossip;
  }

  /** A link to `run` has failed. */
  lost(run: RunID): void {
    const claim = this.#members.get(run);
    if (claim) this.#suspect(claim.contact);
    const isMassLoss = this.#members.suspects >= Math.max(2, this.#members.ring.size / 10);
    const isRecent = this.#host.clock.now() - this.#rollCallAt < this.#host.failureTimeoutMs / 2;
    if (this.#partners.up().length > 0 && (!isMassLoss || isRecent)) return;
    // This looks like a partition. Whoever watched the members behind it is behind it too, so all must speak up.
    this.#rollCallAt = this.#host.clock.now();
    for (const { contact } of this.#members.live()) this.#suspect(contact);
  }

  /** Somebody suspects this node. That is mostly a roll call, and one at a time is enough. */
  accused(): void {
    this.#rollCallAt = this.#host.clock.now();
  }

  /** Catches members that fell silent while nobody had a link to them. Called at intervals. */
  checkWards(): void {
    const { clock, failureTimeoutMs } = this.#host;
    const now = clock.now();
    const linked = new Set(this.#partners.up().map(({ contact }) => contact.run));
    const before = this.#missing;
    this.#missing = new Map();
    for (const contact of this.#wards(linked.size === 0)) {
      if (linked.has(contact.run)) continue;
      let state = before.get(contact.run) ?? { since: now, patienceMs: failureTimeoutMs / 2 };
      if (now - state.since >= state.patienceMs) {
        // A member that answers, but cannot reach this node, is asked less and less often.
        state = { since: now, patienceMs: Math.min(2 * state.patienceMs, MAX_PATIENCE_FACTOR * failureTimeoutMs) };
        this.#suspect(contact);
      }
      this.#missing.set(contact.run, state);
    }
  }

  #wards(isCutOff: boolean): Contact[] {
    const self = this.#host.self();
    if (isCutOff) return this.#members.live().map(({ contact }) => contact);
    if (!isEasyToDial(self)) return [];
    const runsOf = (node: NodeID): Contact[] => this.#members.runsOf(node).map(({ contact }) => contact);
    const listens = (node: NodeID): boolean => runsOf(node).some(isEasyToDial);
    return chooseWards(this.#members.ring, self.node, listens).flatMap(runsOf);
  }

  #suspect(contact: Contact): void {
    this.#gossip.claim({ contact, status: "suspect" });
  }
}
