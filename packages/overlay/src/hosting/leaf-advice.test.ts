import { SimulatedNetwork } from "@ariba/testing";
import { expect, it } from "vitest";
import { T } from "../../../../tests/support/cluster.ts";

/** An overlay whose members only link to their bootstrap node. The advice does not depend on the overlay. */
const star = (host) => ({ join: async (hub) => void host.openLink(hub), findClosest: async () => [host.self()] });

it("a hub says once that `leaf` would suit its members, when 50 of them are private or behind a NAT", async () => {
  const network = new SimulatedNetwork({ seed: 1, splitBytes: false });
  const advice = [];
  const warn = (_, text) => text.includes('"leaf"') && advice.push(text);
  const logger = { debug() {}, info() {}, warn, error() {}, child: () => logger };
  const hub = network.addHost();
  const start = (host, config) =>
    host.createNode({ logger, overlays: { star } }).connect({ spovnet_name: "test", overlay: "star", ...config });
  const join = async (count, listen_on, options = {}) => {
    const config = { listen_on, bootstrap: { direct: [`${hub.address}:5000`] } };
    await network.run(Promise.all(Array.from({ length: count }, () => start(network.addHost(options), config))));
    await network.advance(1.1 * T);
  };
  await network.run(start(hub, { listen_on: ["0.0.0.0:5000"] }));
  await join(49, []);
  await join(2, ["0.0.0.0:5000"]);
  expect(advice).toEqual([]);
  await join(1, ["0.0.0.0:5000"], { nat: network.addNat() });
  await join(1, []);
  expect(advice).toEqual([expect.stringContaining("carries 50 members")]);
});
