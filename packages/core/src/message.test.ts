import fc from "fast-check";
import protobuf from "protobufjs";
import { describe, expect, it } from "vitest";
import { Message, partsOf, viewMessage } from "./message.ts";
import { SharedBuffer } from "./shared-buffer.ts";

const failure = (code) => expect.objectContaining({ code });
const sizesOf = (message) => partsOf(message).map((part) => part.length);
const messageOfSizes = (sizes) =>
  sizes.reduce((message, size) => message.pushBack(new Uint8Array(size)), new Message());

describe("a Message", () => {
  it("starts empty", () => {
    const message = new Message();
    expect([message.size(), message.text(), message.bytes().length]).toEqual([0, "", 0]);
    expect(message.pushBack("").linearize().size()).toBe(0);
  });

  it("reads as the plain bytes would, after any pushes, copies and reads among three messages", () => {
    const slot = fc.nat(2);
    const step = fc.record({
      target: slot,
      action: fc.constantFrom("pushFront", "pushBack", "pushFront", "pushBack", "pushBack", "replace", "read"),
      content: fc.oneof(
        fc.record({ kind: fc.constantFrom("array", "shared", "received"), bytes: fc.uint8Array({ maxLength: 6 }) }),
        fc.record({ kind: fc.constant("text"), text: fc.string({ unit: "binary", maxLength: 3 }) }),
        fc.record({ kind: fc.constant("message"), source: slot }),
      ),
    });
    let mostParts = 0;

    const property = fc.property(fc.array(step, { maxLength: 50, size: "max" }), (steps) => {
      const messages = [new Message(), new Message(), new Message()];
      const models = [[], [], []];
      const handedOut = [];
      const payloadOf = ({ kind, bytes, text, source }) => {
        if (kind === "message") return [messages[source], models[source]];
        if (kind === "text") return [text, [...Buffer.from(text)]];
        const padded = Uint8Array.of(255, ...bytes, 255);
        if (kind === "array") return [padded.subarray(1, -1), [...bytes]];
        if (kind === "shared") return [SharedBuffer.adopt(padded).slice(1, bytes.length), [...bytes]];
        return [viewMessage(padded.buffer, 1, bytes.length), [...bytes]];
      };

      for (const { target, action, content } of steps) {
        const [payload, added] = payloadOf(content);
        if (action === "read") {
          handedOut.push([[messages[target].bytes()], models[target]]);
        } else if (action === "replace") {
          messages[target] = new Message(payload);
          models[target] = added;
        } else {
          messages[target][action](payload);
          models[target] = action === "pushBack" ? [...models[target], ...added] : [...added, ...models[target]];
        }
        if (payload instanceof Uint8Array) payload.fill(254);
        handedOut.push([partsOf(messages[target]), models[target]]);
        mostParts = Math.max(mostParts, partsOf(messages[target]).length);
        expect(messages.map((message) => message.size())).toEqual(models.map((model) => model.length));
      }
      expect(messages.map((message) => [...message.bytes()])).toEqual(models);
      for (const [parts, model] of handedOut) expect([...Buffer.concat(parts)]).toEqual(model);
    });

    fc.assert(property, { seed: 2102, numRuns: 400 });
    expect(mostParts).toBe(8);
  });

  it.each([
    ["the first", [1, 1, 5, 5, 5, 5, 5, 5, 5], [2, 5, 5, 5, 5, 5, 5, 5]],
    ["the last", [5, 5, 5, 5, 5, 5, 5, 1, 1], [5, 5, 5, 5, 5, 5, 5, 2]],
    ["not the one with the smallest buffer", [9, 1, 9, 9, 3, 4, 9, 9, 9], [9, 1, 9, 9, 7, 9, 9, 9]],
  ])("merges the smallest adjacent pair for a ninth buffer: %s", (_, sizes, merged) => {
    expect(sizesOf(messageOfSizes(sizes.slice(0, 8)))).toEqual(sizes.slice(0, 8));
    expect(sizesOf(messageOfSizes(sizes))).toEqual(merged);
    expect(sizesOf(messageOfSizes(sizes.slice(1)).pushFront(new Uint8Array(sizes[0])))).toEqual(merged);
  });

  it("merges as often as it takes for a whole message, and spends no place on an empty buffer", () => {
    const message = messageOfSizes([20, 20, 20, 20, 20, 20, 20, 0]).pushBack(messageOfSizes([1, 2, 3, 4]));
    expect(sizesOf(message)).toEqual([20, 20, 20, 20, 20, 20, 20, 10]);
  });

  it("holds a shared buffer without a copy", () => {
    const bytes = Uint8Array.of(1, 2, 3);
    const message = new Message(SharedBuffer.adopt(bytes));
    expect(message.bytes().buffer).toBe(bytes.buffer);
    expect(message.linearize().data().buffer).toBe(bytes.buffer);
    expect(partsOf(new Message("head").pushBack(message))[1].buffer).toBe(bytes.buffer);
  });

  it("joins its buffers only once, into a buffer that cannot change", () => {
    const message = messageOfSizes([10_000, 10_000]);
    expect(message.bytes().buffer).toBe(message.bytes().buffer);
    expect(() => message.linearize().mutableData()).toThrow(failure("BUFFER_SHARED"));
  });

  it("reads as text across buffers, keeps a byte-order mark and replaces invalid bytes", () => {
    expect(new Message(Uint8Array.of(0xc3)).pushBack(Uint8Array.of(0xa9, 0xff)).text()).toBe("é\ufffd");
    expect(new Message("\ufeffa").text()).toBe("\ufeffa");
  });

  it.each([[7], [null], [{}], [[1]], [new Uint16Array(1)]])("refuses the payload %o and stays as it was", (payload) => {
    const message = new Message("kept");
    expect(() => message.pushBack(payload)).toThrow(failure("INVALID_ARGUMENT"));
    expect(message.text()).toBe("kept");
  });
});

describe("a codec", () => {
  const schema = 'syntax = "proto3"; message Crate { uint32 count = 1; string fruit = 2; }';
  const Crate = protobuf.parse(schema).root.lookupType("Crate");

  it("can be a protobufjs type", () => {
    const message = Message.encode(Crate, { count: 300, fruit: "fig" });
    Message.encode(Crate, { count: 1, fruit: "another" });
    expect(Buffer.from(message.bytes()).toString("hex")).toBe("08ac021203666967");
    expect(message.convert(Crate).toJSON()).toEqual({ count: 300, fruit: "fig" });
  });

  it("decodes a message of several buffers", () => {
    const message = Message.encode(Crate, { count: 2 }).pushBack(Message.encode(Crate, { fruit: "fig" }));
    expect(message.convert(Crate).toJSON()).toEqual({ count: 2, fruit: "fig" });
  });

  it("may reuse the bytes that it returns", () => {
    const scratch = new Uint8Array(1);
    const codec = { encode: (value) => scratch.fill(value), decode: (bytes) => bytes[0] };
    const messages = [1, 2].map((value) => Message.encode(codec, value));
    expect(messages.map((message) => message.convert(codec))).toEqual([1, 2]);
  });

  it("fails as INVALID_MESSAGE, with its own error as the cause", () => {
    const cause = new Error("too ripe");
    const encode = () => {
      throw cause;
    };
    expect(() => Message.encode({ encode }, 1)).toThrow(expect.objectContaining({ code: "INVALID_MESSAGE", cause }));
    expect(() => new Message(Uint8Array.of(0x08, 0x80)).convert(Crate)).toThrow(failure("INVALID_MESSAGE"));
  });
});
