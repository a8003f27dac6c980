import { createHash } from "node:crypto";
import { Message, SharedBuffer } from "@ariba/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CHUNK_BYTES, FIRST_WINDOW_BYTES, MAX_WINDOW_BYTES } from "../protocol.ts";
import { systemMemory } from "../system/network.ts";
import { Inbox } from "./inbox.ts";
import { Outbox } from "./outbox.ts";

const LIMITS = { maxMessageBytes: 2 * MAX_WINDOW_BYTES, maxQueuedBytes: 16 * MAX_WINDOW_BYTES };
const KINDS = {
  string: (bytes) => bytes.toString(),
  Uint8Array: (bytes) => bytes,
  SharedBuffer: (bytes) => SharedBuffer.adopt(bytes),
  Message: (bytes) => new Message(SharedBuffer.adopt(bytes.subarray(5))).pushFront(bytes.subarray(0, 5)),
};

const noise = (size, label) => createHash("shake128", { outputLength: size }).update(`${label}`).digest();
const ascii = (size, label) => Buffer.from(noise(size, label).toString("base64").slice(0, size));
const failure = (code, cause) => expect.objectContaining({ code, message: expect.stringContaining(cause) });

/** An inbox whose sink does as a link does: it stops the inbox when told to abort. */
function open({ maxMessageBytes = LIMITS.maxMessageBytes, onMessage = () => {} } = {}) {
  const messages = [];
  const errors = [];
  const deliver = (message) => {
    expect([inbox.isPaused, inbox.isStopped]).toEqual([false, false]);
    onMessage(inbox, messages.push(message));
  };
  const abort = (error) => {
    errors.push(error);
    inbox.stop();
  };
  const inbox = new Inbox({ deliver, abort }, maxMessageBytes, { now: () => 0 }, systemMemory);
  const feed = (bytes) => inbox.receive(Buffer.from(bytes, "latin1"), 0, bytes.length);
  return { inbox, messages, errors, feed, texts: () => messages.map((message) => message.text()) };
}

describe("an Inbox that delivers in pieces", () => {
  it("hands on what has come at once, and counts a message with its last piece", () => {
    const { inbox, feed, texts } = open();
    inbox.deliverInPieces();
    feed("\x05ab");
    expect([texts(), inbox.delivered]).toEqual([["ab"], 0]);
    inbox.pause();
    feed("cde\x02fg\x02h");
    inbox.resume();
    inbox.deliverHeld();
    expect([texts(), inbox.delivered]).toEqual([["ab", "cde", "fg", "h"], 2]);
  });

  it("still confirms the earlier messages when a piece is retracted", () => {
    const { inbox, feed } = open({ onMessage: (inbox, count) => count === 2 && inbox.retract() });
    inbox.deliverInPieces();
    feed("\x01a\x05bc");
    expect(inbox.delivered).toBe(1);
  });
});

/** Sends messages from an Outbox to an Inbox, and checks what arrives. The lists of reads and pauses repeat. */
function expectToArrive(plan, readSizes, pauses) {
  let turn = 0;
  const wantsPause = (index) => pauses[index % pauses.length];
  const { inbox, messages } = open({ onMessage: (inbox, count) => wantsPause(count) && inbox.pause() });
  const outbox = new Outbox(LIMITS, systemMemory);
  const sent = plan.map(([kind, size], index) => (kind === "string" ? ascii : noise)(size, index));
  for (const [index, [kind]] of plan.entries()) outbox.add(KINDS[kind](sent[index]));
  outbox.start(FIRST_WINDOW_BYTES, LIMITS.maxMessageBytes);
  let granted = FIRST_WINDOW_BYTES;
  let carried = 0;
  const report = () => {
    const { consumed, limit, delivered } = inbox.report();
    expect([consumed, delivered]).toEqual([carried - inbox.heldBytes, messages.length]);
    expect(limit).toBeGreaterThanOrEqual(granted);
    granted = limit;
    outbox.credit(consumed, limit);
    outbox.confirm(delivered);
  };
  while (outbox.unconfirmed > 0) {
    const chunk = outbox.takeChunk();
    for (let at = 0; at < chunk?.length; turn++) {
      const end = Math.min(at + readSizes[turn % readSizes.length], chunk.length);
      inbox.receive(chunk, at, end);
      at = end;
    }
    carried += chunk?.length ?? 0;
    expect(carried).toBeLessThanOrEqual(granted);
    if (!chunk || !wantsPause(turn++)) {
      inbox.resume();
      // A link delivers what is held a little later, so more data may come first.
      if (!chunk || turn % 2 === 0) inbox.deliverHeld();
    } else {
      inbox.pause();
    }
    if (!chunk) expect(inbox.hasNews, "the link is stuck").toBe(true);
    if (!chunk || inbox.hasUrgentNews) report();
  }
  expect(messages.map((message) => message.size())).toEqual(plan.map(([, size]) => size));
  expect(messages.findIndex((message, index) => !sent[index].equals(message.bytes()))).toBe(-1);
  expect([outbox.queuedBytes, inbox.heldBytes, inbox.payloadBytes]).toEqual([0, 0, outbox.payloadBytes]);
}

