import { describe, expect, it } from "vitest";
import { BatchLog, MAX_KEPT_BYTES } from "./batches.ts";
import { MAX_ORIGINS, Sequencer } from "./reassembly.ts";

const KEEP_MS = 1000;

/** A sequencer whose run began at time 100. */
function start() {
  const clock = { time: 100, now: () => clock.time };
  const heard = [];
  const listener = { onBatch: ({ run, number }) => heard.push(`${run}${number}`), onGap: () => heard.push("gap") };
  return { clock, heard, sequencer: new Sequencer(clock, KEEP_MS, listener) };
}

const batch = (number, sentAt, previousAt = sentAt, run = "a") => ({ run, number, sentAt, previousAt });

describe("the sequencer", () => {
  it("starts with the first batch that was sent since its run began, in whatever order they come", () => {
    const { heard, sequencer } = start();
    for (const next of [batch(9, 120, 110), batch(7, 90, 80), batch(8, 110, 90), batch(6, 80)]) sequencer.take(next);
    expect(heard).toEqual(["a8", "a9"]);
  });

  it("leaves no hole when a later batch seems to be from before its run", () => {
    const { heard, sequencer } = start();
    for (const next of [batch(0, 101), batch(2, 99), batch(1, 99)]) sequencer.take(next);
    expect(heard).toEqual(["a0", "a1", "a2"]);
  });

  it("waits for a missing batch as long as members keep it, and drops it if it comes after that", () => {
    const { clock, heard, sequencer } = start();
    sequencer.take(batch(1, 500, 200));
    clock.time = 200 + KEEP_MS - 1;
    sequencer.expire();
    expect(heard).toEqual([]);
    clock.time++;
    sequencer.expire();
    sequencer.take(batch(0, 200));
    expect(heard).toEqual(["gap", "a1"]);
  });

  it("holds no more than the log does", () => {
    const { clock, heard, sequencer } = start();
    const log = new BatchLog(clock, KEEP_MS, (dropped) => sequencer.release(dropped));
    const bytes = { length: MAX_KEPT_BYTES / 3 };
    const counts = [1, 2, 3].map((number) => {
      log.add({ ...batch(number, 100), bytes }, "b");
      sequencer.take(batch(number, 100));
      return heard.length;
    });
    expect([counts, heard, log.end - log.start]).toEqual([[0, 0, 4], ["gap", "a1", "a2", "a3"], 2]);
  });

  it("keeps out late copies from an origin that it has had to forget, and takes its new batches", () => {
    const { clock, heard, sequencer } = start();
    sequencer.take(batch(0, 100));
    clock.time = 10_000;
    for (let other = 0; other < MAX_ORIGINS; other++) sequencer.take(batch(0, 10_000, 10_000, `other ${other}/`));
    expect(sequencer.isPast({ run: "a", number: 0 })).toBe(false);
    sequencer.take(batch(0, 150));
    sequencer.take(batch(1, 10_000, 100));
    expect(heard.filter((name) => !name.startsWith("other"))).toEqual(["a0", "a1"]);
  });
});
