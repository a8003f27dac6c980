import { describe, expect, it } from "vitest";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";
import { ownerOf } from "../../../../tests/support/views.ts";

const SEEDS = [1];
const everyThirdPrivate = (index) => (index % 3 === 2 ? { listen_on: [] } : {});
const cases = ["chord", "kademlia"].flatMap((overlay) => SEEDS.map((seed) => [overlay, seed]));

describe.each(cases)("%s, seed %i", (overlay, seed) => {
  const createCluster = (options = {}) => new Cluster({ seed, overlay, splitBytes: false, ...options });

  async function expectRightOwners({ network }, members, keys = 4) {
    const ids = members.map(({ id }) => id);
    for (let index = 0; index < keys; index++) {
      const key = `${network.now()}/${index}`;
      const answers = await network.run(Promise.all(members.map(({ node }) => node.findResponsibleNode(key))));
      expect(new Set(answers)).toEqual(new Set([ownerOf(overlay, ids, key)]));
    }
  }

  it("makes one spovnet of 50 nodes that join in one tick from one address, and all agree on keys", async () => {
    const cluster = createCluster();
    const first = cluster.start("first", []);
    await cluster.network.run(first.connected);
    const host = cluster.network.addHost();
    const crowd = Array.from({ length: 50 }, (_, i) =>
      cluster.start(`n${i}`, [first], { listen_on: ["0.0.0.0:0"] }, host),
    );
    expect(await cluster.untilOne([first, ...crowd])).toBeLessThan(3000);
    await expectRightOwners(cluster, [first, ...crowd], 20);
    await cluster.network.advance(4 * T);
    const paths = [first, ...crowd].map(({ node }) => node.inspect().paths.length);
    expect(Math.max(...paths)).toBeLessThanOrEqual(20);
  });

  it("makes one spovnet of nodes that each join through the one before, all in one tick", async () => {
    const cluster = createCluster();
    const members = [];
    for (let index = 0; index < 40; index++) members.push(cluster.start(`n${index}`, members.slice(-1)));
    expect(await cluster.untilOne(members)).toBeLessThan(8000);
    await expectRightOwners(cluster, members);
  });

  it("is right from the moment that connect resolves, when nodes join one by one", async () => {
    const cluster = createCluster();
    const members = [];
    for (let index = 0; index < 20; index++) {
      members.push(cluster.start(`n${index}`, members.slice(0, 1), everyThirdPrivate(index)));
      await cluster.network.run(members[index].connected);
      await cluster.network.advance(100);
      await expectRightOwners(cluster, members, 2);
    }
  });

  it("closes ranks at once when 19 of 24 leave together", async () => {
    const cluster = createCluster();
    const members = await cluster.settle(24);
    await cluster.network.run(Promise.all(members.slice(5).map(({ node }) => node.leave())), 2000);
    expect(await cluster.untilOne(members.slice(0, 5))).toBeLessThan(3000);
    await expectRightOwners(cluster, members.slice(0, 5));
    for (const host of hostsOf(members.slice(5)))
      expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });

  it("keeps the last two together when all others leave at once, though they were no neighbours", async () => {
    const cluster = createCluster();
    const members = await cluster.settle(20);
    const neighbors = members[5].node.getNeighborNodes();
    const last = [members[5], without(members, members[5]).findLast(({ id }) => !neighbors.includes(id))];
    await cluster.network.run(Promise.all(without(members, ...last).map(({ node }) => node.leave())), 1000);
    expect(await cluster.untilOne(last)).toBeLessThan(1000);
  });

  it.each(["crash", "fall silent"])(
    "looks up round members that %s at once, and drops them within 2 T",
    async (how) => {
      const cluster = createCluster();
      const members = await cluster.settle(24, everyThirdPrivate);
      const gone = [members[4], members[5]];
      const rest = without(members, ...gone);
      if (how === "crash") for (const host of hostsOf(gone)) host.crash();
      else cluster.network.cut(hostsOf(gone), hostsOf(rest));
      const since = cluster.network.now();
      await cluster.network.advance(4000);
      await expectRightOwners(cluster, rest, 10);
      await cluster.untilOne(rest);
      expect(cluster.network.now() - since).toBeLessThan(2 * T);
    },
  );

  it.each([1, 3, 12])("splits when %i of 24 are cut off, and merges without the bootstrap node", async (count) => {
    const cluster = createCluster();
    const [bootstrap, ...members] = await cluster.settle(25, (index) => (index > 3 ? everyThirdPrivate(index) : {}));
    await cluster.network.run(bootstrap.node.leave());
    const [left, right] = [members.slice(0, count), members.slice(count)];
    const cut = cluster.network.cut(hostsOf(left), hostsOf(right));
    expect(await cluster.untilOne(right)).toBeLessThan(3 * T);
    await expectRightOwners(cluster, right);
    await cluster.network.advance(3 * T);
    cut.heal();
    expect(await cluster.untilOne(members)).toBeLessThan(30_000);
    await expectRightOwners(cluster, members);
  });

  it("links every pair along a chain in which only next-door nodes can reach each other", async () => {
    const cluster = createCluster();
    const hosts = Array.from({ length: 8 }, () => cluster.network.addHost());
    for (const [index, host] of hosts.slice(0, -2).entries()) cluster.network.cut(host, hosts.slice(index + 2));
    const members = [];
    for (const [index, host] of hosts.entries()) members.push(cluster.start(`n${index}`, members.slice(-1), {}, host));
    await cluster.untilOne(members);
    await cluster.network.advance(4 * T);
    await expectRightOwners(cluster, members);
    const heard = members.map((member) => record(member));
    const pairs = members.flatMap((from) => without(members, from).map((to) => ({ node: from.node, to: to.id })));
    for (const { node, to } of pairs) node.sendMessage("hello", to, CHAT);
    await cluster.network.run(Promise.all(pairs.map(({ node, to }) => node.flush(to, CHAT))));
    expect(heard.map(({ texts }) => texts().length)).toEqual(members.map(() => 7));
  });

  it("warns, and tries less and less often, when a member that it needs cannot be reached", async () => {
    const cluster = createCluster();
    const hosts = Array.from({ length: 3 }, () => cluster.network.addHost());
    cluster.network.cut(hosts[1], hosts[2]);
    const members = [];
    for (const host of hosts)
      members.push(cluster.start(`n${members.length}`, members.slice(0, 1), { relay: { enabled: false } }, host));
    const dialsWithin = async (ms) => {
      const before = cluster.network.dials.length;
      await cluster.network.advance(ms);
      return cluster.network.dials.length - before;
    };
    const [first, , later] = [await dialsWithin(3 * T), await dialsWithin(9 * T), await dialsWithin(30 * T)];
    expect(later / 10).toBeLessThan(first / 2);
    expect(members[1].log.filter(({ msg }) => msg.includes("cannot reach"))).toMatchObject([{ level: 40, name: "n2" }]);
  });

  it("works when all but one member are private", async () => {
    const cluster = createCluster();
    const members = await cluster.settle(16, (index) => (index > 0 ? { listen_on: [] } : {}));
    await expectRightOwners(cluster, members);
    const heard = members.map((member) => record(member));
    for (const { id } of members.slice(2)) members[1].node.sendMessage("hello", id, CHAT);
    await cluster.network.advance(2000);
    expect(heard.flatMap(({ texts }) => texts())).toHaveLength(14);
  });

  it("takes a node back within seconds after a stall of 2 T or 5 T", async () => {
    const cluster = createCluster();
    const members = await cluster.settle(16);
    for (const stallMs of [2 * T, 5 * T]) {
      members[3].host.stall(stallMs);
      await cluster.network.advance(stallMs + 1);
      expect(await cluster.untilOne(members)).toBeLessThan(5000);
      await expectRightOwners(cluster, members);
    }
  });

  it.each(["the same", "another"])("lets a restart at %s address replace the old run within 3 s", async (where) => {
    const cluster = createCluster();
    const members = await cluster.settle(24);
    const old = members[5];
    const rest = without(members, old);
    old.host.crash();
    const fresh = cluster.start(old.name, [members[9]], {}, where === "the same" ? old.host : undefined);
    const heard = record(fresh);
    await cluster.network.advance(3000);
    expect(fresh.node.isJoined()).toBe(true);
    for (const { node } of rest) node.sendMessage("again", old.id, CHAT);
    await cluster.network.run(Promise.all(rest.map(({ node }) => node.flush(old.id, CHAT))), 3000);
    expect(heard.texts()).toHaveLength(23);
    await expectRightOwners(cluster, [...rest, fresh]);
  });

  it("refuses a second live run under one name, through whichever member it comes", async () => {
    const cluster = createCluster();
    const members = await cluster.settle(16);
    for (const via of members) {
      const second = cluster.start("n5", [via]);
      await expect(cluster.network.run(second.connected, 1000)).rejects.toMatchObject({ code: "DUPLICATE_NODE" });
    }
    expect(await cluster.untilOne(members)).toBe(0);
  });

  it("keeps exactly one of two runs that joined apart when their parts merge", async () => {
    const cluster = createCluster();
    const left = await cluster.settle(12);
    const hosts = Array.from({ length: 4 }, () => cluster.network.addHost());
    const cut = cluster.network.cut(hostsOf(left), hosts);
    const bridge = cluster.start("bridge", [left[0]], {}, hosts[0]);
    const right = [bridge, ...["n3", "a", "b"].map((name, i) => cluster.start(name, [bridge], {}, hosts[i + 1]))];
    await cluster.untilOne(right);
    cut.heal();
    await cluster.network.advance(3 * T);
    const losers = [left[3], right[1]].filter(({ node }) => !node.isJoined());
    expect(losers.map(({ events }) => events.at(-1))).toEqual(["failed DUPLICATE_NODE"]);
    await expectRightOwners(cluster, without([...left, ...right], losers[0]));
  });

  it("ends as one spovnet after joins, leaves, crashes and resets in any order", async () => {
    const cluster = createCluster({ delayMs: [1, 60] });
    const { network } = cluster;
    const [first, ...others] = await cluster.settle(15);
    const pick = () => Math.floor(network.random.fraction() * others.length);
    for (let step = 0; step < 60; step++) {
      const dice = network.random.fraction();
      if (dice < 0.45 || others.length < 4) others.push(cluster.start(`x${step}`, [first], everyThirdPrivate(step)));
      else if (dice < 0.65) void others.splice(pick(), 1)[0].node.leave();
      else if (dice < 0.8) others.splice(pick(), 1)[0].host.crash();
      else network.reset(others[pick()].host, first.host);
      await network.advance(network.random.fraction() * 2000);
    }
    expect(await cluster.untilOne([first, ...others])).toBeLessThan(2 * T);
    await expectRightOwners(cluster, [first, ...others]);
    expect([first, ...others].flatMap(({ log }) => log.filter(({ level }) => level >= 50))).toEqual([]);
  });
});
