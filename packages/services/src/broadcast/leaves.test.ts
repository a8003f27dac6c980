import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { numbered } from "@ariba/testing";
import { describe, expect, it, vi } from "vitest";
import { expectAll, listen, shout, stream } from "../../../../tests/support/broadcast.ts";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";
import { BatchReceiver } from "./receiver.ts";
import { BatchSender } from "./sender.ts";

async function start(memberCount, leafCount, overlay = "onehop") {
  const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
  const members = await cluster.settle(memberCount);
  return { cluster, network: cluster.network, members, leaves: await cluster.addLeaves(leafCount, members) };
}

const homesOf = ({ node }, members) => members.filter(({ id }) => node.getNeighborNodes().includes(id));

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s", (overlay) => {
  it("leaves and members get each other's broadcasts once and in order", async () => {
    const { network, members, leaves } = await start(4, 3, overlay);
    const all = [...members, ...leaves];
    const audience = new Map(all.map((each) => [each, listen(each)]));
    const origins = [leaves[0], members[3]];
    for (let index = 0; index < 20; index++) {
      for (const origin of origins) shout(origin, numbered(index, index % 7 === 0 ? 70_000 : 20));
      await network.advance(10);
    }
    await network.advance(1000);
    for (const origin of origins) {
      const others = without(all, origin).map((each) => audience.get(each));
      expectAll(others, origin, 20);
    }
  });
});

describe("a leaf", () => {
  it("uploads a message once, and passes on none of others", async () => {
    const { network, members, leaves } = await start(2, 1);
    const [leaf] = leaves;
    const audience = members.map((member) => listen(member));
    const before = leaf.host.bytesSent;
    await network.run(stream(leaf, 10, 100_000));
    await network.advance(1000);
    expectAll(audience, leaf, 10);
    expect(leaf.host.bytesSent - before).toBeLessThan(1_050_000);

    network.cut(members[0].host, members[1].host);
    const heard = listen(leaf);
    const beforeOthers = leaf.host.bytesSent;
    shout(members[0], numbered(0, 100_000));
    await network.advance(1500);
    expectAll([heard], members[0], 1);
    expect(leaf.host.bytesSent - beforeOthers).toBeLessThan(2000);
  });

  it("neither hears nor downloads what was sent before it joined", async () => {
    const { cluster, network, members } = await start(1, 0);
    const [hub] = members;
    for (let index = 0; index < 5; index++) shout(hub, new Uint8Array(100_000));
    await network.advance(3000);
    shout(hub, "just before");
    await network.advance(500);
    const before = hub.host.bytesSent;
    const leaf = cluster.start("leaf", members, { leaf: true, listen_on: [] });
    const heard = record(leaf);
    await network.run(leaf.connected);
    shout(hub, "after");
    await network.advance(4 * T);
    expect([heard.texts(), heard.errors()]).toEqual([["after"], []]);
    expect(hub.host.bytesSent - before).toBeLessThan(20_000);
  });

  const FATES = {
    "one home crashes": ([home]) => home.host.crash(),
    "the other crashes": ([, home]) => home.host.crash(),
    "both leave": (homes) => homes.map(({ node }) => node.leave()),
    "both crash": (homes) => homes.map(({ host }) => host.crash()),
  };

  it.each(Object.keys(FATES))("loses nothing either way when %s", async (fate) => {
    const { network, members, leaves } = await start(4, 1);
    const [leaf] = leaves;
    const homes = homesOf(leaf, members);
    const [far] = without(members, ...homes);
    const [atLeaf, atFar] = [listen(leaf), listen(far)];
    for (let index = 0; index < 30; index++) {
      for (const origin of [leaf, far]) shout(origin, numbered(index, 2000));
      await network.advance(index === 10 ? 3 : 50);
      if (index === 10) FATES[fate](homes);
    }
    await network.advance(2 * T);
    expectAll([atLeaf], far, 30);
    expectAll([atFar], leaf, 30);
  });

  it("offers a message again that its home took and could not pass on", async () => {
    const { network, members, leaves } = await start(2, 1);
    const [leaf] = leaves;
    const audience = members.map((member) => listen(member));
    network.cut(members[0].host, members[1].host);
    shout(leaf, numbered(0, 20));
    await network.advance(200);
    const taker = audience.findIndex(({ from }) => from(leaf).count === 1);
    network.cut(members[taker].host, leaf.host);
    await network.advance(T);
    expectAll(audience, leaf, 1);
  });

  it("is told of what it missed while it was cut off, and of what it could not send", async () => {
    const { network, members, leaves } = await start(1, 1);
    const [[hub], [leaf]] = [members, leaves];
    const heard = record(leaf);
    shout(hub, "first");
    await network.advance(100);
    const cut = network.cut(leaf.host, hostsOf(members));
    shout(hub, "missed");
    shout(leaf, "lost");
    await network.advance(4 * T);
    cut.heal();
    await network.until(() => leaf.node.getNeighborNodes().length > 0);
    shout(hub, "last");
    await network.advance(1000);
    expect(heard.texts()).toEqual(["first", "last"]);
    expect(heard.errors()).toMatchObject([{ code: "PEER_LOST" }]);
    expect(leaf.log.filter(({ unconfirmed }) => unconfirmed)).toMatchObject([{ code: "PEER_LOST", unconfirmed: 1 }]);
  });

  it("can reply to another leaf, reaches its homes with the default scope, and delivers before it leaves", async () => {
    const { network, members, leaves } = await start(2, 2);
    const [asker, replier] = leaves;
    const [atAsker, ...atHomes] = [asker, ...members].map((each) => record(each));
    const heard = record(replier, {
      onMessage: (_, __, link) => heard.texts().length > 1 || replier.node.sendMessage("reply", link),
    });
    shout(asker, "question");
    await network.advance(1000);
    expect(atAsker.texts()).toEqual(["reply"]);
    asker.node.sendBroadcastMessage("near", CHAT);
    await network.advance(100);
    shout(asker, "goodbye");
    await network.run(asker.node.leave());
    await network.advance(100);
    expect(heard.texts()).toEqual(["question", "goodbye"]);
    for (const atHome of atHomes) expect(atHome.texts().sort()).toEqual(["goodbye", "near", "question"]);
  });
});

