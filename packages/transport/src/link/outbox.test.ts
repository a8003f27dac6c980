import { setImmediate as nextTurn } from "node:timers/promises";
import { AribaError, Message, SharedBuffer } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { CHUNK_BYTES, FIRST_LINK_CHANNEL } from "../protocol.ts";
import { systemMemory } from "../system/network.ts";
import { FrameBatch } from "../wire/frames.ts";
import { Outbox } from "./outbox.ts";

const MIB = 1024 * 1024;
const KINDS = {
  string: (size) => "x".repeat(size),
  Uint8Array: (size) => new Uint8Array(size),
  SharedBuffer: (size) => SharedBuffer.alloc(size),
  Message: (size) => new Message(new Uint8Array(size - 1)).pushFront("x"),
};

const failure = (code, cause) => expect.objectContaining({ code, message: expect.stringContaining(cause) });

function open({ credit = 16 * MIB, maxMessageBytes = MIB, maxQueuedBytes = 8 * MIB } = {}) {
  const outbox = new Outbox({ maxMessageBytes, maxQueuedBytes }, systemMemory);
  outbox.start(credit, MIB);
  return outbox;
}

function takeAll(outbox) {
  const chunks = [];
  for (let chunk = outbox.takeChunk(); chunk; chunk = outbox.takeChunk()) chunks.push(chunk);
  return chunks;
}

const takeBytes = (outbox) => Buffer.concat(takeAll(outbox));

/** How a promise stands once all that is ready has run. */
const stateOf = (promise) => Promise.race([promise.then(() => "resolved"), nextTurn("pending")]);

