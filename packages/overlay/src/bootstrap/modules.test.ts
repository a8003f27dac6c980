import { createNode } from "@ariba/node";
import { SimulatedNetwork } from "@ariba/testing";
import { pino } from "pino";
import { describe, expect, it } from "vitest";
import { Cluster } from "../../../../tests/support/cluster.ts";
import { BUILT_IN_OVERLAYS } from "../index.ts";

const hintOf = (host, port = 5000) => ({ endpoints: [{ category: "TCPIP", addr: host.address, port }] });
const naming = (host) => (self) => ({ seek: () => void self.suggest(hintOf(host)) });
const never = () => new Promise(() => {});
const fail = () => {
  throw new Error("boom");
};

function startWith(cluster, bootstrapModules, config = {}) {
  const log = [];
  const host = cluster.network.addHost();
  const logger = pino({ level: "warn" }, { write: (line) => log.push(JSON.parse(line)) });
  const node = host.createNode({ logger, bootstrapModules });
  const connected = node.connect({ spovnet_name: "test", listen_on: [], ...config });
  return { node, host, log, connected };
}

async function withSeed(options = {}) {
  const cluster = new Cluster({ seed: 1, splitBytes: false, ...options });
  const seed = cluster.start("seed", []);
  await cluster.network.run(seed.connected);
  return { cluster, network: cluster.network, seed };
}

