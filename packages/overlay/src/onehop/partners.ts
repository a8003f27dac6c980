import { Alarm, deferred, idFromBytes, idToBytes, Message, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { isEasyToDial, type OverlayHost, type OverlayLink } from "../overlay.ts";
import { advance, clockwise, RING_BITS, type Ring } from "../ring.ts";
import { type Bypass, Gossip } from "./generated/onehop.js";
import type { MemberList, MemberState } from "./member-list.ts";

const SUCCESSORS = 2;
/** When many join at once, this lets the member list settle a little before connections are made for it. */
const REVIEW_DELAY_MS = 50;
/** How long a member that could not be reached is passed over, unless it signs a new record. */
const UNREACHABLE_MS = 5 * 60_000;

/** A member that this node gossips with, and the link to it. */
export class Partner {
  readonly link: OverlayLink;
  /** When this node opened the link. Undefined if the other end did. */
  readonly openedAt: number | undefined;
  /** How far the link got. It is "synced" once this node has everything that the partner knew at the start. */
  phase: "opening" | "syncing" | "synced" = "opening";
  /** Rejects if the link ends before that. */
  readonly synced = deferred();
  /** Bootstrapping found this member. */
  isBootstrap = false;
  /** The updates that wait while the link is congested, and whether the message `synced` is to follow them. */
  readonly unsent = new Map<RunID, MemberState>();
  owesSynced = false;

  constructor(link: OverlayLink, openedAt?: number) {
    this.link = link;
    this.openedAt = openedAt;
  }

  get contact(): Contact {
    return this.link.contact;
  }

  send(message: Gossip.$Properties): void {
    if (this.link.isOpen) this.link.send(Message.encode(Gossip, message));
  }
}

/**
 * The links of the gossip graph. After each change to the member list it chooses partners and opens the links that are
 * missing. A link that is no longer wanted is closed once a Bypass has shown that the graph is connected without it.
 */
export class Partners {
  readonly #host: OverlayHost;
  readonly #members: MemberList;
  readonly #byLink = new Map<OverlayLink, Partner>();
  readonly #unreachable = new Map<RunID, { sequence: number; until: number }>();
  readonly #review: Alarm;
  #wanted = new Set<NodeID>();
  #isStopped = false;

  constructor(host: OverlayHost, members: MemberList) {
    this.#host = host;
    this.#members = members;
    this.#review = new Alarm(host.clock, () => this.#openWanted());
  }

  all(): Partner[] {
    return [...this.#byLink.values()];
  }

  up(): Partner[] {
    return this.all().filter(({ link }) => link.isOpen);
  }

  /** The partner on a link. One that is not known yet is on a link that the other end opened. */
  on(link: OverlayLink): Partner {
    const partner = this.#byLink.get(link) ?? new Partner(link);
    this.#byLink.set(link, partner);
    return partner;
  }

  /** This node's own link to a member that bootstrapping has found. */
  join(contact: Contact): Partner {
    const partner = this.#outbound().find((other) => other.contact.run === contact.run) ?? this.#open(contact);
    partner.isBootstrap = true;
    return partner;
  }

  remove({ link, phase, contact }: Partner, hasFailed: boolean): void {
    this.#byLink.delete(link);
    const until = this.#host.clock.now() + UNREACHABLE_MS;
    if (hasFailed && phase === "opening") this.#unreachable.set(contact.run, { sequence: contact.sequence, until });
    this.reviewSoon();
  }

  reviewSoon(): void {
    if (!this.#isStopped) this.#review.setWithin(REVIEW_DELAY_MS);
  }

  /** Opens no more links. Those that are open stay. */
  stop(): void {
    this.#isStopped = true;
    this.#review.cancel();
  }

  #openWanted(): void {
    // A node that has not joined may yet turn out to be a duplicate, so it should disturb as few members as it can.
    if (!this.#host.isJoined()) {
      this.reviewSoon();
      return;
    }
    const now = this.#host.clock.now();
    for (const [run, { until }] of this.#unreachable) {
      if (until <= now) this.#unreachable.delete(run);
    }
    // In a partition, all first choices may be on the other side. So while there are suspects, a member whose link is
    // slow to come up is passed over, and the next is tried before the suspicions time out.
    const hasSuspects = this.#members.suspectCount > 0;
    const slowMs = this.#host.failureTimeoutMs / 16;
    const slow = this.#outbound().filter(
      ({ phase, openedAt = now }) => hasSuspects && phase === "opening" && now - openedAt >= slowMs,
    );
    const isEligible = (node: NodeID): boolean =>
      this.#dialable(node) !== undefined && !slow.some(({ contact }) => contact.node === node);
    const choose = (test: (node: NodeID) => boolean): Set<NodeID> =>
      choosePartners(this.#members.ring, this.#host.self().node, test);
    // A link to a member that needs relays costs a circuit and endless dialling, so those are the last resort.
    this.#wanted = choose((node) => isEligible(node) && isEasyToDial(this.#dialable(node) as Contact));
    if (this.#wanted.size === 0) this.#wanted = choose(isEligible);
    if (hasSuspects) this.#review.setWithin(slowMs);
    for (const node of this.#wanted) {
      if (!this.#outbound().some(({ contact }) => contact.node === node)) this.#open(this.#dialable(node) as Contact);
    }
  }

  #dialable(node: NodeID): Contact | undefined {
    const contact = this.#members.runsOf(node)[0]?.contact;
    if (!contact || contact.endpoints.length === 0) return undefined;
    return this.#unreachable.get(contact.run)?.sequence === contact.sequence ? undefined : contact;
  }

  #open(contact: Contact): Partner {
    const partner = new Partner(this.#host.openLink(contact), this.#host.clock.now());
    this.#byLink.set(partner.link, partner);
    return partner;
  }

  /** The links that this node opened, but for those that are closing. */
  #outbound(): Partner[] {
    return this.all().filter(
      ({ openedAt, phase, link }) => openedAt !== undefined && (link.isOpen || phase === "opening"),
    );
  }

  /**
   * Sends a Bypass for each link that is no longer wanted. It travels only over links that span less of the ring, so
   * by induction the spovnet stays connected, however many links go at once.
   */
  pruneSurplus(): void {
    this.#openWanted();
    const outbound = this.#outbound();
    // Where members cannot all dial each other, a bootstrap node may be the shortest way for circuits.
    const isAllDirect = this.#unreachable.size === 0 && outbound.every(({ link }) => link.isOpen && !link.isRelayed);
    const hasWantedLink = outbound.some(({ link, contact }) => link.isOpen && this.#wanted.has(contact.node));
    for (const { link, contact, phase, isBootstrap } of outbound) {
      if (phase !== "synced" || this.#wanted.has(contact.node) || (isBootstrap && !isAllDirect)) continue;
      // Nobody chooses a hidden member, so no Bypass would reach it. It stays connected by links that it opens itself.
      const isHidden = this.#members.runsOf(contact.node).some((state) => !isEasyToDial(state.contact));
      if (isHidden && hasWantedLink && !isBootstrap) link.close();
      else this.#forwardBypass(this.#host.self().node, contact.node);
    }
  }

  receiveBypass(bypass: Bypass): void {
    const origin = idFromBytes<NodeID>(bypass.origin);
    const target = idFromBytes<NodeID>(bypass.target);
    if (target !== this.#host.self().node) {
      this.#forwardBypass(origin, target);
      return;
    }
    for (const { link, openedAt } of this.#byLink.values()) {
      if (openedAt === undefined && link.contact.node === origin) link.close();
    }
  }

  #forwardBypass(origin: NodeID, target: NodeID): void {
    const self = this.#host.self().node;
    const usable = this.#outbound().filter(
      ({ link }) => link.isOpen && (origin !== self || link.contact.node !== target),
    );
    const hops = new Map(usable.map((partner) => [partner.contact.node, partner]));
    const hop = nextHop(self, target, hops.keys());
    const partner = hop && hops.get(hop);
    if (!partner || partner.link.isCongested) return;
    partner.send({ bypass: { origin: idToBytes(origin), target: idToBytes(target) } });
  }
}

/**
 * The members to gossip with: the next two on the ring, which keep the graph connected, and those at a half, an eighth,
 * a 32nd and so on of the way round, which keep its paths short. That makes about 2 + log4 N.
 */
export function choosePartners(ring: Ring, self: NodeID, isEligible: (node: NodeID) => boolean): Set<NodeID> {
  const chosen = new Set<NodeID>();
  for (const node of ring.from(self)) {
    if (chosen.size === SUCCESSORS) break;
    if (node !== self && isEligible(node)) chosen.add(node);
  }
  const farthest = [...chosen].at(-1);
  if (farthest === undefined) return chosen;
  const covered = clockwise(self, farthest);
  for (let distance = 1n << (RING_BITS - 1n); distance > covered; distance >>= 2n) {
    for (const node of ring.from(advance(self, distance))) {
      if (node === self) break;
      if (!isEligible(node)) continue;
      chosen.add(node);
      break;
    }
  }
  return chosen;
}

/** Of `hops`, the one that gets nearest to `target` without passing it. */
export function nextHop(self: NodeID, target: NodeID, hops: Iterable<NodeID>): NodeID | undefined {
  let best: NodeID | undefined;
  let left = clockwise(self, target);
  for (const hop of hops) {
    const rest = clockwise(hop, target);
    if (rest < left) [best, left] = [hop, rest];
  }
  return best;
}
