import { Alarm, idFromBytes, idToBytes, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import { isEasyToDial } from "../reachable.ts";
import type { Bypass } from "./generated/onehop.js";
import type { Members } from "./members.ts";
import { Partner } from "./partner.ts";
import { choosePartners, nextHop } from "./topology.ts";

/** When many join at once, this lets the member list settle a little before connections are made for it. */
const REVIEW_DELAY_MS = 50;
/** How long a member that could not be reached is passed over, unless it signs a new record. */
const AVOID_MS = 5 * 60_000;

/** Opens links to the members that the topology asks for, and drops the others once that cannot cut the spovnet. */
export class Partners {
  readonly #host: OverlayHost;
  readonly #members: Members;
  readonly #all = new Map<OverlayLink, Partner>();
  /** The links that bootstrapping made. */
  readonly #bridges = new WeakSet<Partner>();
  readonly #avoided = new Map<RunID, { sequence: number; until: number }>();
  readonly #review: Alarm;
  #wanted = new Set<NodeID>();
  #stopped = false;

  constructor(host: OverlayHost, members: Members) {
    this.#host = host;
    this.#members = members;
    this.#review = new Alarm(host.clock, () => this.#openWanted());
  }

  get all(): Iterable<Partner> {
    return this.#all.values();
  }

  /** The partner on a link. One that is not known yet is on a link that the other end opened. */
  on(link: OverlayLink): Partner {
    const partner = this.#all.get(link) ?? new Partner(link, false, this.#host.clock.now());
    this.#all.set(link, partner);
    return partner;
  }

  remove(partner: Partner, hasFailed: boolean): void {
    this.#all.delete(partner.link);
    if (hasFailed && !partner.wasUp) this.#avoid(partner.contact);
    this.reviewSoon();
  }

  /** The partners whose links work. */
  up(): Partner[] {
    return [...this.all].filter(({ isUp }) => isUp);
  }

  /** This node's own link to a member that bootstrapping has found. */
  join(contact: Contact): Partner {
    const partner = this.#chosen().find((chosen) => chosen.contact.run === contact.run) ?? this.#open(contact);
    this.#bridges.add(partner);
    return partner;
  }

  #open(contact: Contact): Partner {
    const partner = new Partner(this.#host.openLink(contact), true, this.#host.clock.now());
    this.#all.set(partner.link, partner);
    return partner;
  }

  reviewSoon(): void {
    if (!this.#stopped) this.#review.setWithin(REVIEW_DELAY_MS);
  }

  /**
   * Sends a Bypass for each link that is no longer wanted. It travels only over links that are shorter on the ring,
   * so by induction the spovnet stays connected, however many links go at once.
   */
  shedSurplus(): void {
    this.#openWanted();
    const self = this.#host.self().node;
    const chosen = this.#chosen();
    // Where members cannot all dial each other, a hint may be the shortest way for circuits, so its link stays.
    const isOpenNetwork = this.#avoided.size === 0 && chosen.every(({ link }) => link.isOpen && !link.isRelayed);
    const hasWantedLink = chosen.some(({ isUp, contact }) => isUp && this.#wanted.has(contact.node));
    for (const partner of chosen) {
      const isNeeded = this.#wanted.has(partner.contact.node) || (!isOpenNetwork && this.#bridges.has(partner));
      if (!partner.isSynced || isNeeded) continue;
      // No Bypass reaches a member that nobody chooses. Like a private node, it keeps links of its own.
      const isHidden = this.#members.runsOf(partner.contact.node).some(({ contact }) => !isEasyToDial(contact));
      if (isHidden && hasWantedLink && !this.#bridges.has(partner)) partner.link.close();
      else this.#forward(self, partner.contact.node);
    }
  }

  receiveBypass(bypass: Bypass): void {
    const origin = idFromBytes<NodeID>(bypass.origin);
    const target = idFromBytes<NodeID>(bypass.target);
    if (target !== this.#host.self().node) {
      this.#forward(origin, target);
      return;
    }
    for (const partner of this.all) {
      if (!partner.chosen && partner.contact.node === origin) partner.link.close();
    }
  }

  stopChoosing(): void {
    this.#stopped = true;
    this.#review.cancel();
  }

  #chosen(): Partner[] {
    return [...this.all].filter(({ chosen, wasUp, isUp }) => chosen && (isUp || !wasUp));
  }

  #forward(origin: NodeID, target: NodeID): void {
    const self = this.#host.self().node;
    const usable = this.#chosen().filter(({ isUp, contact }) => isUp && (origin !== self || contact.node !== target));
    const hops = new Map(usable.map((partner) => [partner.contact.node, partner]));
    const hop = nextHop(self, target, hops.keys());
    const partner = hop && hops.get(hop);
    if (partner && !partner.link.isCongested)
      partner.send({ bypass: { origin: idToBytes(origin), target: idToBytes(target) } });
  }

  #openWanted(): void {
    // Until then this node may yet turn out to be a duplicate, which should disturb as few members as it can.
    if (!this.#host.isJoined()) {
      this.reviewSoon();
      return;
    }
    const now = this.#host.clock.now();
    for (const [run, { until }] of this.#avoided) {
      if (until <= now) this.#avoided.delete(run);
    }
    // In a partition all first choices may be out of reach. The next ones must be asked before suspicions run out.
    const inTrouble = this.#members.suspects > 0;
    const patienceMs = this.#host.failureTimeoutMs / 16;
    const slow = this.#chosen().filter(({ wasUp, openedAt }) => inTrouble && !wasUp && now - openedAt >= patienceMs);
    const isEligible = (node: NodeID): boolean =>
      this.#dialable(node) !== undefined && !slow.some(({ contact }) => contact.node === node);
    const choose = (test: (node: NodeID) => boolean): Set<NodeID> =>
      choosePartners(this.#members.ring, this.#host.self().node, test);
    // A link to a member that needs relays costs a circuit and endless dialling, so those are the last resort.
    this.#wanted = choose((node) => isEligible(node) && isEasyToDial(this.#dialable(node) as Contact));
    if (this.#wanted.size === 0) this.#wanted = choose(isEligible);
    if (inTrouble) this.#review.setWithin(patienceMs);
    for (const node of this.#wanted) {
      if (this.#chosen().some(({ contact }) => contact.node === node)) continue;
      this.#open(this.#dialable(node) as Contact);
    }
  }

  #dialable(node: NodeID): Contact | undefined {
    const contact = this.#members.runsOf(node)[0]?.contact;
    if (!contact || contact.endpoints.length === 0) return undefined;
    return this.#avoided.get(contact.run)?.sequence === contact.sequence ? undefined : contact;
  }

  #avoid({ run, sequence }: Contact): void {
    this.#avoided.set(run, { sequence, until: this.#host.clock.now() + AVOID_MS });
  }
}
