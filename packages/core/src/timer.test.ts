import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { SystemQueue, Timer } from "./system-queue.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function recordingTimer(intervalMs, options) {
  const fired = [];
  return { fired, timer: new Timer(() => fired.push(performance.now()), intervalMs, options) };
}

describe("a Timer", () => {
  it("fires at its interval from start to stop, and leaves nothing behind", () => {
    const { timer, fired } = recordingTimer(10);
    vi.advanceTimersByTime(100);
    expect(timer.isRunning()).toBe(false);
    timer.start();
    vi.advanceTimersByTime(35);
    expect(timer.isRunning()).toBe(true);
    timer.stop();
    expect([fired, timer.isRunning(), vi.getTimerCount()]).toEqual([[110, 120, 130], false, 0]);
  });

  it("fires once for each start if it is one-shot", () => {
    const { timer, fired } = recordingTimer(10, { oneShot: true });
    timer.start();
    vi.advanceTimersByTime(50);
    expect(timer.isRunning()).toBe(false);
    timer.start();
    vi.advanceTimersByTime(50);
    expect(fired).toEqual([10, 60]);
  });

  it("counts from now when it is started again, and keeps a new interval", () => {
    const { timer, fired } = recordingTimer(10);
    timer.start();
    vi.advanceTimersByTime(9);
    timer.start(20);
    vi.advanceTimersByTime(41);
    timer.start();
    vi.advanceTimersByTime(20);
    expect(fired).toEqual([29, 49, 70]);
  });

  it("can stop itself", () => {
    const callback = vi.fn(() => timer.stop());
    const timer = new Timer(callback, 10).start();
    vi.advanceTimersByTime(100);
    expect(callback).toHaveBeenCalledOnce();
  });

  it("goes on after its callback rejects, which its queue reports", async () => {
    const errors = [];
    const queue = new SystemQueue({ onError: (error) => errors.push(error) });
    new Timer(() => Promise.reject("sour"), 10, { queue }).start();
    await vi.advanceTimersByTimeAsync(20);
    expect(errors).toEqual(["sour", "sour"]);
  });

  it("stops when its queue is cleared, and can start again", () => {
    const queue = new SystemQueue();
    const { timer, fired } = recordingTimer(10, { queue });
    timer.start();
    queue.clear();
    expect(timer.isRunning()).toBe(false);
    vi.advanceTimersByTime(50);
    timer.start();
    vi.advanceTimersByTime(10);
    expect(fired).toEqual([60]);
  });

  it("refuses a bad interval, and runs on with the old one", () => {
    const invalidArgument = expect.objectContaining({ code: "INVALID_ARGUMENT" });
    expect(() => recordingTimer(undefined)).toThrow(invalidArgument);
    const { timer, fired } = recordingTimer(10);
    timer.start();
    expect(() => timer.start(-1)).toThrow(invalidArgument);
    vi.advanceTimersByTime(20);
    expect(fired).toEqual([10, 20]);
  });
});
