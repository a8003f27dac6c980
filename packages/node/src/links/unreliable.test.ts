import { createSocket } from "node:dgram";
import { once } from "node:events";
import { numbered } from "@ariba/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { pump } from "../../../../tests/support/pump.ts";
import { CHAT, realMember, record, startSpovnet, T, thrownBy } from "../../../../tests/support/spovnet.ts";

const UNRELIABLE = { reliable: false };
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

describe("an unreliable link", () => {
  it.each([
    ["direct", "bob", {}],
    ["relayed", "bob", { alice: { listen_on: [] }, bob: { listen_on: [] } }],
    ["to the node itself", "alice", {}],
  ])("that is %s carries what was sent before it was up, both ways, and closes in order", async (kind, to, configs) => {
    const { network, alice, [to]: target } = await startSpovnet(["relay", "alice", "bob"], { configs });
    if (target !== alice) record(alice);
    const heard = record(target, {
      onMessage: (message, _, at) => at !== link && target.node.sendMessage(message, at),
    });
    const link = alice.node.establishLink(target.id, CHAT, UNRELIABLE);
    for (const text of ["one", "", "x".repeat(100_000)]) alice.node.sendMessage(text, link);
    await network.advance(1000);
    const far = heard.links().find(({ id }) => id !== link);
    expect(far.messages.map((message) => message.size())).toEqual([3, 0, 100_000]);
    const traffic = { reliable: false, direct: kind !== "relayed", messagesSent: 3, bytesReceived: 100_003 };
    expect(alice.node.getLinkProperties(link)).toMatchObject(traffic);
    expect(target.node.getLinkProperties(far.id)).toMatchObject(traffic);
    await network.run(alice.node.dropLink(link));
    await network.advance(100);
    expect(far.calls.slice(-2)).toEqual(["onMessage", "onLinkDown"]);
  });

  it("never repeats a message across resets, and drops rather than queues while there is no path", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const heard = record(bob);
    const link = alice.node.establishLink(bob.id, CHAT, UNRELIABLE);
    let sent = 0;
    const sendFor = async (steps) => {
      for (let step = 0; step < steps; step++) {
        alice.node.sendMessage(`${sent++}`.padEnd(5000), link);
        await network.advance(step % 3 ? 2 : 20);
      }
    };
    for (let round = 0; round < 20; round++) {
      await sendFor(20);
      network.reset(alice.host, bob.host);
    }
    const cut = network.cut(alice.host, bob.host);
    await sendFor(800);
    expect(alice.node.getLinkProperties(link).queuedBytes).toBe(0);
    cut.heal();
    await network.advance(T);
    await sendFor(1);
    const numbers = heard.texts().map(Number);
    expect(new Set(numbers).size).toBe(numbers.length);
    expect(numbers.length).toSatisfy((count) => count > 100 && count < 600);
    expect(numbers.at(-1)).toBe(sent - 1);
    expect(heard.errors()).toEqual([]);
  });

  it("keeps the newest of a flood, drops what comes while it is paused, and refuses what is over 1 MiB", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const heard = record(bob);
    const link = alice.node.establishLink(bob.id, CHAT, UNRELIABLE);
    const room = Array.from({ length: 10_000 }, (_, index) => alice.node.sendMessage(`${index}`.padEnd(1000), link));
    expect([room[0], room.at(-1)]).toEqual([true, false]);
    expect(alice.node.getLinkProperties(link).queuedBytes).toBeLessThan(260 * 1024);
    await network.run(alice.node.drain(link));
    await network.advance(100);
    expect(Number(heard.texts().at(-1))).toBe(9999);

    const [far] = heard.links();
    far.messages.length = 0;
    bob.node.pauseLink(far.id);
    alice.node.sendMessage("unheard", link);
    await network.advance(100);
    bob.node.resumeLink(far.id);
    alice.node.sendMessage("heard", link);
    await network.run(alice.node.dropLink(link));
    expect(heard.texts()).toEqual(["heard"]);

    const other = alice.node.establishLink(bob.id, CHAT, UNRELIABLE);
    expect(thrownBy(() => alice.node.sendMessage(new Uint8Array(2 ** 20), other)).code).toBe("MESSAGE_TOO_LARGE");
    expect(thrownBy(() => alice.node.establishLink(bob.id, CHAT, { reliable: "no" })).code).toBe("INVALID_ARGUMENT");
  });

  it("gets its share beside a reliable link that is kept full", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"], { host: () => ({ bytesPerSecond: 1e6 }) });
    const heard = record(bob, {}, { counted: true });
    const link = alice.node.establishLink(bob.id, CHAT, UNRELIABLE);
    const bulk = pump(alice.node, alice.node.establishLink(bob.id, CHAT), 100, 100_000);
    for (let index = 0; index < 400; index++) {
      alice.node.sendMessage(numbered(index, 200), link);
      await network.advance(20);
    }
    await network.run(bulk);
    expect(heard.links().map(({ stream }) => [stream.count, stream.faults])).toEqual([
      [400, []],
      [100, []],
    ]);
  });
});

