import { describe, expect, it } from "vitest";
import { Cluster, T } from "../../../../tests/support/cluster.ts";
import { pump, trickle } from "../../../../tests/support/pump.ts";
import { addMember, CHAT, record, startSpovnet, withStreams } from "../../../../tests/support/spovnet.ts";

/** A and B, which cannot reach each other until `cut` is healed, and some relays. A has a link to B. */
async function startRelayed(options, relayConfigs = [{}], endConfig = {}) {
  const cluster = new Cluster({ splitBytes: false, ...options });
  const { network } = cluster;
  const relays = [];
  for (const config of relayConfigs) relays.push(cluster.start(`r${relays.length}`, relays.slice(0, 1), config));
  await cluster.untilOne(relays);
  const hosts = [network.addHost(), network.addHost()];
  const cut = network.cut(hosts[0], hosts[1]);
  const [a, b] = ["a", "b"].map((name, index) => cluster.start(name, [relays[0]], endConfig, hosts[index]));
  await cluster.untilOne([...relays, a, b]);
  await network.advance(2 * T);
  const routes = { a: [], b: [] };
  const noteRoute = ({ node, name }) => ({
    onLinkChanged: (link) => routes[name].push(node.getLinkProperties(link).direct ? "direct" : "relayed"),
  });
  const arrivals = [];
  const atA = record(a, noteRoute(a), { counted: true });
  const atB = record(b, { ...noteRoute(b), onMessage: () => arrivals.push(network.now()) }, { counted: true });
  const near = atA.of(a.node.establishLink(b.id, CHAT));
  await network.until(() => near.calls.length > 0);
  const longestGapMs = () => arrivals.reduce((max, at, index) => Math.max(max, at - (arrivals[index - 1] ?? at)), 0);
  const relayInUse = () => relays.find(({ id }) => id === a.node.getLinkProperties(near.id).relays[0]);
  return { cluster, network, relays, a, b, cut, atA, near, far: atB.links()[0], routes, longestGapMs, relayInUse };
}

const PRIVATE = { listen_on: [] };

describe.each([1, 2, 3, 4])("a relayed link, seed %i", (seed) => {
  it("goes direct, back to its relay and direct again under a counted stream", async () => {
    const { network, a, b, cut, near, far, routes, longestGapMs } = await startRelayed({ seed });
    const stream = trickle(network, a.node, near.id);
    const isDirect = () => a.node.getLinkProperties(near.id).direct;
    await network.advance(120_000);
    expect(a.node.getLinkProperties(near.id).whyNotDirect).toContain(`dialling it: tcp://${b.endpoint}: no answer`);
    cut.heal();
    expect(await network.until(isDirect)).toBeLessThan(30_000);
    await network.advance(5000);
    const again = network.cut(a.host, b.host, { oneWay: seed % 2 === 0 });
    await network.advance(20_000);
    again.heal();
    expect(await network.until(isDirect)).toBeLessThan(30_000);
    await network.advance(20_000);
    expect(far.stream).toMatchObject({ count: await stream.stop(), faults: [] });
    expect(routes).toEqual({ a: ["direct", "relayed", "direct"], b: ["direct", "relayed", "direct"] });
    expect(longestGapMs()).toBeLessThan(4000);
  });

  it("does not flap with a direct path that keeps breaking", async () => {
    const { network, a, b, cut, near, far, routes } = await startRelayed({ seed });
    const stream = trickle(network, a.node, near.id, 200);
    cut.heal();
    for (let round = 0; round < 30; round++) {
      await network.advance(1000);
      const again = network.cut(a.host, b.host);
      await network.advance(3000);
      again.heal();
    }
    expect(far.stream).toMatchObject({ count: await stream.stop(), faults: [] });
    expect(routes.a.length).toBeGreaterThan(1);
    expect(routes.a.length).toBeLessThanOrEqual(12);
  });

  it.each([
    ["is killed", {}],
    ["is killed", PRIVATE],
    ["falls silent", {}],
    ["leaves", PRIVATE],
  ])("moves to a second relay when the first %s (ends: %o)", async (how, endConfig) => {
    const { network, a, b, near, far, routes, relayInUse, longestGapMs } = await startRelayed(
      { seed },
      [{}, {}],
      endConfig,
    );
    const stream = trickle(network, a.node, near.id);
    await network.advance(2000);
    const first = relayInUse();
    if (how === "is killed") first.host.crash();
    else if (how === "leaves") void first.node.leave();
    else network.cut(first.host, [a.host, b.host]);
    await network.advance(3 * T);
    expect(relayInUse()).not.toBe(first);
    expect(far.stream).toMatchObject({ count: await stream.stop(), faults: [] });
    expect(routes).toEqual({ a: ["relayed"], b: ["relayed"] });
    expect(longestGapMs()).toBeLessThan(4000);
  });

  it.each([500, T - 100])("carries on when its only relay is back after %i ms", async (downMs) => {
    const { cluster, network, relays, a, near, far } = await startRelayed({ seed }, [{}], seed % 2 ? PRIVATE : {});
    const stream = trickle(network, a.node, near.id);
    await network.advance(2000);
    relays[0].host.crash();
    await network.advance(downMs);
    cluster.start("r0", [], {}, relays[0].host);
    await network.advance(3 * T);
    expect(near.error).toBeUndefined();
    expect(far.stream).toMatchObject({ count: await stream.stop(), faults: [] });
  });

  it("fails when its only relay stays away, and new links work unaided once that is back", async () => {
    const { cluster, network, relays, a, b, near, far } = await startRelayed({ seed }, [{}], seed % 2 ? PRIVATE : {});
    relays[0].host.crash();
    expect(await network.until(() => near.isDown && far.isDown)).toBeLessThanOrEqual(T + 2000);
    expect([near.error.code, far.error.code]).toEqual(["PEER_LOST", "PEER_LOST"]);
    await network.advance(3 * T);
    await cluster.untilOne([cluster.start("r0", [], {}, relays[0].host), a, b], 5000);
    a.node.sendMessage("again", b.id, CHAT);
    await network.run(a.node.flush(b.id, CHAT), 2000);
  });

  it("fails once when its far end is restarted, a new one opens, and the relay keeps nothing of the old run", async () => {
    const { cluster, network, relays, a, b, atA, near } = await startRelayed({ seed }, [{}], PRIVATE);
    const stream = trickle(network, a.node, near.id);
    await network.advance(1000);
    b.host.crash();
    await network.advance(50);
    expect(relays[0].node.inspect().circuits).toEqual([]);
    const heard = record(cluster.start("b", [relays[0]], PRIVATE, b.host));
    expect(await network.until(() => near.isDown)).toBeLessThan(3000);
    await expect(stream.stop()).rejects.toMatchObject({ code: "PEER_LOST" });
    a.node.sendMessage("again", b.id, CHAT);
    await network.advance(3 * T);
    expect(heard.texts()).toEqual(["again"]);
    expect(atA.errors()).toHaveLength(1);
    expect(relays[0].node.inspect()).toMatchObject({ circuits: [{}], paths: [{}, {}] });
  });

  it.each(["sender", "receiver"])("carries on when the address of its %s changes", async (who) => {
    const { network, a, b, cut, near, far, longestGapMs } = await startRelayed({ seed }, [{}], {
      listen_on: ["0.0.0.0:5000"],
    });
    if (seed % 2) cut.heal();
    await network.advance(30_000);
    const stream = trickle(network, a.node, near.id);
    await network.advance(1000);
    (who === "sender" ? a : b).host.setAddresses(["192.0.2.77"]);
    await network.advance(3 * T);
    expect(far.stream).toMatchObject({ count: await stream.stop(), faults: [] });
    expect(longestGapMs()).toBeLessThan(5000);
    const [moved, other] = who === "sender" ? [a, b] : [b, a];
    expect(other.node.getLinkProperties(other === a ? near.id : far.id).direct).toBe(seed % 2 === 1);
    expect(moved.log.map(({ msg }) => msg)).toContain("this host's addresses have changed");
  });
});

