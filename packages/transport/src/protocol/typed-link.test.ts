import { Message } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { Link } from "../link/link.ts";
import { systemNetwork } from "../system/index.ts";
import { RecordEndpoint } from "../wire/generated/transport.js";
import { protobufCodec, TypedLink } from "./typed-link.ts";

function opened(onMessage = () => {}) {
  const refusals = [];
  const deferredCalls = [];
  const ends = [];
  const options = {
    reliable: true,
    limits: { maxMessageBytes: 20, maxQueuedBytes: 1000 },
    environment: { ...systemNetwork, clock: { now: () => 0, defer: (call) => deferredCalls.push(call) } },
  };
  const listener = { onMessage, onRefusal: (error) => refusals.push(error), onEnd: (error) => ends.push(error) };
  const typed = new TypedLink(
    protobufCodec(RecordEndpoint, RecordEndpoint),
    listener,
    (handler) => new Link(options, handler),
  );
  const endTurn = () => {
    for (const call of deferredCalls.splice(0)) call();
  };
  return { typed, refusals, ends, endTurn };
}

describe("a typed link", () => {
  it("hands over decoded messages", () => {
    const received = [];
    const { typed, ends } = opened(({ addr }) => received.push(addr));
    typed.link.deliver(Message.encode(RecordEndpoint, { addr: "shed" }));
    expect([received, ends]).toEqual([["shed"], []]);
  });

  it("ends on a message that it cannot decode", () => {
    const { typed, refusals, ends } = opened();
    typed.link.deliver(new Message(Uint8Array.of(0x12, 0x7f)));
    expect(refusals).toMatchObject([{ code: "PROTOCOL_ERROR" }]);
    expect(ends).toMatchObject([{ code: "PROTOCOL_ERROR", message: expect.stringContaining("a malformed message") }]);
  });

  it("ends when its listener throws", () => {
    const { typed, ends } = opened(() => {
      throw new Error("no such key");
    });
    typed.link.deliver(new Message());
    expect(ends).toMatchObject([{ code: "PROTOCOL_ERROR", message: "no such key" }]);
  });

  it("fails after a send that it cannot take has returned, and queues nothing behind that", () => {
    const { typed, ends, endTurn } = opened();
    typed.send({ addr: "x".repeat(21) });
    typed.send({ addr: "x" });
    expect([ends, typed.link.outbox.queuedBytes]).toEqual([[], 0]);
    endTurn();
    expect(ends).toMatchObject([{ code: "MESSAGE_TOO_LARGE", unconfirmed: 1 }]);
  });
});
