import type { NodeID } from "@ariba/core";
import type { OverlayHost } from "../overlay.ts";
import { advance, arc, nearest, numberOf, RING_BITS } from "../ring.ts";
import type { FindAnswer, FindQuery, FindRpc, FoundMember } from "../structured/find-rpc.ts";
import type { Geometry, TableLookup } from "../structured/geometry.ts";
import type { Neighbor, RoutingTable } from "../structured/routing-table.ts";

/** The length of the successor list, and of the predecessor list. The ring survives one fewer failing side by side. */
const LIST_LENGTH = 3;
/** Any of this many members from its ideal id on will do as a finger, so few fingers move, and few need a relay. */
const FINGER_CHOICES = 3;
const FINGER_RETRY_MS = 1000;
const HALF_WAY = 1n << (RING_BITS - 1n);

interface Finger {
  node: NodeID | undefined;
  /** Infinity while it is being looked up. */
  lookedUpAt: number;
}

/** A neighbour, or this node itself. */
type Known = Pick<Neighbor, "contact" | "position" | "isUsable">;
type Positioned = Pick<Neighbor, "position">;

/**
 * A key belongs to the first member at or after it on the ring of ids. Each node links to its successors and
 * predecessors, which makes lookups right, and to its fingers, which makes them short.
 */
export class Chord implements Geometry {
  readonly parallelism = 1;
  readonly distance = arc;
  readonly #host: OverlayHost;
  readonly #table: RoutingTable;
  readonly #rpc: FindRpc;
  readonly #position: bigint;
  /**
   * The members at a half, an eighth, a 32nd and so on of the way round the ring. Since links work both ways, every
   * second power of two gives lookups as short as all of them would give one way, with half the connections.
   */
  readonly #fingers: Finger[] = [];
  #refreshes = 0;

  constructor(host: OverlayHost, table: RoutingTable, rpc: FindRpc) {
    this.#host = host;
    this.#table = table;
    this.#rpc = rpc;
    this.#position = numberOf(host.self().node);
  }

