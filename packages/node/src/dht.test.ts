import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { hostsOf, T, without } from "../../../tests/support/cluster.ts";
import { byDistance, DhtCluster, keysUpTo, texts } from "../../../tests/support/dht.ts";
import { realMember, thrownBy } from "../../../tests/support/spovnet.ts";
import { Node } from "./ariba.ts";

const failure = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

describe.each([...BUILT_IN_OVERLAYS.keys()])("the DHT on %s", (overlay) => {
  it.each([1, 2, 5])("puts, replaces, removes and brings back values among %i nodes", async (size) => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(size);
    let turn = 0;
    const next = () => members[turn++ % size];
    expect(await cluster.get(next(), "k")).toEqual([]);
    for (const value of ["b", "a", "c", "a"]) await cluster.put(next(), "k", value);
    expect(await cluster.get(next(), "k")).toEqual(["a", "b", "c"]);
    await cluster.remove(next(), "k", "a");
    expect(await cluster.get(next(), "k")).toEqual(["b", "c"]);
    await cluster.put(next(), "k", "d", { replace: true });
    expect(await cluster.get(next(), "k")).toEqual(["d"]);
    await cluster.put(next(), "k", "a");
    expect(await cluster.get(next(), "k")).toEqual(["a", "d"]);
    await cluster.remove(next(), "k");
    expect(await cluster.get(next(), "k")).toEqual([]);
    await cluster.put(next(), "k", "b");
    await cluster.network.advance(T);
    expect(await cluster.get(next(), "k")).toEqual(["b"]);
  });

  it("rejects a get when no holder can be asked, and answers again afterwards", async () => {
    const cluster = new DhtCluster(overlay);
    const members = await cluster.form(6);
    const reader = byDistance(members, "k")[5];
    await cluster.put(reader, "k", "v");
    const cut = cluster.network.cut(reader.host, hostsOf(without(members, reader)));
    await expect(cluster.get(reader, "k")).rejects.toEqual(failure("TIMEOUT", "Could not ask the holders"));
    cut.heal();
    await cluster.network.advance(2 * T);
    expect(await cluster.get(reader, "k")).toEqual(["v"]);
  });

  it("works on real sockets as soon as connect has resolved", async () => {
    const first = realMember("first", { overlay });
    await first.connect();
    await first.node.dht.put("k", "first");
    const others = keysUpTo(4, "n").map((name) => realMember(name, { overlay }));
    await Promise.all(
      others.map(async ({ name, node, connect }) => {
        await connect({ bootstrap: { direct: first.node.getEndpoints() } });
        await node.dht.put("k", name);
      }),
    );
    await first.node.leave();
    expect(texts(await others[0].node.dht.get("k"))).toEqual(["first", "n0", "n1", "n2", "n3"]);
  });
});

