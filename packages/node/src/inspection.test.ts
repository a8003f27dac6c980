import { describe, expect, it } from "vitest";
import { addMember, CHAT, OTHER, record, startLinked, startSpovnet, thrownBy } from "../../../tests/support/spovnet.ts";

describe("getLinkProperties", () => {
  it("follows a link from opening to closing", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"], { delayMs: 10 });
    record(alice);
    record(bob, { onMessage: (_, __, link) => bob.node.sendMessage("ok", link) });
    const link = alice.node.establishLink(bob.id, CHAT);
    alice.node.sendMessage("hello", link);
    expect(alice.node.getLinkProperties(link)).toMatchObject({ state: "opening", queuedBytes: 6, unconfirmed: 1 });
    await network.advance(1000);
    expect(alice.node.getLinkProperties(link)).toEqual({
      remote: bob.id,
      service: CHAT,
      state: "up",
      reliable: true,
      direct: true,
      relays: [],
      whyNotDirect: [],
      underlay: "tcp",
      localEndpoint: alice.node.getEndpoints()[0],
      remoteEndpoint: { category: "TCPIP", addr: bob.host.address, port: expect.any(Number) },
      rttMs: 20,
      paused: false,
      queuedBytes: 0,
      heldBytes: 0,
      unconfirmed: 0,
      messagesSent: 1,
      messagesReceived: 1,
      bytesSent: 5,
      bytesReceived: 2,
    });
    expect([alice.node.getNodeId(link), alice.node.getNodeName(link)]).toEqual([bob.id, "bob"]);
    const dropped = alice.node.dropLink(link);
    expect(alice.node.getLinkProperties(link).state).toBe("closing");
    await network.run(dropped);
    expect(thrownBy(() => alice.node.getLinkProperties(link)).code).toBe("LINK_CLOSED");
  });
});

describe("inspect", () => {
  it("survives JSON in every state", async () => {
    const { network, alice } = await startLinked();
    const carol = addMember(network, "carol", { via: alice, config: { node_name: undefined } });
    const snapshots = [carol.node.inspect()];
    const connected = carol.connect();
    for (const to of [alice.id, carol.node.getNodeId()]) carol.node.establishLink(to, CHAT);
    snapshots.push(carol.node.inspect());
    await network.run(connected);
    snapshots.push(carol.node.inspect());
    const left = carol.node.leave();
    snapshots.push(carol.node.inspect());
    await network.run(left);
    snapshots.push(carol.node.inspect());
    expect(snapshots.map(({ state }) => state).join()).toBe("disconnected,connecting,joined,leaving,disconnected");
    expect(JSON.parse(JSON.stringify(snapshots))).toStrictEqual(snapshots);
  });

  it("shows neighbours, paths, links, counters and why dials failed", async () => {
    const { network, alice, bob, near } = await startLinked();
    alice.node.sendMessage("hello", near.id);
    alice.node.sendMessage("lost", bob.id, OTHER);
    await network.advance(100);
    expect(alice.node.inspect()).toMatchObject({
      node: alice.id,
      name: "alice",
      neighbors: [{ node: bob.id, name: "bob", endpoints: bob.node.getEndpoints() }],
      paths: [{ remote: bob.id, underlay: "tcp", current: true, stalled: false }],
      links: [{ link: near.id, remote: bob.id }],
      counters: { links: 2, linksFailed: 1, messagesSent: 2, bytesSent: 9 },
      dialFailures: [],
    });
    bob.host.crash();
    await network.advance(1000);
    expect(alice.node.inspect()).toMatchObject({
      paths: [],
      dialFailures: [{ remote: bob.id, code: "NODE_UNREACHABLE", reason: "connection refused" }],
    });
  });
});

describe("findResponsibleNode", () => {
  it("gives every member the same answer, and spreads the keys over them", async () => {
    const { network, members } = await startSpovnet(["alice", "bob", "carol"]);
    const keys = Array.from({ length: 200 }, (_, index) => `key ${index}`);
    const ask = ({ node }, encode) =>
      network.run(Promise.all(keys.map((key) => node.findResponsibleNode(encode(key)))));
    const answers = await ask(members[0], String);
    for (const member of members) expect(await ask(member, Buffer.from)).toEqual(answers);
    expect(new Set(answers)).toEqual(new Set(members.map(({ id }) => id)));
  });
});
