import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { hostsOf, T } from "../../../../tests/support/cluster.ts";
import { byDistance, DhtCluster, keysUpTo } from "../../../../tests/support/dht.ts";

const everyThirdPrivate = (index) => (index % 3 === 2 ? { listen_on: [] } : {});

describe.each([...BUILT_IN_OVERLAYS.keys()])("stored values on %s", (overlay) => {
  it.each(["crash", "fall silent"])("can be read and written at once when two holders %s", async (fate) => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(7);
    const [first, second, ...rest] = byDistance(members, "k");
    await cluster.put(first, "k", "old");
    if (fate === "crash") for (const { host } of [first, second]) host.crash();
    else cluster.network.cut(hostsOf([first, second]), hostsOf(rest));
    const start = cluster.network.now();
    expect(await cluster.get(rest[4], "k")).toEqual(["old"]);
    expect(cluster.network.now() - start).toBeLessThan(T / 2);
    await cluster.put(rest[3], "k", "new");
    expect(await cluster.get(rest[2], "k")).toEqual(["new", "old"]);
  });

  it("survive crash after crash, down to one node, with private nodes among the holders", async () => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(6, everyThirdPrivate);
    const keys = keysUpTo(10);
    await cluster.fill(members[2], keys);
    for (const victims of [[0, 1], [2, 3], [4]]) {
      for (const index of victims) members[index].host.crash();
      await cluster.network.advance(2.5 * T);
      expect(await cluster.missing(members[5], keys)).toEqual([]);
    }
  });

  it("are found at once by and among a crowd that has just joined, and move to it", async () => {
    const cluster = new DhtCluster(overlay);
    const [founder] = await cluster.form(1);
    const keys = keysUpTo(12);
    await cluster.fill(founder, keys);
    const crowd = keysUpTo(12, "c").map((name, index) => cluster.start(name, [founder], everyThirdPrivate(index)));
    const visits = crowd.map(async ({ name, node, connected }, index) => {
      await connected;
      const [old] = await Promise.all([node.dht.get(keys[index]), node.dht.put(name, name)]);
      const next = crowd[(index + 1) % 12];
      await next.connected;
      return [old.length, (await next.node.dht.get(name)).length];
    });
    expect(await cluster.network.run(Promise.all(visits))).toEqual(crowd.map(() => [1, 1]));
    await cluster.network.advance(T / 2);
    founder.host.crash();
    expect(await cluster.missing(crowd[0], keys)).toEqual([]);
  });

  it("can be read from both sides within 30 s of a partition's end, and what was removed stays removed", async () => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(7);
    const ranked = byDistance(members, "u0");
    const [left, right] = [ranked.slice(0, 4), ranked.slice(4)];
    const keyHeldBy = (side, prefix) =>
      keysUpTo(500, prefix).find((key) =>
        byDistance(members, key)
          .slice(0, 3)
          .every((one) => side.includes(one)),
      );
    const [shared, unseen, replaced, revived] = ["s", "u", "r", "b"].map((prefix, i) =>
      i ? keyHeldBy(left, prefix) : prefix,
    );
    expect([unseen, replaced, revived]).not.toContain(undefined);
    for (const key of [shared, unseen, replaced, revived]) await cluster.put(left[0], key, "old");
    await cluster.remove(left[1], revived, "old");

    const cut = cluster.network.cut(hostsOf(left), hostsOf(right));
    await cluster.untilOne(left);
    await cluster.untilOne(right);
    await cluster.fill(left[1], keysUpTo(6, "left"));
    await cluster.fill(right[1], keysUpTo(6, "right"));
    await cluster.put(left[2], "both", "left");
    await cluster.put(right[2], "both", "right");
    await cluster.remove(right[0], shared);
    expect(await cluster.get(right[0], unseen)).toEqual([]);
    await cluster.remove(right[0], unseen, "old");
    await cluster.put(right[0], replaced, "new", { replace: true });
    await cluster.put(right[0], revived, "old");

    cut.heal();
    await cluster.network.advance(29_000);
    for (const reader of [left[3], right[2]]) {
      expect(await cluster.missing(reader, [...keysUpTo(6, "left"), ...keysUpTo(6, "right")])).toEqual([]);
      const found = [];
      for (const key of ["both", shared, unseen, replaced, revived]) found.push(await cluster.get(reader, key));
      expect(found).toEqual([["left", "right"], [], [], ["new"], ["old"]]);
    }
  });

  it("stay removed when a holder returns with a copy that an earlier put had given a longer life", async () => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(4);
    const [stale, ...rest] = byDistance(members, "k");
    await cluster.put(rest[0], "k", "v", { ttlSeconds: 1000 });
    const cut = cluster.network.cut(stale.host, hostsOf(rest));
    await cluster.untilOne(rest);
    await cluster.put(rest[1], "k", "v", { ttlSeconds: 5 });
    await cluster.remove(rest[2], "k", "v");
    await cluster.network.advance(60_000);
    expect(await cluster.get(stale, "k")).toEqual(["v"]);
    cut.heal();
    await cluster.untilOne(members);
    expect(await cluster.get(stale, "k")).toEqual([]);
    await cluster.network.advance(T / 2);
    for (const { host } of rest) host.crash();
    await cluster.untilOne([stale]);
    expect(await cluster.get(stale, "k")).toEqual([]);
  });
});

