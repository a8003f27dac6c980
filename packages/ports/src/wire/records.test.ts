import { inspect, isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { pack } from "msgpackr";
import { describe, expect, it } from "vitest";
import "../index.ts";
import { copyOf, decodeRecord, encodeRecord } from "./records.ts";
import { MAX_DEPTH, MAX_VALUES } from "./values.ts";

const nested = (depth, wrap, core = undefined) => Array.from({ length: depth }).reduce(wrap, core);
const WRAPS = [
  (inner) => [inner],
  (inner) => ({ inner }),
  (inner) => new Set([inner]),
  (inner) => new Map([[1, inner]]),
];

describe("a message", () => {
  it("that is large leaves no large buffer behind, whether it is sent or refused", () => {
    const keptBytes = () => encodeRecord(0, "next").buffer.byteLength;
    const large = encodeRecord(0, "", [new Uint8Array(5e6).fill(7)]);
    expect(keptBytes()).toBe(8192);
    expect(() => encodeRecord(0, "", [new Uint8Array(17e6)])).toThrow(/over the limit/);
    expect(keptBytes()).toBe(8192);
    expect(decodeRecord(large).values[0].every((byte) => byte === 7)).toBe(true);
  });

  it("arrives as it was sent", () => {
    const awkward = fc.constantFrom("__proto__", "constructor", "toJSON", "hasOwnProperty", "~", "\ud800", "\ufeff");
    const text = fc.oneof(
      awkward,
      fc.string({ unit: "binary", size: "large" }),
      awkward.map((start) => start + "é".repeat(80)),
    );
    const value = fc.anything({
      key: text,
      values: [
        text,
        fc.double(),
        fc.integer(),
        fc.maxSafeInteger(),
        fc.bigInt(),
        fc.date(),
        fc.uint8Array(),
        fc.uint8Array().map((bytes) => Buffer.from(bytes)),
        fc.constantFrom(null, undefined, true, -0),
      ],
      withMap: true,
      withSet: true,
    });
    const isCopied = (message) => isDeepStrictEqual(copyOf(message), message);
    fc.assert(
      fc.property(fc.array(value.filter((each) => !inspect(each, { depth: null }).includes("Invalid Date"))), isCopied),
      { numRuns: 500 },
    );
    expect(copyOf([new Date(Number.NaN)])[0].getTime()).toBeNaN();
  });

  it("keeps __proto__ as a key, and gives binary memory of its own", () => {
    const [object, bytes] = copyOf([JSON.parse('{"__proto__":{"admin":true}}'), new Uint8Array(3)]);
    expect([Object.keys(object), object.admin, bytes.buffer.byteLength]).toEqual([["__proto__"], undefined, 3]);
  });

  it.each(WRAPS)("nested by %s is taken by the receiver whenever the sender takes it", (wrap) => {
    expect(copyOf([nested(MAX_DEPTH, wrap)])).toEqual([nested(MAX_DEPTH, wrap)]);
    expect(() => copyOf([nested(MAX_DEPTH + 1, wrap)])).toThrow(/nested more than 100 deep. Nothing was sent/);
  });

  it("holds a bounded number of values", () => {
    expect(copyOf([Array(MAX_VALUES - 1).fill(0)])[0]).toHaveLength(MAX_VALUES - 1);
    expect(() => copyOf([Array(MAX_VALUES).fill(0)])).toThrow(/at most 2000000 values/);
  });
});

describe("a record from a peer", () => {
  const HEAD = [0x93, 0, 0xa0];
  const plain = (value) => encodeRecord(0, "", [{ x: value }]).map((byte) => (byte === 0x78 ? 0x7e : byte));
  it.each([
    ["nothing", [], /ends too soon/],
    ["a number", [1], /no list/],
    ["a tail", [...HEAD, 1, 2], /bytes follow/],
    ["a short text", [...HEAD, 0xa5, 65], /ends too soon/],
    ["a huge list", [...HEAD, 0xdd, 255, 255, 255, 255], /more than 2000000 values/],
    ["deep nesting", [...HEAD, ...Array(100_000).fill(0x91), 0], /nested/],
    ["nesting just past the limit", [...HEAD, ...Array(MAX_DEPTH + 1).fill(0x91), 0], /nested/],
    ["an extension", pack([0, "", new Date(0)]), /format 0x/],
    ["a number as a key", [...HEAD, 0x81, 1, 1], /key that is not text/],
    ["an unknown escape", plain(["what", 1]), /escape/],
    ["a bad bigint", plain(["bigint", "zz"]), /escape/],
    ["half a map", plain(["map", [1]]), /without a value/],
  ])("with %s is refused", (_, bytes, text) => {
    expect(() => decodeRecord(Uint8Array.from(bytes))).toThrow(text);
  });

  it("that is damaged anywhere gives a record or PROTOCOL_ERROR", () => {
    const sound = encodeRecord(0, "name", [
      "é",
      { a: [1.5, -7n, new Map([[undefined, new Date(5)]])] },
      Buffer.alloc(3),
    ]);
    const damage = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const check = (changes) => {
      const bytes = Uint8Array.from(sound);
      for (const [at, byte] of changes) bytes[at] = byte;
      try {
        return Array.isArray(decodeRecord(bytes).values);
      } catch (error) {
        return error.code === "PROTOCOL_ERROR";
      }
    };
    fc.assert(fc.property(damage, check), { numRuns: 5000 });
  });
});
