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

describe("the leaves in inspect", () => {
  it("are all counted, and listed as far as the options say", async () => {
    const { network, hub } = await startSpovnet(["hub"]);
    record(hub);
    const leaves = [12, 3, 10, 9, 11, 1, 2].map((number) =>
      addMember(network, `Dev${number}`, { via: hub, config: { leaf: true } }),
    );
    for (const leaf of leaves) {
      await network.run(leaf.connect());
      leaf.node.establishLink(hub.id, CHAT);
    }
    await network.advance(1000);
    leaves[0].host.stall(6000);
    await network.advance(4000);
    const listed = (options) => {
      const { leaves, connections, paths, links } = hub.node.inspect(options);
      expect([connections.length, paths.length, links.length]).toEqual(Array(3).fill(leaves.length));
      return leaves.map(({ name }) => name).sort();
    };
    expect(listed()).toHaveLength(7);
    expect(listed({ maxLeaves: 3 })).toEqual(["Dev1", "Dev12", "Dev2"]);
    expect(listed({ maxLeaves: 3, leafFilter: "dEV1" })).toEqual(["Dev1", "Dev10", "Dev12"]);
    expect(listed({ leafFilter: leaves[1].id.slice(0, 8) })).toEqual(["Dev3"]);
    expect(hub.node.inspect({ maxLeaves: 0, leafFilter: "v1" })).toMatchObject({
      leaf: false,
      leaves: [],
      totals: { leaves: 7, leavesAtHome: 7, silentLeaves: 1, matchingLeaves: 4, paths: 7 },
    });
    expect(leaves[1].node.inspect()).toMatchObject({ leaf: true, neighbors: [{ name: "hub" }], leaves: [] });
    expect(thrownBy(() => hub.node.inspect({ maxLeaves: -1 })).message).toMatch(/whole number from 0 up as maxLeaves/);
  });
});

describe("the failures in inspect", () => {
  const config = { secret: "sixteen bytes ok" };

  it("name and count refusals, and keep them through a flood from another address", async () => {
    const { network, hub } = await startSpovnet(["hub"], { config });
    const bootstrap = { direct: hub.node.getEndpoints().slice(0, 1) };
    const [office, noisy] = ["office", "noisy"].map((name) => addMember(network, name, { config: { bootstrap } }));
    const knock = (member, more) => network.run(member.connect(more).catch(() => {}));
    await knock(office);
    await knock(office);
    await knock(office, { node_name: "printer", spovnet_name: "other" });
    for (let index = 0; index < 40; index++) await knock(noisy, { node_name: `noisy${index}` });
    await network.advance(1000);
    const { refusals, refusalCounts } = hub.node.inspect();
    expect(refusals.slice(0, 2)).toMatchObject([
      { from: office.host.address, name: "office", code: "NOT_AUTHORIZED", count: 2 },
      { from: office.host.address, name: "printer", code: "SPOVNET_MISMATCH", count: 1 },
    ]);
    expect([refusals.length, refusalCounts]).toEqual([32, { NOT_AUTHORIZED: 42, SPOVNET_MISMATCH: 1 }]);
  });

  it("keep the refusal of a dial through the redials of the dead, and the names of those", async () => {
    const names = Array.from({ length: 20 }, (_, index) => `n${index}`);
    const { network, members, hub } = await startSpovnet(["hub", ...names]);
    const other = addMember(network, "other", { config });
    await network.run(other.connect());
    const bootstrap = { direct: [...hub.node.getEndpoints(), ...other.node.getEndpoints()], fail_if_refused: false };
    const watcher = addMember(network, "watcher", { config: { bootstrap } });
    await network.run(watcher.connect());
    await network.advance(1000);
    for (const { host } of [other, ...members.slice(1)]) host.crash();
    await network.advance(90_000);
    const { dialFailures, neighbors } = watcher.node.inspect();
    expect([neighbors.length, dialFailures.length]).toEqual([1, 32]);
    expect(dialFailures).toContainEqual(expect.objectContaining({ code: "NOT_AUTHORIZED" }));
    const sought = dialFailures.filter(({ remote }) => remote);
    expect(sought.length).toBeGreaterThan(20);
    for (const { remote, name } of sought) expect(name).toBe(members.find(({ id }) => id === remote).name);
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
