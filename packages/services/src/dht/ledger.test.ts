import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { entriesOfPut, entriesOfRemove } from "./changes.ts";
import { digestOf, EVERY_VALUE } from "./entry.ts";
import { Ledger } from "./ledger.ts";

const HOUR = 3_600_000;
const shown = (ledger) => ledger.list().map((bytes) => Buffer.from(bytes).toString());

let serial = 0;
const stampOf = (writer) => {
  serial += 2;
  return { writer, serial };
};
const put = (ledger, writer, value, now, { mode = "set", ttlMs = HOUR } = {}) =>
  ledger.merge(entriesOfPut(ledger, stampOf(writer), { bytes: Buffer.from(value), ttlMs, mode }, now));
const remove = (ledger, writer, value, now) =>
  ledger.merge(entriesOfRemove(ledger, stampOf(writer), value === undefined ? EVERY_VALUE : digestOf(value), now));

describe("a ledger", () => {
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
      const copies = [Ledger.EMPTY, Ledger.EMPTY, Ledger.EMPTY];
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
      const mergeAll = (ledgers) => ledgers.reduce((all, { entries }) => all.merge(entries));
      const [forth, back] = [mergeAll(copies), mergeAll(copies.toReversed())];
      expect(shown(forth)).toEqual([...expected].sort());
      expect(shown(back)).toEqual(shown(forth));
      expect(forth.merge(back.entries).fingerprint).toBe(back.merge(forth.entries).fingerprint);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("does not grow when the same writers replace its value again and again", () => {
    let ledger = Ledger.EMPTY;
    for (let now = 0; now < 100; now++) ledger = put(ledger, `w${now % 2}`, `v${now}`, now, { mode: "replace" });
    expect(shown(ledger)).toEqual(["v99"]);
    expect(ledger.entries).toHaveLength(3);
  });

  it.each(["the same", "another"])("keeps out a long-lived copy after %s writer has shortened its life", (writer) => {
    const stale = put(Ledger.EMPTY, "the same", "v", 0);
    const shortened = put(stale, writer, "v", 1, { ttlMs: 1000 });
    expect(shown(shortened.at(HOUR - 1).merge(stale.entries))).toEqual([]);
    expect(shortened.at(HOUR + 60_000).entries).toEqual([]);
  });

  it("keeps a value that was put after a removal, even where a clock that stood still says otherwise", () => {
    const removed = remove(Ledger.EMPTY, "x", undefined, 0);
    const afterSleep = Ledger.EMPTY.merge(removed.entries.map((entry) => ({ ...entry, writtenAt: 5000 })));
    expect(shown(afterSleep.merge(put(removed, "y", "v", 10).entries))).toEqual(["v"]);
  });
});
