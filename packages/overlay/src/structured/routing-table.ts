import { type AribaError, Backoff, keepNewest, Message, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { isEasyToDial, type OverlayHost, type OverlayLink } from "../overlay.ts";
import { numberOf } from "../ring.ts";
import { Talk } from "./generated/structured.js";

/** A link that takes longer than this to come up no longer keeps other members from being tried. */
const SLOW_OPENING_MS = 1000;
/** Bounds the dials that introductions can cause. */
const MAX_OPENING = 64;
const REMEMBERED_RUNS = 64;
/** For this long after a neighbour has gone, the one that takes its place may be missing. */
const UNSTABLE_MS = 2000;
const MAX_REDIAL_DELAY_MS = 60_000;

/** A member that this node has a link to, or is opening one to. Each end opens, and closes, a link of its own. */
export class Neighbor {
  readonly node: NodeID;
  readonly position: bigint;
  readonly since: number;
  contact: Contact;
  /** "opening" until it has greeted. It is then "joining" until it has links to the members next to it. */
  state: "opening" | "joining" | "placed" = "opening";
  /** It has said farewell, and passes no more lookups on. */
  isLeaving = false;
  /** The links that have come up, whichever end opened them. */
  readonly links = new Set<OverlayLink>();
  /** The link that this node opened, also while it is not up yet. */
  outbound: OverlayLink | undefined;
  /** When this node last had a use for the outbound link. */
  wantedAt: number;
  /** Bootstrapping found it, so its link may be all that joins two parts of the spovnet. */
  isBootstrap = false;
  /** The members that this node last introduced to it. */
  introduced: readonly NodeID[] = [];

  constructor(contact: Contact, now: number) {
    this.node = contact.node;
    this.position = numberOf(contact.node);
    this.contact = contact;
    this.since = this.wantedAt = now;
  }

  /** The link to send on. The outbound one is preferred, since the other end may close its own at any moment. */
  get link(): OverlayLink | undefined {
    if (this.outbound?.isOpen) return this.outbound;
    for (const link of this.links) if (link.isOpen) return link;
    return undefined;
  }

  /** Whether a lookup can go through it now. */
  get isUsable(): boolean {
    return this.state === "placed" && !this.isLeaving && this.link?.isStalled === false;
  }

  send(talk: Talk.$Properties, link = this.link): void {
    link?.send(Message.encode(Talk, talk));
  }
}

/** A run that is not to be dialled now: it has said farewell, or its last links failed to come up. */
type Unreachable = "left" | { failures: number; retryAt: number; readonly backoff: Backoff };

/** The members that a node has links to. Those that are placed are reported to the host as its neighbours. */
export class RoutingTable {
  /** This node's own state, as its neighbours see it. A node that is alone is placed. */
  ownState: "joining" | "placed" = "placed";
  readonly #host: OverlayHost;
  readonly #byNode = new Map<NodeID, Neighbor>();
  readonly #unreachable = new Map<RunID, Unreachable>();
  #lossAt = -Infinity;

  constructor(host: OverlayHost) {
    this.#host = host;
  }

  /** Whether no neighbour has gone lately, so that the nearest ones in the table are the nearest members. */
  get isStable(): boolean {
    return this.#host.clock.now() - this.#lossAt >= UNSTABLE_MS;
  }

  get(node: NodeID): Neighbor | undefined {
    return this.#byNode.get(node);
  }

  all(): Neighbor[] {
    return [...this.#byNode.values()];
  }

  placed(): Neighbor[] {
    return this.all().filter(({ state }) => state === "placed");
  }

  usable(): Neighbor[] {
    return this.all().filter(({ isUsable }) => isUsable);
  }

  opening(): Neighbor[] {
    return this.all().filter(({ state }) => state === "opening");
  }

  /** Those that are usable, or probably will be in a moment. */
  usableSoon(): Neighbor[] {
    const recently = this.#host.clock.now() - SLOW_OPENING_MS;
    return this.all().filter(({ state, since, isUsable }) => (state === "opening" ? since > recently : isUsable));
  }

  /** Makes sure that there is an outbound link to `contact`. Gives undefined if it is not to be dialled now. */
  connect(contact: Contact, hasJustAnswered = false): Neighbor | undefined {
    const now = this.#host.clock.now();
    if (hasJustAnswered) this.#unreachable.delete(contact.run);
    const known = this.#unreachable.get(contact.run);
    if (contact.node === this.#host.self().node || known === "left" || (known && known.retryAt > now)) return undefined;
    const isNew = !this.#byNode.has(contact.node);
    if (isNew && this.#byNode.size >= MAX_OPENING && this.opening().length >= MAX_OPENING) return undefined;
    const neighbor = this.#entry(contact);
    neighbor.outbound ??= this.#host.openLink(contact);
    neighbor.wantedAt = now;
    return neighbor;
  }

  /** For when any of `contacts` would do. It prefers one that is linked already, and then one that is easy to dial. */
  connectToOneOf(contacts: readonly Contact[]): Neighbor | undefined {
    const cost = (contact: Contact): number => {
      const neighbor = this.#byNode.get(contact.node);
      if (neighbor?.isUsable) return (neighbor.link?.isRelayed ? 3 : 0) + Number(!neighbor.outbound);
      return (neighbor || this.#unreachable.has(contact.run) ? 6 : 2) + 3 * Number(!isEasyToDial(contact));
    };
    const [best] = contacts.filter(({ node }) => node !== this.#host.self().node).sort((a, b) => cost(a) - cost(b));
    return best && this.connect(best);
  }

  /** Closes the outbound link. The neighbour stays for as long as it keeps a link of its own. */
  release(neighbor: Neighbor): void {
    neighbor.outbound?.close();
    neighbor.outbound = undefined;
    neighbor.isBootstrap = false;
    if (neighbor.links.size === 0) this.#byNode.delete(neighbor.node);
  }

  onLinkUp(link: OverlayLink): Neighbor {
    const neighbor = this.#entry(link.contact);
    neighbor.links.add(link);
    if (this.#unreachable.get(link.contact.run) !== "left") this.#unreachable.delete(link.contact.run);
    if (link.contact.run !== neighbor.contact.run) {
      if (neighbor.state === "placed") this.#host.neighborDown(neighbor.contact, false);
      neighbor.state = "opening";
      neighbor.isLeaving = false;
      neighbor.contact = link.contact;
    }
    return neighbor;
  }

  onGreeting(neighbor: Neighbor, contact: Contact, isJoining: boolean): void {
    const isNews = neighbor.state !== "placed" || contact !== neighbor.contact;
    neighbor.contact = contact;
    if (neighbor.state !== "placed") neighbor.state = isJoining ? "joining" : "placed";
    if (isNews && neighbor.state === "placed") this.#host.neighborUp(contact);
  }

  onFarewell(neighbor: Neighbor): void {
    neighbor.isLeaving = true;
    this.#lossAt = this.#host.clock.now();
    keepNewest(this.#unreachable.set(neighbor.contact.run, "left"), REMEMBERED_RUNS);
  }

  /** Returns the neighbour if this was its last link. */
  onLinkDown(link: OverlayLink, error: AribaError | undefined): Neighbor | undefined {
    const neighbor = this.#byNode.get(link.contact.node);
    if (!neighbor) return undefined;
    const wasUp = neighbor.links.delete(link);
    if (neighbor.outbound === link) neighbor.outbound = undefined;
    else if (!wasUp) return undefined;
    if (neighbor.links.size > 0) return undefined;
    const { contact, state } = neighbor;
    const hasLeft = this.#unreachable.get(contact.run) === "left";
    if (error && state === "opening") this.#backOff(contact, error);
    if (state === "placed" && (error || hasLeft)) this.#lossAt = this.#host.clock.now();
    neighbor.state = "opening";
    if (!neighbor.outbound) this.#byNode.delete(neighbor.node);
    if (state === "placed") this.#host.neighborDown(contact, error?.code === "PEER_LOST" && !hasLeft);
    return neighbor;
  }

  /** Others may go on introducing an unreachable member. The second try comes at once, and later ones back off. */
  #backOff({ node, name, run }: Contact, error: AribaError): void {
    const { clock, random, logger, failureTimeoutMs } = this.#host;
    const known = this.#unreachable.get(run) ?? {
      failures: 0,
      retryAt: -Infinity,
      backoff: new Backoff(random, failureTimeoutMs, MAX_REDIAL_DELAY_MS, { factor: 3 }),
    };
    if (known === "left") return;
    keepNewest(this.#unreachable.set(run, known), REMEMBERED_RUNS);
    if (++known.failures > 1) known.retryAt = clock.now() + known.backoff.next();
    if (known.failures !== 3) return;
    const text = "the overlay needs a link to a member that it cannot reach, so members may differ on who owns a key";
    logger.warn({ remote: node, name, reason: error.message }, text);
  }

  #entry(contact: Contact): Neighbor {
    const neighbor = this.#byNode.get(contact.node) ?? new Neighbor(contact, this.#host.clock.now());
    this.#byNode.set(contact.node, neighbor);
    return neighbor;
  }
}
