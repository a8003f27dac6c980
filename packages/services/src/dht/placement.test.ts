import { createHash } from "node:crypto";
import { nodeIdOfName, positionOfKey } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { place } from "./replication.ts";

const numberOf = (id) => BigInt(`0x${id}`);
const DISTANCES = {
  "a ring": (key, node) => BigInt.asUintN(192, numberOf(node) - numberOf(key)),
  XOR: (key, node) => numberOf(node) ^ numberOf(key),
  "rendezvous hashing": (key, node) => createHash("sha256").update(key).update(node).digest("hex"),
};

async function placeAll(metric, keys) {
  const members = Array.from({ length: 10 }, (_, i) => nodeIdOfName(systemHashes, `n${i}`));
  const closestTo = (key) =>
    members
      .map((node) => ({ node, run: node, distance: DISTANCES[metric](key, node) }))
      .sort((a, b) => (a.distance < b.distance ? -1 : 1))
      .slice(0, 8);
  const idsOf = (contacts) => contacts.map(({ node }) => node).join();
  const positions = Array.from({ length: keys }, (_, i) => positionOfKey(systemHashes, `k${i}`));
  const placed = [];
  let lookups = 0;
  const lookUp = async (key) => {
    lookups++;
    return closestTo(key);
  };
  await place(positions, lookUp, (group, closest) => placed.push(...group.map((key) => [key, idsOf(closest)])));
  expect(placed.map(([key]) => key).sort()).toEqual(positions.toSorted());
  expect(placed.filter(([key, ids]) => ids !== idsOf(closestTo(key)))).toEqual([]);
  return lookups;
}

describe("placing many keys", () => {
  it.each(["a ring", "XOR"])("is exact on %s, with far fewer lookups than keys", async (metric) => {
    expect(await placeAll(metric, 5000)).toBeLessThan(1000);
  });

  it("falls back to a lookup for each key where neighbouring keys have nothing in common", async () => {
    expect(await placeAll("rendezvous hashing", 300)).toBeGreaterThanOrEqual(300);
  });

  it("leaves out keys whose lookup failed", async () => {
    const [good, bad] = ["good", "bad"].map((key) => positionOfKey(systemHashes, key));
    const placed = [];
    await place(
      [good, bad],
      async (key) => (key === good ? [] : undefined),
      (group) => placed.push(...group),
    );
    expect(placed).toEqual([good]);
  });
});
