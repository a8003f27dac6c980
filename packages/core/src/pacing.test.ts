import { setImmediate as turn } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { Backoff, Semaphore } from "./pacing.ts";
import { deferred } from "./waiting.ts";

describe("a back-off", () => {
  const pauses = (backoff, count) => Array.from({ length: count }, () => backoff.next());

  it("doubles up to its limit, and starts again after a reset", () => {
    const backoff = new Backoff({ fraction: () => 0 }, 100, 500);
    expect(pauses(backoff, 5)).toEqual([100, 200, 400, 500, 500]);
    expect(pauses(backoff, 2000).at(-1)).toBe(500);
    backoff.reset();
    expect(pauses(backoff, 2)).toEqual([100, 200]);
  });

  it("is shortened by up to a quarter, also at its limit", () => {
    expect(pauses(new Backoff({ fraction: () => 1 }, 100, 200), 3)).toEqual([75, 150, 150]);
    expect(pauses(new Backoff({ fraction: () => 1 }, 100, 1000, { factor: 4 }), 3)).toEqual([75, 300, 750]);
  });

  it("can grow by another factor", () => {
    expect(pauses(new Backoff({ fraction: () => 0 }, 100, 1000, { factor: 3 }), 4)).toEqual([100, 300, 900, 1000]);
  });

  it("adds a spread in place of that, and keeps to its limit", () => {
    expect(pauses(new Backoff({ fraction: () => 0 }, 100, 500, { spreadMs: 150 }), 4)).toEqual([100, 200, 350, 350]);
    expect(pauses(new Backoff({ fraction: () => 1 }, 100, 500, { spreadMs: 150 }), 4)).toEqual([250, 350, 500, 500]);
  });

  it("does not grow by being looked at", () => {
    const backoff = new Backoff({ fraction: () => 0 }, 100, 500);
    expect([backoff.peek(), backoff.next(), backoff.peek(150), backoff.peek()]).toEqual([100, 100, 150, 200]);
  });
});

describe("a semaphore", () => {
  function tasksOn(semaphore) {
    const started = [];
    const add = (name, signal) => {
      const work = deferred();
      const task = () => {
        started.push(name);
        return work.promise;
      };
      return { ...work, outcome: semaphore.run(task, signal).catch((error) => error) };
    };
    return { started, add };
  }

  it("gives a place to the longest waiting, however a task ends", async () => {
    const { started, add } = tasksOn(new Semaphore(2));
    const [a, b] = ["a", "b", "c", "d", "e"].map((name) => add(name));
    expect(started).toEqual(["a", "b"]);
    a.resolve("done");
    b.reject("failed");
    expect([await a.outcome, await b.outcome]).toEqual(["done", "failed"]);
    await turn();
    expect(started).toEqual(["a", "b", "c", "d"]);
  });

  it("counts those that wait, and serves them also after its queue has been empty", async () => {
    const semaphore = new Semaphore(1);
    for (const _ of ["first", "again"]) {
      const outcomes = [1, 2, 3].map((value) => semaphore.run(async () => value));
      expect(semaphore.waiting).toBe(2);
      expect(await Promise.all(outcomes)).toEqual([1, 2, 3]);
    }
  });

  it("never starts a task that was aborted while it waited, and loses no place by that", async () => {
    const { started, add } = tasksOn(new Semaphore(1));
    const controller = new AbortController();
    const [a, b] = [add("a"), add("b", controller.signal), add("c"), add("d")];
    controller.abort("no longer wanted");
    expect(await b.outcome).toBe("no longer wanted");
    a.resolve();
    await turn();
    expect(started).toEqual(["a", "c"]);
  });
});
