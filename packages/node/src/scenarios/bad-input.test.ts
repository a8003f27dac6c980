import { describe, expect, it } from "vitest";
import {
  addMember,
  CHAT,
  createMember,
  OTHER,
  record,
  startLinked,
  startSpovnet,
  T,
  thrownBy,
  watch,
} from "../../../../tests/support/spovnet.ts";

const SECRET = "sixteen bytes or more";

describe("connect", () => {
  it.each([
    ["INVALID_CONFIG", { spovnet_nmae: "test" }],
    ["NOT_AUTHORIZED", { secret: `${SECRET}!` }],
    ["NOT_AUTHORIZED", { secret: undefined }],
    ["SPOVNET_MISMATCH", { spovnet_name: "other" }],
    ["ADDRESS_NOT_AVAILABLE", { listen_on: ["10.9.9.9:5000"] }],
    ["ADDRESS_NOT_AVAILABLE", { listen_on: ["nowhere.test:5000"] }],
  ])("rejects promptly with %s for %j, and leaves nothing behind", async (code, config) => {
    const { network, alice } = await startSpovnet(["alice"], { config: { secret: SECRET } });
    const bob = addMember(network, "bob", { via: alice, config: { secret: SECRET } });
    await expect(network.run(bob.connect(config), 100)).rejects.toMatchObject({ name: "AribaError", code });
    expect(bob.events).toMatchObject([{ method: "onJoinFailed", args: [expect.any(String), { code }] }]);
    expect(bob.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
    await network.run(bob.connect());
    expect(bob.node.getNeighborNodes()).toEqual([alice.id]);
  });

  it("rejects with ADDRESS_IN_USE for a taken port, and frees the ports that it got", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const before = alice.host.pending().listeners;
    const listen_on = [`${alice.host.address}:5000`, ...alice.node.getEndpoints()];
    const connected = createMember("bob", alice.host.environment).connect({ listen_on });
    await expect(network.run(connected, 1)).rejects.toMatchObject({ code: "ADDRESS_IN_USE" });
    expect(alice.host.pending().listeners).toBe(before);
  });

  it("fails the messages that were waiting for it with its own error", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const bob = addMember(network, "bob", { via: alice });
    const atBob = record(bob);
    const connected = bob.connect({ secret: SECRET });
    bob.node.sendMessage("hello", alice.id, CHAT);
    await expect(network.run(connected, 100)).rejects.toMatchObject({ code: "NOT_AUTHORIZED" });
    expect(atBob.errors()).toMatchObject([{ code: "NOT_AUTHORIZED", unconfirmed: 1 }]);
  });
});

describe("a link that cannot come up", () => {
  it.each([
    ["NODE_UNREACHABLE", "nobody", CHAT, 2100],
    ["NO_SUCH_SERVICE", "bob", OTHER, 20],
    ["NO_SUCH_SERVICE", "carol", OTHER, 20],
    ["LINK_REFUSED", "bob", CHAT, 20],
  ])("fails with %s to %s on service %i within %i ms", async (code, name, service, limitMs) => {
    const { network, bob, carol } = await startSpovnet(["bob", "carol"]);
    record(bob, { onLinkRequest: () => false });
    const link = carol.node.establishLink(carol.node.generateNodeId(name), service);
    carol.node.sendMessage("one", link);
    carol.node.sendMessage("two", link);
    await expect(network.run(carol.node.flush(link), limitMs)).rejects.toMatchObject({ code, unconfirmed: 2 });
    await expect(carol.node.flush(link)).rejects.toMatchObject({ code });
    expect(thrownBy(() => carol.node.sendMessage("three", link))).toMatchObject({
      code: "LINK_CLOSED",
      cause: { code },
    });
    expect(carol.logs.at(-1)).toMatchObject({ level: "warn", code, unconfirmed: 2 });
  });

  it("comes up after all if the unknown node joins within the grace", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const bob = addMember(network, "bob", { via: alice });
    const atBob = record(bob);
    alice.node.sendMessage("hello", bob.id, CHAT);
    await network.advance(1500);
    await network.run(Promise.all([bob.connect(), alice.node.flush(bob.id, CHAT)]));
    expect(atBob.texts()).toEqual(["hello"]);
  });

  it("gets a grace of its own when another link has been waiting for the same node", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const bob = addMember(network, "bob", { via: alice });
    const [atAlice, atBob] = [record(alice), record(bob)];
    const early = atAlice.of(alice.node.establishLink(bob.id, CHAT));
    await network.advance(1900);
    alice.node.sendMessage("hello", bob.id, CHAT);
    await network.advance(500);
    expect(early.error.code).toBe("NODE_UNREACHABLE");
    await network.run(Promise.all([bob.connect(), alice.node.flush(bob.id, CHAT)]));
    expect(atBob.texts()).toEqual(["hello"]);
  });

  it("fails within T + 2 s if the member has crashed", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    bob.host.crash();
    alice.node.sendMessage("hello", bob.id, CHAT);
    await expect(network.run(alice.node.flush(bob.id, CHAT), T + 2000)).rejects.toMatchObject({
      code: "PEER_LOST",
      unconfirmed: 1,
    });
  });
});

