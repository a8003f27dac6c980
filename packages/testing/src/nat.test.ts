import { describe, expect, it } from "vitest";
import { CHAT, record } from "../../../tests/support/spovnet.ts";
import { dial, listen, tcp } from "./bare-hosts.fixture.ts";
import { SimulatedNetwork, simulate } from "./index.ts";

const KINDS = ["none", "port-keeping", "random", "udp-blocked"];
/** As in docs/reference/reaching-nodes.md. */
const TABLE = [
  ["tcp", "tcp", "tcp", "tcp"],
  ["tcp", "udp", "relayed", "relayed"],
  ["tcp", "relayed", "relayed", "relayed"],
  ["tcp", "relayed", "relayed", "relayed"],
];

/** How a link between two members on these hosts runs once it has had time to get direct. */
function routeBetween(seed, hostsOf) {
  return simulate({ nodes: ["relay"], seed }, async (simulation) => {
    const [a, b] = hostsOf(simulation);
    const [alice, bob] = [await simulation.join("alice", { host: a }), await simulation.join("bob", { host: b })];
    const heard = record(bob);
    record(alice);
    const link = alice.node.establishLink(bob.id, CHAT);
    await simulation.advance(3000);
    alice.node.sendMessage("hello", link);
    await alice.node.flush(link);
    expect(heard.texts()).toEqual(["hello"]);
    const { direct, underlay } = alice.node.getLinkProperties(link);
    return direct ? underlay : "relayed";
  });
}

describe("two nodes with the default config", () => {
  const cases = KINDS.flatMap((a, row) => KINDS.map((b, column) => [a, b, TABLE[row][column], 4 * row + column]));

  it.each(cases)("behind %s and %s end up %s", async (a, b, expected, seed) => {
    const hostsOf = (network) =>
      [a, b].map((kind) => network.addHost({ nat: kind === "none" ? undefined : network.addNat(kind) }));
    expect(await routeBetween(seed, hostsOf)).toBe(expected);
  });

  it("behind one NAT reach each other directly", async () => {
    const hostsOf = (network) => {
      const nat = network.addNat("random");
      return [network.addHost({ nat }), network.addHost({ nat })];
    };
    expect(await routeBetween(1, hostsOf)).toBe("tcp");
  });

  it("behind firewalls punch through them", async () => {
    expect(await routeBetween(1, (network) => [1, 2].map(() => network.addHost({ firewalled: true })))).toBe("udp");
  });
});

describe("a NAT", () => {
  it("shows its own address to the outside, the host's to the inside, and lets no dial in", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const nat = network.addNat();
    const [a, b, outside] = [network.addHost({ nat }), network.addHost({ nat }), network.addHost()];
    const elsewhere = network.addHost({ nat: network.addNat() });
    const [atB, atOutside] = [await listen(b, tcp("::")), await listen(outside, tcp("::"))];
    const { local } = await network.run(dial(a, tcp(outside.address)));
    await network.run(dial(a, tcp(b.address)));
    await network.advance(10);
    expect([local.addr, atOutside.accepted[0].remote]).toEqual([a.address, tcp(nat.address, local.port)]);
    expect(atB.accepted[0].remote.addr).toBe(a.address);
    for (const from of [outside, elsewhere]) {
      for (const to of [b, nat])
        await expect(network.run(dial(from, tcp(to.address)))).rejects.toThrow("nothing is left");
    }
  });

  it("is refused with the cause if it is of no known kind, another network's, or given IPv6", () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const nat = network.addNat();
    expect(() => network.addNat("cone")).toThrow('"udp-blocked", but got "cone"');
    for (const wrong of ["random", null, new SimulatedNetwork({ seed: 1 }).addNat()]) {
      expect(() => network.addHost({ nat: wrong })).toThrow("this network's addNat");
    }
    expect(() => network.addHost({ nat, addresses: ["fd00::1"] })).toThrow("IPv4");
    expect(() => network.addHost({ addresses: [nat.address] })).toThrow("no other host has");
  });
});
