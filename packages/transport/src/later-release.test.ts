import { numbered } from "@ariba/testing";
import { afterEach, describe, expect, it, vi } from "vitest";
import { addMember, OTHER, startLinked, startSpovnet } from "../../../tests/support/spovnet.ts";
import { Identity } from "./identity/identity.ts";
import { Multiplexer } from "./link/multiplexer.ts";
import { Transport } from "./transport.ts";
import { FrameBatch } from "./wire/frames.ts";
import * as messages from "./wire/generated/transport.js";

/** Field 99, holding three bytes. */
const UNKNOWN_FIELD = Buffer.from("9a0603616263", "hex");

/** Makes every node write `type` with `change`, as a later release might. */
function rewrite(type, change) {
  const { encode } = type;
  return vi.spyOn(type, "encode").mockImplementation((message, ...rest) => encode(change(message), ...rest));
}

async function expectToTalk() {
  const { network, alice, bob, near, far } = await startLinked({ counted: true, config: { listen_on: ["[::]:0"] } });
  for (let index = 0; index < 10; index++) alice.node.sendMessage(numbered(index, 100_000), near.id);
  await network.advance(10);
  network.reset(alice.host, bob.host);
  await network.run(alice.node.dropLink(near.id));
  await network.run(alice.node.leave());
  expect(far).toMatchObject({ calls: ["onLinkUp", "onMessage", "onLinkDown"], stream: { count: 10, faults: [] } });
  expect(network.dials).toHaveLength(2);
}

afterEach(() => vi.restoreAllMocks());

describe("a later release can talk to this one", () => {
  it("with unknown fields in every message", async () => {
    const spies = Object.values(messages)
      .filter((type) => type.encode)
      .map((type) => {
        const { encode } = type;
        return vi.spyOn(type, "encode").mockImplementation((...args) =>
          encode(...args)
            .uint32(794)
            .string("abc"),
        );
      });
    await expectToTalk();
    expect(spies.filter((spy) => spy.mock.calls.length > 0).length).toBeGreaterThan(12);
  });

  it.each([
    ["unknown path messages", 0],
    ["frames on spare channel 3", 3],
  ])("with %s before every frame, the first included", async (_, channel) => {
    const { add } = FrameBatch.prototype;
    vi.spyOn(FrameBatch.prototype, "add").mockImplementation(function (frame) {
      add.call(this, { channel, bytes: UNKNOWN_FIELD });
      add.call(this, frame);
    });
    await expectToTalk();
  });

  it("with unknown link messages, for links that exist and that do not", async () => {
    const { pull } = Multiplexer.prototype;
    let pulls = 0;
    vi.spyOn(Multiplexer.prototype, "pull").mockImplementation(function () {
      if (++pulls % 5 > 0) return pull.call(this);
      return { channel: 1, bytes: Buffer.concat([Buffer.from([8, pulls % 12]), UNKNOWN_FIELD]) };
    });
    await expectToTalk();
  });

  it("with a newer version that still speaks this one", async () => {
    rewrite(messages.Hello, (hello) => ({ ...hello, version: 7 }));
    await expectToTalk();
  });

  it("and its version is kept, on connections and in records that others pass on", async () => {
    const listen = vi.spyOn(Transport.prototype, "start");
    const isLater = (record) =>
      messages.NodeRecord.decode(messages.SignedRecord.decode(record).record).name === "later";
    rewrite(messages.NodeRecord, (record) => (record.name === "later" ? { ...record, version: 7 } : record));
    rewrite(messages.Hello, (hello) => (isLater(hello.record) ? { ...hello, version: 7 } : hello));
    const read = vi.spyOn(Identity.prototype, "read");
    const { network, hub, later } = await startSpovnet(["hub", "later"]);
    const [atHub, atLater] = listen.mock.contexts;
    expect(atHub.connectionTo(later.id)).toMatchObject({ remoteVersion: 7, contact: { version: 7 } });
    expect(atLater.connectionTo(hub.id)).toMatchObject({ remoteVersion: 1, contact: { version: 1 } });

    await network.run(addMember(network, "carol", { via: hub }).connect());
    const atCarol = read.mock.results.filter((_, call) => read.mock.contexts[call].contact.name === "carol");
    const versions = new Set(atCarol.map(({ value }) => `${value.name} ${value.version}`));
    expect([versions.has("later 7"), versions.has("later 1")]).toEqual([true, false]);
  });

  it("with an error code that is unknown here, whose reason is kept", async () => {
    const { network, alice, bob } = await startLinked();
    rewrite(messages.Close, (close) => ({ ...close, code: "OVER_QUOTA", reason: "Too much.\n" }));
    alice.node.sendMessage("hello", bob.id, OTHER);
    await expect(network.run(alice.node.flush(bob.id, OTHER))).rejects.toMatchObject({
      code: "LINK_CLOSED",
      message: expect.stringMatching(/^Too much\.[^\n]*$/),
    });
  });

  it("unless it has dropped this version, which is VERSION_MISMATCH", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    rewrite(messages.Hello, (hello) => ({ ...hello, version: 7, oldestVersion: 5 }));
    const connected = addMember(network, "bob", { via: alice }).connect();
    await expect(network.run(connected, 100)).rejects.toMatchObject({ code: "VERSION_MISMATCH" });
  });
});