describe("a plug-in bootstrap module", () => {
  it.each([...BUILT_IN_OVERLAYS.keys()])("gets its options, and its node into a spovnet on %s", async (overlay) => {
    const { cluster, network, seed } = await withSeed({ overlay });
    const outcomes = [];
    const list = (host) => ({ seek: async () => void outcomes.push(await host.suggest(host.options)) });
    const late = startWith(cluster, { list }, { overlay, plugins: { list: hintOf(seed.host) } });
    await network.run(late.connected, 500);
    expect(late.node.getNeighborNodes()).toEqual([seed.id]);
    const dials = network.dials.length;
    await network.advance(31_000);
    expect(outcomes).toEqual([true, true, true]);
    expect(network.dials).toHaveLength(dials);
  });

  it.each([
    ["its factory", fail],
    ["its factory", () => ({})],
    ["its factory", async () => fail()],
    ["seek", () => ({ seek: fail })],
    ["seek", () => ({ seek: async () => fail() })],
    ["seek", () => ({ seek: never })],
    ["suggest", (host) => ({ seek: () => host.suggest({ endpoints: ["10.0.0.1:5000"] }) })],
    ["suggest", (host) => ({ seek: () => host.suggest(undefined) })],
    ["a timer", (host) => ({ seek: () => void host.clock.after(1, fail) })],
    ["onNeighborsChanged", () => ({ seek() {}, onNeighborsChanged: fail })],
    ["stop", () => ({ seek() {}, stop: fail })],
    ["stop", () => ({ seek() {}, stop: never })],
  ])("that fails in %s is logged once, and harms no other (%#)", async (where, broken) => {
    const { cluster, network, seed } = await withSeed();
    const late = startWith(cluster, { broken, sound: naming(seed.host) });
    await network.run(late.connected, 500);
    expect(late.node.getNeighborNodes()).toEqual([seed.id]);
    await network.advance(80_000);
    await network.run(late.node.leave(), 1000);
    expect(late.log).toMatchObject([
      { module: "broken", msg: `a bootstrap module failed in ${where}`, err: { code: "PLUGIN_FAILED" } },
    ]);
    expect(late.host.pending().timers).toBe(0);
  });

  it("holds connect up for 3 s if it hangs, and for 1.5 s if it names a silent place", async () => {
    const { cluster, network, seed } = await withSeed();
    for (const [module, ms] of [
      [() => ({ seek: never }), 3000],
      [naming({ address: "192.0.2.1" }), 1500],
      [() => ({ seek() {} }), 0],
    ]) {
      const startedAt = network.now();
      await network.run(startWith(cluster, { module }).connected);
      expect(network.now() - startedAt).toBeCloseTo(ms, -1);
    }
    expect(seed.events).toEqual([]);
  });

  it("is waited for while a member that it named is slow to let the node in", async () => {
    const { cluster, network, seed } = await withSeed();
    seed.host.stall(2500);
    const late = startWith(cluster, { module: naming(seed.host) });
    await network.run(late.connected, 3000);
    expect(late.node.getNeighborNodes()).toEqual([seed.id]);
  });

  it("is stopped once when the node leaves during its seek, and is not heeded afterwards", async () => {
    const { cluster, network, seed } = await withSeed();
    const stopped = [];
    const late = startWith(cluster, { module: (host) => ({ seek: never, stop: () => void stopped.push(host) }) });
    const aborted = expect(late.connected).rejects.toMatchObject({ code: "ABORTED" });
    await network.advance(100);
    await network.run(late.node.leave(), 10);
    await aborted;
    expect(stopped).toHaveLength(1);
    expect(await stopped[0].suggest(hintOf(seed.host))).toBe(false);
    expect([network.dials, late.host.pending().timers]).toEqual([[], 0]);
  });

  it("does not fail connect when a stranger refuses, which is logged once", async () => {
    const { cluster, network, seed } = await withSeed();
    const late = startWith(cluster, { module: naming(seed.host) }, { spovnet_name: "other" });
    await network.run(late.connected, 500);
    await network.advance(90_000);
    expect(late.log).toMatchObject([{ module: "module", code: "SPOVNET_MISMATCH" }]);
  });

  it("gets the node in though a configured hint refuses it, and cannot save it if it finds nobody", async () => {
    const { cluster, network, seed } = await withSeed();
    const stranger = cluster.start("stranger", [], { spovnet_name: "other" });
    const config = { bootstrap: { direct: [stranger.endpoint] } };
    await network.run(startWith(cluster, { module: naming(seed.host) }, config).connected);
    const unlucky = startWith(cluster, { module: () => ({ seek() {} }) }, config);
    await expect(network.run(unlucky.connected)).rejects.toMatchObject({ code: "SPOVNET_MISMATCH" });
  });

  it("causes at most 64 dials at once and 20 a second, and one for a place that it names over and over", async () => {
    const { cluster, network } = await withSeed();
    const dialsFor = async (addressOf) => {
      let count = 0;
      const flood = (host) => {
        const more = () => {
          for (let index = 0; index < 100; index++) void host.suggest(hintOf({ address: addressOf(count++) }));
          host.clock.after(100, more);
        };
        more();
        return { seek() {} };
      };
      const { host } = startWith(cluster, { flood });
      await network.advance(3025);
      host.crash();
      return network.dials.filter(({ from }) => from === host).length;
    };
    expect(await dialsFor((count) => `198.18.${count >> 8}.${count & 255}`)).toBe(64 + 60);
    expect(await dialsFor(() => "192.0.2.1")).toBe(1);
  });

  it("sees a far neighbour without its loopback address", async () => {
    const cluster = new Cluster({ seed: 1 });
    const seed = cluster.start("seed", [], { listen_on: ["0.0.0.0:5000"] });
    const hosts = [];
    const spy = (host) => {
      hosts.push(host);
      return naming(seed.host)(host);
    };
    await cluster.network.run(seed.connected);
    await cluster.network.run(startWith(cluster, { spy }).connected);
    expect(seed.node.getEndpoints().map(({ addr }) => addr)).toContain("127.0.0.1");
    expect(hosts[0].neighbors()).toMatchObject([{ node: seed.id, ...hintOf(seed.host) }]);
  });
});

it.each([{ broadcast: true }, { mdns: true }, { srv: ["_a._tcp.example"] }, { cache_file: "members" }])(
  "%j is refused by name where the node has nothing to run it on",
  async (bootstrap) => {
    const network = new SimulatedNetwork({ seed: 1 });
    const node = createNode({ ...network.addHost().environment, discovery: undefined });
    await expect(network.run(node.connect({ spovnet_name: "s", listen_on: [], bootstrap }))).rejects.toMatchObject({
      code: "INVALID_CONFIG",
      message: expect.stringContaining(`bootstrap.${Object.keys(bootstrap)} is on`),
    });
  },
);
