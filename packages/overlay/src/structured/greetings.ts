import { AribaError, idFromBytes, idToBytes, type NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import type { Farewell, Greeting, Introduction } from "./generated/structured.js";
import type { Geometry } from "./geometry.ts";
import type { Neighbor } from "./neighbor.ts";
import type { Neighborhood } from "./neighborhood.ts";

export const MAX_INTRODUCTIONS = 64;

/**
 * Neighbours introduce each other to the members that they may need, and each links to those that it does. That alone
 * sorts any connected set of nodes into place, so it serves for joining, for repair and for merging alike.
 */
export class Greetings {
  readonly #host: OverlayHost;
  readonly #neighborhood: Neighborhood;
  readonly #geometry: Geometry;
  readonly #isPlaced: () => boolean;
  /** The bridges whose introductions are put aside, each with its latest ones. */
  readonly #putAside = new Map<Neighbor, (() => void) | undefined>();

  constructor(host: OverlayHost, neighborhood: Neighborhood, geometry: Geometry, isPlaced: () => boolean) {
    this.#host = host;
    this.#neighborhood = neighborhood;
    this.#geometry = geometry;
    this.#isPlaced = isPlaced;
  }

  greet(neighbor: Neighbor, ask = false): void {
    const others = this.#othersFor(neighbor, this.#neighborhood.working());
    neighbor.introduced = others.map(({ node }) => node);
    neighbor.send({ greeting: this.#greeting(others, ask) });
  }

  /** Tells only of this node itself. */
  announce(neighbor: Neighbor, link = neighbor.link): void {
    neighbor.send({ greeting: this.#greeting([], false) }, link);
  }

  /** Passes on what `neighbors` could not find out in time by themselves. */
  tellNews(neighbors: readonly Neighbor[]): void {
    const working = this.#neighborhood.working();
    const isUrgent = this.#geometry.urgentNews();
    for (const neighbor of neighbors) this.#tell(neighbor, working, (other) => isUrgent(neighbor, other));
  }

  /** Following a far member's introductions would cost a wave of connections for each hop that a lookup saves. */
  putAside(bridge: Neighbor): void {
    if (!this.#putAside.has(bridge)) this.#putAside.set(bridge, undefined);
  }

  /** Ends that. What was put aside counts only if the bridge has turned out to be near. */
  takeUp(bridge: Neighbor, isNear: boolean): void {
    const consider = this.#putAside.get(bridge);
    this.#putAside.delete(bridge);
    if (isNear) consider?.();
  }

  /** Throws if the greeting is malformed. */
  receive(neighbor: Neighbor, { self, joining, others, ask }: Greeting, link: OverlayLink): void {
    const wasJoining = neighbor.state === "joining";
    const isNewer = (self?.sequence ?? 0) > neighbor.contact.sequence;
    const contact = isNewer ? readIntroduction(this.#host, self as Introduction, link) : neighbor.contact;
    if (contact.run !== link.contact.run || contact.node !== neighbor.node)
      throw new AribaError("PROTOCOL_ERROR", "A greeting came with another's record.");
    this.#neighborhood.update(neighbor, contact, joining);
    const consider = (): void => this.#consider(others as Introduction[], link);
    if (!this.#putAside.has(neighbor)) consider();
    else if (others.length > 0) this.#putAside.set(neighbor, consider);
    // Of many that join at once, each hears of those that were done before it.
    if (ask) this.greet(neighbor);
    else if (wasJoining && !joining) this.#tell(neighbor, this.#neighborhood.working(), () => true);
  }

  receiveFarewell(neighbor: Neighbor, { staying }: Farewell, link: OverlayLink): void {
    if (!neighbor.isLeaving) this.announce(neighbor, link);
    this.#neighborhood.noteFarewell(neighbor);
    this.#consider(staying as Introduction[], link);
  }

  #tell(neighbor: Neighbor, working: readonly Neighbor[], isWorthTelling: (other: Neighbor) => boolean): void {
    const others = this.#othersFor(neighbor, working);
    const news = others.filter((other) => !neighbor.introduced.includes(other.node) && isWorthTelling(other));
    neighbor.introduced = others.map(({ node }) => node);
    if (news.length > 0) neighbor.send({ greeting: this.#greeting(news, false) });
  }

  #consider(others: readonly Introduction[], link: OverlayLink): void {
    let promising: Neighbor[] | undefined;
    for (const other of others.slice(0, MAX_INTRODUCTIONS)) {
      const node = idFromBytes<NodeID>(other.node);
      if (this.#neighborhood.get(node) || node === this.#host.self().node) continue;
      promising ??= this.#neighborhood.promising();
      if (!this.#geometry.needs(node, promising)) continue;
      const held = this.#neighborhood.hold(readIntroduction(this.#host, other, link));
      if (held) promising.push(held);
    }
  }

  #othersFor(neighbor: Neighbor, working: readonly Neighbor[]): Neighbor[] {
    const others = working.filter((other) => other !== neighbor);
    return [...new Set(this.#geometry.introductions(neighbor, others))];
  }

  #greeting(others: readonly Neighbor[], ask: boolean): Greeting.$Properties {
    const self = introduce(this.#host.self());
    return { self, joining: !this.#isPlaced(), others: others.map(({ contact }) => introduce(contact)), ask };
  }
}

/** Throws if it is malformed or forged. */
export function readIntroduction(host: OverlayHost, { node, record }: Introduction, link: OverlayLink): Contact {
  const contact = host.readContact(record, link);
  if (contact.node === idFromBytes(node)) return contact;
  throw new AribaError("PROTOCOL_ERROR", "An introduction does not match its record.");
}

export function introduce({ node, sequence, record }: Contact): Introduction.$Properties {
  return { node: idToBytes(node), sequence, record };
}
