// What each built-in overlay should come to, worked out from the list of all members and not by its own code.
import { createHash } from "node:crypto";
import type { Node, NodeID } from "ariba";

export interface Viewer {
  readonly id: NodeID;
  readonly node: Node;
}

const numberOf = (hex: string): bigint => BigInt(`0x${hex}`);
const bitsOf = (id: NodeID): string => numberOf(id).toString(2).padStart(192, "0");

export function positionOf(key: string): string {
  return createHash("sha256").update(`ariba data\0${key}`).digest("hex").slice(0, 48);
}

/** The one of `ids` that is responsible for `key`. */
export function ownerOf(overlay: string, ids: readonly NodeID[], key: string): NodeID {
  const position = numberOf(positionOf(key));
  const distance = (id: NodeID): bigint =>
    overlay === "kademlia" ? numberOf(id) ^ position : BigInt.asUintN(192, numberOf(id) - position);
  return ids.reduce((best, id) => (distance(id) < distance(best) ? id : best));
}

/** Whether the member at `place` among the sorted `ids` has the neighbours that lookups depend on. */
type Check = (ids: readonly NodeID[], place: number, neighbors: readonly NodeID[]) => boolean;

const KNOWS_ENOUGH: Record<string, Check> = {
  onehop: (ids, _, neighbors) => neighbors.length === ids.length - 1,
  chord: (ids, place, neighbors) =>
    [-2, -1, 1, 2]
      .map((step) => ids.at((place + step) % ids.length))
      .every((id) => id === undefined || id === ids[place] || neighbors.includes(id)),
  kademlia(ids, place, neighbors) {
    const own = bitsOf(ids[place] as NodeID);
    const others = neighbors.map(bitsOf);
    // Each step halves the range of ids that start as this one does. If the other half has members, one must be known.
    for (let bit = 0, low = 0, high = ids.length; high - low > 1; bit++) {
      const split = firstWithBit(ids, low, high, bit);
      const bucket = own.slice(0, bit) + (own[bit] === "0" ? "1" : "0");
      if (split > low && split < high && !others.some((bits) => bits.startsWith(bucket))) return false;
      [low, high] = own[bit] === "0" ? [low, split] : [split, high];
    }
    return true;
  },
};

function firstWithBit(ids: readonly NodeID[], from: number, to: number, bit: number): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (Number.parseInt(ids[middle]?.[bit >> 2] ?? "", 16) & (8 >> (bit & 3))) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether these have joined, have no other neighbours, and each has those among them that lookups depend on. */
export function isOneSpovnet(overlay: string, members: readonly Viewer[]): boolean {
  const ids = members.map(({ id }) => id).sort();
  const places = new Map(ids.map((id, place) => [id, place]));
  return members.every(({ id, node }) => {
    const neighbors = node.getNeighborNodes();
    if (!node.isJoined() || !neighbors.every((other) => places.has(other))) return false;
    return (KNOWS_ENOUGH[overlay] as Check)(ids, places.get(id) as number, neighbors);
  });
}