describe("a direct path that connects but then swallows what is sent", () => {
  it.each([
    ["every full packet", (size) => size > 1400, 0],
    ["all after 16 KB", (_, total) => total > 16_000, 16],
  ])("(%s) gives way to a relay", async (_, swallows, maxChanges) => {
    let spoilt = "";
    const onStream = ({ duplex, remote }) => {
      if (remote.addr !== spoilt) return;
      const write = duplex.write.bind(duplex);
      let [total, isStuck] = [0, false];
      duplex.write = (chunk, ...rest) => {
        total += chunk.length;
        isStuck ||= swallows(chunk.length, total);
        return isStuck || write(chunk, ...rest);
      };
    };
    const { network, relay } = await startSpovnet(["relay"], { splitBytes: false });
    const b = addMember(network, "b", { via: relay });
    const a = addMember(network, "a", { via: relay, adapt: (environment) => withStreams(environment, { onStream }) });
    spoilt = b.host.address;
    for (const member of [b, a]) await network.run(member.connect());
    const [near, far] = [record(a), record(b, {}, { counted: true })];
    const link = a.node.establishLink(b.id, CHAT);
    const stream = trickle(network, a.node, link, 100, 50_000);
    await network.advance(120_000);
    expect(far.links()[0].stream).toMatchObject({ count: await stream.stop(), faults: [] });
    expect(near.of(link).calls.length - 1).toBeLessThanOrEqual(maxChanges);
  });
});

