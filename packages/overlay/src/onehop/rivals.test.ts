import { ServiceID } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";

const SERVICE = ServiceID(7);
const isConnected = (a, b) => a.node.inspect().paths.some(({ remote }) => remote === b.id);

/** A member that a second run of `target` can join through. */
function contactFor(members, target, kind) {
  if (kind === "the first run itself") return target;
  return without(members, target).find((member) => isConnected(member, target) === (kind === "a partner"));
}

describe.each([1, 2, 3])("two runs under one id, seed %i", (seed) => {
  it.each([
    ["the same address", "a partner"],
    ["the same address", "a stranger"],
    ["another address", "a partner"],
    ["another address", "a stranger"],
  ])("a restart at %s, through %s, replaces the old run within 3 s", async (where, kind) => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const { network } = cluster;
    const members = await cluster.settle(24);
    const old = members[5];
    const rest = without(members, old);
    const via = contactFor(members, old, kind);
    const caller = without(rest, via)[0];
    const failures = [];
    old.node.bind({}, SERVICE);
    caller.node.bind({ onLinkFail: (_link, _remote, error) => failures.push(error.code) }, SERVICE);
    caller.node.establishLink(old.id, SERVICE);
    await network.advance(100);

    old.host.crash();
    const fresh = cluster.start(old.name, [via], {}, where === "the same address" ? old.host : undefined);
    const received = [];
    fresh.node.bind({ onMessage: (message) => received.push(message.text()) }, SERVICE);
    await network.advance(3000);
    expect(fresh.node.isJoined()).toBe(true);
    for (const { events } of rest) expect(events).toEqual(["-n5", "+n5"]);
    expect(failures).toEqual(["PEER_LOST"]);

    caller.node.sendMessage("again", old.id, SERVICE);
    await network.advance(6 * T);
    expect(received).toEqual(["again"]);
    expect(failures).toHaveLength(1);
    for (const { events } of rest) expect(events).toEqual(["-n5", "+n5"]);
  });

  it.each(["the first run itself", "a partner", "a stranger"])(
    "a second live run that comes through %s is refused, and the first stays",
    async (kind) => {
      const cluster = new Cluster({ seed, splitBytes: false });
      const members = await cluster.settle(24);
      const second = cluster.start("n5", [contactFor(members, members[5], kind)]);
      await expect(cluster.network.run(second.connected, 1000)).rejects.toMatchObject({
        code: "DUPLICATE_NODE",
        message: expect.stringContaining('"n5"'),
      });
      await cluster.network.advance(6 * T);
      expect(second.events).toEqual(["failed DUPLICATE_NODE"]);
      expect(second.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
      expect(members.flatMap(({ events }) => events)).toEqual([]);
    },
  );

  it("exactly one of two runs that joined apart stays when their parts merge", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const { network } = cluster;
    const left = await cluster.settle(8);
    const hosts = Array.from({ length: 4 }, () => network.addHost());
    const cut = network.cut(hostsOf(left), hosts);
    const bridge = cluster.start("bridge", [left[0]], {}, hosts[0]);
    const right = [bridge, ...["n3", "a", "b"].map((name, i) => cluster.start(name, [bridge], {}, hosts[i + 1]))];
    await cluster.untilOne(right);
    cut.heal();
    await network.advance(3 * T);
    const losers = [left[3], right[1]].filter(({ node }) => !node.isJoined());
    expect(losers).toHaveLength(1);
    expect(losers[0].events.at(-1)).toBe("failed DUPLICATE_NODE");
    expect(await cluster.untilOne(without([...left, ...right], losers[0]))).toBe(0);
  });

  it("exactly one of two runs that start in the same tick stays", async () => {
    const cluster = new Cluster({ seed, splitBytes: false });
    const members = await cluster.settle(8);
    const twins = [cluster.start("twin", [members[0]]), cluster.start("twin", [members[seed % 2]])];
    await cluster.network.advance(3 * T);
    const winners = twins.filter(({ node }) => node.isJoined());
    expect(winners).toHaveLength(1);
    expect(await cluster.untilOne([...members, ...winners])).toBe(0);
  });
});
