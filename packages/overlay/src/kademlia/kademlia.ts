import type { NodeID } from "@ariba/core";
import type { OverlayHost } from "../overlay.ts";
import { nearest, numberOf } from "../ring.ts";
import type { FindAnswer, FindQuery, FindRpc, FoundMember } from "../structured/find-rpc.ts";
import type { Geometry } from "../structured/geometry.ts";
import type { Neighbor, RoutingTable } from "../structured/routing-table.ts";
import { Buckets, bitAt, intoBucket, sharedBits } from "./buckets.ts";

/** A node links to this many of its nearest members, whatever their buckets: they hold the same values as it does. */
const NEAREST = 4;
/** How many neighbours outside a bucket are asked when no link into it works. */
const DETOURS = 2;

/**
 * A key belongs to the member whose id has the least XOR with it. A node's buckets divide all other members among
 * them, so a link into each is enough to find exactly the closest.
 */
export class Kademlia extends Buckets implements Geometry {
  readonly parallelism = 3;
  readonly #rpc: FindRpc;
  readonly #position: bigint;

  constructor(host: OverlayHost, table: RoutingTable, rpc: FindRpc) {
    super(host, table);
    this.#rpc = rpc;
    this.#position = numberOf(this.self);
  }

  distance(key: bigint, member: bigint): bigint {
    return key ^ member;
  }

  /** Goes through this node and its buckets in order of their distance, and asks into each until it has enough. */
  async resolve(query: FindQuery): Promise<FindAnswer> {
    const { key, count, depth = 0 } = query;
    const inhabited = this.inhabited();
    const shared = sharedBits(this.self, key);
    // This node is outside the bucket that the query is about, so it is on a detour and only passes the query on.
    if (shared < depth) return (await this.#askAny(inhabited.get(shared) ?? [], query)) ?? { members: [], hops: 0 };
    const difference = this.#position ^ numberOf(key);
    const isNearer = (index: number): boolean => (difference & bitAt(index)) !== 0n;
    const indexes = [...inhabited.keys()].filter((index) => index >= depth).sort((a, b) => a - b);
    const knownFrom = this.#firstWhollyKnown(inhabited);
    const members: FoundMember[] = [];
    let hops: number | undefined;
    // `undefined` stands for this node itself.
    for (const index of [...indexes.filter(isNearer), undefined, ...indexes.filter((i) => !isNearer(i)).reverse()]) {
      if (members.length >= count) break;
      const inside = index === undefined ? [] : (inhabited.get(index) ?? []);
      const rest = { ...query, count: count - members.length };
      let answer: FindAnswer | undefined;
      if (index === undefined) answer = { members: [this.host.self()], hops: 0 };
      // The first member is the responsible one. It is always asked, even if its bucket is wholly known here.
      else if (index >= knownFrom && members.length > 0) answer = fromTable(inside, rest);
      else answer = (await this.#askInto(index, inside, rest)) ?? fromTable(inside, rest);
      members.push(...(answer?.members ?? []));
      hops ??= answer?.hops;
    }
    return { members, hops: hops ?? 0 };
  }

  wanted(): Neighbor[] {
    return [...new Set([...nearestTo(this.#position, NEAREST, this.table.placed()), ...this.linked()])];
  }

  needs(node: NodeID, others: readonly Neighbor[]): boolean {
    const index = sharedBits(this.self, node);
    const distance = this.#position ^ numberOf(node);
    if (!others.some((other) => sharedBits(this.self, other.node) === index)) return true;
    return others.filter(({ position }) => (this.#position ^ position) < distance).length < NEAREST;
  }

  /** The neighbour's nearest members, and the nearest in each of its buckets, so that no bucket of it stays empty. */
  introductions({ node, position }: Neighbor, others: readonly Neighbor[]): Neighbor[] {
    const byBucket = new Map<number, Neighbor>();
    for (const other of others) {
      const index = sharedBits(node, other.node);
      const best = byBucket.get(index);
      if (!best || (position ^ other.position) < (position ^ best.position)) byBucket.set(index, other);
    }
    // This node itself stands for the bucket that it is in.
    byBucket.delete(sharedBits(node, this.self));
    return [...nearestTo(position, NEAREST, others), ...byBucket.values()];
  }

  /** The first member that a neighbour hears of in one of its buckets is urgent: it may think that bucket empty. */
  urgentNews(): (neighbor: Neighbor, other: Neighbor) => boolean {
    return ({ node, introduced }, other) => {
      const index = sharedBits(node, other.node);
      return index !== sharedBits(node, this.self) && !introduced.some((told) => sharedBits(node, told) === index);
    };
  }

  /**
   * The index from which the table has every member of each bucket. A node links to its NEAREST members, so that holds
   * for its deepest buckets as long as together they have fewer members than that.
   */
  #firstWhollyKnown(inhabited: ReadonlyMap<number, readonly Neighbor[]>): number {
    if (!this.table.isStable) return Infinity;
    const indexes = [...inhabited].flatMap(([index, inside]) => inside.map(() => index)).sort((a, b) => b - a);
    return (indexes[NEAREST - 1] ?? -1) + 1;
  }

  /** If no link into the bucket works, neighbours outside it are asked to use theirs. */
  async #askInto(index: number, inside: readonly Neighbor[], query: FindQuery): Promise<FindAnswer | undefined> {
    const narrowed = { ...query, key: intoBucket(this.self, index, query.key), depth: index + 1 };
    const answer = await this.#askAny(inside, narrowed);
    if (answer) return answer;
    const outside = this.table.usable().filter((other) => !inside.includes(other));
    return this.#askAny(outside, narrowed, DETOURS);
  }

  /** Asks one after the other, the nearest to the key first, until one names somebody. */
  async #askAny(
    neighbors: readonly Neighbor[],
    query: FindQuery,
    tries = neighbors.length,
  ): Promise<FindAnswer | undefined> {
    const usable = neighbors.filter(({ isUsable, node }) => isUsable && node !== query.avoid);
    for (const neighbor of nearestTo(numberOf(query.key), Math.min(tries, NEAREST), usable)) {
      const answer = await this.#rpc.ask(neighbor, query);
      if (answer) return answer;
    }
    return undefined;
  }
}

function fromTable(inside: readonly Neighbor[], { key, count, avoid, withStalled }: FindQuery): FindAnswer | undefined {
  const fit = inside.filter(
    ({ node, state, isUsable }) => node !== avoid && (withStalled ? state === "placed" : isUsable),
  );
  const members = nearestTo(numberOf(key), count, fit).map(({ contact }) => contact);
  return members.length > 0 ? { members, hops: 0 } : undefined;
}

function nearestTo(position: bigint, count: number, neighbors: readonly Neighbor[]): Neighbor[] {
  return nearest(neighbors, count, (neighbor) => position ^ neighbor.position);
}