describe("messages from an Outbox to an Inbox", () => {
  const kind = fc.constantFrom(...Object.keys(KINDS));
  const pauses = fc.array(fc.boolean(), { minLength: 1 });
  const readSizes = (max) => fc.array(fc.integer({ min: 1, max }), { minLength: 1 });

  it("arrive once, whole and in order, under tiny reads and any pauses", () => {
    const size = fc.oneof(fc.nat(300), fc.constantFrom(0, 1, 127, 128));
    const property = fc.property(fc.array(fc.tuple(kind, size)), readSizes(9), pauses, expectToArrive);
    fc.assert(property, { seed: 3104, numRuns: 200 });
  });

  it("arrive so and within their credit, when they are larger than a chunk or the first window", () => {
    const edges = fc.constantFrom(0, 4096, 4101, CHUNK_BYTES, FIRST_WINDOW_BYTES, FIRST_WINDOW_BYTES + 1);
    const size = fc.oneof(fc.nat(300), edges, fc.nat(2 * FIRST_WINDOW_BYTES));
    const reads = fc.tuple(readSizes(CHUNK_BYTES), fc.integer({ min: 2000, max: CHUNK_BYTES })).map((r) => r.flat());
    const property = fc.property(fc.array(fc.tuple(kind, size)), reads, pauses, expectToArrive);
    fc.assert(property, { seed: 3105, numRuns: 80 });
  });

  it.each(Object.keys(KINDS))("include a %s that is larger than the largest window", (kind) => {
    const plan = [1, MAX_WINDOW_BYTES + 1, 0].map((size) => [kind, size]);
    expectToArrive(plan, [1, 16_384], [false, true, true]);
  });
});

describe("an Inbox", () => {
  it("delivers a message that lies within one read without a copy", () => {
    const { inbox, messages } = open();
    const read = Uint8Array.of(9, 9, 2, 7, 8, 9);
    inbox.receive(read.subarray(1), 1, 4);
    expect([...messages[0].bytes()]).toEqual([7, 8]);
    expect(messages[0].bytes().buffer).toBe(read.buffer);
  });

  it("gives no credit for what it holds while paused, and refuses a byte beyond its credit", () => {
    const { inbox, feed } = open();
    inbox.pause();
    feed("\0".repeat(FIRST_WINDOW_BYTES));
    expect([inbox.hasNews, inbox.heldBytes]).toEqual([false, FIRST_WINDOW_BYTES]);
    expect(inbox.report()).toEqual({ delivered: 0, consumed: 0, limit: FIRST_WINDOW_BYTES, last: false });
    expect(() => feed("\0")).toThrow(failure("PROTOCOL_ERROR", "more data than its credit allowed"));
  });

  it("doubles its window with each one that is used up, as far as the largest", () => {
    const { inbox, feed } = open();
    const fourKiB = `\xfe\x1f${"x".repeat(4094)}`;
    const windows = [FIRST_WINDOW_BYTES];
    while (windows.length < 6) {
      feed(fourKiB.repeat(windows.at(-1) / 4096));
      const { limit, consumed } = inbox.report();
      windows.push(limit - consumed);
    }
    expect(windows.map((bytes) => bytes / 1024)).toEqual([256, 512, 1024, 2048, 4096, 4096]);
  });

  it("has urgent news from a quarter of its window, and none after a report", () => {
    const { inbox, feed } = open();
    feed("\x80\x80\x40".padEnd(FIRST_WINDOW_BYTES / 4 - 1));
    expect([inbox.hasNews, inbox.hasUrgentNews]).toEqual([true, false]);
    feed("x");
    expect(inbox.hasUrgentNews).toBe(true);
    inbox.report();
    expect([inbox.hasNews, inbox.hasUrgentNews]).toEqual([false, false]);
  });

  it("aborts at the length of a message that is too large, and delivers only what came before", () => {
    const { feed, errors, texts } = open({ maxMessageBytes: 3 });
    feed("\x03abc\x04");
    expect(errors).toEqual([failure("MESSAGE_TOO_LARGE", "4 bytes is over this link's limit of 3")]);
    feed("defg\x01h");
    expect(texts()).toEqual(["abc"]);
  });

  it.each(["flowing", "held"])("delivers and holds nothing more once a listener stops it amid %s messages", (how) => {
    const { inbox, feed, texts } = open({ onMessage: (inbox) => inbox.stop() });
    if (how === "held") inbox.pause();
    for (const bytes of ["\x01a\x01b", "\x01c"]) {
      feed(bytes);
      inbox.resume();
      inbox.deliverHeld();
    }
    expect([texts(), inbox.heldBytes]).toEqual([["a"], 0]);
    expect(inbox.report()).toMatchObject({ delivered: 1, last: true });
  });

  it("does not confirm a message that was retracted", () => {
    const { inbox, feed } = open({ onMessage: (inbox, count) => count === 2 && inbox.retract() });
    feed("\x01a\x01b");
    expect(inbox.report().delivered).toBe(1);
  });
});
