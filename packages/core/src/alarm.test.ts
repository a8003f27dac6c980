import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { systemEnvironment } from "./system/index.ts";
import { Alarm } from "./waiting.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function recordingAlarm() {
  const rings = [];
  return { rings, alarm: new Alarm(systemEnvironment.clock, () => rings.push(performance.now())) };
}

describe("an Alarm", () => {
  it("rings once, at its latest setting", () => {
    const { alarm, rings } = recordingAlarm();
    alarm.set(10);
    alarm.set(30);
    expect(alarm.isSet).toBe(true);
    vi.runAllTimers();
    expect([rings, alarm.isSet]).toEqual([[30], false]);
  });

  it("is moved by setWithin only to an earlier time", () => {
    const { alarm, rings } = recordingAlarm();
    alarm.setWithin(50);
    vi.advanceTimersByTime(10);
    alarm.setWithin(20);
    vi.advanceTimersByTime(10);
    alarm.setWithin(15);
    vi.runAllTimers();
    alarm.setWithin(100);
    vi.runAllTimers();
    expect(rings).toEqual([30, 130]);
  });

  it("leaves no timer behind when it is cancelled", () => {
    const { alarm } = recordingAlarm();
    alarm.set(10);
    alarm.cancel();
    expect([alarm.isSet, vi.getTimerCount()]).toEqual([false, 0]);
  });

  it("can be set again from its own callback", () => {
    const rings = [];
    const alarm = new Alarm(systemEnvironment.clock, () => {
      if (rings.push(performance.now()) < 3) alarm.setWithin(10);
    });
    alarm.set(5);
    vi.runAllTimers();
    expect(rings).toEqual([5, 15, 25]);
  });

  it("tells how late it rang after a stall", () => {
    let stalledMs = 0;
    const lateness = [];
    const clock = { ...systemEnvironment.clock, now: () => performance.now() + stalledMs };
    const alarm = new Alarm(clock, () => lateness.push(alarm.lateness()));
    alarm.set(10);
    stalledMs = 400;
    vi.runAllTimers();
    expect(lateness).toEqual([400]);
  });
});
