import { describe, expect, it } from "vitest";
import { fromHex, toHex, wireFixture } from "../../../tests/support/fixtures.ts";
import "./index.ts";
import { decodeRecord, encodeRecord, Op } from "./wire/records.ts";

const { records, values } = wireFixture("ports");

/** What the fixture of each name holds, which JSON cannot say. */
const VALUES = {
  scalars: [null, true, false, "", "zoë"],
  numbers: [0, -1, 200, -200, 70_000, 2 ** 32 - 1, -(2 ** 31), 2 ** 53 - 1, 1.5, Infinity],
  containers: [[], {}, [1, { a: [2] }]],
  binary: [Uint8Array.of(1, 2)],
  undefined: [undefined],
  "-0": [-0],
  bigint: [2n ** 64n, -255n],
  date: [new Date("2001-09-09T01:46:40Z")],
  buffer: [Buffer.of(1, 2)],
  set: [new Set([1, "a"])],
  map: [new Map([[1, "a"]])],
  utf16: ["\ud83d", "\ufeffa"],
  object: [{ "~": 1 }, { toJSON: 2 }],
};

describe("as in the first release", () => {
  it("each op has a fixture", () => {
    expect(new Set(records.map(({ op }) => op))).toEqual(new Set(Object.keys(Op)));
  });

  it.each(records)("a record with $op is read and written", ({ op, name, values, hex }) => {
    expect(decodeRecord(fromHex(hex))).toEqual({ op: Op[op], name, values });
    expect(toHex(encodeRecord(Op[op], name, values))).toBe(toHex(fromHex(hex)));
  });

  it.each(Object.entries(values))("a message of %s is read and written", (kind, hex) => {
    expect(decodeRecord(fromHex(hex)).values).toStrictEqual(VALUES[kind]);
    expect(toHex(encodeRecord(Op.send, "", VALUES[kind]))).toBe(toHex(fromHex(hex)));
  });
});
