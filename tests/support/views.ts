// What each built-in overlay should come to, worked out from the list of all members and not by its own code.
import { positionOfKey } from "@ariba/core";

const numberOf = (id) => BigInt(`0x${id}`);
const bucketOf = (a, b) => (numberOf(a) ^ numberOf(b)).toString(2).length;

/** All of `ids`, starting with the one that is responsible for `key`. */
export function byCloseness(overlay, ids, key) {
  const position = numberOf(positionOfKey(key));
  const distance = (id) =>
    overlay === "kademlia" ? numberOf(id) ^ position : BigInt.asUintN(192, numberOf(id) - position);
  return ids.toSorted((a, b) => (distance(a) < distance(b) ? -1 : 1));
}

const KNOWS_ENOUGH = {
  onehop: (_self, neighbors, ids) => neighbors.length === ids.length - 1,
  chord: (self, neighbors, ids) =>
    [-2, -1, 1, 2]
      .map((step) => ids.at((ids.indexOf(self) + step) % ids.length))
      .every((id) => id === self || id === undefined || neighbors.includes(id)),
  kademlia: (self, neighbors, ids) => {
    const buckets = new Set(neighbors.map((id) => bucketOf(self, id)));
    return ids.every((id) => id === self || buckets.has(bucketOf(self, id)));
  },
};

/** Whether these have joined, have no other neighbours, and each has those among them that lookups depend on. */
export function isOneSpovnet(overlay, members) {
  const ids = members.map(({ id }) => id).sort();
  return members.every(({ id, node }) => {
    const neighbors = node.getNeighborNodes();
    return (
      node.isJoined() && neighbors.every((other) => ids.includes(other)) && KNOWS_ENOUGH[overlay](id, neighbors, ids)
    );
  });
}
