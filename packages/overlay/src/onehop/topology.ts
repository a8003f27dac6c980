import type { NodeID } from "@ariba/core";
import { advance, clockwise, RING_BITS, type Ring } from "../ring.ts";

// Which links a node keeps. These functions only look at records, so every node can tell what the others will choose.

const SUCCESSORS = 2;

/**
 * The members to gossip with: the next two on the ring, which keep it whole, and those at a half, an eighth,
 * a 32nd and so on of the way round, which keep it short. That makes about 2 + log4 N.
 */
export function choosePartners(ring: Ring, self: NodeID, isEligible: (node: NodeID) => boolean): Set<NodeID> {
  const chosen = new Set<NodeID>();
  for (const node of ring.from(self)) {
    if (chosen.size === SUCCESSORS) break;
    if (node !== self && isEligible(node)) chosen.add(node);
  }
  const farthest = [...chosen].at(-1);
  if (farthest === undefined) return chosen;
  const covered = clockwise(self, farthest);
  for (let distance = 1n << (RING_BITS - 1n); distance > covered; distance >>= 2n) {
    for (const node of ring.from(advance(self, distance))) {
      if (node === self) break;
      if (!isEligible(node)) continue;
      chosen.add(node);
      break;
    }
  }
  return chosen;
}

/** The members whose first choice is `self`, which listens: back to and including the previous one that listens. */
export function chooseWards(ring: Ring, self: NodeID, listens: (node: NodeID) => boolean): NodeID[] {
  const wards: NodeID[] = [];
  for (const node of ring.before(self)) {
    if (node === self) break;
    wards.push(node);
    if (listens(node)) break;
  }
  return wards;
}

/** Of `hops`, the one that gets nearest to `target` without passing it. */
export function nextHop(self: NodeID, target: NodeID, hops: Iterable<NodeID>): NodeID | undefined {
  let best: NodeID | undefined;
  let left = clockwise(self, target);
  for (const hop of hops) {
    const rest = clockwise(hop, target);
    if (rest < left) [best, left] = [hop, rest];
  }
  return best;
}
