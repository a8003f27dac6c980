// Wherever bootstrapping cuts a list, dead entries at its head must not hide a live one behind them for ever.
import { describe, expect, it } from "vitest";
import { Cluster } from "../../../../tests/support/cluster.ts";

const SRV = "_ariba._tcp.example";
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
/** Nobody answers at these, and as text they come before the address of any simulated host. */
const deadAddresses = (count) => times(count, (index) => `1.0.${index >> 8}.${index & 255}`);

async function withSeed() {
  const cluster = new Cluster({ seed: 1, splitBytes: false });
  const { network } = cluster;
  const seed = cluster.start("seed", []);
  await network.run(seed.connected);
  const start = (config, bootstrapModules = {}) => {
    const node = network.addHost().createNode({ bootstrapModules });
    node.connect({ spovnet_name: "test", listen_on: [], ...config }).catch(() => {});
    return node;
  };
  return { network, seed, start };
}

describe("a member is found behind", () => {
  it.each([12, 30])("%i dead SRV targets of a better priority", async (count) => {
    const { network, seed, start } = await withSeed();
    const dead = deadAddresses(count).map((addr, index) => {
      network.setName(`dead${index}.example`, [addr]);
      return { target: `dead${index}.example`, port: 5000, priority: 10, weight: 1 };
    });
    network.setName("backup.example", [seed.host.address]);
    network.setSrv(SRV, [...dead, { target: "backup.example", port: 5000, priority: 20 }]);
    const node = start({ bootstrap: { srv: [SRV] } });
    await network.advance(count * 1000 + 6000);
    expect(node.getNeighborNodes()).toEqual([seed.id]);
  });

  it("20 dead addresses of an SRV target", async () => {
    const { network, seed, start } = await withSeed();
    network.setName("hubs.example", [...deadAddresses(20), seed.host.address]);
    network.setSrv(SRV, [{ target: "hubs.example", port: 5000 }]);
    const node = start({ bootstrap: { srv: [SRV] } });
    await network.advance(60_000);
    expect(node.getNeighborNodes()).toEqual([seed.id]);
  });

  it.each([
    [100, 3000],
    [300, 20_000],
  ])("%i dead hints of a plug-in, within %i ms", async (count, withinMs) => {
    const { network, seed, start } = await withSeed();
    // A closed port refuses at once, so each round names the whole list anew.
    const dead = times(count, () => network.addHost().address);
    const list = (host) => ({
      seek() {
        for (const addr of [...dead, seed.host.address]) {
          void host.suggest({ endpoints: [{ category: "TCPIP", addr, port: 5000 }] });
        }
      },
    });
    const node = start({}, { list });
    await network.advance(withinMs);
    expect(node.getNeighborNodes()).toEqual([seed.id]);
  });
});

it.each([
  ["direct", { direct: ["many.example:5000"] }],
  ["srv", { srv: ["_ariba._tcp.example"] }],
])("a name in bootstrap.%s with more addresses than a try takes is not dialled for ever", async (_, bootstrap) => {
  const cluster = new Cluster({ seed: 1, splitBytes: false });
  const { network } = cluster;
  const addresses = Array.from({ length: 20 }, (_, index) => `192.0.2.${index + 1}`);
  network.setName("many.example", addresses);
  network.setSrv("_ariba._tcp.example", [{ target: "many.example", port: 5000 }]);
  cluster.start("hub", [], { listen_on: ["0.0.0.0:5000"] }, network.addHost({ addresses }));
  const device = cluster.start("device", [], { listen_on: [], bootstrap });
  await network.advance(120_000);
  const dials = network.dials.length;
  await network.advance(120_000);
  expect([device.events, network.dials.length]).toEqual([["+hub"], dials]);
});
