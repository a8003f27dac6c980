import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";

const isConnected = (a, b) => a.node.inspect().paths.some(({ remote }) => remote === b.id);
/** Run ids are random, so several seeds are needed to give the clone the lower one. */
const SEEDS = [1, 2, 3, 4];

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s, a clone that has founded a spovnet of its own", (overlay) => {
  /** The clone starts before its network does. */
  async function meet(seed, size, chooseHint) {
    const cluster = new Cluster({ seed, overlay, splitBytes: false });
    const { network } = cluster;
    const members = await cluster.settle(size);
    const { original, hint } = chooseHint(members);
    const host = network.addHost();
    const cut = network.cut(host, hostsOf(members));
    const clone = cluster.start(original.name, [hint], {}, host);
    await network.run(clone.connected);
    cut.heal();
    await network.advance(2 * T);
    expect([seed, original.node.isJoined(), clone.events.at(-1)]).toEqual([seed, true, "failed DUPLICATE_NODE"]);
    expect(await cluster.untilOne(members)).toBe(0);
  }

  it("loses when it dials the original", async () => {
    for (const seed of SEEDS) await meet(seed, 2, ([original]) => ({ original, hint: original }));
  });

  it("loses when it dials a member that is connected to the original", async () => {
    for (const seed of SEEDS) await meet(seed, 2, ([hint, original]) => ({ original, hint }));
  });

  it("loses when it dials a member that is not", async () => {
    const apart = (members) =>
      members.flatMap((original) =>
        without(members, original).flatMap((hint) => (isConnected(hint, original) ? [] : { original, hint })),
      )[0];
    for (const seed of SEEDS) await meet(seed, 12, apart);
  });

  it("loses when a member dials it", async () => {
    for (const seed of SEEDS) {
      const cluster = new Cluster({ seed, overlay, splitBytes: false });
      const { network } = cluster;
      const members = await cluster.settle(11);
      const host = network.addHost();
      const caller = cluster.start("caller", [members[0], `${host.address}:5000`]);
      await network.advance(2 * T);
      const original = members.find((member) => !isConnected(caller, member)) ?? members[1];
      const clone = cluster.start(original.name, [], {}, host);
      await network.advance(3 * T);
      expect([seed, original.node.isJoined(), clone.events.at(-1)]).toEqual([seed, true, "failed DUPLICATE_NODE"]);
    }
  });
});

describe("a founder that is still alone", () => {
  it("keeps its name against a newcomer", async () => {
    for (const seed of SEEDS) {
      const cluster = new Cluster({ seed });
      const [founder] = await cluster.settle(1);
      const refused = cluster.network.run(cluster.start(founder.name, [founder]).connected);
      await expect(refused).rejects.toMatchObject({ code: "DUPLICATE_NODE" });
      expect(founder.node.isJoined()).toBe(true);
    }
  });

  it("and another like it leave exactly one, also when each dials the other at once", async () => {
    for (const seed of SEEDS) {
      const cluster = new Cluster({ seed });
      const { network } = cluster;
      const hosts = [network.addHost(), network.addHost()];
      const cut = network.cut(...hosts);
      const twins = hosts.map((host, index) => cluster.start("twin", [`${hosts[1 - index].address}:5000`], {}, host));
      await network.advance(T);
      cut.heal();
      await network.advance(T);
      expect(twins.filter(({ node }) => node.isJoined())).toHaveLength(1);
    }
  });
});
