import { Alarm, AribaError, type Message, type NodeID } from "@ariba/core";
import { bounded, type Contact } from "@ariba/transport";
import type { Overlay, OverlayHost, OverlayLink } from "../overlay.ts";
import { type Bypass, Gossip as GossipMessage } from "./generated/onehop.js";
import { Gossip } from "./gossip.ts";
import { type Claim, Members } from "./members.ts";
import { Partners } from "./partners.ts";
import { Rivals } from "./rivals.ts";
import { Suspicion } from "./suspicion.ts";

/**
 * Every node knows every member, but keeps links to only a few partners. Changes are flooded over those links, and a
 * link that fails starts a suspicion. A key belongs to the first member at or after it on the ring of ids.
 */
export class OneHop implements Overlay {
  readonly #host: OverlayHost;
  readonly #members: Members;
  readonly #partners: Partners;
  readonly #gossip: Gossip;
  readonly #suspicion: Suspicion;
  readonly #rivals: Rivals;
  readonly #upkeep: Alarm;
  #owesAnswer = false;
  #left = false;

  constructor(host: OverlayHost) {
    this.#host = host;
    this.#members = new Members(host, (claim) => this.#onChange(claim));
    this.#partners = new Partners(host, this.#members);
    this.#gossip = new Gossip(host, this.#members, {
      partners: () => this.#partners.all,
      onAccused: () => {
        this.#suspicion.accused();
        this.#owesAnswer = true;
      },
    });
    this.#suspicion = new Suspicion(host, this.#members, this.#partners, this.#gossip);
    this.#rivals = new Rivals(host, this.#gossip);
    this.#upkeep = new Alarm(host.clock, () => this.#keepUp());
    this.#upkeep.set(host.failureTimeoutMs / 2);
  }

  async join(contact: Contact): Promise<void> {
    await this.#partners.join(contact).synced.promise;
    await this.#rivals.settled();
  }

  onLinkUp(link: OverlayLink): void {
    const partner = this.#partners.on(link);
    const { node, run } = partner.contact;
    partner.wasUp = true;
    if (this.#left) return;
    // The transport lets a new run in only after it has probed the one that it was connected to.
    for (const { contact, status } of this.#members.runsOf(node)) {
      if (contact.run !== run && status === "suspect") this.#gossip.claim({ contact, status: "left" });
    }
    this.#gossip.claim({ contact: partner.contact, status: "alive" });
    this.#gossip.greet(partner);
  }

  onMessage(message: Message, link: OverlayLink): void {
    const partner = this.#partners.on(link);
    const gossip = message.convert(bounded(GossipMessage));
    this.#gossip.receive(partner, gossip);
    if (gossip.bypass) this.#partners.receiveBypass(gossip.bypass as Bypass);
    this.#answerIfOwed();
    if (!gossip.synced) return;
    partner.isSynced = true;
    partner.synced.resolve();
  }

  onLinkDown(link: OverlayLink, error: AribaError | undefined): void {
    const partner = this.#partners.on(link);
    partner.synced.reject(error ?? new AribaError("LINK_CLOSED", "the member closed the link"));
    this.#partners.remove(partner, error !== undefined);
    // A node that gives up on joining may close the link before it can say that it has left.
    if (this.#left || (!error && partner.isSynced)) return;
    this.#host.logger.debug({ remote: partner.contact.node, reason: error?.message }, "a gossip link failed");
    if (partner.wasUp) this.#suspicion.lost(partner.contact.run);
  }

  onRecordChanged(): void {
    if (!this.#left) this.#gossip.claim({ contact: this.#host.self(), status: "alive" });
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    const closest: Contact[] = [];
    for (const node of this.#members.ring.from(key)) {
      if (closest.length === count) break;
      closest.push(this.#members.runsOf(node)[0]?.contact ?? this.#host.self());
    }
    return closest;
  }

  async leave(): Promise<void> {
    this.#left = true;
    this.#upkeep.cancel();
    this.#rivals.stop();
    this.#partners.stopChoosing();
    this.#gossip.claim({ contact: this.#host.self(), status: "left" });
    this.#gossip.flush();
    // When many leave at once, the news of some can only get out through others that are leaving.
    if (this.#partners.up().length > 1) await this.#gossip.quiet();
    this.#gossip.stop();
    this.#members.stop();
  }

  #onChange(claim: Claim): void {
    if (this.#left) return;
    if (claim.contact.node === this.#host.self().node) this.#rivals.onChange(claim);
    else if (this.#members.runsOf(claim.contact.node)[0] === claim) this.#host.neighborUp(claim.contact);
    this.#answerIfOwed();
    this.#partners.reviewSoon();
  }

  #answerIfOwed(): void {
    if (this.#left || !this.#owesAnswer || this.#rivals.mustKeepQuiet) return;
    this.#owesAnswer = false;
    this.#gossip.claim({ contact: this.#host.renew(), status: "alive" });
  }

  #keepUp(): void {
    this.#upkeep.set(this.#host.failureTimeoutMs / 2);
    this.#answerIfOwed();
    this.#members.forgetOldTombstones();
    this.#suspicion.checkWards();
    this.#partners.shedSurplus();
  }
}