describe("repair", () => {
  it("frees the room of a node that is no holder any more", async () => {
    const cluster = new DhtCluster("onehop");
    const [founder] = await cluster.form(1, () => ({ limits: { max_stored_bytes: 65_536 } }));
    const others = keysUpTo(4, "other").map((name) => ({ name, id: founder.node.generateNodeId(name) }));
    const rankAt = (key) => byDistance([founder, ...others], key).indexOf(founder);
    const [moving, staying] = [4, 0].map((rank) => keysUpTo(200).find((key) => rankAt(key) === rank));
    await cluster.put(founder, moving, new Uint8Array(60_000));
    await expect(cluster.put(founder, staying, new Uint8Array(60_000))).rejects.toMatchObject({ code: "STORE_FULL" });
    for (const { name } of others) cluster.start(name, [founder]);
    await cluster.network.advance(1.5 * T);
    await cluster.put(founder, staying, new Uint8Array(60_000));
    expect(await cluster.get(founder, moving)).toHaveLength(1);
  });

  it("keeps a key that a rightful holder has no room for", async () => {
    const cluster = new DhtCluster("onehop");
    const [founder] = await cluster.form(1);
    const small = { limits: { max_stored_bytes: 65_536 } };
    const others = keysUpTo(3, "other").map((name) => ({ name, id: founder.node.generateNodeId(name) }));
    const key = keysUpTo(200).find((one) => byDistance([founder, ...others], one)[3] === founder);
    await cluster.put(founder, key, new Uint8Array(65_536));
    const joined = others.map(({ name }) => cluster.start(name, [founder], small));
    await cluster.network.advance(3 * T);
    expect(founder.log).toContainEqual(expect.objectContaining({ msg: expect.stringContaining("no room") }));
    await cluster.network.run(Promise.all(joined.map(({ node }) => node.leave())));
    expect(await cluster.get(founder, key)).toHaveLength(1);
  });

  it("sends a newcomer its keys, the others nothing again, and then falls silent", async () => {
    const cluster = new DhtCluster("onehop");
    const members = await cluster.form(2);
    const sentIn = async (ms) => {
      const total = () => members.reduce((sum, { host }) => sum + host.bytesSent, 0);
      const before = total();
      await cluster.network.advance(ms);
      return total() - before;
    };
    await cluster.network.run(
      Promise.all(keysUpTo(20).map((key) => members[0].node.dht.put(key, new Uint8Array(10_000)))),
    );
    members.push(cluster.start("newcomer", [members[0]]));
    const handed = await sentIn(3 * T);
    expect(handed).toBeGreaterThan(200_000);
    expect(handed).toBeLessThan(450_000);
    const whileStoring = await sentIn(120_000);
    await cluster.network.run(
      Promise.all(keysUpTo(20).map((key) => members[0].node.dht.put(key, new Uint8Array(10_000), { ttlSeconds: 1 }))),
    );
    await cluster.network.advance(3 * T);
    expect(whileStoring).toBeLessThan(1.1 * (await sentIn(120_000)));
  });
});
