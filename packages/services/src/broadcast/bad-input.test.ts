import { type AribaError, BUILT_IN_SERVICES, idToBytes, spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { Identity, Transport } from "@ariba/transport";
import { describe, expect, it, vi } from "vitest";
import { CHAT, record, startSpovnet } from "../../../../tests/support/spovnet.ts";
import { BatchSigner } from "./batches.ts";
import { Broadcast } from "./broadcast.ts";
import { Content, Demand, Supply } from "./generated/broadcast.js";
import { MAX_OPEN_OFFERS } from "./wire.ts";

const supply = (fields) => Supply.encode(fields).finish();
const contentOf = (...parts) =>
  Content.encode({
    parts: parts.map((part) => ({ service: CHAT, ...part, payload: Buffer.from(part.payload) })),
  }).finish();
const offerOf = ({ run, number, bytes, signature }) => ({
  run: idToBytes(run),
  number,
  size: bytes.length,
  copy: { batch: bytes, signature },
});
const push = (batch) => supply({ offers: [offerOf(batch)] });

/** The test speaks for Bob on a link to Alice, and signs for Zoe, who is a member somewhere behind him. */
async function start() {
  const started = vi.spyOn(Transport.prototype, "start");
  const { network, alice, bob } = await startSpovnet(["alice", "bob"], { splitBytes: false });
  const transport = started.mock.contexts[1];
  started.mockRestore();
  const identityOf = (name, spovnet = "test") =>
    new Identity(bob.host.environment, { spovnet: spovnetIdOf(systemHashes, spovnet), name, keyFile: undefined });
  const zoe = identityOf("zoe");
  const signer = new BatchSigner(zoe);
  const sign = (...parts) => signer.sign(contentOf(...parts), network.now());
  /** Gives the error that the link ends with, if it does. */
  const say = async (...messages) => {
    let ending: AribaError;
    const handler = { onUp() {}, onMessage() {}, onRouteChanged() {}, onEnd: (_, error) => (ending = error) };
    const link = transport.openLink(alice.id, BUILT_IN_SERVICES.broadcast, handler);
    for (const message of messages) link.send(message);
    await network.advance(100);
    return ending;
  };
  return { network, alice, bob, atAlice: record(alice), zoe, signer, sign, say, identityOf };
}

/** Each makes a bad message, given Zoe's true first batch, and has the words that its refusal must contain. */
const BAD = {
  "bytes that are no protobuf": ["malformed message", () => Buffer.from("ffffff", "hex")],
  "a changed payload": [
    "wrong signature",
    (batch) =>
      push({
        ...batch,
        bytes: Buffer.from(Buffer.from(batch.bytes).toString("latin1").replace("true", "fake"), "latin1"),
      }),
  ],
  "another member's signature": [
    "wrong signature",
    (_, { zoe, identityOf }) => {
      const forger = { spovnet: zoe.spovnet, contact: zoe.contact, run: zoe.run, key: identityOf("mallory").key };
      return push(new BatchSigner(forger).sign(contentOf({ payload: "fake" }), 0));
    },
  ],
  "a signature without the prefix": [
    "wrong signature",
    (batch, { zoe }) => push({ ...batch, signature: zoe.key.sign(batch.bytes) }),
  ],
  "a batch from another spovnet": [
    "wrong signature",
    (_, { identityOf }) => push(new BatchSigner(identityOf("zoe", "other")).sign(contentOf({ payload: "fake" }), 0)),
  ],
  "another run's batch under this one's id": [
    "another batch",
    ({ run }, { identityOf }) =>
      push({ ...new BatchSigner(identityOf("zoe")).sign(contentOf({ payload: "fake" }), 0), run }),
  ],
  "a batch under another number": ["another batch", (batch) => push({ ...batch, number: 1 })],
  "a batch that is no protobuf": ["malformed", (batch) => push({ ...batch, bytes: Buffer.from("ffff", "hex") })],
  "an empty copy": ["malformed", (batch) => supply({ offers: [{ ...offerOf(batch), copy: {} }] })],
  "a batch that is too large": ["malformed", (batch) => push({ ...batch, bytes: new Uint8Array(200_000) })],
  "a run id that is too short": ["3 bytes", () => supply({ offers: [{ run: new Uint8Array(3) }] })],
  "a number past 2^53": ["too large", (batch) => push({ ...batch, number: 2 ** 60 })],
  "an answer to no request": ["not asked for", (batch) => supply({ answers: [{ copy: offerOf(batch).copy }] })],
  "offers without end": [
    "too many offers",
    ({ run }) => supply({ offers: Array.from({ length: MAX_OPEN_OFFERS + 1 }, () => ({ run: idToBytes(run) })) }),
  ],
};

describe("a member", () => {
  it.each(Object.entries(BAD))(
    "ends a link that brings %s, and still takes the true batch",
    async (_, [words, make]) => {
      const parts = await start();
      const { atAlice, zoe, sign, say } = parts;
      const batch = sign({ payload: "true" });
      expect(await say(make(batch, parts))).toMatchObject({
        code: "PROTOCOL_ERROR",
        message: expect.stringContaining(words),
      });
      expect(atAlice.links()).toEqual([]);
      expect(await say(push(batch))).toBeUndefined();
      expect([atAlice.texts(), atAlice.links()[0].remote]).toEqual([["true"], zoe.node]);
    },
  );

  it("skips fields that it does not know", async () => {
    const { atAlice, sign, say } = await start();
    const unknown = Buffer.from("7a03616263", "hex");
    expect(await say(unknown, Buffer.concat([push(sign({ payload: "one" })), unknown]))).toBeUndefined();
    expect(atAlice.texts()).toEqual(["one"]);
  });

  it("puts batches in order, and drops copies that come minutes later and claim to be new", async () => {
    const { network, atAlice, sign, say } = await start();
    const batches = ["one", "two", "three"].map((payload) => push(sign({ payload })));
    await say(batches[2], batches[0], batches[2], batches[1]);
    await network.advance(120_000);
    await say(...batches);
    expect([atAlice.texts(), atAlice.errors()]).toEqual([["one", "two", "three"], []]);
  });

  it("fails the origin's link, and not the member's, for signed content that makes no sense", async () => {
    const { network, atAlice, signer, sign, say } = await start();
    const batches = [
      sign({ payload: "one" }),
      signer.sign(Buffer.from("ffff", "hex"), network.now()),
      sign({ payload: "two" }, { payload: "be", after: 3 }),
      sign({ payload: "gun and too long", before: 2 }, { payload: "three" }),
      sign({ payload: "huge", after: 2 ** 40 }),
    ];
    expect(await say(...batches.map(push))).toBeUndefined();
    expect(atAlice.texts()).toEqual(["one", "two", "three"]);
    expect(atAlice.errors().map(({ code }) => code)).toEqual(["PROTOCOL_ERROR", "PROTOCOL_ERROR", "MESSAGE_TOO_LARGE"]);
  });

  it.each([
    ["settles more than was offered", { settled: 5 }],
    ["asks for what was not offered", { wanted: [5] }],
    ["asks without end", { wanted: Array(MAX_OPEN_OFFERS + 1).fill(0) }],
  ])("ends the link to one that %s, and offers again on the next", async (_, demand) => {
    const { network, alice, bob } = await start();
    const atBob = record(bob);
    let ending: AribaError;
    const accept = vi.spyOn(Broadcast.prototype, "accept").mockImplementationOnce((link) => {
      const onMessage = () => link.send(Demand.encode(demand).finish());
      link.accept({ onUp() {}, onMessage, onRouteChanged() {}, onEnd: (_, error) => (ending = error) });
    });
    alice.node.sendBroadcastMessage("one", CHAT, { scope: "spovnet" });
    await network.advance(2000);
    accept.mockRestore();
    expect([ending?.code, atBob.texts()]).toEqual(["PROTOCOL_ERROR", ["one"]]);
  });
});
