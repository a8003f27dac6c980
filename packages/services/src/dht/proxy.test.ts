import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { Transport } from "@ariba/transport";
import { describe, expect, it, vi } from "vitest";
import { T } from "../../../../tests/support/cluster.ts";
import { byDistance, DhtCluster, keysUpTo, texts } from "../../../../tests/support/dht.ts";
import { DhtClient } from "./client.ts";
import { ProxyServer } from "./proxy-server.ts";
import { RpcClient } from "./rpc.ts";

const PRIVATE = { listen_on: [] };

/** Counts the quorum reads of all nodes. */
const countReads = () => vi.spyOn(DhtClient.prototype, "read").mock.calls;

describe.each([...BUILT_IN_OVERLAYS.keys()])("private members behind one hub on %s", (overlay) => {
  it("read one key at once in two lookups, and open no circuit for it", async () => {
    const cluster = new DhtCluster(overlay);
    const [hub, ...members] = await cluster.form(13, (index) => (index > 0 ? PRIVATE : {}));
    await cluster.put(hub, "config", "v1");
    await cluster.network.advance(1000);
    const circuits = hub.node.inspect().circuits.length;
    const reads = countReads();
    const all = Promise.all(members.map(({ node }) => node.dht.get("config")));
    expect(await cluster.time(all)).toBeLessThan(300);
    expect((await all).map(texts)).toEqual(members.map(() => ["v1"]));
    expect(reads.length).toBeLessThanOrEqual(3);
    expect(hub.node.inspect().circuits.length).toBeLessThanOrEqual(circuits);
  });
});

describe("a private member", () => {
  it("asks nobody else while its proxy is slow, and the proxy asks no more for many than for one", async () => {
    const cluster = new DhtCluster("onehop");
    const [hub, ...members] = await cluster.form(12, (index) => (index > 0 ? PRIVATE : {}));
    const key = keysUpTo(50).find((key) => byDistance([hub, ...members], key).indexOf(hub) > 2);
    await cluster.put(hub, key, "v");
    const ranked = byDistance(members, key);
    for (const { host } of ranked.slice(0, 2)) host.stall(T / 2);
    const askers = vi.spyOn(RpcClient.prototype, "ask").mock.calls;
    const all = Promise.all(ranked.slice(3).map(({ node }) => node.dht.get(key)));
    expect(await cluster.time(all)).toBeGreaterThan(1500);
    expect((await all).map(texts)).toEqual(ranked.slice(3).map(() => ["v"]));
    const readsAt = (member) => askers.filter(([to, build]) => to.node === member.id && build(0).read).length;
    expect(readsAt(ranked[2])).toBe(2);
  });

  it("gets no answer from a lookup that began before its call", async () => {
    const cluster = new DhtCluster("onehop");
    const [hub, early, late] = await cluster.form(3, (index) => (index > 0 ? PRIVATE : {}));
    await cluster.put(hub, "key", "old");
    const { read } = DhtClient.prototype;
    vi.spyOn(DhtClient.prototype, "read").mockImplementationOnce(async function (...args) {
      const state = await read.apply(this, args);
      await new Promise((resolve) => hub.host.environment.clock.after(3000, resolve));
      return state;
    });
    const first = early.node.dht.get("key");
    await cluster.network.advance(200);
    await cluster.put(hub, "key", "new", { replace: true });
    expect(await cluster.get(late, "key")).toEqual(["new"]);
    expect(texts(await cluster.network.run(first))).toEqual(["old"]);
  });

  it("asks the holders itself where no member is of a version that serves as a proxy", async () => {
    const cluster = new DhtCluster("onehop");
    const [, member] = await cluster.form(4, (index) => (index > 0 ? PRIVATE : {}));
    const { directMembers } = Transport.prototype;
    vi.spyOn(Transport.prototype, "directMembers").mockImplementation(function () {
      const asReleased = (connection) => ({ paths: connection.paths, contact: { ...connection.contact, version: 1 } });
      return directMembers.call(this).map(asReleased);
    });
    const proxied = vi.spyOn(ProxyServer.prototype, "accept");
    await cluster.put(member, "key", "v");
    expect(await cluster.get(member, "key")).toEqual(["v"]);
    expect(proxied).not.toHaveBeenCalled();
  });

  it("answers from its own store when its only hub has gone", async () => {
    const cluster = new DhtCluster("onehop");
    const [hub, member] = await cluster.form(2, (index) => (index > 0 ? PRIVATE : {}));
    await cluster.put(member, "key", "v");
    hub.host.crash();
    const values = member.node.dht.get("key");
    expect(await cluster.time(values)).toBeLessThan(T);
    expect(texts(await values)).toEqual(["v"]);
  });

  it("is not told that a key is empty by a hub that has just restarted", async () => {
    const cluster = new DhtCluster("onehop");
    const [hub, ...members] = await cluster.form(4, (index) => (index > 0 ? PRIVATE : {}));
    await cluster.put(hub, "key", "v");
    hub.host.crash();
    cluster.start("n0", [], {}, hub.host);
    const outcomes = [];
    for (let step = 0; step < 100; step++) {
      outcomes.push(members[0].node.dht.get("key").then(texts));
      await cluster.network.advance(50);
    }
    expect(await cluster.network.run(Promise.all(outcomes))).toEqual(outcomes.map(() => ["v"]));
  });
});
