import { describe, expect, it, vi } from "vitest";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";
import { realMember } from "../../../../tests/support/spovnet.ts";

const SEEDS = [1, 2, 3];
const everyThirdPrivate = (index) => (index % 3 === 2 ? { listen_on: [] } : {});

describe.each(SEEDS)("OneHop, seed %i", (seed) => {
  it("makes one spovnet of 50 nodes that join in one tick from one address, and all agree on keys", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const first = cluster.start("first", []);
    await cluster.network.run(first.connected);
    const host = cluster.network.addHost();
    const crowd = Array.from({ length: 50 }, (_, i) =>
      cluster.start(`n${i}`, [first], { listen_on: ["0.0.0.0:0"] }, host),
    );
    const all = [first, ...crowd];
    expect(await cluster.untilOne(all)).toBeLessThan(1000);

    const owners = new Set();
    for (let key = 0; key < 40; key++) {
      const answers = await cluster.network.run(
        Promise.all(all.map(({ node }) => node.findResponsibleNode(`k${key}`))),
      );
      expect(new Set(answers).size).toBe(1);
      owners.add(answers[0]);
    }
    expect(owners.size).toBeGreaterThan(10);
    await cluster.network.advance(6 * T);
    for (const { events } of all) expect(events).toHaveLength(50);
  });

  it("keeps paths to only a few members, also on the bootstrap node", async () => {
    const members = await new Cluster({ seed, splitBytes: false }).settle(60);
    const paths = members.map(({ node }) => node.inspect().paths.length);
    expect(Math.min(...paths)).toBeGreaterThanOrEqual(4);
    expect(Math.max(...paths)).toBeLessThanOrEqual(20);
    expect(paths.reduce((sum, count) => sum + count) / paths.length).toBeLessThan(11);
  });

  it("tells all of a leave at once", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const [gone, ...rest] = await cluster.settle(20, everyThirdPrivate);
    await cluster.network.run(gone.node.leave());
    expect(await cluster.untilOne(rest)).toBeLessThanOrEqual(200);
    await cluster.network.advance(6 * T);
    for (const { events } of rest) expect(events).toEqual(["-n0"]);
    expect(gone.events).toHaveLength(19);
    expect(gone.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });

  it("tells the rest at once when 19 of 24 leave together", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const members = await cluster.settle(24);
    for (const { node } of members.slice(5)) void node.leave();
    expect(await cluster.untilOne(members.slice(0, 5))).toBeLessThan(500);
    await cluster.network.advance(3 * T);
    for (const { events } of members.slice(0, 5)) expect(events).toHaveLength(19);
  });

  it.each([
    ["crashes", 4],
    ["falls silent", 4],
    ["is private and falls silent", 5],
  ])("drops a member that %s within 2 T, and nobody else", async (how, index) => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const members = await cluster.settle(20, everyThirdPrivate);
    const rest = without(members, members[index]);
    if (how === "crashes") members[index].host.crash();
    else cluster.network.cut(members[index].host, hostsOf(rest));
    expect(await cluster.untilOne(rest)).toBeLessThan(2 * T);
    await cluster.network.advance(6 * T);
    for (const { events } of rest) expect(events).toEqual([`-n${index}`]);
  });

  it.each([1, 2, 3, 12])("splits within 2 T when %i of 24 are cut off, and merges again", async (count) => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const members = await cluster.settle(24, (index) => (index > 2 ? everyThirdPrivate(index) : {}));
    const [left, right] = [members.slice(0, count), members.slice(count)];
    const cut = cluster.network.cut(hostsOf(left), hostsOf(right));
    expect((await cluster.untilOne(left)) + (await cluster.untilOne(right))).toBeLessThan(2 * T);
    await cluster.network.advance(seed % 2 ? 3 * T : 30 * T);
    cut.heal();
    expect(await cluster.untilOne(members)).toBeLessThan(30_000);
    await cluster.network.advance(3 * T);
    for (const { events } of right) expect(events).toHaveLength(2 * count);
  });

  it("merges two halves whose bootstrap node is gone for good", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const [bootstrap, ...members] = await cluster.settle(13);
    await cluster.network.run(bootstrap.node.leave());
    const cut = cluster.network.cut(hostsOf(members.slice(0, 6)), hostsOf(members.slice(6)));
    await cluster.network.advance(20 * T);
    expect(members[0].node.getNeighborNodes()).toHaveLength(5);
    cut.heal();
    expect(await cluster.untilOne(members)).toBeLessThan(30_000);
  });

  it("drops nobody when only one pair is blocked", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const members = await cluster.settle(20);
    const partner = members.find(({ id }) => id === members[1].node.inspect().paths[0].remote);
    cluster.network.cut(members[1].host, partner.host);
    await cluster.network.advance(30 * T);
    const direct = members[1].node.inspect().paths.filter(({ relays }) => relays.length === 0);
    expect(direct.map(({ remote }) => remote)).not.toContain(partner.id);
    expect(members.flatMap(({ events }) => events)).toEqual([]);
  });

  it("stays one spovnet along a chain in which only next-door nodes can reach each other", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const hosts = Array.from({ length: 8 }, () => cluster.network.addHost());
    for (const [index, host] of hosts.slice(0, -2).entries()) cluster.network.cut(host, hosts.slice(index + 2));
    const members = [];
    for (const [index, host] of hosts.entries()) members.push(cluster.start(`n${index}`, members.slice(-1), {}, host));
    await cluster.untilOne(members);
    await cluster.network.advance(30 * T);
    for (const { events } of members) expect(events).toHaveLength(7);
  });

  it("does not notice a stall of T/2, and takes a node back after 2 T or 5 T without dropping others", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const members = await cluster.settle(12);
    const [slow] = members.slice(3);
    slow.host.stall(T / 2);
    await cluster.network.advance(3 * T);
    expect(members.flatMap(({ events }) => events)).toEqual([]);
    for (const stallMs of [2 * T, 5 * T]) {
      slow.host.stall(stallMs);
      await cluster.network.advance(stallMs);
      expect(await cluster.untilOne(members)).toBeLessThan(5000);
      await cluster.network.advance(3 * T);
    }
    for (const { events } of without(members, slow)) expect(events).toEqual(["-n3", "+n3", "-n3", "+n3"]);
  });

  it("drops a private member that died together with every node it had a link to", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const members = await cluster.settle(30);
    const shortLived = cluster.start("short-lived", [members[7]], { listen_on: [] });
    await cluster.network.run(shortLived.connected);
    shortLived.host.crash();
    await cluster.network.advance(100);
    expect(members[0].events).toEqual(["+short-lived"]);
    members[7].host.crash();
    expect(await cluster.untilOne(without(members, members[7]))).toBeLessThan(2 * T);
  });

  it("ends with one view after joins, leaves, crashes and resets in any order", async () => {
    const cluster = new Cluster({ seed, delayMs: [1, 60], splitBytes: false });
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
    const survivors = [first, ...others];
    expect(await cluster.untilOne(survivors)).toBeLessThan(2 * T);
    const falseLeaves = survivors.flatMap(({ events }) =>
      events.filter((e) => survivors.some((m) => e === `-${m.name}`)),
    );
    expect(falseLeaves).toEqual([]);
  });
});

it("50 nodes that join in one tick on real sockets make one spovnet, and agree on keys", async () => {
  const first = realMember("first");
  await first.connect();
  const bootstrap = { direct: first.node.getEndpoints() };
  const crowd = Array.from({ length: 50 }, (_, index) => realMember(`n${index}`, { bootstrap }));
  await Promise.all(crowd.map(({ connect }) => connect()));
  const nodes = [first, ...crowd].map(({ node }) => node);
  const sizes = () => new Set(nodes.map((node) => node.getNeighborNodes().length));
  await vi.waitFor(() => expect(sizes()).toEqual(new Set([50])), { timeout: 100_000 });
  for (const key of ["a", "b", "c"]) {
    expect(new Set(await Promise.all(nodes.map((node) => node.findResponsibleNode(key)))).size).toBe(1);
  }
  await Promise.all(nodes.map((node) => node.leave()));
});
