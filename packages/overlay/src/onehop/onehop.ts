import { Alarm, AribaError, type Message, type NodeID } from "@ariba/core";
import { bounded, type Contact } from "@ariba/transport";
import type { Overlay, OverlayHost, OverlayLink } from "../overlay.ts";
import { FailureDetector } from "./failure-detector.ts";
import { type Bypass, Gossip as GossipMessage } from "./generated/onehop.js";
import { Gossip } from "./gossip.ts";
import { MemberList, type MemberState } from "./member-list.ts";
import { Partners } from "./partners.ts";
import { Rivals } from "./rivals.ts";

/**
 * Every node knows every member, but keeps links to only a few partners. Changes are flooded over those links. As in
 * SWIM, a member that seems to have failed is first suspected, and can refute that. A key belongs to the first member
 * at or after it on the ring of ids.
 */
export class OneHop implements Overlay {
  readonly #host: OverlayHost;
  readonly #members: MemberList;
  readonly #partners: Partners;
  readonly #gossip: Gossip;
  readonly #detector: FailureDetector;
  readonly #rivals: Rivals;
  readonly #period: Alarm;
  #owesRefutation = false;
  #hasLeft = false;

  constructor(host: OverlayHost) {
    this.#host = host;
    this.#members = new MemberList(host, (state) => this.#onChange(state));
    this.#partners = new Partners(host, this.#members);
    this.#gossip = new Gossip(host, this.#members, this.#partners, () => {
      this.#detector.onAccused();
      this.#owesRefutation = true;
    });
    this.#detector = new FailureDetector(host, this.#members, this.#partners, this.#gossip);
    this.#rivals = new Rivals(host, this.#gossip);
    this.#period = new Alarm(host.clock, () => this.#onPeriod());
    this.#period.set(host.failureTimeoutMs / 2);
  }

  async join(contact: Contact): Promise<void> {
    await this.#partners.join(contact).synced.promise;
    await this.#rivals.settled();
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    const closest: Contact[] = [];
    for (const node of this.#members.ring.from(key)) {
      if (closest.length === count) break;
      closest.push(this.#members.runsOf(node)[0]?.contact ?? this.#host.self());
    }
    return closest;
  }

  onLinkUp(link: OverlayLink): void {
    const partner = this.#partners.on(link);
    partner.phase = "syncing";
    if (this.#hasLeft) return;
    // The transport lets a new run in only after probing the earlier one in vain, so a suspect earlier run is over.
    for (const { contact, status } of this.#members.runsOf(link.contact.node)) {
      if (contact.run !== link.contact.run && status === "suspect") this.#gossip.declare({ contact, status: "left" });
    }
    this.#gossip.declare({ contact: link.contact, status: "alive" });
    this.#gossip.sendSummary(partner);
  }

  onMessage(message: Message, link: OverlayLink): void {
    const partner = this.#partners.on(link);
    const gossip = message.convert(bounded(GossipMessage));
    this.#gossip.receive(partner, gossip);
    if (gossip.bypass) this.#partners.receiveBypass(gossip.bypass as Bypass);
    this.#refuteIfOwed();
    if (!gossip.synced) return;
    partner.phase = "synced";
    partner.synced.resolve();
  }

  onLinkDown(link: OverlayLink, error: AribaError | undefined): void {
    const partner = this.#partners.on(link);
    partner.synced.reject(error ?? new AribaError("LINK_CLOSED", "the member closed the link"));
    this.#partners.remove(partner, error !== undefined);
    // A clean close before the sync is a failure too: a node that gives up joining may not get to say that it left.
    if (this.#hasLeft || (!error && partner.phase === "synced")) return;
    this.#host.logger.debug({ remote: link.contact.node, reason: error?.message }, "a gossip link failed");
    if (partner.phase !== "opening") this.#detector.onLinkFailed(link.contact.run);
  }

  onRecordChanged(): void {
    if (!this.#hasLeft) this.#gossip.declare({ contact: this.#host.self(), status: "alive" });
  }

  async leave(): Promise<void> {
    this.#hasLeft = true;
    this.#period.cancel();
    this.#rivals.stop();
    this.#partners.stop();
    await this.#gossip.leave();
    this.#members.stop();
  }

  #onChange(state: MemberState): void {
    if (this.#hasLeft) return;
    if (state.contact.node === this.#host.self().node) this.#rivals.onChange(state);
    else if (this.#members.runsOf(state.contact.node)[0] === state) this.#host.neighborUp(state.contact);
    this.#refuteIfOwed();
    this.#partners.reviewSoon();
  }

  /** Only this run can sign a newer record of itself, and that supersedes every suspicion of the older one. */
  #refuteIfOwed(): void {
    if (this.#hasLeft || !this.#owesRefutation || this.#rivals.forbidsRefuting) return;
    this.#owesRefutation = false;
    this.#gossip.declare({ contact: this.#host.renew(), status: "alive" });
  }

  #onPeriod(): void {
    this.#period.set(this.#host.failureTimeoutMs / 2);
    this.#refuteIfOwed();
    this.#members.forgetOldTombstones();
    this.#detector.checkWatched();
    this.#partners.pruneSurplus();
  }
}
