import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Agenda } from "./agenda.ts";

describe("an Agenda", () => {
  it("acts as a list sorted by due time and then by arrival, under any adding, taking and cancelling", () => {
    const step = fc.tuple(fc.constantFrom("add", "add", "add", "take", "cancel"), fc.nat(1000));
    const property = fc.property(fc.array(step, { maxLength: 200, size: "max" }), (steps) => {
      const agenda = new Agenda();
      const added = [];
      let model = [];
      for (const [action, number] of steps) {
        if (action === "add") {
          const entry = { dueAt: number % 12, callback: () => {} };
          added.push({ entry, handle: agenda.add(entry.dueAt, entry.callback) });
          model = [...model, entry].sort((a, b) => a.dueAt - b.dueAt);
        } else if (action === "take") {
          expect(agenda.take()?.callback).toBe(model.shift()?.callback);
        } else if (added.length > 0) {
          // This may pick one that is out already.
          const { entry, handle } = added[number % added.length];
          handle.cancel();
          model = model.filter((other) => other !== entry);
        }
        expect(agenda.size).toBe(model.length);
        expect(agenda.peek()?.dueAt).toBe(model[0]?.dueAt);
      }
      for (const { callback } of model) expect(agenda.take().callback).toBe(callback);
    });
    fc.assert(property, { seed: 2103, numRuns: 200 });
  });

  it("keeps a new entry when one from before a clear is cancelled", () => {
    const agenda = new Agenda();
    const old = agenda.add(1, () => {});
    agenda.clear();
    agenda.add(2, () => {});
    old.cancel();
    expect([agenda.size, agenda.peek().dueAt]).toEqual([1, 2]);
  });
});
