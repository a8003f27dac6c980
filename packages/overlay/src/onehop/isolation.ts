import { type Cancellable, idFromBytes, type NodeID, patiently, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import { Status, type Summary, type Update } from "./generated/onehop.js";
import type { Gossip } from "./gossip.ts";
import type { MemberList } from "./member-list.ts";
import type { Partner, Partners } from "./partners.ts";

/** So many members that go or come together have a common cause, which is probably at this node's end. */
export const CROWD = 4;
/** In failure timeouts: how long a hub and its members wait for each other while it takes a crowd back in. */
export const MAX_CROWD_WAIT = 6;

/** One time of being cut off, for as long as the member list from before it is kept. */
interface Outage {
  /** When the members are given up, unless contact is back. */
  readonly deadline: number;
  /** The partners whose links have failed. */
  readonly lost: Map<NodeID, Contact>;
  /** The runs that were members when it began. */
  readonly known: ReadonlySet<RunID>;
  /** Whether it began with a link that was closed. A partition or a frozen partner shows as silence instead. */
  readonly mayBeRestart: boolean;
  /** When a dial was last seen to have been picked up. */
  pickedUpAt: number;
}

/**
 * What a node does while it is cut off, which is when none of its links works. It cannot tell whether the others are
 * gone, or its hub, or its own network, so it suspects nobody. The first summary from a partner shows which it was.
 * If none comes in time, it forgets all members, and so has nothing to hold against them when it is back.
 */
export class Isolation {
  readonly #host: OverlayHost;
  readonly #members: MemberList;
  readonly #partners: Partners;
  readonly #gossip: Gossip;
  #outage: Outage | undefined;
  #timer: Cancellable | undefined;

  constructor(host: OverlayHost, members: MemberList, partners: Partners, gossip: Gossip) {
    this.#host = host;
    this.#members = members;
    this.#partners = partners;
    this.#gossip = gossip;
  }

  /** No link works. The members are kept for `patienceMs`, unless an earlier call has set the time. */
  begin(patienceMs: number, failed?: OverlayLink): void {
    if (!this.#outage) {
      const known = new Set(this.#members.live().map(({ contact }) => contact.run));
      if (known.size === 0) return;
      const deadline = this.#host.clock.now() + patienceMs;
      const mayBeRestart = failed?.wasReset ?? true;
      this.#outage = { deadline, lost: new Map(), known, mayBeRestart, pickedUpAt: -Infinity };
      this.#partners.onCutOff();
      this.#reviewSoon(this.#outage);
    }
    if (failed) this.#outage.lost.set(failed.contact.node, failed.contact);
  }

  /** Whether the link to this run has failed in the present outage. */
  hasLost({ node, run }: Contact): boolean {
    return this.#outage?.lost.get(node)?.run === run;
  }

  /** Call it before the summary is answered, so that the answer passes no dead member off as alive. */
  onSummary({ contact }: Partner, summary: Summary): void {
    if (this.#partners.isCutOff) this.#end(this.#outage ? this.#missing(this.#outage, contact, summary) : []);
  }

  stop(): void {
    this.#timer?.cancel();
  }

  /** The members that are to be suspected, given what the first partner after an outage knows. */
  #missing(outage: Outage, partner: Contact, { members, isCutOff }: Summary): Contact[] {
    const all = this.#members.live().map(({ contact }) => contact);
    // If the two had lost each other, that explains the outage at both. If not, they are on one side of a partition.
    if (isCutOff) return outage.lost.has(partner.node) ? [] : all;
    const alive = (members as Update[]).filter(({ status }) => status === Status.ALIVE);
    const vouchedFor = new Set(alive.map(({ run }) => idFromBytes<RunID>(run)));
    // A new run, such as a hub that has restarted, has yet to hear of the members. It will watch them itself.
    return (outage.known.has(partner.run) ? all : fewLost(outage)).filter(({ run }) => !vouchedFor.has(run));
  }

  #reviewSoon(outage: Outage): void {
    const { clock, failureTimeoutMs } = this.#host;
    this.#timer = patiently(clock, failureTimeoutMs / 16, () => this.#review(outage));
  }

  #review(outage: Outage): void {
    const { clock, failureTimeoutMs } = this.#host;
    const now = clock.now();
    const partners = this.#partners.all();
    if (outage.mayBeRestart && this.#host.isShakingHands([...outage.lost.keys()])) outage.pickedUpAt = now;
    // Bootstrapping names a member only when that has answered, so even a link that is not up yet is a sign of life.
    const isAnswering = partners.some((each) => each.isWorking || (each.isBootstrap && each.phase === "opening"));
    if (partners.some(({ isWorking, phase }) => isWorking && phase === "synced")) {
      // A link that had only stalled has recovered.
      this.#end(fewLost(outage));
    } else if (isAnswering || now < outage.deadline) {
      this.#reviewSoon(outage);
    } else if (partners.some(({ link }) => link.isOpen)) {
      // These stalled later than the others, and may yet recover. If they fail, that is an outage of its own.
      this.#end([...outage.lost.values()]);
    } else if (
      now - outage.pickedUpAt < failureTimeoutMs &&
      now - outage.deadline < MAX_CROWD_WAIT * failureTimeoutMs
    ) {
      // The hub's process has ended, and a new one listens there but is too busy to answer yet.
      this.#members.forget([...outage.lost.values()]);
      this.#reviewSoon(outage);
    } else {
      this.#outage = undefined;
      this.#members.forget(this.#members.live().map(({ contact }) => contact));
    }
  }

  #end(missing: readonly Contact[]): void {
    const { clock, failureTimeoutMs } = this.#host;
    // The outage counts towards the time that a suspect has, or a partition would take longer than 2 T to settle.
    const leftMs = (this.#outage?.deadline ?? 0) - clock.now();
    const graceMs = Math.min(Math.max(leftMs, failureTimeoutMs / 8), failureTimeoutMs / 2);
    const working = new Set(this.#partners.working().map(({ contact }) => contact.run));
    this.#outage = undefined;
    this.#timer?.cancel();
    this.#partners.onContact();
    for (const { run } of missing) {
      const contact = this.#members.get(run)?.contact;
      if (contact && !working.has(run)) this.#gossip.declare({ contact, status: "suspect" }, graceMs);
    }
  }
}

/** A crowd of lost partners is on its way back. Those of it that do not arrive are found by the watch. */
function fewLost({ lost }: Outage): Contact[] {
  return lost.size < CROWD ? [...lost.values()] : [];
}
