import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { Cluster, T } from "../../../../tests/support/cluster.ts";

const MINUTE = 60_000;

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s, a hub with only a public address", (overlay) => {
  it("never dials the private addresses of members behind NATs, while they are there or afterwards", async () => {
    const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
    const { network } = cluster;
    const config = { listen_on: undefined, bootstrap: { cache_file: "members" } };
    const hub = cluster.start(
      "hub",
      [],
      { ...config, listen_on: ["0.0.0.0:5000"] },
      network.addHost({ addresses: ["198.51.100.1"] }),
    );
    const devices = ["a", "b", "c"].map((name) =>
      cluster.start(name, [hub], { listen_on: undefined }, network.addHost({ nat: network.addNat() })),
    );
    await cluster.untilOne([hub, ...devices]);
    await network.advance(T);
    for (const { host } of devices) {
      network.cut(host, hub.host);
      host.crash();
    }
    await network.advance(3 * MINUTE);
    expect(hub.node.getNeighborNodes()).toEqual([]);
    const inside = devices.map(({ host }) => host.address);
    expect(network.dials.filter(({ from, to }) => from === hub.host && inside.includes(to.addr))).toEqual([]);
    expect(network.dials.some(({ to }) => inside.includes(to.addr))).toBe(true);
  });
});

it("a hub in a container does not dial such addresses from its member cache after a restart", async () => {
  const cluster = new Cluster({ seed: 1, splitBytes: false });
  const { network } = cluster;
  const config = { bootstrap: { cache_file: "members" } };
  const hub = cluster.start("hub", [], config);
  const device = cluster.start("device", [hub], { listen_on: undefined }, network.addHost({ nat: network.addNat() }));
  await network.advance(T);
  expect(hub.events).toEqual(["+device"]);
  await network.run(hub.node.leave());
  device.host.crash();
  const before = network.dials.length;
  cluster.start("hub", [], config, hub.host);
  await network.advance(MINUTE);
  expect(network.dials.slice(before)).toEqual([]);
});

it("redials of a lost member die down, and still find it when it is back", async () => {
  const cluster = new Cluster({ seed: 1 });
  const { network } = cluster;
  const [founder, lost] = await cluster.settle(2);
  const start = network.now();
  lost.host.crash();
  await network.advance(240 * MINUTE);
  const between = (from, to) =>
    network.dials.filter(({ at }) => at - start >= from * MINUTE && at - start < to * MINUTE).length;
  expect(between(2, 3)).toBeGreaterThanOrEqual(4);
  expect(between(180, 240)).toBeLessThanOrEqual(8);
  expect(await cluster.untilOne([founder, cluster.start(lost.name, [], {}, lost.host)], 16 * MINUTE)).toBeGreaterThan(
    0,
  );
});

it("servers in one routed private network still dial each other after a visit from the internet", async () => {
  const cluster = new Cluster({ seed: 1, splitBytes: false });
  const { network } = cluster;
  const servers = [];
  for (let index = 0; index < 4; index++) {
    const host = network.addHost({ addresses: [`172.${20 + index}.0.5`] });
    servers.push(cluster.start(`s${index}`, servers.slice(0, 1), {}, host));
    await network.run(servers[index].connected);
    const visitor = cluster.start(
      `v${index}`,
      [servers[index]],
      { listen_on: [] },
      network.addHost({ addresses: [`203.0.113.${index + 1}`] }),
    );
    await network.run(visitor.connected.then(() => visitor.node.leave()));
  }
  await cluster.untilOne(servers);
  const paths = servers.flatMap(({ node }) => node.inspect().paths);
  expect([paths.length > 6, paths.flatMap(({ relays }) => relays)]).toEqual([true, []]);
});
