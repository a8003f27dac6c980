import { type NodeID, pick, remember } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost } from "../overlay.ts";
import { idOf, numberOf, RING_BITS } from "../ring.ts";
import type { TableLookup } from "../structured/geometry.ts";
import type { Neighbor, RoutingTable } from "../structured/routing-table.ts";

const K = 8;
/** Any of this many members nearest to a bucket's ideal id will do for its link, so few links move or need a relay. */
const CHOICES = 3;
const RETRY_MS = 1000;

interface Bucket {
  /** The replacement cache: members that were seen alive, the latest last. They are tried when the link fails. */
  readonly contacts: Map<NodeID, Contact>;
  /** The member that this node keeps a link to. */
  linked: NodeID | undefined;
  /** Its last link has ended, and no lookup has shown since that it is empty. */
  isInDoubt: boolean;
  /** Infinity while it is being looked up. */
  lookedUpAt: number;
}

/**
 * The k-buckets. A connection to every contact would cost too much, so each bucket has a link to one, near its ideal
 * id: this node's own, with the bucket's bit flipped. That spreads links evenly, and mostly both ends choose the same.
 */
export class Buckets {
  protected readonly host: OverlayHost;
  protected readonly table: RoutingTable;
  protected readonly self: NodeID;
  readonly #buckets = new Map<number, Bucket>();
  #refreshes = 0;

  constructor(host: OverlayHost, table: RoutingTable) {
    this.host = host;
    this.table = table;
    this.self = host.self().node;
  }

  /** The buckets that have, or may have, members, with the neighbours in each. */
  inhabited(): Map<number, Neighbor[]> {
    const inhabited = new Map<number, Neighbor[]>();
    for (const [index, { isInDoubt }] of this.#buckets) if (isInDoubt) inhabited.set(index, []);
    for (const neighbor of this.table.all()) {
      if (neighbor.state === "joining") continue;
      const index = sharedBits(this.self, neighbor.node);
      const neighbors = inhabited.get(index);
      if (neighbors) neighbors.push(neighbor);
      else inhabited.set(index, [neighbor]);
    }
    return inhabited;
  }

  /** One neighbour in each bucket that has any. */
  linked(): Neighbor[] {
    return [...this.inhabited()].flatMap(([index, neighbors]) => {
      const placed = neighbors.filter(({ state }) => state === "placed");
      const { linked } = this.#bucket(index);
      return placed.find(({ node }) => node === linked) ?? placed.find(({ outbound }) => outbound) ?? placed[0] ?? [];
    });
  }

  onSeen(contacts: readonly Contact[]): void {
    for (const contact of contacts) {
      if (contact.node === this.self) continue;
      const bucket = this.#bucket(sharedBits(this.self, contact.node));
      remember(bucket.contacts, contact.node, contact, K);
    }
  }

  onLoss({ node }: Neighbor): void {
    const bucket = this.#bucket(sharedBits(this.self, node));
    bucket.contacts.delete(node);
    bucket.isInDoubt = true;
  }

  repair(lookUp: TableLookup): void {
    const inhabited = this.inhabited();
    const longAgo = this.host.clock.now() - RETRY_MS;
    for (const [index, bucket] of this.#buckets) {
      if (inhabited.get(index)?.some(({ state }) => state === "placed")) bucket.isInDoubt = false;
      else if ((bucket.isInDoubt || bucket.contacts.size > 0) && bucket.lookedUpAt < longAgo)
        void this.#fill(index, lookUp);
    }
  }

  /** Empty buckets have their turn too, as far as the deepest one that is not. */
  refresh(lookUp: TableLookup): Promise<boolean> {
    return this.#fill(this.#refreshes++ % (Math.max(0, ...this.inhabited().keys()) + 1), lookUp);
  }

  /** Finds a member for a bucket. The lookup starts at a random neighbour, whose table may have what this one lacks. */
  async #fill(index: number, lookUp: TableLookup): Promise<boolean> {
    const bucket = this.#bucket(index);
    const via = pick(this.table.usable(), this.host.random);
    bucket.lookedUpAt = Infinity;
    const found = await lookUp(intoBucket(this.self, index, this.self), CHOICES, via);
    bucket.lookedUpAt = this.host.clock.now();
    let choices = found.filter(({ node }) => sharedBits(this.self, node) === index);
    if (choices.length === 0 && !this.inhabited().get(index)?.length) {
      // After many failures at once, nobody may have a link into the bucket. So each cached contact is tried, once.
      choices = [...bucket.contacts.values()].slice(-1);
      for (const { node } of choices) bucket.contacts.delete(node);
      if (found.length > 0 || !via) bucket.isInDoubt = false;
    }
    const isKnown = choices.some(({ node }) => this.table.get(node));
    bucket.linked = this.table.connectToOneOf(choices)?.node ?? bucket.linked;
    return choices.length > 0 && !isKnown;
  }

  #bucket(index: number): Bucket {
    const empty = (): Bucket => ({ contacts: new Map(), linked: undefined, isInDoubt: false, lookedUpAt: -Infinity });
    const bucket = this.#buckets.get(index) ?? empty();
    this.#buckets.set(index, bucket);
    return bucket;
  }
}

// Bits are counted from the start of an id. Bucket i of a node holds the members that share exactly i bits with it.

const valueOfDigit = (code: number): number => code - (code < 97 ? 48 : 87);

export function sharedBits(a: NodeID, b: NodeID): number {
  for (let digit = 0; digit < a.length; digit++) {
    const difference = valueOfDigit(a.charCodeAt(digit)) ^ valueOfDigit(b.charCodeAt(digit));
    if (difference !== 0) return 4 * digit + Math.clz32(difference) - 28;
  }
  return 4 * a.length;
}

export const bitAt = (index: number): bigint => 1n << (RING_BITS - 1n - BigInt(index));

/** The id in a bucket of `self` that is closest to `key`. The bucket's members are in the same order from both. */
export function intoBucket(self: NodeID, bucket: number, key: NodeID): NodeID {
  const tail = bitAt(bucket) - 1n;
  return idOf(((numberOf(self) ^ bitAt(bucket)) & ~tail) | (numberOf(key) & tail));
}
