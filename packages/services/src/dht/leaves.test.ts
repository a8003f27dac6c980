import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it, vi } from "vitest";
import { hostsOf, T, without } from "../../../../tests/support/cluster.ts";
import { DhtCluster, keysUpTo, texts } from "../../../../tests/support/dht.ts";
import { DhtClient } from "./client.ts";
import { RpcClient } from "./rpc.ts";

async function start(memberCount, leafCount, overlay = "onehop") {
  const cluster = new DhtCluster(overlay);
  const members = await cluster.form(memberCount);
  return { cluster, network: cluster.network, members, leaves: await cluster.addLeaves(leafCount, members) };
}

/** The home that a leaf's calls go to. */
async function proxyOf(cluster, leaf, members) {
  const ask = vi.spyOn(RpcClient.prototype, "ask");
  await cluster.get(leaf, "any");
  const [[{ node }]] = ask.mock.calls;
  ask.mockRestore();
  return members.find(({ id }) => id === node);
}

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s, leaves", (overlay) => {
  it("and members see each other's writes at once, and leaves store nothing", async () => {
    const { cluster, network, members, leaves } = await start(4, 2, overlay);
    const pick = (list) => list[Math.floor(network.random.fraction() * list.length)];
    const model = new Set();
    for (let step = 0; step < 30; step++) {
      const [writer, value] = [pick([...leaves, members[3]]), pick(["a", "b", "c"])];
      const call = pick(["put", "put", "put", "replace", "remove", "clear"]);
      if (call === "replace" || call === "clear") model.clear();
      if (call === "put" || call === "replace") {
        model.add(value);
        await cluster.put(writer, "key", value, { replace: call === "replace" });
      } else {
        model.delete(value);
        await cluster.remove(writer, "key", call === "remove" ? value : undefined);
      }
      expect(await cluster.get(pick([...leaves, members[2]]), "key")).toEqual([...model].sort());
    }
    expect(leaves.map(({ node }) => node.inspect().dht.keys)).toEqual([0, 0]);
  });

  it("meet, hear of each change at once, and withdraw their values when they cancel or leave", async () => {
    const { network, members, leaves } = await start(4, 3, overlay);
    const reports = [];
    leaves[0].node.dht.watch("lobby", (values) => reports.push(texts(values).join()));
    const steps = [
      () => {},
      () => members[1].node.dht.meet("lobby", "a", () => {}),
      () => leaves[1].node.dht.meet("lobby", "b", () => {}),
      () => leaves[2].node.dht.meet("lobby", "c", () => {}),
      () => guards[2].cancel(),
      () => leaves[2].node.leave(),
    ];
    const guards = [];
    for (const step of steps) {
      guards.push(step());
      await network.advance(500);
    }
    expect(reports).toEqual(["", "a", "a,b", "a,b,c", "a,c", "a"]);
  });
});

