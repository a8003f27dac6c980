import { type NodeID, remember } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { GeometryParts } from "../structured/geometry.ts";
import type { Neighbor } from "../structured/neighbor.ts";
import { intoBucket, sharedBits } from "./prefixes.ts";

const K = 8;
/** Any of this many members nearest to a bucket's own end will do for its link, so few links move or need a relay. */
const CHOICES = 3;
const RETRY_MS = 1000;

interface Bucket {
  /** Members that were seen alive, the latest last. They stand in when the link fails. */
  readonly contacts: Map<NodeID, Contact>;
  /** The member that this node keeps a link to. */
  linked: NodeID | undefined;
  /** Its last link has ended, and no lookup has shown since that it is empty. */
  isInDoubt: boolean;
  /** Infinity while it is being looked up. */
  soughtAt: number;
}

/**
 * The k-buckets. A connection costs too much to have one to every contact, so each bucket has a link to one: a member
 * whose id is like this node's in all other bits. That spreads the links evenly, and mostly both ends choose the same.
 */
export class Buckets {
  readonly #parts: GeometryParts;
  readonly #self: NodeID;
  readonly #buckets = new Map<number, Bucket>();
  #turn = 0;

  constructor(parts: GeometryParts) {
    this.#parts = parts;
    this.#self = parts.host.self().node;
  }

  /** The buckets that have, or may have, members, with the neighbours in each. */
  inhabited(): Map<number, Neighbor[]> {
    const inhabited = new Map<number, Neighbor[]>();
    for (const [index, { isInDoubt }] of this.#buckets) if (isInDoubt) inhabited.set(index, []);
    for (const neighbor of this.#parts.neighborhood.all()) {
      if (neighbor.state === "joining") continue;
      const index = sharedBits(this.#self, neighbor.node);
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
      return placed.find(({ node }) => node === linked) ?? placed.find(({ own }) => own) ?? placed[0] ?? [];
    });
  }

  see(contacts: readonly Contact[]): void {
    for (const contact of contacts) {
      if (contact.node === this.#self) continue;
      const bucket = this.#bucket(sharedBits(this.#self, contact.node));
      remember(bucket.contacts, contact.node, contact, K);
    }
  }

  lose({ node }: Neighbor): void {
    const bucket = this.#bucket(sharedBits(this.#self, node));
    bucket.contacts.delete(node);
    bucket.isInDoubt = true;
  }

  mend(): void {
    const inhabited = this.inhabited();
    const longAgo = this.#parts.host.clock.now() - RETRY_MS;
    for (const [index, bucket] of this.#buckets) {
      if (inhabited.get(index)?.some(({ state }) => state === "placed")) bucket.isInDoubt = false;
      else if ((bucket.isInDoubt || bucket.contacts.size > 0) && bucket.soughtAt < longAgo) void this.#seek(index);
    }
  }

  /** Empty buckets have their turn too, as far as the deepest one that is not. */
  refreshNext(): Promise<boolean> {
    return this.#seek(this.#turn++ % (Math.max(0, ...this.inhabited().keys()) + 1));
  }

  /** It asks by way of a random neighbour, whose table may have what this node's lacks. */
  async #seek(index: number): Promise<boolean> {
    const { host, neighborhood, find } = this.#parts;
    const bucket = this.#bucket(index);
    const working = neighborhood.working();
    const via = working[Math.floor(host.random.fraction() * working.length)];
    bucket.soughtAt = Infinity;
    const found = await find(intoBucket(this.#self, index, this.#self), CHOICES, via);
    bucket.soughtAt = host.clock.now();
    let choices = found.filter(({ node }) => sharedBits(this.#self, node) === index);
    if (choices.length === 0 && !this.inhabited().get(index)?.length) {
      // Nobody else may know a way there any more, as after many failures at once. Each contact is tried once.
      choices = [...bucket.contacts.values()].slice(-1);
      for (const { node } of choices) bucket.contacts.delete(node);
      if (found.length > 0 || !via) bucket.isInDoubt = false;
    }
    const isKnown = choices.some(({ node }) => neighborhood.get(node));
    bucket.linked = neighborhood.holdOneOf(choices)?.node ?? bucket.linked;
    return choices.length > 0 && !isKnown;
  }

  #bucket(index: number): Bucket {
    const empty = (): Bucket => ({ contacts: new Map(), linked: undefined, isInDoubt: false, soughtAt: -Infinity });
    const bucket = this.#buckets.get(index) ?? empty();
    this.#buckets.set(index, bucket);
    return bucket;
  }
}
