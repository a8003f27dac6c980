import { getEventListeners } from "node:events";
import { describe, expect, it } from "vitest";
import { Agenda } from "./agenda.ts";
import { onAbort, unhurried } from "./waiting.ts";

/** Sets a timer in a process whose turns take `turnMs` each, and says when it rang. */
function ringsAt(delayMs, turnMs, cancelAt = Infinity) {
  const agenda = new Agenda();
  let [now, rangAt] = [0, undefined];
  const clock = unhurried({ now: () => now, after: (ms, callback) => agenda.add(now + ms, callback) });
  const timer = clock.after(delayMs, () => {
    rangAt = now;
  });
  while (agenda.size > 0) {
    now += turnMs;
    if (now >= cancelAt) timer.cancel();
    if (agenda.peek()?.dueAt <= now) agenda.take().callback();
  }
  return rangAt;
}

describe("an unhurried clock", () => {
  it.each([1, 100, 250, 1000])("rings after %i ms in a process that keeps up", (delayMs) => {
    expect(ringsAt(delayMs, 1)).toBe(delayMs);
  });

  it("gives a slow process a turn for each 100 ms", () => {
    expect(ringsAt(1000, 700)).toBe(10 * 700);
  });

  it("can be cancelled between its steps", () => {
    expect(ringsAt(1000, 1, 450)).toBeUndefined();
  });
});

describe("onAbort", () => {
  it("calls those who still wait, in order, through one event listener", () => {
    const controller = new AbortController();
    const called = [];
    const waits = Array.from({ length: 12 }, (_, index) => onAbort(controller.signal, () => called.push(index)));
    expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
    for (const wait of waits.slice(1, 10)) wait.cancel();
    controller.abort();
    expect(called).toEqual([0, 10, 11]);
  });

  it("leaves no event listener when nobody waits, and can be used again", () => {
    const controller = new AbortController();
    const called = [];
    onAbort(controller.signal, () => called.push("first")).cancel();
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    onAbort(controller.signal, () => called.push("second"));
    controller.abort();
    expect(called).toEqual(["second"]);
  });
});
