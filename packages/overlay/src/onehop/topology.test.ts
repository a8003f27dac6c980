import { nodeIdOfName } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { clockwise, Ring } from "../ring.ts";
import { watchedBy } from "./failure-detector.ts";
import { choosePartners, nextHop } from "./partners.ts";

function ringOf(size) {
  const ids = Array.from({ length: size }, (_, index) => nodeIdOfName(systemHashes, `n${index}`));
  const ring = new Ring();
  for (const id of ids) ring.add(id);
  return { ring, ids: ids.sort() };
}

describe("the topology of OneHop", () => {
  it.each([1, 2, 3, 100, 4000])("gives each of %i nodes its successors and about log4 N others", (size) => {
    const { ring, ids } = ringOf(size);
    for (const [index, id] of ids.entries()) {
      const partners = [...choosePartners(ring, id, () => true)];
      const successors = [1, 2].map((step) => ids[(index + step) % size]).slice(0, size - 1);
      expect(partners.slice(0, 2)).toEqual(successors);
      expect(partners).not.toContain(id);
      expect(partners.length).toBeLessThanOrEqual(2 + Math.log2(size) / 2 + 5);
    }
  });

  it("has every member watched by exactly one node that listens: its first partner", () => {
    const { ring, ids } = ringOf(60);
    const listens = (id) => ids.indexOf(id) % 7 < 2;
    const pairs = ids.filter(listens).flatMap((id) => watchedBy(ring, id, listens).map((watched) => [watched, id]));
    expect(pairs.sort()).toEqual(ids.map((id) => [id, [...choosePartners(ring, id, listens)][0]]));
  });

  it("routes from any node to any other without passing it", () => {
    const { ring, ids } = ringOf(80);
    const partners = new Map(ids.map((id) => [id, choosePartners(ring, id, () => true)]));
    for (const origin of ids) {
      for (const target of ids) {
        for (let at = origin; at !== target; ) {
          const hop = nextHop(at, target, partners.get(at));
          expect(clockwise(at, hop) > 0n && clockwise(at, hop) <= clockwise(at, target)).toBe(true);
          at = hop;
        }
      }
    }
    expect(nextHop(ids[0], ids[1], [ids[2], ids[79]])).toBeUndefined();
  });
});