describe("a value", () => {
  it("lives for an hour, or for as long as its last put says", async () => {
    const cluster = new DhtCluster("onehop");
    const [alone] = await cluster.form(1);
    await cluster.put(alone, "k", "default");
    await cluster.put(alone, "k", "shortened", { ttlSeconds: 5000 });
    await cluster.put(alone, "k", "shortened", { ttlSeconds: 0.5 });
    await cluster.put(alone, "k", "prolonged", { ttlSeconds: 1 });
    await cluster.put(alone, "k", "prolonged", { ttlSeconds: 4000 });
    await cluster.network.advance(490);
    expect(await cluster.get(alone, "k")).toEqual(["default", "prolonged", "shortened"]);
    await cluster.network.advance(20);
    expect(await cluster.get(alone, "k")).toEqual(["default", "prolonged"]);
    await cluster.network.advance(3_599_000);
    expect(await cluster.get(alone, "k")).toEqual(["default", "prolonged"]);
    await cluster.network.advance(1000);
    expect(await cluster.get(alone, "k")).toEqual(["prolonged"]);
  });

  it("keeps its time to live when it is handed on", async () => {
    const cluster = new DhtCluster("onehop");
    const [first] = await cluster.form(1);
    await cluster.put(first, "k", "v", { ttlSeconds: 10 });
    const expiresAt = cluster.network.now() + 10_000;
    await cluster.network.advance(6000);
    const second = cluster.start("second", [first]);
    await cluster.network.run(second.connected.then(() => first.node.leave()));
    await cluster.network.advance(expiresAt - 100 - cluster.network.now());
    expect(await cluster.get(second, "k")).toEqual(["v"]);
    await cluster.network.advance(200);
    expect(await cluster.get(second, "k")).toEqual([]);
  });

  it("is bytes, which the caller may reuse on the way in and on the way out", async () => {
    const cluster = new DhtCluster("onehop");
    const [{ node }] = await cluster.form(1);
    const bytes = Uint8Array.of(255, 0, 1);
    const stored = Promise.all([node.dht.put("é", bytes), node.dht.put(Buffer.from("é"), "")]);
    bytes.fill(7);
    await cluster.network.run(stored);
    (await cluster.network.run(node.dht.get("é")))[1].fill(9);
    expect(await cluster.network.run(node.dht.get("é"))).toStrictEqual([Uint8Array.of(), Uint8Array.of(255, 0, 1)]);
    await cluster.network.run(node.dht.remove("é", ""));
    expect(await cluster.network.run(node.dht.get("é"))).toStrictEqual([Uint8Array.of(255, 0, 1)]);
  });
});

describe("a call while the node is joining", () => {
  const startJoining = (cluster) => {
    const silent = cluster.network.addHost({ firewalled: true });
    return cluster.start("early", [`${silent.address}:5000`], { failure_timeout_ms: 500 });
  };

  it("waits for as long as joining takes", async () => {
    const cluster = new DhtCluster("onehop");
    const early = startJoining(cluster);
    expect(await cluster.time(early.node.dht.put("k", "v"))).toBeGreaterThan(4000);
    expect(await cluster.get(early, "k")).toEqual(["v"]);
  });

  it("is aborted by leave", async () => {
    const cluster = new DhtCluster("onehop");
    const { node } = startJoining(cluster);
    const [read] = await cluster.network.run(Promise.allSettled([node.dht.get("k"), node.leave()]));
    expect(read.reason).toMatchObject({ code: "ABORTED" });
  });
});

describe("calls that overlap", () => {
  it("take effect in the order in which one node made them", async () => {
    const cluster = new DhtCluster("onehop");
    const members = await cluster.form(4);
    const { dht } = members[1].node;
    const calls = [dht.put("k", "a"), dht.remove("k"), dht.put("k", "b"), dht.put("k", "c"), dht.remove("k", "b")];
    await cluster.network.run(Promise.all(calls));
    expect(await cluster.get(members[2], "k")).toEqual(["c"]);
  });

  it("leave the same single value everywhere when all nodes replace at once", async () => {
    const cluster = new DhtCluster("onehop");
    const members = await cluster.form(6);
    await cluster.network.run(Promise.all(members.map(({ node, name }) => node.dht.put("k", name, { replace: true }))));
    await cluster.network.advance(2000);
    const winners = await cluster.get(members[0], "k");
    expect(winners).toHaveLength(1);
    for (const member of members) expect(await cluster.get(member, "k")).toEqual(winners);
    await cluster.remove(members[0], "k", winners[0]);
    expect(await cluster.get(members[1], "k")).toEqual([]);
  });
});

