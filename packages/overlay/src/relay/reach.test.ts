import { describe, expect, it } from "vitest";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";
import { pump } from "../../../../tests/support/pump.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";

/** Members that can reach each other only along `edges`. Each has the nodes next to it as hints. */
function startGraph(cluster, size, edges, configOf = () => ({})) {
  const hosts = Array.from({ length: size }, () => cluster.network.addHost());
  const isEdge = (a, b) => edges.some(([x, y]) => (x === a && y === b) || (x === b && y === a));
  for (const [a, host] of hosts.entries()) {
    const strangers = hosts.filter((_, b) => b > a && !isEdge(a, b));
    if (strangers.length > 0) cluster.network.cut(host, strangers);
  }
  const hintsOf = (a) => hosts.flatMap(({ address }, b) => (isEdge(a, b) ? `${address}:5000` : []));
  return hosts.map((host, index) => cluster.start(`n${index}`, hintsOf(index), configOf(index), host));
}

const chain = (size) => Array.from({ length: size - 1 }, (_, index) => [index, index + 1]);

describe("a link through relays", () => {
  it("comes up for every pair in 200 random connected graphs", async () => {
    let relayed = 0;
    for (let seed = 1; seed <= 200; seed++) {
      const cluster = new Cluster({ seed, splitBytes: false });
      const below = (limit) => Math.floor(cluster.network.random.fraction() * limit);
      const size = 3 + below(7);
      const tree = Array.from({ length: size - 1 }, (_, index) => [index + 1, index - below(Math.min(index + 1, 3))]);
      const extra = Array.from({ length: below(3) }, () => [below(size), below(size)]).filter(([a, b]) => a !== b);
      const members = startGraph(cluster, size, [...tree, ...extra]);
      await cluster.untilOne(members);
      const heard = members.map((member) => record(member));
      const pairs = members.flatMap((from, index) => members.slice(index + 1).map((to) => ({ from, to })));
      const links = pairs.map(({ from, to }) => ({ node: from.node, link: from.node.establishLink(to.id, CHAT) }));
      for (const { node, link } of links) node.sendMessage(`seed ${seed}`, link);
      await cluster.network.run(Promise.all(links.map(({ node, link }) => node.flush(link))));
      expect(heard.flatMap(({ texts }) => texts())).toEqual(pairs.map(() => `seed ${seed}`));
      relayed += links.filter(({ node, link }) => !node.getLinkProperties(link).direct).length;
    }
    expect(relayed).toBeGreaterThan(1000);
  }, 600_000);

  it("spans 8 hops and names its relays in order at both ends, but does not span 9", async () => {
    const cluster = new Cluster({ seed: 1 });
    const members = startGraph(cluster, 10, chain(10));
    await cluster.untilOne(members);
    const [first] = members;
    const [near, far] = [record(first), record(members[8], {}, { counted: true })];
    record(members[9]);
    const link = first.node.establishLink(members[8].id, CHAT);
    await cluster.network.run(pump(first.node, link, 40, 50_000));
    const relays = members.slice(1, 8).map(({ id }) => id);
    expect(first.node.getLinkProperties(link)).toMatchObject({ direct: false, relays });
    expect(members[8].node.getLinkProperties(far.links()[0].id).relays).toEqual(relays.toReversed());
    expect(far.links()[0].stream).toMatchObject({ count: 40, faults: [] });
    const busy = members[4].node.inspect().circuits.filter(({ bytes }) => bytes > 2_000_000);
    const route = members.slice(0, 9).map(({ id }) => id);
    expect(busy.map((circuit) => circuit.route)).toBeOneOf([[route], [route.toReversed()]]);

    const tooFar = near.of(first.node.establishLink(members[9].id, CHAT));
    expect(await cluster.network.until(() => tooFar.isDown)).toBeLessThan(T + 2000);
    expect(tooFar.error.code).toBe("NODE_UNREACHABLE");
    expect(tooFar.error.message).toContain(`tcp://${members[9].endpoint}: no answer`);
    expect(tooFar.error.message).toContain("no member within 7 relays");
  });

  it("is not made through a member that does not relay, and the error says so", async () => {
    const cluster = new Cluster({ seed: 2 });
    const members = startGraph(cluster, 3, chain(3), () => ({ relay: { enabled: false } }));
    await cluster.untilOne(members);
    members[0].node.sendMessage("lost", members[2].id, CHAT);
    await expect(cluster.network.run(members[0].node.flush(members[2].id, CHAT), T + 2000)).rejects.toMatchObject({
      code: "NODE_UNREACHABLE",
      message: expect.stringContaining('node "n1" does not relay (relay.enabled is false)'),
    });
  });

  it("joins two private nodes among many, and says why it stays relayed", async () => {
    const cluster = new Cluster({ seed: 3 });
    const members = await cluster.settle(30, (index) => (index % 3 === 2 ? { listen_on: [] } : {}));
    const [from, to] = [members[2], members[17]];
    const heard = record(to);
    const link = from.node.establishLink(to.id, CHAT);
    from.node.sendMessage("hello", link);
    await cluster.network.run(from.node.flush(link), 300);
    await cluster.network.advance(2000);
    expect(heard.texts()).toEqual(["hello"]);
    const { relays, whyNotDirect } = from.node.getLinkProperties(link);
    expect(relays).toHaveLength(1);
    expect(whyNotDirect.sort()).toEqual([
      "dialling it: it listens nowhere",
      "its dialling back: this node listens nowhere",
    ]);
    expect(from.log).toContainEqual(expect.objectContaining({ msg: "a connection stays relayed", name: "n17" }));

    await cluster.network.run(from.node.dropLink(link));
    await cluster.network.advance(3 * T);
    expect(members.flatMap(({ node }) => node.inspect().circuits)).toEqual([]);
  });

  it.each([
    ["private", { listen_on: [] }, {}],
    ["behind a firewall", {}, { firewalled: true }],
  ])("becomes direct when the other node is %s but can dial back", async (_, config, hostOptions) => {
    const cluster = new Cluster({ seed: 4 });
    const members = await cluster.settle(30);
    const hidden = cluster.start("hidden", [members[0]], config, cluster.network.addHost(hostOptions));
    await cluster.network.advance(3 * T);
    const caller = members.find(({ id }) => hidden.node.inspect().paths.every(({ remote }) => remote !== id));
    const routes = [];
    const note = (link) => routes.push(caller.node.getLinkProperties(link).direct);
    record(caller, { onLinkUp: note, onLinkChanged: note });
    const far = record(hidden, {}, { counted: true });
    const link = caller.node.establishLink(hidden.id, CHAT);
    await cluster.network.run(pump(caller.node, link, 100, 10_000));
    await cluster.network.advance(2000);
    expect(routes.at(-1)).toBe(true);
    expect(routes.length).toBeLessThanOrEqual(2);
    expect(far.links()[0].stream).toMatchObject({ count: 100, faults: [] });
    expect(hidden.node.inspect().paths.filter(({ remote }) => remote === caller.id)).toMatchObject([{ relays: [] }]);
  });

  it("is dialled from both ends at the first try, also when both made a circuit and one of the two is closed", async () => {
    for (let seed = 1; seed <= 30; seed++) {
      const cluster = new Cluster({ seed });
      const { network } = cluster;
      const [relay] = await cluster.settle(1);
      const hosts = [network.addHost(), network.addHost()];
      network.cut(hosts[0], hosts[1]);
      const ends = hosts.map((host, index) => cluster.start(`end${index}`, [relay], {}, host));
      const circuitsOf = ({ node }) => node.inspect().paths.filter(({ relays }) => relays.length > 0);
      await network.until(() => ends.every((end) => circuitsOf(end).length > 0));
      await network.advance(2800);
      const steps = ends.map((end) => circuitsOf(end).map(({ whyNotDirect }) => whyNotDirect.length));
      expect(steps, `seed ${seed}`).toEqual([[2], [2]]);
    }
  });

  it.each([1, 6])(
    "joins two firewalled nodes when %i of 30 members relay, but not their bootstrap node",
    async (count) => {
      const cluster = new Cluster({ seed: count, splitBytes: false });
      const members = await cluster.settle(30, (index) => ({ relay: { enabled: index >= 30 - count } }));
      const hidden = ["a", "b", "c", "d"].map((name) =>
        cluster.start(name, [members[0]], {}, cluster.network.addHost({ firewalled: true })),
      );
      await cluster.network.advance(T);
      const heard = hidden.map((member) => record(member));
      for (const [index, { node }] of hidden.entries()) node.sendMessage("hello", hidden[(index + 1) % 4].id, CHAT);
      await cluster.network.advance(T);
      expect(heard.map(({ texts }) => texts())).toEqual(hidden.map(() => ["hello"]));
    },
  );

  it("is not kept for gossip among many firewalled nodes, and none is dropped when their bootstrap node dies", async () => {
    const cluster = new Cluster({ seed: 7, splitBytes: false });
    const open = await cluster.settle(3);
    const hidden = Array.from({ length: 20 }, (_, index) =>
      cluster.start(`h${index}`, [open[0]], {}, cluster.network.addHost({ firewalled: true })),
    );
    await cluster.network.advance(6 * T);
    expect(open.flatMap(({ node }) => node.inspect().circuits)).toEqual([]);
    open[0].host.crash();
    await cluster.network.advance(6 * T);
    for (const { events } of hidden) expect(events.filter((event) => event.startsWith("-"))).toEqual(["-n0"]);
  });

  it("comes up over 8 hops of 200 ms each", async () => {
    const cluster = new Cluster({ seed: 8, delayMs: 100 });
    const members = startGraph(cluster, 9, chain(9), () => ({ failure_timeout_ms: 20_000 }));
    await cluster.untilOne(members);
    const heard = record(members[8]);
    members[0].node.sendMessage("slowly", members[8].id, CHAT);
    await cluster.network.run(members[0].node.flush(members[8].id, CHAT));
    expect(heard.texts()).toEqual(["slowly"]);
  });

  it("gets its own T, however long another link has waited for the same node", async () => {
    const cluster = new Cluster({ seed: 9 });
    const members = startGraph(cluster, 3, chain(3), () => ({ relay: { enabled: false } }));
    await cluster.untilOne(members);
    const heard = record(members[0]);
    await cluster.network.advance(T - 1000);
    const link = heard.of(members[0].node.establishLink(members[2].id, CHAT));
    expect(await cluster.network.until(() => link.isDown)).toSatisfy((ms) => ms >= T && ms < T + 2000);
  });

  it("carries the one blocked pair of 20, also after all have restarted one by one, and nobody is dropped", async () => {
    const cluster = new Cluster({ seed: 5, splitBytes: false });
    const members = await cluster.settle(20);
    cluster.network.cut(members[3].host, members[4].host);
    const talk = async () => {
      const heard = record(members[4]);
      const link = members[3].node.establishLink(members[4].id, CHAT);
      members[3].node.sendMessage("round the block", link);
      await cluster.network.run(members[3].node.flush(link));
      expect(members[3].node.getLinkProperties(link).direct).toBe(false);
      expect(heard.texts()).toEqual(["round the block"]);
    };
    await talk();
    await cluster.network.advance(3 * T);
    expect(members.flatMap(({ events }) => events)).toEqual([]);

    for (const [index, old] of members.entries()) {
      for (const { events } of members) events.length = 0;
      if (index % 2) old.host.crash();
      else await cluster.network.run(old.node.leave());
      members[index] = cluster.start(old.name, [members[(index + 7) % 20]], {}, old.host);
      await cluster.network.advance(4000);
      for (const { events } of without(members, members[index]))
        expect(events).toEqual([`-${old.name}`, `+${old.name}`]);
    }
    await talk();
    for (const { events } of members) events.length = 0;
    await cluster.network.advance(3 * T);
    expect(await cluster.untilOne(members)).toBe(0);
    expect(members.flatMap(({ events }) => events)).toEqual([]);
  });

  it("delivers what was sent before leave, and leaves nothing behind on any node", async () => {
    const cluster = new Cluster({ seed: 6 });
    const members = startGraph(cluster, 4, chain(4));
    await cluster.untilOne(members);
    const heard = record(members[3]);
    members[0].node.sendMessage("last words", members[3].id, CHAT);
    await cluster.network.run(members[0].node.leave(), 2000);
    await cluster.network.advance(100);
    expect(heard.links()).toMatchObject([{ calls: ["onLinkUp", "onMessage", "onLinkDown"] }]);
    await cluster.network.run(Promise.all(members.map(({ node }) => node.leave())), 2000);
    await cluster.network.advance(0);
    for (const host of hostsOf(members)) expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });
});
