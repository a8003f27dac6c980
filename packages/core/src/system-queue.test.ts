import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { SystemQueue } from "./system-queue.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function recordingQueue(options) {
  const queue = new SystemQueue(options);
  const calls = [];
  const schedule = (label, delayMs) => queue.scheduleCall(() => calls.push(`${label}@${performance.now()}`), delayMs);
  return { queue, calls, schedule };
}

const failWith = (error) => () => {
  throw error;
};

describe("a SystemQueue", () => {
  it("runs calls later, by due time and then in the order of scheduling", () => {
    const { calls, schedule } = recordingQueue();
    schedule("c", 20);
    schedule("a");
    schedule("b", 0);
    expect(calls).toEqual([]);
    vi.advanceTimersByTime(10);
    schedule("d", 10);
    vi.runAllTimers();
    expect(calls).toEqual(["a@0", "b@0", "c@20", "d@20"]);
  });

  it("skips a cancelled call, even one that is due with the call that cancels it", () => {
    const { queue, calls, schedule } = recordingQueue();
    schedule("a", 5).cancel();
    queue.scheduleCall(() => second.cancel(), 10);
    const second = schedule("b", 10);
    schedule("c", 10);
    vi.runAllTimers();
    expect(calls).toEqual(["c@10"]);
  });

  it("calls a call pending until it starts or is cancelled", () => {
    const { queue, schedule } = recordingQueue();
    const seen = [];
    const call = queue.scheduleCall(() => seen.push(call.isPending()));
    const cancelled = schedule("a");
    cancelled.cancel();
    seen.push(cancelled.isPending(), call.isPending());
    vi.runAllTimers();
    expect(seen).toEqual([false, true, false]);
  });

  it("holds one timer for all its calls, and none once they are cancelled", () => {
    const { schedule } = recordingQueue();
    const scheduled = [30, 20, 10].map((delayMs) => schedule("a", delayMs));
    expect(vi.getTimerCount()).toBe(1);
    for (const call of scheduled) call.cancel();
    expect(vi.getTimerCount()).toBe(0);
  });

  it("is emptied by clear, also from inside a call, and works on afterwards", () => {
    const { queue, calls, schedule } = recordingQueue();
    queue.scheduleCall(() => queue.clear(), 10);
    const dropped = [schedule("a", 10), schedule("b", 50)];
    vi.advanceTimersByTime(10);
    expect([vi.getTimerCount(), ...dropped.map((call) => call.isPending())]).toEqual([0, false, false]);
    schedule("c", 5);
    dropped[0].cancel();
    vi.runAllTimers();
    expect(calls).toEqual(["c@15"]);
  });

  it("lets the event loop turn between the runs of a call that schedules itself", () => {
    const waiting = [];
    const after = (_, callback) => {
      waiting.push(callback);
      return { cancel() {} };
    };
    const queue = new SystemQueue({ clock: { now: () => 0, after } });
    let runs = 0;
    const again = () => ++runs < 100 && queue.scheduleCall(again);
    queue.scheduleCall(again);
    waiting.pop()();
    expect(runs).toBe(1);
    waiting.pop()();
    expect(runs).toBe(2);
  });

  it("waits out a delay that is longer than Node's timers take", () => {
    const { calls, schedule } = recordingQueue();
    schedule("a", 2 ** 32);
    vi.runAllTimers();
    expect(calls).toEqual([`a@${2 ** 32}`]);
  });

  it("hands what a call throws or rejects with to onError, and goes on", async () => {
    const errors = [];
    const { queue, calls, schedule } = recordingQueue({ onError: (error) => errors.push(error) });
    queue.scheduleCall(failWith("thrown"));
    queue.scheduleCall(() => Promise.reject("rejected"));
    schedule("a");
    await vi.runAllTimersAsync();
    expect([errors, calls]).toEqual([["thrown", "rejected"], ["a@0"]]);
  });

  it("without onError, throws on a later turn, after the other due calls", () => {
    const { queue, calls, schedule } = recordingQueue();
    queue.scheduleCall(failWith(new Error("bruised")));
    schedule("a");
    expect(() => vi.runAllTimers()).toThrow("bruised");
    expect(calls).toEqual(["a@0"]);
  });

  it.each([
    ["text", 0],
    [() => {}, -1],
    [() => {}, NaN],
    [() => {}, Infinity],
    [() => {}, "5"],
  ])("refuses the call %o with the delay %o", (call, delayMs) => {
    expect(() => new SystemQueue().scheduleCall(call, delayMs)).toThrow(
      expect.objectContaining({ code: "INVALID_ARGUMENT" }),
    );
  });
});
