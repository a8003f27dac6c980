import { describe, expect, it, vi } from "vitest";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";
import { Status } from "./generated/onehop.js";
import { Gossip } from "./gossip.ts";

const PRIVATE = { listen_on: [] };

/** The hubs come first, and then the private members. */
async function star(size, { hubs = 1, seed = 1 } = {}) {
  const cluster = new Cluster({ seed, delayMs: [20, 30], splitBytes: false });
  const members = await cluster.settle(hubs + size, (index) => (index < hubs ? {} : PRIVATE));
  return { cluster, network: cluster.network, members, hub: members[0], phone: members.at(-1) };
}

/** From now on, collects the updates that any node receives. */
function tapUpdates() {
  const { calls } = vi.spyOn(Gossip.prototype, "receive").mock;
  return (status) => calls.flatMap(([, { updates }]) => updates).filter((update) => update.status === status);
}

const runsIn = (updates) => new Set(updates.map(({ run }) => run.join()));
const departures = (members) => members.flatMap(({ events }) => events.filter((event) => event.startsWith("-")));

describe("private members behind a hub", () => {
  it.each([
    [13_000, 1],
    [13_000, 2],
    [30_000, 1],
    [30_000, 2],
  ])("one that was cut off for %i ms from %i hubs accuses nobody", async (outageMs, hubs) => {
    const { cluster, network, members, phone } = await star(16, { hubs });
    const rest = without(members, phone);
    const updates = tapUpdates();
    const cut = network.cut(phone.host, hostsOf(rest));
    await network.advance(outageMs);
    cut.heal();
    await network.advance(3 * T);
    await cluster.untilOne(members, 0);
    expect(runsIn(updates(Status.SUSPECT)).size).toBe(1);
    expect(updates(Status.ALIVE).length).toBeLessThanOrEqual(4 * hubs * members.length);
    const isBrief = outageMs < 1.5 * T;
    for (const { events } of rest) expect(events).toEqual(isBrief ? [] : [`-${phone.name}`, `+${phone.name}`]);
    expect(departures([phone])).toHaveLength(isBrief ? 0 : rest.length);
    expect(phone.node.inspect().connections).toHaveLength(hubs);
  });

  it("a hub that was cut off for 13 s accuses nobody", async () => {
    const { network, members, hub } = await star(16);
    const updates = tapUpdates();
    const cut = network.cut(hub.host, hostsOf(members.slice(1)));
    await network.advance(13_000);
    cut.heal();
    await network.advance(3 * T);
    expect(updates(Status.SUSPECT).length).toBe(0);
    expect(members.flatMap(({ events }) => events)).toEqual([]);
  });

  it.each([
    ["at once", () => 0],
    ["a few at a time", (index) => index * 700],
    ["in waves, with two stragglers", (index) => (index < 9 ? 0 : index < 18 ? 15_000 : 28_000)],
  ])("report only the hub when it restarts and they come back %s", async (_, delayOf) => {
    const { cluster, network, members, hub } = await star(20);
    const rest = members.slice(1);
    const updates = tapUpdates();
    hub.host.crash();
    for (const [index, { host }] of rest.entries()) host.stall(1000 + delayOf(index));
    await network.advance(1000);
    const successor = cluster.start("n0", [], {}, hub.host);
    await network.advance(4 * T);
    await cluster.untilOne([successor, ...rest], 0);
    for (const { events } of rest) expect(events).toEqual(["-n0", "+n0"]);
    expect(updates(Status.SUSPECT).length).toBe(0);
  });

  it("report only the hub when it restarts and is too busy to answer for 3 T", async () => {
    const { cluster, network, members, hub } = await star(8);
    const rest = members.slice(1);
    hub.host.crash();
    await network.advance(1000);
    const successor = cluster.start("n0", [], {}, hub.host);
    await network.run(successor.connected);
    hub.host.stall(3 * T);
    await network.advance(2 * T - 1000);
    for (const { events } of rest) expect(events).toEqual(["-n0"]);
    await network.advance(4 * T);
    await cluster.untilOne([successor, ...rest], 0);
    for (const { events } of rest) expect(events).toEqual(["-n0", "+n0"]);
  });

  it("drop a member that died while the hub restarted, within 2 T", async () => {
    const { cluster, network, members, hub, phone } = await star(8);
    const rest = without(members, hub, phone);
    hub.host.crash();
    phone.host.crash();
    await network.advance(1000);
    const successor = cluster.start("n0", [], {}, hub.host);
    expect(await cluster.untilOne([successor, ...rest])).toBeLessThan(2 * T - 1000);
    for (const { events } of rest) expect(events).toEqual(["-n0", "+n0", `-${phone.name}`]);
  });

  it.each(["crashes", "leaves", "freezes"])("are each alone within 2 T when the hub %s for good", async (how) => {
    const { network, members, hub } = await star(5);
    if (how === "crashes") hub.host.crash();
    else if (how === "freezes") hub.host.stall(10 * T);
    else void hub.node.leave();
    await network.advance(2 * T);
    for (const { node } of members.slice(1)) expect(node.getNeighborNodes()).toEqual([]);
  });

  it("one that slept does not bring back a member that left long ago", async () => {
    const { cluster, network, members, phone } = await star(5);
    const rest = without(members, phone, members[1]);
    phone.host.stall(15 * T);
    await network.advance(2 * T);
    await network.run(members[1].node.leave());
    await network.advance(16 * T);
    await cluster.untilOne([...rest, phone], 0);
    for (const { events } of rest) expect(events).toEqual(["-n5", "-n1", "+n5"]);
  });

  it("sign nothing when a quarter of them vanish together", async () => {
    const { cluster, network, members } = await star(16);
    const updates = tapUpdates();
    network.cut(hostsOf(members.slice(13)), hostsOf(members.slice(0, 13)));
    expect(await cluster.untilOne(members.slice(0, 13))).toBeLessThan(2 * T);
    expect(updates(Status.ALIVE).length).toBe(0);
  });

  it("each hear only of their own suspicion when one accuses everybody, as the first release does", async () => {
    const received = vi.spyOn(Gossip.prototype, "receive");
    const { cluster, network, members, hub } = await star(12);
    const records = received.mock.calls.flatMap(([, message]) => message.updates).filter((u) => u.sequence === 2);
    const accusations = [...new Map(records.map((u) => [u.run.join(), { ...u, status: Status.SUSPECT }])).values()];
    expect(accusations).toHaveLength(12);
    const summaries = vi.spyOn(Gossip.prototype, "sendSummary");
    await cluster.untilOne([...members, cluster.start("accuser", [hub], PRIVATE)]);
    const [toHub] = summaries.mock.calls.find(([{ contact }]) => contact.name === "n0");
    received.mockClear();
    toHub.send({ updates: accusations });
    await network.advance(2 * T);
    const fromHub = received.mock.calls.filter(([{ contact }]) => contact.name === "n0").flatMap(([, m]) => m.updates);
    expect(fromHub.filter(({ status }) => status === Status.SUSPECT)).toHaveLength(12);
    expect(runsIn(fromHub.filter(({ sequence }) => sequence === 3)).size).toBe(12);
    expect(departures(members)).toEqual([]);
  });

  it("cost the hub about one record for each entry of the tables that their joins fill", async () => {
    const size = 100;
    const cluster = new Cluster({ seed: 1, delayMs: [20, 30], splitBytes: false });
    const members = [cluster.start("hub", [])];
    await cluster.network.run(members[0].connected);
    const updates = tapUpdates();
    while (members.length <= size) {
      members.push(cluster.start(`c${members.length}`, [members[0]], PRIVATE));
      await cluster.network.advance(40);
    }
    await cluster.network.advance(3000);
    await cluster.untilOne(members, 0);
    expect(updates(Status.ALIVE).length / size ** 2).toBeLessThan(1.3);
    expect(members[0].host.bytesSent / size ** 2).toBeLessThan(280);
  });
});