describe("a hub", () => {
  it("that is the only member sends at the pace of its leaves, and delivers before it leaves", async () => {
    const { network, members, leaves } = await start(1, 2);
    const [hub] = members;
    const audience = leaves.map((leaf) => listen(leaf));
    await network.run(stream(hub, 30, 100_000));
    expect(Math.max(...audience.map(({ from }) => from(hub).count))).toBeGreaterThan(10);
    await network.run(hub.node.leave());
    await network.advance(100);
    expectAll(audience, hub, 30);
    expect(hub.log.filter(({ unconfirmed }) => unconfirmed)).toEqual([]);
  });

  it("does no work for idle leaves as time passes, or as others come and go", async () => {
    const { cluster, network, members, leaves } = await start(1, 20);
    const audience = leaves.map((leaf) => listen(leaf));
    for (const origin of [members[0], ...leaves]) shout(origin, numbered(0, 20));
    await network.advance(500);
    const senders = vi.spyOn(BatchSender.prototype, "pump").mock.calls;
    const receivers = vi.spyOn(BatchReceiver.prototype, "pump").mock.calls;
    const [visitor] = await cluster.addLeaves(1, members, "visitor");
    await network.advance(1000);
    await network.run(visitor.node.leave());
    await network.advance(3000);
    expect(senders.filter(([to]) => to?.isLeaf).length + receivers.length).toBeLessThan(leaves.length);

    await network.advance(10 * T);
    shout(members[0], numbered(1, 20));
    await network.advance(20);
    expectAll(audience, members[0], 2);
  });
});
