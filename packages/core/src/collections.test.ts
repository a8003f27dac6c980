import { describe, expect, it } from "vitest";
import { Queue } from "./collections.ts";

describe("a Queue", () => {
  it("gives undefined while it is empty, and works on afterwards", () => {
    const queue = new Queue();
    expect([queue.shift(), queue.at(0), queue.length]).toEqual([undefined, undefined, 0]);
    queue.push("a");
    expect([queue.length, queue.shift(), queue.length]).toEqual([1, "a", 0]);
  });

  it("keeps its order and its places while thousands of items pass through", () => {
    const queue = new Queue();
    const model = [];
    let next = 0;
    for (const [pushes, shifts] of [
      [3000, 1023],
      [0, 1],
      [0, 476],
      [5000, 6499],
      [2048, 1024],
      [1, 1030],
      [3, 2],
    ]) {
      for (let count = 0; count < pushes; count++) {
        queue.push(next);
        model.push(next++);
      }
      expect(Array.from({ length: shifts }, () => queue.shift())).toEqual(
        Array.from({ length: shifts }, () => model.shift()),
      );
      expect(Array.from({ length: queue.length }, (_, index) => queue.at(index))).toEqual(model);
      expect([queue.at(-1), queue.at(model.length)]).toEqual([undefined, undefined]);
    }
  });

  it("forgets everything when it is cleared", () => {
    const queue = new Queue();
    for (const item of "abc") queue.push(item);
    queue.shift();
    queue.clear();
    queue.push("d");
    expect([queue.length, queue.at(0)]).toEqual([1, "d"]);
  });
});
