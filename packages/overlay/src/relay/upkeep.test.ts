// What the overlay's own circuits cost private members and their hub.
import { Transport } from "@ariba/transport";
import { afterEach, describe, expect, it, vi } from "vitest";
import { Cluster, T } from "../../../../tests/support/cluster.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";
import { Extend, RouteMessage } from "./generated/relay.js";
import { RouteLinks } from "./route-search.ts";

afterEach(() => vi.restoreAllMocks());

async function startHub(size, { overlay = "kademlia", hubConfig = {}, ...options } = {}) {
  const cluster = new Cluster({ seed: 1, splitBytes: false, overlay, ...options });
  const { network } = cluster;
  const hub = cluster.start("hub", [], hubConfig);
  await network.run(hub.connected);
  const members = [];
  while (members.length < size) {
    members.push(cluster.start(`n${members.length}`, [hub], { listen_on: [] }));
    await network.run(members.at(-1).connected);
  }
  await network.advance(30_000);
  return { cluster, network, hub, members };
}

const connectedTo = (members, { id }) =>
  members.filter(({ node }) => node.inspect().connections.some(({ remote }) => remote === id));

describe("idle private members behind one hub", () => {
  it.each(["kademlia", "chord"])("send each other little through it on %s", async (overlay) => {
    const { network, hub, members } = await startHub(12, { overlay });
    const relayed = () => hub.node.inspect().circuits.reduce((sum, { bytes }) => sum + bytes, 0);
    const before = relayed();
    await network.advance(180_000);
    expect(hub.node.inspect().circuits.length).toBeGreaterThan(2 * members.length);
    // Bytes a second for each member.
    expect((relayed() - before) / 180 / members.length).toBeLessThan(100);
  });

  it.each([
    ["freezes", ({ host }) => host.stall(3 * T)],
    ["crashes", ({ host }) => host.crash()],
  ])("give up one that %s within T + 2 s", async (_, fail) => {
    const { network, members } = await startHub(6);
    const [lost, ...others] = members;
    expect(connectedTo(others, lost).length).toBeGreaterThan(2);
    fail(lost);
    await network.advance(T + 2000);
    expect(connectedTo(others, lost).map(({ name }) => name)).toEqual([]);
  });

  it("do so too if they send it something before the hub has noticed", async () => {
    const { network, members } = await startHub(3);
    const [lost, ...others] = members;
    expect(connectedTo(others, lost)).toHaveLength(2);
    lost.host.stall(3 * T);
    await network.advance(1950);
    for (const { node } of others) node.establishLink(lost.id, CHAT);
    await network.advance(T + 50);
    expect(connectedTo(others, lost).map(({ name }) => name)).toEqual([]);
  });

  it("all reserve at a second hub soon after it has joined", async () => {
    const { cluster, network, hub, members } = await startHub(16);
    const second = cluster.start("second", [hub]);
    await network.advance(45_000);
    expect(connectedTo(members, second)).toHaveLength(members.length);
  });

  it("give each other up within T + 2 s when the hub freezes", async () => {
    const { network, hub, members } = await startHub(6);
    hub.host.stall(3 * T);
    await network.advance(T + 2000);
    expect(members.flatMap(({ node }) => node.inspect().connections)).toEqual([]);
  });

  it.each([
    ["one of them", [1, 5]],
    ["one of them", [35, 40]],
    ["the hub", [1, 5]],
  ])("lose nobody when %s is cut off for just under T (delay %j)", async (who, delayMs) => {
    const start = vi.spyOn(Transport.prototype, "start");
    const { network, hub, members } = await startHub(6, { delayMs });
    const ends = start.mock.contexts.map(({ partings }) => vi.spyOn(partings, "onConnectionEnd"));
    for (let round = 0; round < 4; round++) {
      const cut = network.cut(
        hub.host,
        (who === "the hub" ? members : [members[round]]).map(({ host }) => host),
      );
      await network.advance(T - 200);
      cut.heal();
      await network.advance(2 * T + 370);
    }
    const failures = ends.map(({ mock }) => mock.calls.filter(([, { kind }]) => kind === "failed").length);
    expect(failures).toEqual(Array(7).fill(0));
    expect(hub.node.inspect().circuits.length).toBeGreaterThan(members.length);
  });
});

describe("a hub that is full of the overlay's circuits", () => {
  const hubConfig = { relay: { max_circuits: 6 } };

  async function linkPairs({ network, members }) {
    const heard = members.map((member) => record(member));
    for (const [index, { node }] of members.slice(0, 5).entries()) {
      node.sendMessage("hello", node.establishLink(members[index + 5].id, CHAT));
    }
    await network.advance(3 * T);
    return { texts: heard.flatMap(({ texts }) => texts()), errors: heard.flatMap(({ errors }) => errors()) };
  }

  it("closes some for the links of applications, and keeps to its limit", async () => {
    const spovnet = await startHub(10, { hubConfig });
    expect(spovnet.hub.node.inspect().circuits).toHaveLength(6);
    expect(await linkPairs(spovnet)).toEqual({ texts: Array(5).fill("hello"), errors: [] });
    expect(spovnet.hub.node.inspect().circuits.length).toBeLessThanOrEqual(6);
  });

  it("closes none of an origin that does not say what they are for, as the first release does not", async () => {
    const { encode } = Extend;
    vi.spyOn(Extend, "encode").mockImplementation(({ route, scope }, ...rest) => encode({ route, scope }, ...rest));
    const spovnet = await startHub(10, { hubConfig });
    const routes = () => spovnet.hub.node.inspect().circuits.map(({ route }) => route.join());
    const before = routes();
    const { errors } = await linkPairs(spovnet);
    expect(routes()).toEqual(before);
    expect(errors[0].message).toContain("relay.max_circuits is 6");
  });
});

describe("the leaves of a home", () => {
  async function startLeaves(options) {
    const { cluster, network, hub, members } = await startHub(2, { overlay: "onehop", ...options });
    const leaves = ["a", "b", "c"].map((name) => cluster.start(name, [hub], { leaf: true, listen_on: [] }));
    await network.run(Promise.all(leaves.map(({ connected }) => connected)));
    await network.advance(T);
    return { network, hub, members, leaves };
  }

  it("reach each other with no search, also on a slow line", async () => {
    const { network, leaves } = await startLeaves({ delayMs: [140, 160] });
    const [a, b] = leaves;
    const heard = record(b);
    const encode = vi.spyOn(RouteMessage, "encode");
    a.node.sendMessage("hello", a.node.establishLink(b.id, CHAT));
    await network.until(() => heard.texts().length > 0);
    expect(encode.mock.calls).toEqual([]);
  });

  it("are not asked when it searches for a route", async () => {
    const { network, members, leaves } = await startLeaves();
    const send = vi.spyOn(RouteLinks.prototype, "send");
    members[1].host.crash();
    await network.advance(T);
    const asked = send.mock.calls.map(([node]) => node);
    expect(asked).toContain(members[0].id);
    expect(leaves.filter(({ id }) => asked.includes(id))).toEqual([]);
  });
});
