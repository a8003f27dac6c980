import { BUILT_IN_OVERLAYS, broadcastModule, mdnsModule, srvModule } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { Cluster, hostsOf } from "../../../tests/support/cluster.ts";
import { bootstrapModuleCompliance } from "./compliance/bootstrap.ts";
import { SimulatedNetwork } from "./network.ts";

const OVERLAYS = [...BUILT_IN_OVERLAYS.keys()];
const LAN_MODULES = { broadcast: broadcastModule, mdns: mdnsModule };
const CHANNELS = { broadcast: { port: 5634 }, mdns: { port: 5353, group: "224.0.0.251" } };
const PERIODS_MS = { broadcast: 2000, mdns: 10_000 };
const clusterOf = (overlay = "onehop") => new Cluster({ seed: 1, splitBytes: false, overlay });
const warningsOf = ({ log }) => log.filter(({ level, msg }) => level >= 40 && !msg.includes("is open"));

describe.each(Object.keys(LAN_MODULES))("%s in the simulator", (module) => {
  const ON = { bootstrap: { [module]: true } };
  const startMany = (cluster, prefix, count, config = {}) =>
    Array.from({ length: count }, (_, index) => cluster.start(`${prefix}${index}`, [], { ...ON, ...config }));

  /** A bystander on the LAN, who notes every packet and can send its own. */
  async function listen(network) {
    const host = network.addHost();
    const packets = [];
    const note = (bytes, { addr }) => packets.push({ bytes, addr });
    const socket = await host.environment.discovery.openLan({ addr: host.address }, CHANNELS[module], note);
    return { host, packets, socket };
  }

  const checks = bootstrapModuleCompliance(() => {
    const network = new SimulatedNetwork({ seed: 1 });
    const { discovery, hashes } = network.addHost().environment;
    return { network, create: LAN_MODULES[module]({ network: discovery, hashes, listenOn: [] }) };
  });
  it.each(checks)("$name", ({ run }) => run());

  it("founds within 1.6 s, lets a newcomer come back joined, and leaves nothing behind", async () => {
    const cluster = clusterOf();
    const { network } = cluster;
    const [first] = startMany(cluster, "first", 1);
    const [stranger] = startMany(cluster, "stranger", 1, { spovnet_name: "other" });
    await network.run(Promise.all([first.connected, stranger.connected]), 1600);
    const [hidden] = startMany(cluster, "hidden", 1, { listen_on: [] });
    await network.run(hidden.connected, 1600);
    expect(hidden.node.getNeighborNodes()).toEqual([first.id]);
    expect(network.dials.map(({ from }) => from)).toEqual([hidden.host]);
    await network.run(Promise.all([first, stranger, hidden].map(({ node }) => node.leave())));
    await network.advance(100);
    for (const { host } of [first, stranger, hidden]) expect(host.pending().timers).toBe(0);
  });

  it.each(OVERLAYS)("merges two halves that never met on %s, and then goes quiet", async (overlay) => {
    const cluster = clusterOf(overlay);
    const { network } = cluster;
    const [left, right] = [startMany(cluster, "l", 5), startMany(cluster, "r", 5)];
    const cut = network.cut(hostsOf(left), hostsOf(right));
    await cluster.untilOne(left);
    await cluster.untilOne(right);
    await network.advance(5000);
    cut.heal();
    expect(await cluster.untilOne([...left, ...right])).toBeLessThan(module === "broadcast" ? 10_000 : 20_000);

    await network.advance(10_000);
    const joins = () =>
      [...left, ...right].flatMap(({ log }) => log.filter(({ msg }) => msg.startsWith("joined"))).length;
    const [before, { packets }] = [joins(), await listen(network)];
    await network.advance(40_000);
    expect(joins()).toBe(before);
    // One question and one answer in each period, which jitter shortens by up to a quarter.
    expect(packets.length).toBeLessThanOrEqual(2.5 * Math.ceil(40_000 / (0.75 * PERIODS_MS[module])));
  });

  it.each(OVERLAYS)("finds peers once on %s when two addresses appear after a start on loopback", async (overlay) => {
    const cluster = clusterOf(overlay);
    const { network } = cluster;
    const config = { ...ON, listen_on: ["[::]:5000"] };
    const members = ["a", "b"].map((name) => cluster.start(name, [], config, network.addHost({ addresses: [] })));
    await network.advance(70_000);
    for (const [index, { host }] of members.entries()) host.setAddresses([`10.9.0.${index + 1}`, `fd00::${index + 1}`]);
    expect(await cluster.untilOne(members)).toBeLessThan(3000);
    await network.advance(40_000);
    expect(members.map(({ events }) => events)).toEqual([["+b"], ["+a"]]);
  });

  it("lets a private node in within 3 s though most members are firewalled", async () => {
    const cluster = clusterOf();
    const { network } = cluster;
    const walled = Array.from({ length: 6 }, (_, index) =>
      cluster.start(`w${index}`, [], ON, network.addHost({ firewalled: true })),
    );
    const crowd = [...walled, ...startMany(cluster, "n", 1)];
    await cluster.untilOne(crowd);
    await network.advance(4 * PERIODS_MS[module]);
    const [hidden] = startMany(cluster, "hidden", 1, { listen_on: [] });
    expect(await network.until(() => hidden.node.getNeighborNodes().length > 0)).toBeLessThan(3000);
  });

  it("lets a private node come back joined though the speaker has just crashed", async () => {
    const cluster = clusterOf();
    const { network } = cluster;
    const members = startMany(cluster, "n", 4);
    await network.advance(4 * PERIODS_MS[module]);
    const { packets } = await listen(network);
    await network.until(() => packets.length === 2);
    await network.advance(10);
    members.find(({ host }) => host.address === packets[1].addr).host.crash();
    const [hidden] = startMany(cluster, "hidden", 1, { listen_on: [] });
    await network.run(hidden.connected, 3000);
    expect(hidden.node.getNeighborNodes()).not.toEqual([]);
  });

  it("warns once of a node with another secret, and keeps the rest together", async () => {
    const cluster = clusterOf();
    const ours = startMany(cluster, "ours", 2, { secret: "the one of sixteen bytes" });
    const theirs = startMany(cluster, "theirs", 2, { secret: "another of sixteen bytes" });
    await cluster.network.run(Promise.all([...ours, ...theirs].map(({ connected }) => connected)), 3000);
    await cluster.network.advance(130_000);
    expect([await cluster.untilOne(ours), await cluster.untilOne(theirs)]).toEqual([0, 0]);
    const warned = [...ours, ...theirs].flatMap((member) =>
      warningsOf(member).map(({ code, endpoint }) => `${member.name} ${endpoint} ${code}`),
    );
    expect(warned).toEqual([...new Set(warned)]);
    expect(warned).toContainEqual(expect.stringContaining("NOT_AUTHORIZED"));
  });

  it("tells the LAN no name, id or secret, dials only a packet's source, and answers a flood slowly", async () => {
    const cluster = clusterOf();
    const { network } = cluster;
    const bystander = await listen(network);
    const secret = "sixteen bytes or more";
    const [member] = startMany(cluster, "alice", 1, { secret, spovnet_name: "orchard" });
    await network.run(member.connected);
    const [question, answer] = bystander.packets.map(({ bytes }) => bytes);
    const heard = Buffer.concat(bystander.packets.map(({ bytes }) => bytes));
    for (const text of ["alice", "orchard", secret, member.id, member.node.getSpoVNetId()]) {
      expect(`${heard.toString("latin1")} ${heard.toString("hex")}`).not.toContain(text);
    }

    bystander.packets.length = 0;
    for (let count = 0; count < 100; count++) {
      bystander.socket.send(question);
      await network.advance(20);
    }
    const answers = bystander.packets.filter(
      ({ addr, bytes }) => addr === member.host.address && bytes.length === answer.length,
    );
    expect(answers.length).toBeGreaterThan(0);
    expect(answers.length).toBeLessThanOrEqual(module === "broadcast" ? 8 : 2);

    member.host.crash();
    const [other] = startMany(cluster, "bob", 1, { secret, spovnet_name: "orchard" });
    await network.advance(100);
    bystander.socket.send(answer);
    await network.run(other.connected);
    expect(network.dials.map(({ to }) => to.addr)).toEqual([bystander.host.address]);
  });

  it("does not reach across a NAT", async () => {
    const cluster = clusterOf();
    const nat = cluster.network.addNat();
    const inside = ["a", "b"].map((name) => cluster.start(name, [], ON, cluster.network.addHost({ nat })));
    const [outside] = startMany(cluster, "outside", 1);
    await cluster.network.advance(20_000);
    expect([await cluster.untilOne(inside), outside.events]).toEqual([0, []]);
  });
});

