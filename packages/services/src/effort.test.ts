// A member must not be able to hold the process up until its links time out. Effort is counted in reads of the input.
import { systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { Sequencer } from "./broadcast/reassembly.ts";
import { KeyState } from "./dht/entries.ts";
import { Store } from "./dht/store.ts";

const COUNT = 1000;

/** How often each of the items that `work` makes is read, on average. Comparing all with all gives about `COUNT`. */
function readsPerItem(work: (items: (make: (index: number) => object) => object[]) => void): number {
  let [made, reads] = [0, 0];
  const get = (target, key) => {
    reads++;
    return target[key];
  };
  work((make) => {
    made += COUNT;
    return Array.from({ length: COUNT }, (_, index) => new Proxy(make(index), { get }));
  });
  return reads / made;
}

const marker = (writer, serial = 1) => ({ kind: "marker", writer, serial, digest: "", keepUntil: 100 });

describe("the effort does not grow with the square of", () => {
  it("the gaps in one origin's broadcasts", () => {
    const reads = readsPerItem((items) => {
      let [now, gaps] = [0, 0];
      const sequencer = new Sequencer({ now: () => now }, 10, { onBatch() {}, onGap: () => gaps++ });
      for (const batch of items((n) => ({ run: "a", number: 2 * n + 1, sentAt: 0, previousAt: 0 })))
        sequencer.take(batch);
      now = 10;
      sequencer.expire();
      expect(gaps).toBe(COUNT);
    });
    expect(reads).toBeLessThan(100);
  });

  it("the values and removals under a key", () => {
    const reads = readsPerItem((items) => {
      const values = items((n) => ({
        ...marker(`v${n}`),
        kind: "value",
        digest: "d",
        bytes: [],
        writtenAt: 2,
        follows: [],
      }));
      const removals = items((n) => ({ ...marker(`r${n}`), kind: "removal", writtenAt: 1 }));
      expect(KeyState.EMPTY.merge([...values, ...removals]).entries.length).toBe(2 * COUNT);
    });
    expect(reads).toBeLessThan(100);
  });

  it("the markers that a full store takes in place of others", () => {
    const reads = readsPerItem((items) => {
      const store = new Store({ clock: { now: () => 0 }, hashes: systemHashes }, 256 * COUNT, () => {});
      store.merge(
        "key",
        items((n) => marker(`w${n}`)),
      );
      expect(store.merge("key", [...items((n) => marker(`w${n}`, 2)), marker("one too many")])).toBeDefined();
      expect(store.stateOf("key").entries.filter(({ serial }) => serial === 2).length).toBe(COUNT);
    });
    expect(reads).toBeLessThan(100);
  });
});
