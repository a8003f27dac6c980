import { Message } from "@ariba/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { pump } from "../../../../tests/support/pump.ts";
import { CHAT, realMember, record } from "../../../../tests/support/spovnet.ts";
import { Splice } from "./splice.ts";

// These run on real sockets, since the simulator's paths are not encrypted.

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });
const { onMessage } = Splice.prototype;
afterEach(() => vi.restoreAllMocks());

/** Two private nodes, each with a direct path to every relay. */
async function startPrivatePair(relayNames) {
  const relays = [];
  const via = () => ({ bootstrap: { direct: relays.flatMap(({ node }) => node.getEndpoints()) } });
  for (const name of relayNames) {
    const relay = realMember(name, via());
    await relay.connect();
    relays.push(relay);
  }
  const [alice, bob] = ["alice", "bob"].map((name) => realMember(name, { listen_on: [], ...via() }));
  await Promise.all([alice.connect(), bob.connect()]);
  for (const { node } of [alice, bob]) await eventually(() => expect(node.inspect().paths).toHaveLength(relays.length));
  return { relays, alice, bob };
}

describe("a relay", () => {
  it("never holds plaintext", async () => {
    const held = [];
    vi.spyOn(Splice.prototype, "onMessage").mockImplementation(function (message) {
      held.push(message.bytes());
      onMessage.call(this, message);
    });
    const { relays, alice, bob } = await startPrivatePair(["relay"]);
    const heard = record(bob);
    const text = "the cellar key is under the third pot. ".repeat(2000);
    const link = alice.node.establishLink(bob.id, CHAT);
    alice.node.sendMessage(text, link);
    await alice.node.flush(link);
    expect(heard.texts()).toEqual([text]);
    expect(alice.node.getLinkProperties(link).relays).toEqual([relays[0].id]);
    const all = Buffer.concat(held);
    expect(all.length).toBeGreaterThan(text.length);
    expect([all.includes("cellar key"), all.includes("alice")]).toEqual([false, false]);
  });

  it.each([
    ["alters", (bytes) => [bytes.with(100, bytes[100] ^ 1)]],
    ["replays", (bytes) => [bytes, bytes]],
    ["drops some", (bytes) => [bytes.subarray(1)]],
    ["drops all", () => []],
  ])("that %s bytes breaks only that path", async (_, corrupt) => {
    const { relays, alice, bob } = await startPrivatePair(["one", "two"]);
    const [near, far] = [record(alice), record(bob, {}, { counted: true })];
    const link = alice.node.establishLink(bob.id, CHAT);
    await eventually(() => expect(near.links()).toHaveLength(1));
    const bad = relays.find(({ id }) => id === alice.node.getLinkProperties(link).relays[0]);
    const badPort = bad.node.getEndpoints()[0].port;
    vi.spyOn(Splice.prototype, "onMessage").mockImplementation(function (message, hop) {
      const isCorrupted = hop.link.route().local.port === badPort && message.size() > 4000;
      for (const bytes of isCorrupted ? corrupt(message.bytes()) : [message]) onMessage.call(this, new Message(bytes));
    });
    await pump(alice.node, link, 100, 20_000);
    expect(far.links()[0].stream).toMatchObject({ count: 100, faults: [] });
    expect(alice.node.getLinkProperties(link).relays).toEqual([relays.find((relay) => relay !== bad).id]);
    expect([...near.errors(), ...far.errors()]).toEqual([]);
    expect(alice.node.getNeighborNodes()).toHaveLength(3);
  });
});
