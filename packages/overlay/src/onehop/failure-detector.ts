import { Backoff, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { isEasyToDial, type OverlayHost } from "../overlay.ts";
import type { Ring } from "../ring.ts";
import type { Gossip } from "./gossip.ts";
import type { MemberList } from "./member-list.ts";
import type { Partners } from "./partners.ts";

/** In failure timeouts: the longest pause between two suspicions of a watched member that keeps refuting them. */
const MAX_SUSPICION_GAP = 64;

/**
 * Decides whom to suspect: a partner whose link fails, everybody when that looks like a partition, and a watched member
 * that has no link to this node. SWIM's random probes would accuse every member that is private or behind a firewall.
 */
export class FailureDetector {
  readonly #host: OverlayHost;
  readonly #members: MemberList;
  readonly #partners: Partners;
  readonly #gossip: Gossip;
  /** The watched members that have no link to this node. */
  #unlinked = new Map<RunID, { suspectAt: number; readonly backoff: Backoff }>();
  #suspectedAllAt = -Infinity;

  constructor(host: OverlayHost, members: MemberList, partners: Partners, gossip: Gossip) {
    this.#host = host;
    this.#members = members;
    this.#partners = partners;
    this.#gossip = gossip;
  }

  onLinkFailed(run: RunID): void {
    const state = this.#members.get(run);
    if (state) this.#suspect(state.contact);
    if (!this.#looksLikePartition()) return;
    // The members beyond a partition were mostly watched from that side too, so nobody here would ever suspect them.
    this.#suspectedAllAt = this.#host.clock.now();
    for (const { contact } of this.#members.live()) this.#suspect(contact);
  }

  #looksLikePartition(): boolean {
    const isMassLoss = this.#members.suspectCount >= Math.max(2, this.#members.ring.size / 10);
    const isDealtWith = this.#host.clock.now() - this.#suspectedAllAt < this.#host.failureTimeoutMs / 2;
    return this.#partners.up().length === 0 || (isMassLoss && !isDealtWith);
  }

  /** Somebody suspects this node. Mostly that is a member which suspects everybody, so this one need not do so too. */
  onAccused(): void {
    this.#suspectedAllAt = this.#host.clock.now();
  }

  /** Catches members that fell silent while nobody had a link to them. Call it every half failure timeout. */
  checkWatched(): void {
    const { clock, random, failureTimeoutMs } = this.#host;
    const now = clock.now();
    const linked = new Set(this.#partners.up().map(({ contact }) => contact.run));
    const before = this.#unlinked;
    this.#unlinked = new Map();
    for (const contact of this.#watched(linked.size === 0)) {
      if (linked.has(contact.run)) continue;
      // A member that is alive but cannot reach this node refutes each suspicion, so the pauses between them grow.
      const watch = before.get(contact.run) ?? {
        suspectAt: now + failureTimeoutMs / 2,
        backoff: new Backoff(random, failureTimeoutMs, MAX_SUSPICION_GAP * failureTimeoutMs),
      };
      this.#unlinked.set(contact.run, watch);
      if (now < watch.suspectAt) continue;
      watch.suspectAt = now + watch.backoff.next();
      this.#suspect(contact);
    }
  }

  #watched(isCutOff: boolean): Contact[] {
    const self = this.#host.self();
    if (isCutOff) return this.#members.live().map(({ contact }) => contact);
    if (!isEasyToDial(self)) return [];
    const runsOf = (node: NodeID): Contact[] => this.#members.runsOf(node).map(({ contact }) => contact);
    return watchedBy(this.#members.ring, self.node, (node) => runsOf(node).some(isEasyToDial)).flatMap(runsOf);
  }

  #suspect(contact: Contact): void {
    this.#gossip.declare({ contact, status: "suspect" });
  }
}

/**
 * The members that choose `self` as their first partner, and so should have a link to it: those before it on the ring,
 * back to and including the first one that can be dialled.
 */
export function watchedBy(ring: Ring, self: NodeID, isDialable: (node: NodeID) => boolean): NodeID[] {
  const watched: NodeID[] = [];
  for (const node of ring.before(self)) {
    if (node === self) break;
    watched.push(node);
    if (isDialable(node)) break;
  }
  return watched;
}
