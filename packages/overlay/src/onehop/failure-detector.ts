import { Backoff, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { isEasyToDial, type OverlayHost, type OverlayLink } from "../overlay.ts";
import type { Ring } from "../ring.ts";
import type { Gossip } from "./gossip.ts";
import { CROWD, type Isolation, MAX_CROWD_WAIT } from "./isolation.ts";
import type { MemberList } from "./member-list.ts";
import type { Partners } from "./partners.ts";

/** In failure timeouts: the longest pause between two suspicions of a watched member that keeps refuting them. */
const MAX_SUSPICION_GAP = 64;
/** In failure timeouts: a crowd is still arriving for this long after the last of it, since a dial may time out once. */
const MAX_WAVE_GAP = 1.25;

/** A watched member that has no link to this node. */
interface Watch {
  readonly since: number;
  /** Whether many others were missing too at that time. */
  readonly isInCrowd: boolean;
  readonly backoff: Backoff;
  suspectAt: number;
}

/**
 * Decides whom to suspect: a partner whose link fails, everybody when that looks like a partition, and a watched member
 * that has no link to this node. SWIM's random probes would accuse every member that is private or behind a firewall.
 * While no link works at all, `Isolation` decides in its place.
 */
export class FailureDetector {
  readonly #host: OverlayHost;
  readonly #members: MemberList;
  readonly #partners: Partners;
  readonly #gossip: Gossip;
  readonly #isolation: Isolation;
  #unlinked = new Map<RunID, Watch>();
  #wasAlone = true;
  /** When this node last ceased to be alone, or got a link from one of a missing crowd. */
  #arrivalAt = -Infinity;
  #suspectedAllAt = -Infinity;

  constructor(host: OverlayHost, members: MemberList, partners: Partners, gossip: Gossip, isolation: Isolation) {
    this.#host = host;
    this.#members = members;
    this.#partners = partners;
    this.#gossip = gossip;
    this.#isolation = isolation;
  }

  onLinkFailed(link: OverlayLink): void {
    const state = this.#members.get(link.contact.run);
    if (!this.#partners.all().some(({ isWorking }) => isWorking)) {
      this.#isolation.begin(this.#host.failureTimeoutMs / 2, link);
      return;
    }
    if (state) this.#suspect(state.contact);
    if (!this.#looksLikePartition()) return;
    // The members beyond a partition were mostly watched from that side too, so nobody here would ever suspect them.
    this.#suspectedAllAt = this.#host.clock.now();
    // A hub spares the hidden members that it can hear. Other partners are told, so that they need not do the same.
    const heard = new Set(this.#partners.working().map(({ contact }) => contact.run));
    for (const { contact } of this.#members.live()) {
      if (isEasyToDial(contact) || !heard.has(contact.run)) this.#suspect(contact);
    }
  }

  #looksLikePartition(): boolean {
    const isMassLoss = this.#members.suspectCount >= Math.max(2, this.#members.ring.size / 10);
    const isDealtWith = this.#host.clock.now() - this.#suspectedAllAt < this.#host.failureTimeoutMs / 2;
    return isMassLoss && !isDealtWith;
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
    // Without a link that failed, the last partner was there less than a period ago, so this ends within 2 T too.
    if (linked.size === 0) this.#isolation.begin(1.25 * failureTimeoutMs);
    const isAlone = linked.size === 0 || this.#partners.isCutOff;
    const hasArrivals = [...before].some(([run, { isInCrowd }]) => isInCrowd && linked.has(run));
    if (this.#wasAlone || hasArrivals) this.#arrivalAt = now;
    this.#wasAlone = isAlone;
    if (isAlone) return;
    const missing = this.#watched().filter(({ run }) => !linked.has(run));
    for (const contact of missing) {
      // A member that is alive but cannot reach this node refutes each suspicion, so the pauses between them grow.
      const watch = before.get(contact.run) ?? {
        since: now,
        isInCrowd: missing.length >= CROWD,
        suspectAt: now + failureTimeoutMs / 2,
        backoff: new Backoff(random, failureTimeoutMs, MAX_SUSPICION_GAP * failureTimeoutMs),
      };
      this.#unlinked.set(contact.run, watch);
      if (now < watch.suspectAt || this.#mayBeQueueing(watch, now)) continue;
      watch.suspectAt = now + watch.backoff.next();
      this.#suspect(contact);
    }
  }

  /** After a hub's restart or outage its members come back in waves, as fast as it can take them. */
  #mayBeQueueing({ isInCrowd, since }: Watch, now: number): boolean {
    const { failureTimeoutMs } = this.#host;
    const isArriving = now - this.#arrivalAt < MAX_WAVE_GAP * failureTimeoutMs;
    return isInCrowd && isArriving && now - since < MAX_CROWD_WAIT * failureTimeoutMs;
  }

  #watched(): Contact[] {
    const self = this.#host.self();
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
