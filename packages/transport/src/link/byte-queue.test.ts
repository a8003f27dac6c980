import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { systemMemory } from "../system/network.ts";
import { ByteQueue } from "./byte-queue.ts";

const noise = (size, label = 0) => createHash("shake128", { outputLength: size }).update(`${label}`).digest();

/** Each way to add about `size` bytes. It returns the bytes that the queue should have gained. */
const ADDERS = {
  copy(queue, size, label) {
    const bytes = noise(size, label);
    queue.addCopy(bytes);
    bytes.fill(0);
    return noise(size, label);
  },
  shared(queue, size, label) {
    queue.addShared(noise(size, label));
    return noise(size, label);
  },
  text(queue, size, label) {
    const text = `${label}é🛰`.repeat(Math.ceil(size / 8));
    queue.addText(text, Buffer.byteLength(text));
    return Buffer.from(text);
  },
  length(queue, size) {
    queue.addLength(128 + (size % 128), size);
    return Buffer.of(128 + (size % 128), 1);
  },
};

describe("a ByteQueue", () => {
  it("gives out what went in, in order, and never writes over bytes that it gave out", () => {
    const action = fc.constantFrom(...Object.keys(ADDERS), "take", "take", "peek", "clear");
    const size = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 70_000 }));
    const property = fc.property(fc.array(fc.tuple(action, size), { maxLength: 40, size: "max" }), (steps) => {
      const queue = new ByteQueue(systemMemory);
      let model = Buffer.alloc(0);
      const views = [];
      const look = (max, takes) => {
        const view = queue.peek(max);
        if (model.length === 0) return expect(view).toBeUndefined();
        expect(view.length).toBeGreaterThan(0);
        expect(view.length).toBeLessThanOrEqual(max);
        views.push([view, model.subarray(0, view.length)]);
        if (!takes) return;
        queue.skip(view.length);
        model = model.subarray(view.length);
      };
      for (const [index, [action, size]] of steps.entries()) {
        if (action in ADDERS) model = Buffer.concat([model, ADDERS[action](queue, size, index)]);
        else if (action !== "clear") look(size, action === "take");
        else {
          queue.clear();
          model = Buffer.alloc(0);
        }
        expect(queue.length).toBe(model.length);
      }
      while (model.length > 0) look(Infinity, true);
      expect([queue.length, queue.peek(1)]).toEqual([0, undefined]);
      expect(views.findIndex(([view, expected]) => !expected.equals(view))).toBe(-1);
    });
    fc.assert(property, { seed: 3103, numRuns: 200 });
  });

  it("packs small writes together, and keeps the part of them that was not skipped", () => {
    const queue = new ByteQueue(systemMemory);
    queue.addLength(2, 2);
    queue.addText("hi", 2);
    queue.addCopy(Uint8Array.of(9));
    expect([...queue.peek(100)]).toEqual([2, 0x68, 0x69, 9]);
    queue.skip(1);
    expect([...queue.peek(100)]).toEqual([0x68, 0x69, 9]);
  });

  it("gives shared bytes back without a copy", () => {
    const queue = new ByteQueue(systemMemory);
    const shared = new Uint8Array(10);
    queue.addShared(shared);
    expect(queue.peek(10)).toBe(shared);
    expect(queue.peek(3).buffer).toBe(shared.buffer);
  });
});

describe("a ByteQueue's memory", () => {
  const pass = (queue, filler) => {
    queue.addCopy(Buffer.alloc(65_536, filler));
    const bytes = queue.peek(Infinity);
    queue.skip(bytes.length);
    return bytes;
  };

  /** Two slabs are on their way, and the receiver has just reported. */
  function busyQueue() {
    const queue = new ByteQueue(systemMemory);
    const first = pass(queue, 1);
    queue.reuseUpTo(0);
    return { queue, first, second: pass(queue, 2) };
  }

  it("is written over only once the last byte in it is consumed", () => {
    const { queue, first, second } = busyQueue();
    queue.reuseUpTo(65_535);
    pass(queue, 3);
    expect(first.every((byte) => byte === 1)).toBe(true);
    queue.reuseUpTo(65_536);
    expect(pass(queue, 4).buffer).toBe(first.buffer);
    expect(second.every((byte) => byte === 2)).toBe(true);
  });

  it("is let go once the link only trickles", () => {
    const { queue, first } = busyQueue();
    queue.reuseUpTo(2 * 65_536 - 4);
    expect(pass(queue, 3).buffer === first.buffer).toBe(false);
  });

  it("is never written over if it was shared", () => {
    const { queue } = busyQueue();
    const shared = Buffer.alloc(65_536, 9);
    queue.addShared(shared);
    queue.skip(queue.peek(Infinity).length);
    for (let turn = 2; turn < 8; turn++) {
      queue.reuseUpTo(turn * 65_536);
      pass(queue, turn);
    }
    expect(shared.every((byte) => byte === 9)).toBe(true);
  });
});
