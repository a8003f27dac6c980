import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { Ports } from "ariba/ports";
import { describe, expect, it } from "vitest";
import { Cluster } from "../../../../tests/support/cluster.ts";
import { CHAT, OTHER, record, startSpovnet, T } from "../../../../tests/support/spovnet.ts";

describe.each([
  ["TCP", 75, {}],
  ["TCP", 130, {}],
  ["UDP", 75, { hub: { listen_on: ["udp://0.0.0.0:5000"] } }],
  ["a relay", 37, {}],
])("a quiet link over %s, with %i ms a hop and TCP's back-off", (kind, delayMs, configs) => {
  const isRelayed = kind === "a relay";
  /** The phases put the start of the outage anywhere between two keep-alives. */
  const phases = Array.from({ length: 12 }, (_, index) => index * 150);

  async function start() {
    const spovnet = await startSpovnet(["hub", "alice", ...(isRelayed ? ["bob"] : [])], {
      delayMs,
      backOff: true,
      splitBytes: false,
      configs: { alice: { listen_on: [] }, bob: { listen_on: [] }, ...configs },
    });
    const { network, hub, alice, bob = hub } = spovnet;
    const [atAlice, atBob] = [record(alice), record(bob)];
    const near = atAlice.of(alice.node.establishLink(bob.id, CHAT));
    await network.advance(T + 1000);
    expect(alice.node.getLinkProperties(near.id).direct).toBe(!isRelayed);
    return { ...spovnet, near, far: atBob.links()[0] };
  }

  it.each([
    ["idle", false],
    ["with a message waiting", true],
  ])("survives an outage of just under T, %s", async (_, sends) => {
    const { network, hub, alice, near, far } = await start();
    for (const phase of phases) {
      await network.advance(T + phase);
      const cut = network.cut(alice.host, hub.host);
      await network.advance(T / 2);
      if (sends) alice.node.sendMessage("hello", near.id);
      await network.advance(T / 2 - 10);
      cut.heal();
      await network.advance(5000);
      expect([phase, near.error, far.error]).toEqual([phase, undefined, undefined]);
    }
    expect(far.messages).toHaveLength(sends ? phases.length : 0);
  });

  it("fails at both ends within T + 2 s of a longer one", async () => {
    for (const phase of phases) {
      const { network, hub, alice, near, far } = await start();
      await network.advance(phase);
      network.cut(alice.host, hub.host, { oneWay: phase % 300 === 0 });
      await network.until(() => near.isDown && far.isDown, T + 2000);
      expect([near.error.code, far.error.code]).toEqual(["PEER_LOST", "PEER_LOST"]);
    }
  });
});

it("a hub that was slow to answer the handshake is not taken for a slow line", async () => {
  const cluster = new Cluster({ seed: 1 });
  const [hub] = await cluster.settle(1);
  hub.host.stall(3000);
  const { node } = cluster.start("device", [hub], { listen_on: [] });
  await cluster.network.advance(T);
  const nobody = node.generateNodeId("nobody");
  node.sendMessage("hello", nobody, CHAT);
  await expect(cluster.network.run(node.flush(nobody, CHAT), 2200)).rejects.toMatchObject({ code: "NODE_UNREACHABLE" });
});

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s, where a round trip takes 2 s", (overlay) => {
  const problems = ({ log }) => log.filter(({ level, msg }) => level >= 40 && !msg.includes("is open"));

  it.each([
    ["listen", {}],
    ["listen on UDP alone", { listen_on: ["udp://0.0.0.0:5000"] }],
    ["are private", { listen_on: [] }],
  ])("members that %s join within connect, and all that they do works", async (_, config) => {
    const cluster = new Cluster({ seed: 1, overlay, delayMs: 1000, splitBytes: false });
    const { network } = cluster;
    const hub = cluster.start("hub", []);
    const members = [hub];
    for (const name of ["alice", "bob"]) {
      members.push(cluster.start(name, [hub], config));
      await network.run(members.at(-1).connected);
      expect(members.at(-1).node.getNeighborNodes()).toContain(hub.id);
    }
    const [, alice, bob] = members;
    if (overlay !== "onehop") await cluster.untilOne(members);
    const heard = record(bob);
    const link = alice.node.establishLink(bob.id, CHAT);
    alice.node.sendMessage("hello", link);
    await network.run(alice.node.flush(link));

    await network.run(alice.node.dht.put("colour", "red"));
    expect(await network.run(bob.node.dht.get("colour"))).toHaveLength(1);

    alice.node.sendBroadcastMessage("to all", CHAT, { scope: "spovnet" });
    await network.until(() => heard.texts().includes("to all"));

    bob.node.acceptStreams(OTHER, (stream) => stream.pipe(stream));
    const stream = alice.node.openStream(bob.id, OTHER).end("echo");
    expect(String(Buffer.concat(await network.run(stream.toArray())))).toBe("echo");

    const [here, there] = [new Ports(alice.node), new Ports(bob.node)];
    there.register(there.port({ ask: (value, reply) => there.send(reply, 2 * value) }), "twice");
    const port = await network.run(here.lookup(bob.id, "twice"));
    expect(await network.run(here.call(port, ["ask", 21]))).toEqual([42]);

    await network.advance(6 * T);
    expect(members.flatMap(problems)).toEqual([]);
    alice.node.sendMessage("last", link);
    await network.run(alice.node.leave());
    await network.advance(T);
    expect([heard.texts().toSorted(), heard.errors()]).toEqual([["hello", "last", "to all"], []]);
    expect([hub, bob].map(({ events }) => events.filter((event) => event.startsWith("-")))).toEqual([
      ["-alice"],
      ["-alice"],
    ]);
  });
});
