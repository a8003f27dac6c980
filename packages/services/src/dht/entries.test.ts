import { systemHashes } from "@ariba/core/system";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { digestOf, EVERY_VALUE, entriesOfPut, entriesOfRemove, KeyState } from "./entries.ts";

const HOUR = 3_600_000;
const shown = (state) => state.list().map((bytes) => Buffer.from(bytes).toString());

let serial = 0;
const stampOf = (writer) => {
  serial += 2;
  return { writer, serial };
};
const put = (state, writer, value, now, { mode = "set", ttlMs = HOUR } = {}) =>
  state.merge(
    entriesOfPut(
      state,
      stampOf(writer),
      digestOf(systemHashes, value),
      { bytes: Buffer.from(value), ttlMs, mode },
      now,
    ),
  );
const remove = (state, writer, value, now) =>
  state.merge(
    entriesOfRemove(state, stampOf(writer), value === undefined ? EVERY_VALUE : digestOf(systemHashes, value), now),
  );

describe("the state of a key", () => {
  it("comes to what the calls give in the order of time, however they were spread over copies", () => {
    const copy = fc.nat(2);
    const step = fc.record({
      call: fc.constantFrom("put", "put", "replace", "remove", "clear", "merge", "merge"),
      value: fc.constantFrom("a", "b", "c"),
      writer: fc.constantFrom("w", "x", "y"),
      at: copy,
      from: copy,
    });
    const property = fc.property(fc.array(step, { maxLength: 30, size: "max" }), (steps) => {
      const copies = [KeyState.EMPTY, KeyState.EMPTY, KeyState.EMPTY];
      const expected = new Set();
      for (const [now, { call, value, writer, at, from }] of steps.entries()) {
        if (call === "merge") copies[at] = copies[at].merge(copies[from].entries);
        if (call === "put") copies[at] = put(copies[at], writer, value, now);
        if (call === "replace") copies[at] = put(copies[at], writer, value, now, { mode: "replace" });
        if (call === "remove") copies[at] = remove(copies[at], writer, value, now);
        if (call === "clear") copies[at] = remove(copies[at], writer, undefined, now);
        if (call === "replace" || call === "clear") expected.clear();
        if (call === "put" || call === "replace") expected.add(value);
        if (call === "remove") expected.delete(value);
      }
      const mergeAll = (states) => states.reduce((all, { entries }) => all.merge(entries));
      const [forth, back] = [mergeAll(copies), mergeAll(copies.toReversed())];
      expect(shown(forth)).toEqual([...expected].sort());
      expect(shown(back)).toEqual(shown(forth));
      expect(forth.merge(back.entries).fingerprint(systemHashes)).toBe(
        back.merge(forth.entries).fingerprint(systemHashes),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("does not grow when the same writers replace its value again and again", () => {
    let state = KeyState.EMPTY;
    for (let now = 0; now < 100; now++) state = put(state, `w${now % 2}`, `v${now}`, now, { mode: "replace" });
    expect(shown(state)).toEqual(["v99"]);
    expect(state.entries).toHaveLength(3);
  });

  it.each(["the same", "another"])("keeps out a long-lived copy after %s writer has shortened its life", (writer) => {
    const stale = put(KeyState.EMPTY, "the same", "v", 0);
    const shortened = put(stale, writer, "v", 1, { ttlMs: 1000 });
    expect(shown(shortened.at(HOUR - 1).merge(stale.entries))).toEqual([]);
    expect(shortened.at(HOUR + 60_000).entries).toEqual([]);
  });

  it("keeps a value that was put after a removal, even where a clock that stood still says otherwise", () => {
    const removed = remove(KeyState.EMPTY, "x", undefined, 0);
    const afterSleep = KeyState.EMPTY.merge(removed.entries.map((entry) => ({ ...entry, writtenAt: 5000 })));
    expect(shown(afterSleep.merge(put(removed, "y", "v", 10).entries))).toEqual(["v"]);
  });
});
