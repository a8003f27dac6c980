import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compareBytes, concatBytes, equalBytes, fromHex, toHex, utf8Length } from "./bytes.ts";

const bytes = fc.uint8Array();
/** Few values, so that equal ones and shared starts come up. */
const alike = fc.uint8Array({ max: 1, maxLength: 3 });

describe("the functions on bytes agree with Buffer", () => {
  it("on hex, in either case", () => {
    fc.assert(
      fc.property(bytes, (given) => {
        const hex = Buffer.from(given).toString("hex");
        expect(toHex(given)).toBe(hex);
        expect([fromHex(hex), fromHex(hex.toUpperCase())]).toEqual([given, given]);
      }),
    );
  });

  it("on joining and comparing", () => {
    fc.assert(
      fc.property(alike, alike, (a, b) => {
        expect([...concatBytes([a, b])]).toEqual([...Buffer.concat([a, b])]);
        expect(Math.sign(compareBytes(a, b))).toBe(Buffer.compare(a, b));
        expect(equalBytes(a, b)).toBe(Buffer.compare(a, b) === 0);
      }),
    );
  });

  it.each(["", "plain", "\x7f\x80", "grüß", "€", "😀", "half \ud83d"])("on the length of %j in UTF-8", (text) => {
    expect(utf8Length(text)).toBe(Buffer.byteLength(text));
  });
});
