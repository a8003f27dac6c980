import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { hostsOf, T, without } from "../../../../tests/support/cluster.ts";
import { byDistance, DhtCluster, keysUpTo } from "../../../../tests/support/dht.ts";
import { watch } from "../../../../tests/support/spovnet.ts";

const leaveAll = (members) => Promise.all(members.map(({ node }) => node.leave()));
const warningsOf = (members) => members.flatMap(({ log }) => log).filter(({ level, keys }) => level >= 40 && keys);

describe.each([...BUILT_IN_OVERLAYS.keys()])("leave on %s", (overlay) => {
  it("hands a key to the next three when its three holders leave at once", async () => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(8);
    const ranked = byDistance(members, "k");
    await cluster.put(ranked[0], "k", "v");
    const left = leaveAll(ranked.slice(0, 3));
    const meanwhile = ranked[7].node.dht.get("k");
    expect(await cluster.time(left)).toBeLessThan(1000);
    expect(await cluster.network.run(meanwhile)).toHaveLength(1);
    expect(await cluster.get(ranked[6], "k")).toEqual(["v"]);
    // Before repair could have made further copies.
    for (const { host } of ranked.slice(3, 5)) host.crash();
    await cluster.untilOne(ranked.slice(5));
    expect(await cluster.get(ranked[6], "k")).toEqual(["v"]);
  });

  it.each([
    { count: 20, afterMs: 0 },
    // Most stores are empty, so those nodes go at once, and the holders need the members that they have got to know.
    { count: 1, afterMs: 0 },
  ])("hands $count keys to the one node of 12 that stays, however far it is", async ({ count, afterMs }) => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(12);
    const keys = keysUpTo(count);
    const last = byDistance(members, keys[0])[11];
    await cluster.fill(members[1], keys);
    await cluster.network.advance(afterMs);
    expect(await cluster.time(leaveAll(without(members, last)))).toBeLessThan(T / 4);
    expect(warningsOf(members)).toEqual([]);
    await cluster.untilOne([last]);
    expect(await cluster.missing(last, keys)).toEqual([]);
  });

  it("ends soon when everybody leaves, and leaves no timer or stream behind", async () => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(9);
    await cluster.fill(members[1], keysUpTo(10));
    for (const { node } of members) node.dht.meet("lobby", node.getNodeId(), () => {});
    await cluster.network.advance(500);
    const reading = watch(members[3].node.dht.get("k0"));
    expect(await cluster.time(leaveAll(members))).toBeLessThan(T / 4);
    expect(reading.state).not.toBe("pending");
    for (const { host } of members) expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });
});

describe("leave", () => {
  const timeToLeave = async (size, keys) => {
    const cluster = new DhtCluster("onehop", 1, { delayMs: 50 });
    const members = await cluster.form(size);
    await cluster.fill(members[0], keysUpTo(keys));
    await cluster.network.advance(3 * T);
    return cluster.time(members[0].node.leave());
  };

  it("does not wait when the node is alone", async () => {
    expect(await timeToLeave(1, 10)).toBe(await timeToLeave(1, 0));
  });

  it("takes three round trips more with keys to hand over", async () => {
    expect((await timeToLeave(4, 10)) - (await timeToLeave(4, 0))).toBeLessThanOrEqual(350);
  });

  it("finishes a put that was not awaited", async () => {
    const cluster = new DhtCluster("onehop");
    const [writer, reader] = await cluster.form(5);
    await cluster.network.run(Promise.all([writer.node.dht.put("k", "v"), writer.node.leave()]));
    expect(await cluster.get(reader, "k")).toEqual(["v"]);
  });

  it("says so when nobody could be reached to take the keys", async () => {
    const cluster = new DhtCluster("onehop");
    const [leaver, ...rest] = await cluster.form(3);
    await cluster.fill(leaver, keysUpTo(4));
    cluster.network.cut(leaver.host, hostsOf(rest));
    expect(await cluster.time(leaver.node.leave())).toBeLessThan(T);
    expect(warningsOf([leaver])).toMatchObject([{ keys: 4 }]);
  });
});