describe("a relay", () => {
  it("sheds circuits by name when more get busy than its quota can serve, and the others carry on", async () => {
    const { cluster, network, relays } = await startRelayed(
      { seed: 6 },
      [{ relay: { max_bytes_per_second: 50_000 } }],
      PRIVATE,
    );
    const ends = Array.from({ length: 21 }, (_, index) => cluster.start(`p${index}`, relays, PRIVATE));
    await network.advance(2000);
    const heard = ends.map((end) => record(end, {}, { counted: true }));
    const links = ends.slice(1).map(({ node }, index) => [node, node.establishLink(ends[index].id, CHAT)]);
    await network.advance(5000);
    for (const [node, link] of links) void pump(node, link, 1000, 20_000).catch(() => {});
    await network.advance(60_000);
    const failures = links.flatMap(([, link], index) => heard[index + 1].of(link).error ?? []);
    expect(failures.length).toSatisfy((count) => count > 0 && count <= 14);
    for (const { message } of failures) expect(message).toContain('node "r0" is over quota');
  });

  it("carries 100 MB over minutes by default", async () => {
    const { network, a, near, far, routes } = await startRelayed({ seed: 1 }, [{}], PRIVATE);
    const stream = trickle(network, a.node, near.id, 200, 100_000);
    await network.advance(200_100);
    expect(far.stream).toMatchObject({ count: await stream.stop(), faults: [] });
    expect(far.stream.bytes).toBeGreaterThanOrEqual(100e6);
    expect(routes).toEqual({ a: [], b: [] });
  });

  it.each([50_000, 1_000_000])("slows a stream to its quota of %i bytes a second, and never cuts it", async (rate) => {
    const relay = { max_bytes_per_second: rate };
    const { network, a, near, far, relays } = await startRelayed({ seed: 2 }, [{ relay }], PRIVATE);
    const startedAt = network.now();
    await network.run(pump(a.node, near.id, 60, rate));
    expect(far.stream).toMatchObject({ count: 60, faults: [] });
    expect((network.now() - startedAt) / 1000).toSatisfy((seconds) => seconds > 59 && seconds < 66);
    expect(relays[0].node.inspect().circuits).toMatchObject([{ bytes: expect.toSatisfy((all) => all > 60 * rate) }]);
  });

  it.each([
    ["full", { max_circuits: 1 }, 'node "r0" is full (relay.max_circuits is 1)'],
    ["over quota", { max_bytes_per_second: 50_000 }, 'node "r0" is over quota (relay.max_bytes_per_second is 50000)'],
  ])("that is %s refuses by name, and the next one is tried", async (state, relay, refusal) => {
    const { cluster, network, relays, a, b, near, far } = await startRelayed({ seed: 3 }, [{ relay }], PRIVATE);
    const others = ["c", "d", "e"].map((name) => cluster.start(name, relays, PRIVATE));
    const [c, d, e] = others;
    await cluster.untilOne([...relays, a, b, ...others]);
    for (const member of others) record(member, {}, { counted: true });
    if (state === "over quota") {
      const links = [
        [a, near.id],
        [b, far.id],
        [d, d.node.establishLink(e.id, CHAT)],
        [e, e.node.establishLink(d.id, CHAT)],
      ];
      await network.advance(2000);
      for (const [{ node }, link] of links) void pump(node, link, 100, 100_000).catch(() => {});
      await network.advance(2000);
    }
    c.node.sendMessage("no room", b.id, CHAT);
    await expect(network.run(c.node.flush(b.id, CHAT), T + 2000)).rejects.toMatchObject({
      code: "NODE_UNREACHABLE",
      message: expect.stringContaining(refusal),
    });
    expect(c.node.inspect().dialFailures).toContainEqual(
      expect.objectContaining({ code: "RELAY_REFUSED", remote: b.id }),
    );

    const second = cluster.start("r1", relays);
    await network.advance(1000);
    const link = c.node.establishLink(b.id, CHAT);
    c.node.sendMessage("room", link);
    await network.run(c.node.flush(link));
    expect(c.node.getLinkProperties(link).relays).toEqual([second.id]);
    expect(near.error).toBeUndefined();
  });

  it("holds little while 1 GB is offered to a paused reader, and a second link flows", async () => {
    const { network, a, b, near, far, relays } = await startRelayed({ seed: 4 }, [{}], PRIVATE);
    b.node.pauseLink(far.id);
    const offered = pump(a.node, near.id, 1000, 1_000_000);
    await network.advance(3 * T);
    expect(relays[0].node.inspect().circuits[0].bytes).toBeLessThan(400_000);
    expect(a.node.getLinkProperties(near.id).queuedBytes).toBeLessThan(2_000_000);
    const second = a.node.establishLink(b.id, CHAT);
    await network.run(pump(a.node, second, 100, 100_000), 5000);
    expect(a.node.getLinkProperties(second).direct).toBe(false);
    b.node.resumeLink(far.id);
    await network.run(offered, 600_000);
    expect(far.stream).toMatchObject({ count: 1000, bytes: 1e9, faults: [] });
  });

  it("passes back-pressure on from a slow next hop, and takes in no more than it can pass on", async () => {
    const cluster = new Cluster({ seed: 5, splitBytes: false });
    const relay = cluster.start("r", [], {}, cluster.network.addHost({ bytesPerSecond: 500_000 }));
    const [a, b] = ["a", "b"].map((name) => cluster.start(name, [relay], PRIVATE));
    await cluster.untilOne([relay, a, b]);
    const heard = record(b, {}, { counted: true });
    void pump(a.node, a.node.establishLink(b.id, CHAT), 10_000, 10_000).catch(() => {});
    await cluster.network.advance(60_000);
    expect(heard.links()[0].stream.bytes).toBeGreaterThan(25e6);
    expect(a.host.bytesSent - relay.host.bytesSent).toBeLessThan(1e6);
  });
});