describe("SRV in the simulator", () => {
  const NAME = "_ariba._tcp.example";
  const ON = { listen_on: [], bootstrap: { srv: [NAME] } };

  const checks = bootstrapModuleCompliance(({ addr, port }) => {
    const network = new SimulatedNetwork({ seed: 1 });
    network.setName("seed.example", [addr]);
    network.setSrv(NAME, [{ target: "seed.example", port }]);
    return { network, create: srvModule(network.addHost().environment.discovery, [NAME]) };
  });
  it.each(checks)("$name", ({ run }) => run());

  it.each(OVERLAYS)("says once that a name is unknown, and later joins past a silent target on %s", async (overlay) => {
    const cluster = clusterOf(overlay);
    const { network } = cluster;
    const [seed, spare, late] = [cluster.start("seed", []), cluster.start("spare", []), cluster.start("late", [], ON)];
    await network.run(late.connected, 100);
    await network.advance(20_000);
    expect(warningsOf(late)).toMatchObject([{ srv: NAME, reason: "no such SRV record" }]);

    const addresses = ["192.0.2.1", seed.host.address, spare.host.address];
    for (const [index, address] of addresses.entries()) network.setName(`t${index}.example`, [address]);
    network.setSrv(
      NAME,
      [2, 0, 1].map((priority) => ({ target: `t${priority}.example`, port: 5000, priority })),
    );
    expect(await cluster.untilOne([seed, late])).toBeLessThan(3500);
    await network.advance(40_000);
    expect(spare.events).toEqual([]);
  });

  it("refuses records that DNS could not hold", () => {
    const network = new SimulatedNetwork({ seed: 1 });
    expect(() => network.setSrv(NAME, [{ target: "10.0.0.1", port: 1 }])).toThrow("must be a host name");
    expect(() => network.setSrv(NAME, [{ target: "h", port: 65536 }])).toThrow("port must be from 0 to 65535");
    expect(() => network.setSrv(NAME, [{ target: "h", port: 1, prio: 1 }])).toThrow('no option "prio"');
  });
});

