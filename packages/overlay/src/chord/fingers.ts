import type { NodeID } from "@ariba/core";
import { advance, RING_BITS } from "../ring.ts";
import type { GeometryParts } from "../structured/geometry.ts";
import type { Neighbor } from "../structured/neighbor.ts";

/** Any of this many members at its place will do as a finger, so few fingers move, and few need a relay. */
const CHOICES = 3;
const RETRY_MS = 1000;

interface Finger {
  node: NodeID | undefined;
  /** Infinity while it is being looked up. */
  soughtAt: number;
}

/**
 * The members at a half, an eighth, a 32nd and so on of the way round the ring. Since links work both ways, every
 * second power of two gives lookups as short as all of them would give one way, with half the connections.
 */
export class Fingers {
  readonly #parts: GeometryParts;
  readonly #covered: () => bigint | undefined;
  /** The farthest first. */
  readonly #fingers: Finger[] = [];
  #turn = 0;

  /** `covered` tells how far the successor list reaches, if it is full. */
  constructor(parts: GeometryParts, covered: () => bigint | undefined) {
    this.#parts = parts;
    this.#covered = covered;
  }

  placed(): Neighbor[] {
    return this.#fingers.flatMap((finger) => this.#neighborOf(finger) ?? []).filter(({ state }) => state === "placed");
  }

  mend(): void {
    const covered = this.#covered();
    let count = 0;
    while (covered !== undefined && spanOf(count) > covered) count++;
    this.#fingers.length = Math.min(this.#fingers.length, count);
    while (this.#fingers.length < count) this.#fingers.push({ node: undefined, soughtAt: -Infinity });
    const longAgo = this.#parts.host.clock.now() - RETRY_MS;
    this.#fingers.forEach((finger, level) => {
      if (this.#neighborOf(finger)?.state !== "placed" && finger.soughtAt < longAgo) void this.#seek(level);
    });
  }

  async refreshNext(): Promise<boolean> {
    return this.#fingers.length > 0 && this.#seek(this.#turn++ % this.#fingers.length);
  }

  async #seek(level: number): Promise<boolean> {
    const { host, neighborhood, find } = this.#parts;
    const finger = this.#fingers[level] as Finger;
    const before = finger.node;
    finger.soughtAt = Infinity;
    const choices = await find(advance(host.self().node, spanOf(level)), CHOICES);
    finger.soughtAt = host.clock.now();
    finger.node = neighborhood.holdOneOf(choices)?.node ?? before;
    return finger.node !== before;
  }

  #neighborOf({ node }: Finger): Neighbor | undefined {
    return node && this.#parts.neighborhood.get(node);
  }
}

const spanOf = (level: number): bigint => (1n << (RING_BITS - 1n)) >> BigInt(2 * level);
