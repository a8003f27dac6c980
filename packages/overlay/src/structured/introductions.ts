import { AribaError, idFromBytes, idToBytes, type NodeID, sleep } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import type { Farewell, Greeting, Introduction, Talk } from "./generated/structured.js";
import type { Geometry } from "./geometry.ts";
import type { Neighbor, RoutingTable } from "./routing-table.ts";

const MAX_INTRODUCTIONS = 64;
const FAREWELL_STEP_MS = 10;
const MAX_LINGER_MS = 300;

/**
 * Neighbours introduce each other to the members that they may need, and each links to those that it does need. That
 * alone sorts any connected set of nodes into place, so it serves for joining, for repair and for merging alike.
 */
export class Introductions {
  readonly #host: OverlayHost;
  readonly #table: RoutingTable;
  readonly #geometry: Geometry;
  /** The neighbours whose introductions are deferred, each with a function that follows its latest ones. */
  readonly #deferred = new Map<Neighbor, (() => void) | undefined>();

  constructor(host: OverlayHost, table: RoutingTable, geometry: Geometry) {
    this.#host = host;
    this.#table = table;
    this.#geometry = geometry;
  }

  /** Sends this node's record and state, and no introductions. */
  announce(neighbor: Neighbor, link = neighbor.link): void {
    neighbor.send({ greeting: this.#greeting([]) }, link);
  }

  /** Sends all the introductions that `neighbor` may need. With `ask`, it does the same in return. */
  greet(neighbor: Neighbor, ask = false): void {
    const others = this.#othersFor(neighbor, this.#table.usable());
    neighbor.introduced = others.map(({ node }) => node);
    neighbor.send({ greeting: this.#greeting(others, ask) });
  }

  /** Sends only the new introductions that `neighbors` would not find out in time by themselves. */
  sendUrgent(neighbors: readonly Neighbor[]): void {
    const usable = this.#table.usable();
    const isUrgent = this.#geometry.urgentNews();
    for (const neighbor of neighbors) this.#sendNew(neighbor, usable, (other) => isUrgent(neighbor, other));
  }

  #sendNew(neighbor: Neighbor, usable: readonly Neighbor[], isWorthSending: (other: Neighbor) => boolean): void {
    const others = this.#othersFor(neighbor, usable);
    const news = others.filter((other) => !neighbor.introduced.includes(other.node) && isWorthSending(other));
    neighbor.introduced = others.map(({ node }) => node);
    if (news.length > 0) neighbor.send({ greeting: this.#greeting(news) });
  }

  #othersFor(neighbor: Neighbor, usable: readonly Neighbor[]): Neighbor[] {
    const others = usable.filter((other) => other !== neighbor);
    return [...new Set(this.#geometry.introductions(neighbor, others))];
  }

  #greeting(others: readonly Neighbor[], ask = false): Greeting.$Properties {
    const joining = this.#table.ownState === "joining";
    return {
      self: introduce(this.#host.self()),
      joining,
      others: others.map(({ contact }) => introduce(contact)),
      ask,
    };
  }

  /** Throws if the greeting is malformed. */
  receiveGreeting(neighbor: Neighbor, { self, joining, others, ask }: Greeting, link: OverlayLink): void {
    const wasJoining = neighbor.state === "joining";
    const isNewer = (self?.sequence ?? 0) > neighbor.contact.sequence;
    const contact = isNewer ? readIntroduction(this.#host, self as Introduction, link) : neighbor.contact;
    if (contact.run !== link.contact.run || contact.node !== neighbor.node) {
      throw new AribaError("PROTOCOL_ERROR", "A greeting came with another's record.");
    }
    this.#table.onGreeting(neighbor, contact, joining);
    const follow = (): void => this.#follow(others as Introduction[], link);
    if (!this.#deferred.has(neighbor)) follow();
    else if (others.length > 0) this.#deferred.set(neighbor, follow);
    if (ask) this.greet(neighbor);
    // It has just been placed. When many join at once, each hears here of those that were placed before it.
    else if (wasJoining && !joining) this.#sendNew(neighbor, this.#table.usable(), () => true);
  }

  receiveFarewell(neighbor: Neighbor, { staying }: Farewell, link: OverlayLink): void {
    if (!neighbor.isLeaving) this.announce(neighbor, link);
    this.#table.onFarewell(neighbor);
    this.#follow(staying as Introduction[], link);
  }

  #follow(others: readonly Introduction[], link: OverlayLink): void {
    let linked: Neighbor[] | undefined;
    for (const other of others.slice(0, MAX_INTRODUCTIONS)) {
      const node = idFromBytes<NodeID>(other.node);
      if (this.#table.get(node) || node === this.#host.self().node) continue;
      linked ??= this.#table.usableSoon();
      if (!this.#geometry.needs(node, linked)) continue;
      const neighbor = this.#table.connect(readIntroduction(this.#host, other, link));
      if (neighbor) linked.push(neighbor);
    }
  }

  /**
   * Holds back what a bootstrap node introduces. It may be far away on the ring, and to get from there by introductions
   * would cost a wave of connections for each hop, where a lookup costs none.
   */
  defer(neighbor: Neighbor): void {
    if (!this.#deferred.has(neighbor)) this.#deferred.set(neighbor, undefined);
  }

  /** Ends {@link defer}, and follows or drops what was held back. */
  resume(neighbor: Neighbor, shouldFollow: boolean): void {
    const follow = this.#deferred.get(neighbor);
    this.#deferred.delete(neighbor);
    if (shouldFollow) follow?.();
  }
}

/**
 * A leaving node's last exchange: it says farewell, and introduces the neighbours that stay to each other. When many
 * leave at once, two that stay may have no neighbour in common. So those that leave pass the introductions on among
 * themselves until there are no new ones.
 */
export class Farewells {
  readonly #host: OverlayHost;
  readonly #table: RoutingTable;
  readonly #answered = new Set<Neighbor>();
  readonly #staying = new Set<NodeID>();
  readonly #unsent: Introduction.$Properties[] = [];
  #othersLeave = false;

  constructor(host: OverlayHost, table: RoutingTable) {
    this.#host = host;
    this.#table = table;
  }

  async run(): Promise<void> {
    const { clock } = this.#host;
    const neighbors = this.#table.all().filter(({ link }) => link?.isStalled === false);
    const quietMs = 2 * FAREWELL_STEP_MS + Math.max(0, ...neighbors.map(({ link }) => link?.rttMs ?? 0));
    const startedAt = clock.now();
    this.#send();
    for (let newsAt = startedAt; clock.now() - startedAt < MAX_LINGER_MS; ) {
      const allAnswered = neighbors.every((neighbor) => this.#answered.has(neighbor) || !neighbor.link);
      if (allAnswered && (!this.#othersLeave || clock.now() - newsAt >= quietMs)) return;
      await sleep(clock, FAREWELL_STEP_MS);
      if (this.#unsent.length === 0) continue;
      this.#send();
      newsAt = clock.now();
    }
  }

  /** A neighbour that stays answers with a greeting. A bad introduction throws, or others would blame this node. */
  receive(neighbor: Neighbor, { greeting, farewell }: Talk, link: OverlayLink): void {
    if (!greeting && !farewell) return;
    this.#answered.add(neighbor);
    this.#othersLeave ||= Boolean(farewell);
    if (greeting && this.#isNews(neighbor.node)) this.#addStaying(neighbor.contact);
    for (const other of (farewell?.staying ?? []) as Introduction[]) {
      if (this.#isNews(idFromBytes(other.node))) this.#addStaying(readIntroduction(this.#host, other, link));
    }
  }

  #isNews(node: NodeID): boolean {
    return !this.#staying.has(node) && this.#staying.size < MAX_INTRODUCTIONS;
  }

  #addStaying(contact: Contact): void {
    this.#staying.add(contact.node);
    this.#unsent.push(introduce(contact));
  }

  #send(): void {
    const staying = this.#unsent.splice(0);
    for (const neighbor of this.#table.all()) neighbor.send({ farewell: { staying } });
  }
}

function introduce({ node, sequence, record }: Contact): Introduction.$Properties {
  return { node: idToBytes(node), sequence, record };
}

/** Throws if it is malformed or forged. */
function readIntroduction(host: OverlayHost, { node, record }: Introduction, link: OverlayLink): Contact {
  const contact = host.readContact(record, link);
  if (contact.node === idFromBytes(node)) return contact;
  throw new AribaError("PROTOCOL_ERROR", "An introduction does not match its record.");
}
