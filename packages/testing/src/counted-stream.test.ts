import { describe, expect, it } from "vitest";
import { CountedStream, numbered } from "./counted-stream.ts";

function taking(messages) {
  const stream = new CountedStream();
  for (const message of messages) stream.take(message);
  return stream;
}
const kinds = (messages) => taking(messages).faults.map((fault) => fault.split(":")[0]);

describe("a counted stream", () => {
  it("counts messages of any size that come in order", () => {
    const sizes = [4, 5, 8, 65_525, 65_526, 300_000];
    const stream = taking(sizes.map((size, index) => new Uint8Array(numbered(index, size))));
    expect([stream.count, stream.bytes, stream.faults]).toEqual([6, 431_068, []]);
  });

  it.each([
    [[1], ["gap"]],
    [[0, 3, 4], ["gap"]],
    [[0, 1, 1, 2], ["repeat"]],
    [
      [0, 2, 1, 1, 3],
      ["gap", "reorder", "repeat"],
    ],
  ])("finds in %j: %j", (indexes, expected) => {
    expect(kinds(indexes.map((index) => numbered(index)))).toEqual(expected);
  });

  it("finds a changed byte anywhere, and a changed length", () => {
    for (const at of [0, 3, 4, 65_524, 65_525, 199_999]) {
      const message = numbered(0, 200_000);
      message[at] ^= 1;
      expect(kinds([message, numbered(1)])).toEqual(["damaged"]);
    }
    for (const size of [0, 3, 99]) expect(kinds([numbered(0, 100).subarray(0, size)])).toEqual(["damaged"]);
  });

  it("keeps the first 100 faults and goes on counting", () => {
    const stream = taking(Array(500).fill(numbered(0)));
    expect([stream.faults.length, stream.count]).toEqual([100, 500]);
  });

  it("refuses what cannot be numbered or checked", () => {
    expect(() => numbered(0, 3)).toThrow("size");
    expect(() => numbered(-1)).toThrow("index");
    expect(() => new CountedStream().take("text")).toThrow("Uint8Array");
  });
});
