import { describe, expect, it } from "vitest";
import { Cluster } from "../../../../tests/support/cluster.ts";

const warnings = ({ log }) => log.filter(({ level, msg }) => level >= 40 && !msg.includes("is open"));
const gaps = (times) => times.slice(1).map((at, index) => at - times[index]);

describe("bootstrapping", () => {
  it.each([
    ["is absent", "connection refused"],
    ["does not answer", "no answer"],
    ["has a name that does not resolve", "does not resolve"],
  ])("says why when the bootstrap node %s for a minute, keeps trying, and then joins", async (how, reason) => {
    const cluster = new Cluster({ seed: 1 });
    const { network } = cluster;
    const [seedHost, ownHost] = [network.addHost(), network.addHost()];
    const cut = how === "does not answer" ? network.cut(seedHost, ownHost) : undefined;
    const hint = how.includes("name") ? "seed.example:5000" : `${seedHost.address}:5000`;
    const early = cluster.start("early", [hint], {}, ownHost);
    await network.run(early.connected, 5100);
    expect(early.node.isJoined()).toBe(true);
    await network.advance(55_000 - network.now());
    expect(warnings(early)).toMatchObject([{ reasons: [expect.stringContaining(reason)] }]);
    expect(early.node.inspect().dialFailures).toMatchObject([{ reason: expect.stringContaining(reason) }]);

    cut?.heal();
    network.setName("seed.example", [seedHost.address]);
    expect(await cluster.untilOne([early, cluster.start("seed", [], {}, seedHost)])).toBeLessThanOrEqual(2100);
  });

  it("redials every 2 s for a minute, and at most 15 s apart for ever after", async () => {
    const cluster = new Cluster({ seed: 2 });
    const { network } = cluster;
    const seedHost = network.addHost();
    const early = cluster.start("early", [`${seedHost.address}:5000`]);
    await network.advance(3_600_000);
    const times = network.dials.map(({ at }) => at);
    expect(Math.max(...gaps(times.filter((at) => at < 60_000)))).toBeLessThan(2020);
    const later = gaps(times.filter((at) => at > 62_000));
    expect(Math.min(...later)).toBeGreaterThan(10_000);
    expect(Math.max(...later)).toBeLessThanOrEqual(15_000);
    expect(await cluster.untilOne([early, cluster.start("seed", [], {}, seedHost)])).toBeLessThanOrEqual(15_100);
  });

  it("does not dial a busy bootstrap node again while its first dial waits there", async () => {
    const cluster = new Cluster({ seed: 1 });
    const [founder] = await cluster.settle(1);
    founder.host.stall(9500);
    const newcomer = cluster.start("newcomer", [`${founder.host.address}:5000`]);
    await cluster.network.advance(9400);
    expect([newcomer.node.isJoined(), cluster.network.dials.length]).toEqual([true, 1]);
    expect(await cluster.untilOne([founder, newcomer])).toBeLessThan(500);
  });

  it("does not dial a hint whose node is a member, nor a member that said goodbye", async () => {
    const cluster = new Cluster({ seed: 3 });
    const members = await cluster.settle(4);
    await cluster.network.run(members[3].node.leave());
    const dials = cluster.network.dials.length;
    await cluster.network.advance(300_000);
    expect(cluster.network.dials).toHaveLength(dials);
  });

  it("finds its bootstrap node within 2 s when that left and is started again", async () => {
    const cluster = new Cluster({ seed: 9 });
    const [founder, ...others] = await cluster.settle(3);
    await cluster.network.run(founder.node.leave());
    await cluster.network.advance(20_000);
    expect(await cluster.untilOne([cluster.start("n0", [], {}, founder.host), ...others])).toBeLessThanOrEqual(2100);
  });

  it("is not held up by a dead hint or a dead address of a name", async () => {
    const cluster = new Cluster({ seed: 4 });
    const [seed] = await cluster.settle(1);
    cluster.network.setName("seed.example", ["192.0.2.1", seed.host.address]);
    const late = cluster.start("late", ["192.0.2.2:5000", "seed.example:5000"]);
    await cluster.network.run(late.connected, 200);
    expect(late.node.getNeighborNodes()).toEqual([seed.id]);
    expect(warnings(late)).toEqual([]);
  });

  it("joins the parts behind all addresses of one name, and takes its own for no answer", async () => {
    const cluster = new Cluster({ seed: 5 });
    const hosts = [1, 2, 3].map(() => cluster.network.addHost());
    cluster.network.setName(
      "seeds.example",
      hosts.map(({ address }) => address),
    );
    const apart = [cluster.start("a", [], {}, hosts[0]), cluster.start("b", [], {}, hosts[1])];
    const bridge = cluster.start("c", ["seeds.example:5000"], {}, hosts[2]);
    expect(await cluster.untilOne([...apart, bridge])).toBeLessThan(500);
  });

  it("founds the spovnet without a warning when its only hint is itself", async () => {
    const cluster = new Cluster({ seed: 6 });
    const host = cluster.network.addHost();
    const alone = cluster.start("alone", [`${host.address}:5000`], {}, host);
    await cluster.network.run(alone.connected, 100);
    expect(warnings(alone)).toEqual([]);
    expect(alone.log.map(({ msg }) => msg)).toContain("founded the spovnet");
  });

  it("fails only if all who answered refused", async () => {
    const cluster = new Cluster({ seed: 7 });
    const [member] = await cluster.settle(1);
    const stranger = cluster.start("stranger", [], { spovnet_name: "other" });
    const absent = `${cluster.network.addHost().address}:5000`;
    await cluster.network.run(cluster.start("lucky", [stranger, member]).connected);
    await expect(cluster.network.run(cluster.start("unlucky", [absent, stranger]).connected)).rejects.toMatchObject({
      code: "SPOVNET_MISMATCH",
      message: expect.stringContaining(stranger.endpoint),
    });
  });

  it("warns once, and stays, when a hint refuses it after it has founded the spovnet", async () => {
    const cluster = new Cluster({ seed: 8 });
    const host = cluster.network.addHost();
    const early = cluster.start("early", [`${host.address}:5000`]);
    await cluster.network.run(early.connected);
    cluster.start("stranger", [], { spovnet_name: "other" }, host);
    await cluster.network.advance(120_000);
    expect(early.node.isJoined()).toBe(true);
    expect(warnings(early).slice(1)).toMatchObject([{ code: "SPOVNET_MISMATCH" }]);
  });
});
