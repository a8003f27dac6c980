import type { NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayFactory } from "../overlay.ts";
import { numberOf } from "../ring.ts";
import type { Geometry, GeometryParts } from "../structured/geometry.ts";
import { least } from "../structured/least.ts";
import type { Neighbor } from "../structured/neighbor.ts";
import type { Answer, Named, Question } from "../structured/requests.ts";
import { StructuredOverlay } from "../structured/structured-overlay.ts";
import { Buckets } from "./buckets.ts";
import { bitAt, intoBucket, sharedBits } from "./prefixes.ts";

/** A node links to this many of its nearest members, whatever their buckets: they hold the same values as it does. */
const NEAREST = 4;
const DETOURS = 2;

export const kademlia: OverlayFactory = (host) => new StructuredOverlay(host, (parts) => new Kademlia(parts));

/**
 * A key belongs to the member whose id has the least XOR with it. A node's buckets divide all other members among
 * them, so a link into each is enough to find exactly the closest.
 */
class Kademlia implements Geometry {
  readonly ways = 3;
  readonly #parts: GeometryParts;
  readonly #self: NodeID;
  readonly #position: bigint;
  readonly #buckets: Buckets;

  constructor(parts: GeometryParts) {
    this.#parts = parts;
    this.#self = parts.host.self().node;
    this.#position = numberOf(this.#self);
    this.#buckets = new Buckets(parts);
  }

  distance(key: bigint, member: bigint): bigint {
    return key ^ member;
  }

  /** Goes through this node and its buckets in order of their distance, and asks into each until it has enough. */
  async resolve(question: Question): Promise<Answer> {
    const { key, count, depth = 0 } = question;
    const inhabited = this.#buckets.inhabited();
    const shared = sharedBits(this.#self, key);
    // This is a detour, and this node only passes the question on towards the bucket that it is about.
    if (shared < depth) return (await this.#askAny(inhabited.get(shared) ?? [], question)) ?? { named: [], hops: 0 };
    const difference = this.#position ^ numberOf(key);
    const isNearer = (index: number): boolean => (difference & bitAt(index)) !== 0n;
    const indexes = [...inhabited.keys()].filter((index) => index >= depth).sort((a, b) => a - b);
    const knownFrom = this.#firstWhollyKnown(inhabited);
    const named: Named[] = [];
    let hops: number | undefined;
    for (const index of [...indexes.filter(isNearer), undefined, ...indexes.filter((i) => !isNearer(i)).reverse()]) {
      if (named.length >= count) break;
      const inside = index === undefined ? [] : (inhabited.get(index) ?? []);
      const rest = { ...question, count: count - named.length };
      let answer: Answer | undefined;
      if (index === undefined) answer = { named: [this.#parts.host.self()], hops: 0 };
      // The responsible member always answers for itself.
      else if (index >= knownFrom && named.length > 0) answer = fromTable(inside, rest);
      else answer = (await this.#askInto(index, inside, rest)) ?? fromTable(inside, rest);
      named.push(...(answer?.named ?? []));
      hops ??= answer?.hops;
    }
    return { named, hops: hops ?? 0 };
  }

  wanted(): Neighbor[] {
    const nearest = nearestTo(this.#position, NEAREST, this.#parts.neighborhood.placed());
    return [...new Set([...nearest, ...this.#buckets.linked()])];
  }

  needs(node: NodeID, others: readonly Neighbor[]): boolean {
    const index = sharedBits(this.#self, node);
    const distance = this.#position ^ numberOf(node);
    if (!others.some((other) => sharedBits(this.#self, other.node) === index)) return true;
    return others.filter(({ position }) => (this.#position ^ position) < distance).length < NEAREST;
  }

  /** Its nearest, and the nearest in each of its buckets. So news of a bucket's first member spreads to all who share it. */
  introductions({ node, position }: Neighbor, others: readonly Neighbor[]): Neighbor[] {
    const byBucket = new Map<number, Neighbor>();
    for (const other of others) {
      const index = sharedBits(node, other.node);
      const rival = byBucket.get(index);
      if (!rival || (position ^ other.position) < (position ^ rival.position)) byBucket.set(index, other);
    }
    // This node itself stands for the bucket that it is in.
    byBucket.delete(sharedBits(node, this.#self));
    return [...nearestTo(position, NEAREST, others), ...byBucket.values()];
  }

  /** A bucket that a neighbour has been told of nobody in may be empty in its eyes. */
  urgentNews(): (neighbor: Neighbor, other: Neighbor) => boolean {
    return ({ node, introduced }, other) => {
      const index = sharedBits(node, other.node);
      return index !== sharedBits(node, this.#self) && !introduced.some((told) => sharedBits(node, told) === index);
    };
  }

  mend(): void {
    this.#buckets.mend();
  }

  refresh(): Promise<boolean> {
    return this.#buckets.refreshNext();
  }

  onSeen(contacts: readonly Contact[]): void {
    this.#buckets.see(contacts);
  }

  onLoss(neighbor: Neighbor): void {
    this.#buckets.lose(neighbor);
  }

  /** A node links to its nearest members, so it knows all of its deepest buckets as long as they hold fewer than those. */
  #firstWhollyKnown(inhabited: ReadonlyMap<number, readonly Neighbor[]>): number {
    if (!this.#parts.neighborhood.isCalm) return Infinity;
    const indexes = [...inhabited].flatMap(([index, inside]) => inside.map(() => index)).sort((a, b) => b - a);
    return (indexes[NEAREST - 1] ?? -1) + 1;
  }

  /** If no link into the bucket works, neighbours outside it are asked to use theirs. */
  async #askInto(index: number, inside: readonly Neighbor[], question: Question): Promise<Answer | undefined> {
    const narrowed = { ...question, key: intoBucket(this.#self, index, question.key), depth: index + 1 };
    const answer = await this.#askAny(inside, narrowed);
    if (answer) return answer;
    const outside = this.#parts.neighborhood.working().filter((other) => !inside.includes(other));
    return this.#askAny(outside, narrowed, DETOURS);
  }

  /** Asks one after the other, the nearest to the key first, until one names somebody. */
  async #askAny(
    neighbors: readonly Neighbor[],
    question: Question,
    tries = neighbors.length,
  ): Promise<Answer | undefined> {
    const usable = neighbors.filter(({ works, node }) => works && node !== question.avoid);
    for (const neighbor of nearestTo(numberOf(question.key), Math.min(tries, NEAREST), usable)) {
      const answer = await this.#parts.requests.ask(neighbor, question);
      if (answer) return answer;
    }
    return undefined;
  }
}

function fromTable(inside: readonly Neighbor[], { key, count, avoid, withStalled }: Question): Answer | undefined {
  const fit = inside.filter(({ node, state, works }) => node !== avoid && (withStalled ? state === "placed" : works));
  const named = nearestTo(numberOf(key), count, fit).map(({ contact }) => contact);
  return named.length > 0 ? { named, hops: 0 } : undefined;
}

function nearestTo(position: bigint, count: number, neighbors: readonly Neighbor[]): Neighbor[] {
  return least(neighbors, count, (neighbor) => position ^ neighbor.position);
}