  /** A query goes to the neighbour nearest to the key on either side. If none is nearer, it goes just past the key. */
  async resolve(query: FindQuery): Promise<FindAnswer> {
    const key = numberOf(query.key);
    const gapTo = (position: bigint): bigint => {
      const ahead = arc(key, position);
      return ahead < HALF_WAY ? ahead : arc(position, key);
    };
    const untried = new Set(this.#table.usable().filter(({ node }) => node !== query.avoid));
    for (;;) {
      const [owner] = successors(key, untried, 1);
      if (!owner || arc(key, this.#position) < arc(key, owner.position)) return this.#answerAsOwner(query);
      const [closest] = nearest(untried, 1, ({ position }) => gapTo(position)) as [Neighbor];
      const descending = query.descending || gapTo(closest.position) >= gapTo(this.#position);
      const next = descending ? owner : closest;
      const answer = await this.#rpc.ask(next, { ...query, descending });
      if (answer) return answer;
      untried.delete(next);
    }
  }

  /**
   * Lists the members from the key on, as far as this node is sure that none is missing between them, and asks a
   * successor for the rest. If none answers, its own view of the rest has to do.
   */
  async #answerAsOwner(query: FindQuery): Promise<FindAnswer> {
    const { count, withStalled } = query;
    const last = query.last ?? advance(query.key, -1n);
    const { sure, unsure } = this.#viewUpTo(last, query);
    const contactsOf = (known: readonly Known[]): FoundMember[] =>
      known.flatMap(({ contact, isUsable }) => (isUsable || withStalled ? contact : []));
    const members = contactsOf(sure).slice(0, count);
    if (members.length === count) return { members, hops: 0 };

    const key = advance((sure.at(-1) as Known).contact.node, 1n);
    const rest = { ...query, key, count: count - members.length, last, descending: true };
    const usable = unsure.filter(({ isUsable }) => isUsable);
    for (const next of successors(this.#position, usable)) {
      const answer = await this.#rpc.ask(next, rest);
      if (answer) return { members: [...members, ...answer.members], hops: 0 };
    }
    return { members: [...members, ...contactsOf(successors(this.#position, unsure))].slice(0, count), hops: 0 };
  }

  /**
   * This node and the neighbours from the key to `last`, in the ring's order. It is sure of them up to itself, and also
   * of most of its successor list, unless a recent loss or the member to avoid may have left a hole in that.
   */
  #viewUpTo(last: NodeID, { key, avoid }: FindQuery): { sure: Known[]; unsure: Neighbor[] } {
    const [from, to] = [numberOf(key), numberOf(last)];
    const self: Known = { contact: this.#host.self(), position: this.#position, isUsable: true };
    const others = this.#table
      .placed()
      .filter(({ node, position }) => node !== avoid && arc(from, position) <= arc(from, to));
    const inOrder = successors(from, [self, ...others], others.length + 1);
    const sure = inOrder.slice(0, inOrder.indexOf(self) + (this.#table.isStable && !avoid ? LIST_LENGTH : 1));
    return { sure, unsure: others.filter((other) => !sure.includes(other)) };
  }

  wanted(): Neighbor[] {
    const fingers = this.#fingers.flatMap((finger) => this.#placedNeighborOf(finger) ?? []);
    return [...new Set([...onBothSides(this.#position, this.#table.placed()), ...fingers])];
  }

  needs(node: NodeID, others: readonly Neighbor[]): boolean {
    const candidate = { position: numberOf(node) };
    return onBothSides(this.#position, [...others, candidate]).includes(candidate);
  }

  introductions({ position }: Neighbor, others: readonly Neighbor[]): Neighbor[] {
    return onBothSides(position, others);
  }

  /** Only the successor and the predecessor are told at once. They pass on what concerns those beyond them. */
  urgentNews(): (neighbor: Neighbor) => boolean {
    const adjacent = onBothSides(this.#position, this.#table.placed(), 1);
    return (neighbor) => adjacent.includes(neighbor);
  }

  /** There is a finger for each span that reaches beyond the successor list, and none until that list is full. */
  repair(lookUp: TableLookup): void {
    const last = successors(this.#position, this.#table.placed())[LIST_LENGTH - 1];
    let count = 0;
    while (last && spanOf(count) > arc(this.#position, last.position)) count++;
    this.#fingers.length = Math.min(this.#fingers.length, count);
    while (this.#fingers.length < count) this.#fingers.push({ node: undefined, lookedUpAt: -Infinity });
    const longAgo = this.#host.clock.now() - FINGER_RETRY_MS;
    this.#fingers.forEach((finger, level) => {
      if (!this.#placedNeighborOf(finger) && finger.lookedUpAt < longAgo) void this.#fixFinger(level, lookUp);
    });
  }

  async refresh(lookUp: TableLookup): Promise<boolean> {
    return this.#fingers.length > 0 && this.#fixFinger(this.#refreshes++ % this.#fingers.length, lookUp);
  }

  async #fixFinger(level: number, lookUp: TableLookup): Promise<boolean> {
    const finger = this.#fingers[level] as Finger;
    const before = finger.node;
    finger.lookedUpAt = Infinity;
    const choices = await lookUp(advance(this.#host.self().node, spanOf(level)), FINGER_CHOICES);
    finger.lookedUpAt = this.#host.clock.now();
    finger.node = this.#table.connectToOneOf(choices)?.node ?? before;
    return finger.node !== before;
  }

  #placedNeighborOf({ node }: Finger): Neighbor | undefined {
    const neighbor = node && this.#table.get(node);
    return neighbor?.state === "placed" ? neighbor : undefined;
  }
}

const spanOf = (level: number): bigint => HALF_WAY >> BigInt(2 * level);

function successors<T extends Positioned>(position: bigint, members: Iterable<T>, count = LIST_LENGTH): T[] {
  return nearest(members, count, (member) => arc(position, member.position));
}

function onBothSides<T extends Positioned>(position: bigint, members: readonly T[], count = LIST_LENGTH): T[] {
  const predecessors = nearest(members, count, (member) => arc(member.position, position));
  return [...successors(position, members, count), ...predecessors];
}
