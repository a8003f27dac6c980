import fc from "fast-check";
import { expect, it } from "vitest";
import { Timetable } from "./timetable.ts";

it("gives what was not cancelled in order of time and then of arrival, however adding and taking mix", () => {
  const step = fc.record({ delay: fc.nat(20), cancels: fc.option(fc.nat()), takes: fc.constantFrom(0, 0, 0, 1) });
  const property = fc.property(fc.array(step, { maxLength: 600, size: "max" }), (steps) => {
    const timetable = new Timetable();
    let waiting = [];
    let now = 0;
    const takeOne = () => {
      waiting = waiting.filter(({ isLive }) => isLive).sort((a, b) => a.dueAt - b.dueAt);
      const expected = waiting.shift();
      if (timetable.nextAt(now) !== (expected?.dueAt ?? Infinity)) throw new Error("wrong time");
      now = expected?.dueAt ?? now;
      if (expected && timetable.take(now) !== expected) throw new Error("wrong order");
    };
    for (const { delay, cancels, takes } of steps) {
      const happening = { isLive: true, dueAt: now + delay };
      waiting.push(happening);
      if (delay === 0) timetable.addNow(happening);
      else timetable.addLater(now + delay, happening);
      if (cancels !== null && cancels % 3 === 0) waiting[cancels % waiting.length].isLive = false;
      if (takes) takeOne();
    }
    while (waiting.length > 0) takeOne();
    expect(timetable.nextAt(now)).toBe(Infinity);
  });
  fc.assert(property, { numRuns: 30 });
});
