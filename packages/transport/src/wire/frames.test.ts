import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_CHANNEL, MAX_CONTROL_BYTES, MAX_FRAME_BYTES } from "../protocol.ts";
import { systemMemory } from "../system/network.ts";
import { FrameBatch, FrameReader } from "./frames.ts";

const noise = (size, label = 0) => createHash("shake128", { outputLength: size }).update(`${label}`).digest();
const hexOf = (bytes) => Buffer.from(bytes).toString("hex");

function batchOf(frames) {
  const batch = new FrameBatch(systemMemory);
  for (const frame of frames) batch.add(frame);
  return batch;
}

const encode = (frames) => Buffer.concat(batchOf(frames).take());

/** What a reader hands on when `bytes` come in reads of the given sizes, which repeat. */
function read(bytes, readSizes = [Infinity]) {
  const calls = [];
  const reader = new FrameReader({
    onControl: (channel, frame) => calls.push({ kind: "control", channel, bytes: frame }),
    onData: (channel, chunk, start, end) => calls.push({ kind: "data", channel, bytes: chunk.subarray(start, end) }),
  });
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const chunk = bytes.subarray(at, at + readSizes[turn % readSizes.length]);
    reader.read(chunk);
    at += chunk.length;
  }
  return calls;
}

/** Joins neighbouring data of one link, since only control frames keep their bounds. */
function joinData(calls) {
  const joined = [];
  for (const { kind, channel, bytes } of calls) {
    if (kind === "data" && joined.at(-1)?.channel === channel) joined.at(-1).hex += hexOf(bytes);
    else joined.push({ kind, channel, hex: hexOf(bytes) });
  }
  return joined;
}

describe("a FrameBatch", () => {
  it("writes each frame as its channel, its length and its bytes", () => {
    const frames = [
      { channel: 4, bytes: Buffer.from("hi") },
      { channel: 129, bytes: Buffer.alloc(130, 0xab) },
    ];
    expect(hexOf(encode(frames))).toBe(`0402686981018201${"ab".repeat(130)}`);
  });

  it("joins small frames into one piece, and passes a large one on without a copy", () => {
    const [small, large] = [Buffer.of(7), noise(2 ** 14)];
    const pieces = batchOf([small, small, large, small].map((bytes) => ({ channel: 5, bytes }))).take();
    expect(pieces.map(hexOf)).toEqual(["05010705010705808001", hexOf(large), "050107"]);
    expect(pieces[1]).toBe(large);
  });

  it("counts the bytes of its frames, and is empty once taken", () => {
    const batch = batchOf([3, 5000].map((size) => ({ channel: 4, bytes: noise(size) })));
    expect(batch.size).toBe(5003);
    batch.take();
    expect([batch.size, batch.take()]).toEqual([0, []]);
  });
});

describe("a FrameReader", () => {
  it("finds the frames of a batch under any split of the bytes", () => {
    const channel = fc.oneof(fc.nat(5), fc.constantFrom(0, 1, 127, 128, MAX_CHANNEL));
    const size = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.constantFrom(127, 128, 2047, 2048, 5000));
    const readSize = fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 8000 }));
    const property = fc.property(fc.array(fc.tuple(channel, size)), fc.array(readSize, { minLength: 1 }), (all, by) => {
      const frames = all.map(([channel, size], index) => ({ channel, bytes: noise(size, index) }));
      const expected = frames
        .filter(({ channel }) => channel !== 3)
        .map((frame) => ({ kind: frame.channel < 3 ? "control" : "data", ...frame }));
      expect(joinData(read(encode(frames), by))).toEqual(joinData(expected));
    });
    fc.assert(property, { seed: 3102, numRuns: 300 });
  });

  it("skips the spare channel, even where its bytes look like frames", () => {
    const calls = read(Buffer.from("03030401aa03030001bb0401cc", "hex"));
    expect(joinData(calls)).toEqual([{ kind: "data", channel: 4, hex: "cc" }]);
  });

  it("hands on a link's bytes as they come, but a control frame only when it is whole", () => {
    expect(joinData(read(Buffer.from("0403aabb", "hex")))).toEqual([{ kind: "data", channel: 4, hex: "aabb" }]);
    expect(read(Buffer.from("0103aabb", "hex"))).toEqual([]);
  });

  it.each([
    [0, MAX_CONTROL_BYTES],
    [1, MAX_CONTROL_BYTES],
    [2, MAX_FRAME_BYTES],
    [4, MAX_FRAME_BYTES],
  ])("takes frames on channel %i of up to %i bytes, and refuses a larger one by its header", (channel, max) => {
    const last = { channel: 9, bytes: Buffer.of(1) };
    expect(read(encode([{ channel, bytes: noise(max) }, last])).at(-1)).toMatchObject(last);
    const header = encode([{ channel, bytes: noise(max + 1) }]).subarray(0, -(max + 1));
    expect(() => read(header)).toThrow(`a frame of ${max + 1} bytes, where 1 to ${max} are allowed`);
  });

  it.each([
    ["an empty control frame", "0000", "a frame of 0 bytes"],
    ["an empty data frame", "0400", "a frame of 0 bytes"],
    ["a length past 32 bits", "048180808010", "a frame of 4294967297 bytes"],
    ["an endless channel", "ffffffffff", "more than five bytes"],
    ["an endless length", "04ffffffffff", "more than five bytes"],
  ])("refuses %s", (_, hex, cause) => {
    expect(() => read(Buffer.from(hex, "hex"), [1])).toThrow(
      expect.objectContaining({ code: "PROTOCOL_ERROR", message: expect.stringContaining(cause) }),
    );
  });
});