describe("the member cache in the simulator", () => {
  const cached = (direct = []) => ({ bootstrap: { direct, cache_file: "members.json" } });

  it.each(OVERLAYS)("brings a spovnet on %s back when all have crashed and start in two groups", async (overlay) => {
    const cluster = clusterOf(overlay);
    const { network } = cluster;
    const seed = cluster.start("seed", []);
    const before = [0, 1, 2, 3].map((index) => cluster.start(`n${index}`, [], cached([seed.endpoint])));
    await cluster.untilOne([seed, ...before]);
    await network.advance(5000);
    for (const { host } of [seed, ...before]) host.crash();
    const cut = network.cut(hostsOf(before.slice(0, 2)), hostsOf(before.slice(2)));
    const after = before.map(({ name, host }) => cluster.start(name, [], cached(), host));
    await network.run(Promise.all(after.map(({ connected }) => connected)), 2600);
    await network.advance(20_000);
    cut.heal();
    expect(await cluster.untilOne(after)).toBeLessThan(20_000);
  });

  it("follows a neighbour to its new address", async () => {
    const cluster = clusterOf();
    const { network } = cluster;
    const seed = cluster.start("seed", [], { listen_on: ["0.0.0.0:5000"] });
    const first = cluster.start("n", [], cached([seed.endpoint]));
    await cluster.untilOne([seed, first]);
    seed.host.setAddresses(["10.9.0.1"]);
    await network.advance(8000);
    await network.run(first.node.leave());
    const again = cluster.start("n", [], cached(), first.host);
    await network.run(again.connected);
    expect(again.node.getNeighborNodes()).toEqual([seed.id]);
  });

  it("does not let a member's host name lead to this host", async () => {
    const cluster = clusterOf();
    const { network } = cluster;
    const seed = cluster.start("seed", [], { advertise: ["localhost:22"] });
    const first = cluster.start("n", [], cached([seed.endpoint]));
    await cluster.untilOne([seed, first]);
    await network.run(Promise.all([first.node.leave(), seed.node.leave()]));
    const dialled = network.dials.length;
    await network.run(cluster.start("n", [], cached(), first.host).connected);
    expect(network.dials.slice(dialled).map(({ to }) => to.addr)).toEqual([seed.host.address]);
  });
});
