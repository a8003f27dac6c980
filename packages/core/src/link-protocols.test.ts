import { describe, expect, it } from "vitest";
import { Agenda } from "./agenda.ts";
import { LinkPool, PendingRequests } from "./link-protocols.ts";

function poolOf(idleMs, maxLinks) {
  const agenda = new Agenda();
  let now = 0;
  const clock = { now: () => now, after: (delayMs, callback) => agenda.add(now + delayMs, callback) };
  const pool = new LinkPool(clock, idleMs, maxLinks);
  const close = function () {
    this.isClosing = true;
  };
  const use = (key) => {
    const link = pool.getOrOpen(key, () => ({ messages: 0, isBusy: false, isClosing: false, close }));
    link.messages++;
    return link;
  };
  const runUntil = (time) => {
    while (agenda.peek()?.dueAt <= time) {
      now = agenda.peek().dueAt;
      agenda.take().callback();
    }
    now = time;
  };
  return { pool, use, runUntil, agenda };
}

describe("a link pool", () => {
  it("closes a link once it has been idle for long enough, and then keeps no timer", () => {
    const { use, runUntil, agenda } = poolOf(10_000);
    const link = use("a");
    runUntil(9000);
    expect(use("a")).toBe(link);
    runUntil(19_000);
    expect(link.isClosing).toBe(false);
    runUntil(20_000);
    expect([link.isClosing, agenda.size]).toEqual([true, 0]);
  });

  it("keeps a busy link however quiet it is", () => {
    const { use, runUntil } = poolOf(10_000);
    const link = Object.assign(use("a"), { isBusy: true });
    runUntil(100_000);
    expect(link.isClosing).toBe(false);
  });

  it("replaces a link that is closing, and keeps the new one when the old one ends", () => {
    const { pool, use } = poolOf(10_000);
    const old = use("a");
    old.close();
    const next = use("a");
    pool.forget("a", old);
    expect(next).not.toBe(old);
    expect(pool.get("a")).toBe(next);
  });

  it("makes room by closing the link that was used longest ago and is not busy", () => {
    const { use, runUntil } = poolOf(10_000, 3);
    const links = [Object.assign(use("a"), { isBusy: true }), use("b"), use("c")];
    runUntil(2500);
    use("b");
    use("d");
    expect(links.map(({ isClosing }) => isClosing)).toEqual([false, false, true]);
  });
});

describe("pending requests", () => {
  it("are found by their ids until they settle", async () => {
    const requests = new PendingRequests();
    const [a, b, c] = ["a", "b", "c"].map((request) => requests.add(request));
    requests.get(b.id).resolve("answer");
    b.reject("late");
    expect([requests.get(b.id), [...requests]]).toEqual([undefined, [a, c]]);
    requests.rejectAll("gone");
    expect(await Promise.all([a, b, c].map(({ promise }) => promise.catch(String)))).toEqual([
      "gone",
      "answer",
      "gone",
    ]);
    expect(requests.size).toBe(0);
  });
});