describe("an Outbox", () => {
  it("writes each message as its length and its bytes, and small ones in one chunk", () => {
    const outbox = open();
    for (const payload of ["é", "", Uint8Array.of(1), new Message("b").pushFront("a")]) outbox.add(payload);
    expect(takeAll(outbox).map((chunk) => Buffer.from(chunk).toString("hex"))).toEqual(["02c3a9000101026162"]);
    expect([outbox.messages, outbox.payloadBytes, outbox.queuedBytes]).toEqual([4, 5, 9]);
  });

  it.each(Object.keys(KINDS))("spends at most 4 bytes on a lone 64-byte %s, with its frame header", (kind) => {
    for (const channel of [FIRST_LINK_CHANNEL, 2 ** 14 - 1]) {
      const outbox = open();
      const overheads = Array.from({ length: 2000 }, () => {
        const batch = new FrameBatch(systemMemory);
        outbox.add(KINDS[kind](64));
        for (const bytes of takeAll(outbox)) batch.add({ channel, bytes });
        return Buffer.concat(batch.take()).length - 64;
      });
      expect(Math.min(...overheads)).toBeGreaterThan(0);
      expect(Math.max(...overheads)).toBeLessThanOrEqual(4);
    }
  });

  it("keeps a message of 64 KiB in one chunk, and cuts a larger one so that links can take turns", () => {
    const outbox = open();
    outbox.add(new Uint8Array(64 * 1024));
    expect(takeAll(outbox)).toHaveLength(1);
    outbox.add(new Uint8Array(2 * CHUNK_BYTES));
    expect(takeAll(outbox).map(({ length }) => length)).toEqual([CHUNK_BYTES, CHUNK_BYTES, 3]);
  });

  it.each([10, 100_000])("sends a Uint8Array of %i bytes as it was at the call", (size) => {
    const outbox = open();
    const bytes = new Uint8Array(size).fill(1);
    outbox.add(bytes);
    bytes.fill(2);
    expect(new Set(takeBytes(outbox).subarray(-size))).toEqual(new Set([1]));
  });

  it.each([
    ["by itself", (buffer) => buffer],
    ["in a message", (buffer) => new Message(buffer).pushFront("head").pushBack("tail")],
  ])("does not copy a large shared buffer that is sent %s", (_, wrap) => {
    const outbox = open();
    const buffer = SharedBuffer.alloc(200_000);
    outbox.add(wrap(buffer));
    const views = takeAll(outbox).filter((chunk) => chunk.buffer === buffer.data().buffer);
    expect(Buffer.concat(views)).toHaveLength(200_000);
    expect(() => buffer.mutableData()).toThrow(expect.objectContaining({ code: "BUFFER_SHARED" }));
  });

  it("gives out nothing before it has credit, then just as much as it has, and never loses credit", () => {
    const outbox = new Outbox({ maxMessageBytes: 100, maxQueuedBytes: 100 }, systemMemory);
    outbox.add(new Uint8Array(50));
    expect(takeAll(outbox)).toEqual([]);
    outbox.start(10, 100);
    expect(takeBytes(outbox)).toHaveLength(10);
    outbox.credit(4, 30);
    outbox.credit(4, 12);
    expect(takeBytes(outbox)).toHaveLength(20);
    expect([outbox.queuedBytes, outbox.hasUnsent]).toEqual([47, true]);
  });

  it.each(Object.keys(KINDS))("takes nothing of a %s that is too large or does not fit", (kind) => {
    const outbox = open({ maxMessageBytes: 100, maxQueuedBytes: 150 });
    expect(() => outbox.add(KINDS[kind](101))).toThrow(failure("MESSAGE_TOO_LARGE", "101 bytes"));
    outbox.add(KINDS[kind](100));
    expect(() => outbox.add(KINDS[kind](50))).toThrow(failure("BUFFER_FULL", "max_queued_bytes (150)"));
    outbox.add(KINDS[kind](49));
    expect([outbox.messages, outbox.payloadBytes, takeBytes(outbox).length]).toEqual([2, 149, 151]);
  });

  it("is bounded for empty messages too", () => {
    const outbox = open({ maxQueuedBytes: 150 });
    expect(() => {
      for (let count = 0; count < 200; count++) outbox.add("");
    }).toThrow(failure("BUFFER_FULL", "max_queued_bytes"));
  });

  it("holds to the receiver's message size where that is the smaller", () => {
    const outbox = open();
    outbox.start(MIB, 3);
    expect(() => outbox.add("éé")).toThrow(failure("MESSAGE_TOO_LARGE", "4 bytes is over this link's limit of 3"));
  });

  it.each([undefined, 7, {}, new Uint16Array(1)])("refuses %o, which is no payload", (value) => {
    const outbox = open();
    expect(() => outbox.add(value)).toThrow(failure("INVALID_ARGUMENT", "A payload is"));
    expect([outbox.messages, outbox.queuedBytes]).toEqual([0, 0]);
  });

  it("refuses credit and confirmations that go back, or beyond what it sent", () => {
    const outbox = open({ credit: 5 });
    outbox.add("abc");
    outbox.add("def");
    takeAll(outbox);
    outbox.credit(4, 5);
    outbox.confirm(1);
    for (const bytes of [3, 6]) expect(() => outbox.credit(bytes, 9)).toThrow(failure("PROTOCOL_ERROR", "credit"));
    for (const count of [0, 3]) expect(() => outbox.confirm(count)).toThrow(failure("PROTOCOL_ERROR", "count"));
    expect([outbox.queuedBytes, outbox.unconfirmed]).toEqual([4, 1]);
  });

  it("has a sender wait while much is unsent, until it has gone out", async () => {
    const outbox = open();
    outbox.add(new Uint8Array(MIB));
    const drained = outbox.drained();
    outbox.takeChunk();
    expect([outbox.hasRoom, await stateOf(drained)]).toEqual([false, "pending"]);
    takeAll(outbox);
    expect([outbox.hasRoom, await stateOf(drained)]).toEqual([true, "resolved"]);
  });

  it("has a sender wait from half its hard limit, until the receiver has consumed some", async () => {
    const outbox = open({ maxQueuedBytes: 100 });
    outbox.add(new Uint8Array(49));
    const drained = outbox.drained();
    takeAll(outbox);
    expect([outbox.hasRoom, await stateOf(drained)]).toEqual([false, "pending"]);
    outbox.credit(1, MIB);
    expect([outbox.hasRoom, await stateOf(drained)]).toEqual([true, "resolved"]);
  });

  it("resolves a flush once the messages before it are confirmed, whatever came after", async () => {
    const outbox = open();
    const flushes = [outbox.flushed()];
    for (const text of ["a", "b"]) {
      outbox.add(text);
      flushes.push(outbox.flushed());
    }
    takeAll(outbox);
    outbox.credit(4, MIB);
    expect(await Promise.all(flushes.map(stateOf))).toEqual(["resolved", "pending", "pending"]);
    outbox.confirm(1);
    expect(await Promise.all(flushes.map(stateOf))).toEqual(["resolved", "resolved", "pending"]);
  });

  it("fails whoever waits when its link fails, and sends no more", async () => {
    const outbox = open();
    const error = new AribaError("PEER_LOST", "gone");
    outbox.add(new Uint8Array(MIB));
    const waits = Promise.allSettled([outbox.drained(), outbox.flushed()]);
    outbox.end(error);
    expect(await waits).toEqual(Array(2).fill({ status: "rejected", reason: error }));
    expect([outbox.takeChunk(), outbox.unconfirmed]).toEqual([undefined, 1]);
  });
});