describe("limits", () => {
  it.each(["alice", "bob"])("a message over the limit of %s throws, and the link goes on", async (name) => {
    const configs = { [name]: { limits: { max_message_bytes: 1000 } } };
    const { network, alice, near, far } = await startLinked({ configs });
    for (const payload of [new Uint8Array(1001), "é".repeat(501)]) {
      expect(thrownBy(() => alice.node.sendMessage(payload, near.id))).toMatchObject({ code: "MESSAGE_TOO_LARGE" });
    }
    alice.node.sendMessage(new Uint8Array(1000), near.id);
    await network.run(alice.node.flush(near.id));
    expect(far.messages.map((message) => message.size())).toEqual([1000]);
  });

  it("a message over only the receiver's limit, sent before that is known, fails the link from there on", async () => {
    const configs = { bob: { limits: { max_message_bytes: 1000 } } };
    const { network, alice, bob } = await startSpovnet(["alice", "bob"], { configs });
    const atBob = record(bob);
    for (const text of ["before", "x".repeat(1001), "after"]) alice.node.sendMessage(text, bob.id, CHAT);
    await expect(network.run(alice.node.flush(bob.id, CHAT), 50)).rejects.toMatchObject({
      code: "MESSAGE_TOO_LARGE",
      unconfirmed: 2,
    });
    expect(atBob.texts()).toEqual(["before"]);
  });

  it("past max_queued_bytes sendMessage throws BUFFER_FULL and accepts nothing", async () => {
    const { network, alice, bob, near, far } = await startLinked({ config: { limits: { max_queued_bytes: 100_000 } } });
    bob.node.pauseLink(far.id);
    for (let left = 9; left > 0; left--) alice.node.sendMessage(new Uint8Array(10_000), near.id);
    await network.advance(1000);
    expect(thrownBy(() => alice.node.sendMessage(new Uint8Array(10_000), near.id)).code).toBe("BUFFER_FULL");
    bob.node.resumeLink(far.id);
    await network.run(alice.node.dropLink(near.id));
    expect(far.messages).toHaveLength(9);
  });

  it.each(["alice", "bob"])("max_links counts only the application's links from %s that are open", async (name) => {
    const spovnet = await startSpovnet(["alice", "bob"], { config: { limits: { max_links: 2 } } });
    const { network, bob } = spovnet;
    const { node } = spovnet[name];
    record(bob);
    const open = () => {
      const link = node.establishLink(bob.id, CHAT);
      node.sendMessage("hello", link);
      return Object.assign(watch(node.flush(link)), { link });
    };
    const links = [open(), open(), open()];
    await network.advance(50);
    expect(links.map(({ state }) => state)).toEqual(["resolved", "resolved", "rejected"]);
    expect(links[2].error).toMatchObject({ code: "LINK_REFUSED", message: expect.stringContaining("max_links") });
    await network.run(node.dropLink(links[0].link));
    await network.run(node.flush(open().link));
  });
});

describe("a wrong argument", () => {
  it("is INVALID_ARGUMENT, and opens no link", async () => {
    const { network, alice, bob, near, atAlice } = await startLinked();
    const { node } = alice;
    const calls = [
      () => node.sendMessage({ text: "hello" }, near.id),
      () => node.sendMessage(undefined, bob.id, OTHER),
      () => node.sendMessage("hello", bob.id),
      () => node.sendMessage("hello", "bob", CHAT),
      () => node.sendMessage("hello", near.id, CHAT),
      () => node.sendMessage("hello", bob.id, -1),
      () => node.sendBroadcastMessage(undefined, CHAT),
      () => node.establishLink(bob.id, 0xffff0000),
      () => node.establishLink(bob.id),
      () => node.bind({}, 0xffff0000),
      () => node.bind(() => {}, OTHER),
      () => node.bind({ onMessage: () => {} }),
      () => node.pauseLink("link"),
      () => node.dropLink(undefined),
      () => node.generateNodeId(""),
    ];
    expect(calls.map((call) => thrownBy(call)?.code)).toEqual(calls.map(() => "INVALID_ARGUMENT"));
    for (const promise of [node.flush(bob.id), node.drain("bob", CHAT), node.findResponsibleNode(1)]) {
      await expect(promise).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    }
    await network.advance(100);
    expect([node.inspect().counters.links, atAlice.errors()]).toEqual([1, []]);
  });
});