describe("a put past a limit", () => {
  it("is refused for the 257th value of a key, also in a race, and only that put", async () => {
    const cluster = new DhtCluster("onehop");
    const members = await cluster.form(5);
    const values = keysUpTo(265, "v");
    const puts = values.map((value, index) => members[index % 5].node.dht.put("k", value));
    const outcomes = await cluster.network.run(Promise.allSettled(puts));
    const refused = outcomes.flatMap(({ reason }) => reason ?? []);
    expect(refused).toEqual(Array(9).fill(failure("STORE_FULL", "256 values")));
    const stored = values.filter((_, index) => outcomes[index].status === "fulfilled").sort();
    expect(await cluster.get(members[0], "k")).toEqual(stored);
    await cluster.put(members[0], "k", stored[0]);
    await cluster.put(members[0], "k", "only", { replace: true });
    expect(await cluster.get(members[1], "k")).toEqual(["only"]);
  });

  it("is refused when a key's bytes would pass 2 MiB", async () => {
    const cluster = new DhtCluster("onehop");
    const [alone] = await cluster.form(1);
    const putLargest = (fill) => cluster.put(alone, "k", new Uint8Array(65_536).fill(fill));
    for (let fill = 0; fill < 31; fill++) await putLargest(fill);
    await expect(putLargest(31)).rejects.toEqual(failure("STORE_FULL", "2097152 bytes"));
    expect(await cluster.get(alone, "k")).toHaveLength(31);
  });

  it("names the one holder that is full and changes nothing, and a removal makes room", async () => {
    const cluster = new DhtCluster("onehop");
    const members = await cluster.form(3, (i) => (i === 2 ? { limits: { max_stored_bytes: 65_536 } } : {}));
    await cluster.put(members[0], "large", new Uint8Array(60_000));
    for (const key of keysUpTo(6)) {
      await cluster.put(members[0], key, "old");
      const replaced = cluster.put(members[1], key, new Uint8Array(10_000), { replace: true });
      await expect(replaced).rejects.toEqual(failure("STORE_FULL", 'node "n2" holds this key and has no room'));
      expect(await cluster.get(members[0], key)).toEqual(["old"]);
    }
    await cluster.remove(members[1], "large");
    await cluster.put(members[1], "k0", new Uint8Array(10_000));
    expect(await cluster.get(members[2], "k0")).toHaveLength(2);
  });

  it("counts markers, and a full store still takes the removal of what it has", async () => {
    const cluster = new DhtCluster("onehop");
    const members = await cluster.form(2, () => ({ limits: { max_stored_bytes: 65_536 } }));
    await cluster.put(members[0], "kept", "");
    await cluster.network.run(Promise.all(keysUpTo(255).map((key) => members[0].node.dht.remove(key))));
    await expect(cluster.put(members[0], "k", "")).rejects.toEqual(failure("STORE_FULL", "max_stored_bytes"));
    await expect(cluster.remove(members[0], "k")).rejects.toEqual(failure("STORE_FULL", "max_stored_bytes"));
    await cluster.remove(members[1], "kept");
    expect(await cluster.get(members[0], "kept")).toEqual([]);
  });
});

describe("bad input", () => {
  const { dht } = new Node();

  it.each([
    [() => dht.put(7, "v"), "A key is a string or a Uint8Array, but got 7"],
    [() => dht.get(undefined), "A key is a string"],
    [() => dht.put("k", {}), "A value is a string or a Uint8Array, but got an object"],
    [() => dht.remove("k", null), "A value is a string"],
    [() => dht.get("é".repeat(513)), "at most 1024 bytes, but this one has 1026"],
    [() => dht.put("k", new Uint8Array(65_537)), "at most 65536 bytes"],
    ...[0, -1, Number.NaN, 86_401, Infinity].map((ttlSeconds) => [() => dht.put("k", "v", { ttlSeconds }), "86400"]),
    [() => dht.put("k", "v", { ttl: 5 }), 'no option "ttl"'],
    [async () => dht.meet("k", "v"), "takes a function"],
  ])("is refused by name (%#)", async (call, text) => {
    await expect(call()).rejects.toEqual(failure("INVALID_ARGUMENT", text));
  });

  it("includes a call on a node that is not connected", async () => {
    for (const call of [dht.put("k", "v"), dht.get("k"), dht.remove("k")]) {
      await expect(call).rejects.toMatchObject({ code: "NOT_CONNECTED" });
    }
    expect(thrownBy(() => dht.meet("k", "v", () => {}))).toMatchObject({ code: "NOT_CONNECTED" });
  });
});
