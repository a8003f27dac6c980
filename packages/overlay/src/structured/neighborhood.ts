import { type AribaError, keepNewest, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import { isEasyToDial } from "../reachable.ts";
import { Neighbor } from "./neighbor.ts";

/** A link that takes longer than this to come up no longer keeps others from being tried. */
const PATIENCE_MS = 1000;
/** Bounds the dials that introductions can cause. */
const MAX_OPENING = 64;
const REMEMBERED_RUNS = 64;
/** For this long after a neighbour has gone, the one that takes its place may be missing. */
const UNREST_MS = 2000;
/** A member that is out of reach and is still being introduced gets a pause between tries, which grows to this. */
const MAX_PAUSE_MS = 60_000;

interface Miss {
  /** Infinity for a run that has said farewell. */
  readonly failures: number;
  readonly retryAt: number;
}

/** The members that a node has links to. Those that know their place are its neighbours in the application's eyes. */
export class Neighborhood {
  readonly #host: OverlayHost;
  readonly #byNode = new Map<NodeID, Neighbor>();
  /** Runs that have said farewell, or that no link came up to. */
  readonly #misses = new Map<RunID, Miss>();
  #lossAt = -Infinity;

  constructor(host: OverlayHost) {
    this.#host = host;
  }

  /** Whether the nearest members can be named from the links to them, without asking whether others lie between. */
  get isCalm(): boolean {
    return this.#host.clock.now() - this.#lossAt >= UNREST_MS;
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

  working(): Neighbor[] {
    return this.all().filter(({ works }) => works);
  }

  opening(): Neighbor[] {
    return this.all().filter(({ state }) => state === "opening");
  }

  /** Those that work, or probably will in a moment. */
  promising(): Neighbor[] {
    const recently = this.#host.clock.now() - PATIENCE_MS;
    return this.all().filter((neighbor) => (neighbor.state === "opening" ? neighbor.since > recently : neighbor.works));
  }

  /** Makes sure that this node has a link of its own to `contact`, unless that is in vain. */
  hold(contact: Contact, hasJustAnswered = false): Neighbor | undefined {
    const isNew = !this.#byNode.has(contact.node);
    if (hasJustAnswered) this.#misses.delete(contact.run);
    const retryAt = this.#misses.get(contact.run)?.retryAt ?? -Infinity;
    if (contact.node === this.#host.self().node || retryAt > this.#host.clock.now()) return undefined;
    if (isNew && this.#byNode.size >= MAX_OPENING && this.opening().length >= MAX_OPENING) return undefined;
    const neighbor = this.#entry(contact);
    neighbor.own ??= this.#host.openLink(contact);
    neighbor.wantedAt = this.#host.clock.now();
    return neighbor;
  }

  /** Holds one of `contacts`, where any would do: best one that is linked already, and else one that can be dialled. */
  holdOneOf(contacts: readonly Contact[]): Neighbor | undefined {
    const cost = (contact: Contact): number => {
      const neighbor = this.#byNode.get(contact.node);
      if (neighbor?.works) return (neighbor.link?.isRelayed ? 3 : 0) + Number(!neighbor.own);
      return (neighbor || this.#misses.has(contact.run) ? 6 : 2) + 3 * Number(!isEasyToDial(contact));
    };
    const [best] = contacts.filter(({ node }) => node !== this.#host.self().node).sort((a, b) => cost(a) - cost(b));
    return best && this.hold(best);
  }

  release(neighbor: Neighbor): void {
    neighbor.own?.close();
    neighbor.own = undefined;
    neighbor.isBridge = false;
    if (neighbor.links.size === 0) this.#byNode.delete(neighbor.node);
  }

  add(link: OverlayLink): Neighbor {
    const neighbor = this.#entry(link.contact);
    neighbor.links.add(link);
    if (this.#misses.get(link.contact.run)?.failures !== Infinity) this.#misses.delete(link.contact.run);
    if (link.contact.run !== neighbor.contact.run) {
      if (neighbor.state === "placed") this.#host.neighborDown(neighbor.contact, false);
      neighbor.state = "opening";
      neighbor.isLeaving = false;
      neighbor.contact = link.contact;
    }
    return neighbor;
  }

  /** Takes in what a neighbour says of itself. */
  update(neighbor: Neighbor, contact: Contact, isJoining: boolean): void {
    const isNews = neighbor.state !== "placed" || contact !== neighbor.contact;
    neighbor.contact = contact;
    if (neighbor.state !== "placed") neighbor.state = isJoining ? "joining" : "placed";
    if (isNews && neighbor.state === "placed") this.#host.neighborUp(contact);
  }

  noteFarewell(neighbor: Neighbor): void {
    neighbor.isLeaving = true;
    this.#lossAt = this.#host.clock.now();
    this.#noteMiss(neighbor.contact.run, { failures: Infinity, retryAt: Infinity });
  }

  /** Returns the neighbour if this was its last link. */
  remove(link: OverlayLink, error: AribaError | undefined): Neighbor | undefined {
    const neighbor = this.#byNode.get(link.contact.node);
    if (!neighbor) return undefined;
    const wasUp = neighbor.links.delete(link);
    if (neighbor.own === link) neighbor.own = undefined;
    else if (!wasUp) return undefined;
    if (neighbor.links.size > 0) return undefined;
    const { contact, state } = neighbor;
    const hasLeft = this.#misses.get(contact.run)?.failures === Infinity;
    if (error && state === "opening" && !hasLeft) this.#noteFailure(contact, error);
    if (state === "placed" && (error || hasLeft)) this.#lossAt = this.#host.clock.now();
    neighbor.state = "opening";
    if (!neighbor.own) this.#byNode.delete(neighbor.node);
    if (state === "placed") this.#host.neighborDown(contact, error?.code === "PEER_LOST" && !hasLeft);
    return neighbor;
  }

  #entry(contact: Contact): Neighbor {
    const neighbor = this.#byNode.get(contact.node) ?? new Neighbor(contact, this.#host.clock.now());
    this.#byNode.set(contact.node, neighbor);
    return neighbor;
  }

  #noteFailure({ node, name, run }: Contact, error: AribaError): void {
    const { clock, logger, failureTimeoutMs } = this.#host;
    const failures = (this.#misses.get(run)?.failures ?? 0) + 1;
    this.#noteMiss(run, {
      failures,
      retryAt: clock.now() + Math.min((2 ** (failures - 1) - 1) * failureTimeoutMs, MAX_PAUSE_MS),
    });
    if (failures !== 3) return;
    const text = "the overlay needs a link to a member that it cannot reach, so members may differ on who owns a key";
    logger.warn({ remote: node, name, reason: error.message }, text);
  }

  #noteMiss(run: RunID, miss: Miss): void {
    this.#misses.set(run, miss);
    keepNewest(this.#misses, REMEMBERED_RUNS);
  }
}
