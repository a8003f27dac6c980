import fc from "fast-check";
import { Packr } from "msgpackr";
import { expect, it } from "vitest";
import { Unpacker } from "./records.ts";

it("gives each record as it was packed, whatever came before it", () => {
  const packr = new Packr({ useRecords: false });
  const op = fc.constantFrom(0, 1, 127, 128, 204, 0xa1a1, -1, 0.5);
  const name = fc.constantFrom("", "a", "b", "ab", "é", "x".repeat(31), "x".repeat(32));
  const values = fc.array(fc.oneof(fc.nat(), name, fc.constant("y".repeat(300))), { maxLength: 16, size: "max" });
  fc.assert(
    fc.property(fc.array(fc.tuple(op, name, fc.array(values, { maxLength: 3 }))), (runs) => {
      const unpacker = new Unpacker();
      const records = runs.flatMap(([op, name, lists]) => lists.map((values) => ({ op, name, values })));
      expect(records.map(({ op, name, values }) => unpacker.unpack(packr.pack([op, name, ...values])))).toEqual(
        records,
      );
    }),
  );
});
