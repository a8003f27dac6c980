import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_VARINT_BYTES, VarintReader, writeVarint } from "./frames.ts";

function encode(value) {
  const target = Buffer.alloc(MAX_VARINT_BYTES);
  return target.subarray(0, writeVarint(target, 0, value));
}

function pushAll(bytes) {
  const reader = new VarintReader();
  return [...bytes].map((byte) => reader.push(byte));
}

describe("a varint", () => {
  it.each([
    [0, "00"],
    [127, "7f"],
    [128, "8001"],
    [2 ** 14 - 1, "ff7f"],
    [2 ** 14, "808001"],
    [2 ** 21, "80808001"],
    [2 ** 28, "8080808001"],
    [2 ** 31, "8080808008"],
    [2 ** 32 - 1, "ffffffff0f"],
  ])("spells %i as %s, and is complete only at its last byte", (value, hex) => {
    expect(encode(value).toString("hex")).toBe(hex);
    expect(pushAll(Buffer.from(hex, "hex"))).toEqual([...Array(hex.length / 2 - 1).fill(-1), value]);
  });

  it("is written at its offset and touches nothing around it", () => {
    const target = Buffer.alloc(5, 0xee);
    expect(writeVarint(target, 2, 129)).toBe(4);
    expect(target.toString("hex")).toBe("eeee8101ee");
  });

  it("reads back as it was written, whatever came before it", () => {
    const anyWidth = fc.tuple(fc.integer(), fc.nat(31)).map(([bits, shift]) => bits >>> shift);
    const property = fc.property(fc.array(anyWidth, { maxLength: 30 }), (values) => {
      expect(pushAll(Buffer.concat(values.map(encode))).filter((value) => value !== -1)).toEqual(values);
    });
    fc.assert(property, { seed: 3101, numRuns: 300 });
  });

  it("does not wrap around to a small number when its fifth byte is too large", () => {
    expect(pushAll([0x81, 0x80, 0x80, 0x80, 0x10]).at(-1)).toBe(2 ** 32 + 1);
  });

  it("is refused as soon as it promises a sixth byte", () => {
    expect(() => pushAll([0x80, 0x80, 0x80, 0x80, 0x80])).toThrow(
      expect.objectContaining({ code: "PROTOCOL_ERROR", message: expect.stringContaining("more than five bytes") }),
    );
  });
});
