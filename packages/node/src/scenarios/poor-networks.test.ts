import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { Cluster } from "../../../../tests/support/cluster.ts";
import { CHAT, record, startLinked } from "../../../../tests/support/spovnet.ts";

describe("on a clean wire of 20 Mbit/s", () => {
  it("one link fills it", async () => {
    const host = () => ({ bytesPerSecond: 2_500_000 });
    const { network, alice, near, far } = await startLinked({ delayMs: 20, splitBytes: false, host, counted: true });
    const until = network.now() + 10_000;
    const keepFull = async () => {
      for (let sent = 0; network.now() < until; ) {
        if (!alice.node.sendMessage(numbered(sent++, 50_000), near.id)) await alice.node.drain(near.id);
      }
    };
    await network.run(keepFull());
    expect(far.stream.bytes).toBeGreaterThan(0.95 * 25_000_000);
  });
});

describe("on a poor network", () => {
  it.each([
    ["direct", 1, {}],
    ["direct", 2, {}],
    ["relayed", 1, { listen_on: [] }],
  ])(
    "a %s link (seed %i) stays full for 10 minutes at 300 ms, 2 in 100 packets lost and 2 Mbit/s",
    async (kind, seed, config) => {
      const delayMs = kind === "direct" ? 150 : 75;
      const cluster = new Cluster({ seed, delayMs, loss: kind === "direct" ? 0.02 : 0.01, splitBytes: false });
      const { network } = cluster;
      const slowHost = () => network.addHost({ bytesPerSecond: 250_000 });
      const third = cluster.start("third", [], {}, slowHost());
      const [a, b] = ["a", "b"].map((name) => cluster.start(name, [third], config, slowHost()));
      await cluster.untilOne([third, a, b]);
      const [near, far] = [record(a), record(b, {}, { counted: true })];
      const link = a.node.establishLink(b.id, CHAT);
      const until = network.now() + 600_000;
      let sent = 0;
      const keepFull = async () => {
        while (network.now() < until) if (!a.node.sendMessage(numbered(sent++, 20_000), link)) await a.node.drain(link);
        await a.node.flush(link);
      };
      await network.run(keepFull(), 700_000);
      expect(a.node.getLinkProperties(link).direct).toBe(kind === "direct");
      expect(far.links()[0].stream).toMatchObject({ count: sent, faults: [] });
      expect(sent * 20_000).toBeGreaterThan(0.4 * 600 * 250_000);
      expect([...near.errors(), ...far.errors()]).toEqual([]);
      expect([a, b, third].map(({ events }) => events.length)).toEqual([2, 2, 2]);
    },
  );

  it.each(["bootstrap.direct", "advertise"])(
    "a name in %s with a dead IPv6 address and a working IPv4 address at 400 ms connects",
    async (key) => {
      const cluster = new Cluster({ seed: 3, delayMs: 200 });
      const { network } = cluster;
      network.setName("far.example", ["2001:db8::dead", "192.0.2.1"]);
      const dualStack = network.addHost({ addresses: ["2001:db8::2", "192.0.2.2"] });
      const third = cluster.start("third", [], { relay: { enabled: false } });
      const far = cluster.start(
        "far",
        [third],
        { advertise: ["far.example:5000"] },
        network.addHost({ addresses: ["192.0.2.1"] }),
      );
      await cluster.untilOne([third, far]);
      const heard = record(far);
      const near = cluster.start(
        "near",
        [key === "advertise" ? third : "far.example:5000"],
        { listen_on: [] },
        dualStack,
      );
      await network.run(near.connected);
      near.node.sendMessage("hello", far.id, CHAT);
      await network.run(near.node.flush(far.id, CHAT), 4000);
      expect(heard.texts()).toEqual(["hello"]);
      expect(network.dials.map(({ to }) => to.addr)).toContain("2001:db8::dead");
    },
  );
});
