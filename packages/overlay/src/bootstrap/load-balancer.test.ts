import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { addMember } from "../../../../tests/support/spovnet.ts";
import { isOneSpovnet } from "../../../../tests/support/views.ts";

const BALANCER = { category: "TCPIP", addr: "192.0.2.100", port: 5000 };

/** Nodes whose only hint is a balancer in front of them all. `choose` picks the one that a dial goes to. */
function behindBalancer(network, size, config, choose) {
  const dials = [];
  const members = Array.from({ length: size }, (_, index) => {
    const wrap = (create) => (host) => {
      const underlay = create(host);
      const dial = underlay.dial.bind(underlay);
      underlay.dial = async (endpoint, signal) => {
        if (endpoint.addr !== BALANCER.addr) return dial(endpoint, signal);
        dials.push(network.now());
        return {
          ...(await dial({ ...endpoint, addr: members[choose(index)].host.address }, signal)),
          remote: endpoint,
        };
      };
      return underlay;
    };
    return addMember(network, `n${index}`, {
      config: { listen_on: ["0.0.0.0:5000"], ...config },
      adapt: (environment) => ({ ...environment, underlays: environment.underlays.map(wrap) }),
    });
  });
  return { members, dials };
}

describe.each([
  ...[...BUILT_IN_OVERLAYS.keys()].map((overlay) => [`on ${overlay}`, { overlay, bootstrap: { direct: [BALANCER] } }]),
  ["that all advertise", { bootstrap: { direct: [BALANCER] }, advertise: [BALANCER] }],
  ["that an SRV record names", { bootstrap: { srv: ["_ariba._tcp.example"] } }],
])("nodes behind a load balancer %s", (_, config) => {
  it.each([1, 2])("that have paired off merge within 90 s (seed %i)", async (seed) => {
    const network = new SimulatedNetwork({ seed, splitBytes: false });
    network.setName("balancer.example", [BALANCER.addr]);
    network.setSrv("_ariba._tcp.example", [{ target: "balancer.example", port: BALANCER.port }]);
    const choose = (index) => (network.now() < 3000 ? index ^ 1 : Math.floor(6 * network.random.fraction()));
    const { members } = behindBalancer(network, 6, config, choose);
    await network.run(Promise.all(members.map(({ connect }) => connect())));
    await network.advance(3000 - network.now());
    expect(members.map(({ node }) => node.getNeighborNodes().length)).toEqual([1, 1, 1, 1, 1, 1]);
    const isOne = () => isOneSpovnet(config.overlay ?? "onehop", members);
    while (network.now() < 90_000 && !isOne()) await network.advance(1000);
    expect(isOne()).toBe(true);
  });
});

it("a balancer behind which there are only fellow members is dialled ever more rarely", async () => {
  const network = new SimulatedNetwork({ seed: 1, splitBytes: false });
  const { members, dials } = behindBalancer(network, 2, { bootstrap: { direct: [BALANCER] } }, (index) => 1 - index);
  await network.run(Promise.all(members.map(({ connect }) => connect())));
  await network.advance(1_200_000);
  const between = (from, to) => dials.filter((at) => at >= from && at < to).length / members.length;
  expect(between(1000, 90_000)).toBeGreaterThanOrEqual(3);
  expect(between(600_000, 1_200_000)).toBeLessThanOrEqual(2);
});