describe("a leaf", () => {
  const FATES = {
    crashes: ({ host }) => host.crash(),
    freezes: ({ host }) => host.stall(T - 1000),
    leaves: ({ node }) => void node.leave(),
  };

  it.each(Object.keys(FATES))("goes on at its other home, in order, when one %s amid its calls", async (fate) => {
    const { cluster, network, members, leaves } = await start(5, 1);
    const [leaf] = leaves;
    const proxy = await proxyOf(cluster, leaf, members);
    const reports = [];
    leaf.node.dht.watch("other", (values) => reports.push(texts(values).join()));
    const writes = Promise.all(keysUpTo(4).map((value) => leaf.node.dht.put("key", value, { replace: true })));
    const finishPut = vi.spyOn(DhtClient.prototype, "finishPut");
    await network.until(() => finishPut.mock.calls.length === 2);
    FATES[fate](proxy);
    await network.run(writes, T - 1000);
    const [other] = without(members, proxy);
    await cluster.put(other, "other", "news");
    await network.until(() => reports.at(-1) === "news", 1500);
    await network.advance(T);
    expect(await cluster.get(other, "key")).toEqual(["k3"]);
  });

  it("loses no later value to a removal that its first home delivers late", async () => {
    const { cluster, network, members, leaves } = await start(3, 1);
    const [leaf] = leaves;
    const proxy = await proxyOf(cluster, leaf, members);
    const [other] = without(members, proxy);
    await cluster.put(leaf, "key", "old");
    const finishRemove = vi.spyOn(DhtClient.prototype, "finishRemove");
    const { ask } = RpcClient.prototype;
    const spy = vi.spyOn(RpcClient.prototype, "ask").mockImplementation(function (contact, build) {
      if (build(0).write) {
        proxy.host.stall(T - 1000);
        spy.mockRestore();
      }
      return ask.call(this, contact, build);
    });
    await cluster.remove(leaf, "key");
    await cluster.put(leaf, "key", "own");
    await cluster.put(other, "key", "other's");
    expect(finishRemove).toHaveBeenCalledTimes(1);
    await network.until(() => finishRemove.mock.calls.length === 2, T);
    await network.advance(1000);
    expect(await cluster.get(other, "key")).toEqual(["other's", "own"]);
  });

  it("notices within seconds that a home has fallen silent with a call in hand", async () => {
    const { cluster, network, members, leaves } = await start(2, 1);
    const [leaf] = leaves;
    const proxy = await proxyOf(cluster, leaf, members);
    await cluster.put(leaf, "key", "v");
    vi.spyOn(DhtClient.prototype, "read").mockImplementationOnce(() => new Promise(() => {}));
    const values = leaf.node.dht.get("key");
    await network.advance(900);
    proxy.host.stall(T);
    expect(texts(await network.run(values, 6000))).toEqual(["v"]);
  });

  it("gets a member's errors", async () => {
    const { cluster, network, members, leaves } = await start(1, 1);
    const [[hub], [leaf]] = [members, leaves];
    const large = (index) => new Uint8Array(65_536).fill(index);
    for (let index = 0; index < 31; index++) await cluster.put(hub, "full", large(index));
    const errorOf = (call) => call.catch(({ code, message }) => ({ code, message }));
    const full = await errorOf(cluster.put(leaf, "full", large(99)));
    expect(full).toEqual({ ...(await errorOf(cluster.put(hub, "full", large(99)))), code: "STORE_FULL" });

    network.cut(leaf.host, hostsOf(members));
    const timedOut = errorOf(leaf.node.dht.get("key"));
    expect(await cluster.time(timedOut)).toBeLessThan(T + 500);
    expect(await timedOut).toEqual({ code: "TIMEOUT", message: expect.stringContaining("Could not ask the holders") });
    const aborted = errorOf(leaf.node.dht.get("key"));
    await network.run(leaf.node.leave());
    expect(await aborted).toMatchObject({ code: "ABORTED" });
  });

  it("cannot get a value past the limits of a put by sending it as a removal", async () => {
    const { cluster, members, leaves } = await start(1, 1);
    const { ask } = RpcClient.prototype;
    vi.spyOn(RpcClient.prototype, "ask").mockImplementation(function (contact, build) {
      const unadmitted = ({ write, ...rest }) => ({ ...rest, write: write && { ...write, admit: false } });
      return ask.call(this, contact, (now) => unadmitted(build(now)));
    });
    await expect(cluster.put(leaves[0], "key", "v")).rejects.toThrow("a removal with 1 values");
    expect(await cluster.get(members[0], "key")).toEqual([]);
  });

  it("that floods its home is slowed, and nobody else is", async () => {
    const { cluster, network, leaves } = await start(1, 2);
    const [flooder, other] = leaves;
    await cluster.get(other, "key");
    const quietMs = await cluster.time(other.node.dht.get("key"));
    const flood = Promise.all(keysUpTo(1500).map((key) => flooder.node.dht.get(key)));
    await network.advance(1000);
    expect(await cluster.time(other.node.dht.get("key"))).toBeLessThan(quietMs + 10);
    expect(await cluster.time(flood)).toBeGreaterThan(900);
  });

  it("hears at once of a change, although its home watches more keys than one node may", async () => {
    const { cluster, network, members, leaves } = await start(1, 2);
    const reports = [];
    leaves[0].node.dht.watch("first", (values) => reports.push(texts(values).join()));
    await network.advance(100);
    for (const key of keysUpTo(1024)) leaves[1].node.dht.watch(key, () => {});
    await network.advance(3000);
    await cluster.put(members[0], "first", "news");
    await network.advance(200);
    expect(reports).toEqual(["", "news"]);
  });
});

it("many leaves read one key at once in a few lookups, with no circuit", async () => {
  const { cluster, members, leaves } = await start(4, 30);
  await cluster.put(members[0], "config", "v1");
  const reads = vi.spyOn(DhtClient.prototype, "read").mock.calls;
  const all = Promise.all(leaves.map(({ node }) => node.dht.get("config")));
  expect(await cluster.time(all)).toBeLessThan(200);
  expect((await all).map(texts)).toEqual(leaves.map(() => ["v1"]));
  expect(reads.length).toBeLessThanOrEqual(3 * members.length);
  expect(members.flatMap(({ node }) => node.inspect().circuits)).toEqual([]);
});