/** Passes UDP packets on between one dialler and `port`, unless `drops` says otherwise. */
async function startUdpProxy(port, drops) {
  const socket = createSocket("udp4");
  let dialler = 0;
  socket.on("message", (packet, from) => {
    if (from.port !== port) dialler = from.port;
    if (from.port === port || !drops(packet)) socket.send(packet, from.port === port ? dialler : port, "127.0.0.1");
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  onTestFinished(() => socket.close());
  return socket.address().port;
}

describe("on a UDP path", () => {
  it("an unreliable message is held up neither by a lost one nor by lost bytes of the stream", async () => {
    const config = { failure_timeout_ms: 600_000 };
    const bob = realMember("bob", { ...config, listen_on: ["udp://127.0.0.1:0"] });
    await bob.connect();
    let dropped = 0;
    let isLossy = false;
    const port = await startUdpProxy(
      bob.node.getEndpoints()[0].port,
      (packet) => isLossy && packet.length > 500 && ++dropped,
    );
    const alice = realMember("alice", { ...config, listen_on: [], bootstrap: { direct: [`udp://127.0.0.1:${port}`] } });
    await alice.connect();
    const [near, heard] = [record(alice), record(bob)];
    const [reliable, unreliable] = [{}, UNRELIABLE].map((options) => alice.node.establishLink(bob.id, CHAT, options));
    await eventually(() => expect(near.links()).toHaveLength(2));
    expect(alice.node.getLinkProperties(unreliable)).toMatchObject({ underlay: "udp", remoteEndpoint: { port } });

    isLossy = true;
    alice.node.sendMessage("lost".padEnd(900), unreliable);
    alice.node.sendMessage("stuck".padEnd(900), reliable);
    await eventually(() => expect(dropped).toBeGreaterThanOrEqual(2));
    alice.node.sendMessage("overtakes", unreliable);
    await eventually(() => expect(heard.texts()).toEqual(["overtakes"]));
    isLossy = false;
    await alice.node.flush(reliable);
    expect(heard.texts().map((text) => text.trim())).toEqual(["stuck", "overtakes"]);
    await alice.node.leave();
  });

  it("a greeting from the acceptor's onLinkUp arrives, though it overtakes the link's Accept", async () => {
    const bob = realMember("bob", { listen_on: ["udp://127.0.0.1:0"] });
    await bob.connect();
    const alice = realMember("alice", { listen_on: [], bootstrap: { direct: bob.node.getEndpoints() } });
    await alice.connect();
    record(bob, { onLinkUp: (link) => bob.node.sendMessage("welcome", link) });
    const heard = record(alice);
    alice.node.establishLink(bob.id, CHAT, UNRELIABLE);
    await eventually(() => expect(heard.links()).toMatchObject([{ calls: ["onLinkUp", "onMessage"] }]));
  });

  it("a spovnet runs with no TCP at all, relays included, and frees its ports for the next run", async () => {
    const relay = realMember("relay", { listen_on: ["udp://127.0.0.1:0"] });
    await relay.connect();
    const direct = relay.node.getEndpoints();
    const [alice, bob] = ["alice", "bob"].map((name) => realMember(name, { listen_on: [], bootstrap: { direct } }));
    await Promise.all([alice.connect(), bob.connect()]);
    const heard = record(bob, {}, { counted: true });
    const link = alice.node.establishLink(bob.id, CHAT);
    await pump(alice.node, link, 100, 50_000);
    expect(heard.links()[0].stream).toMatchObject({ count: 100, faults: [] });
    expect(alice.node.getLinkProperties(link)).toMatchObject({ underlay: "udp", relays: [relay.id] });
    await Promise.all([alice.node.leave(), bob.node.leave()]);
    await relay.node.leave();
    await relay.connect({ listen_on: direct });
    expect(relay.node.getEndpoints()).toEqual(direct);
  });

  it("a connection moves to TCP where that works too", async () => {
    const bob = realMember("bob", { listen_on: ["udp://127.0.0.1:0", "127.0.0.1:0"] });
    await bob.connect();
    const direct = bob.node.getEndpoints().filter(({ category }) => category === "UDPIP");
    const alice = realMember("alice", { listen_on: [], bootstrap: { direct } });
    await alice.connect();
    for (const { node } of [alice, bob]) {
      await eventually(() => expect(node.inspect().paths).toMatchObject([{ underlay: "tcp" }]));
    }
  });
});
