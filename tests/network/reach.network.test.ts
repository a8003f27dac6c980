import { describe, expect, it } from "vitest";
import { Lab } from "./lab/index.ts";

const PORT = 5000;
const LISTEN = [`[::]:${PORT}`, `udp://[::]:${PORT}`];
const start = (host, name, hints = [], config = {}) =>
  host.start({ spovnet_name: "lab", node_name: name, bootstrap: { direct: hints }, ...config });
const failuresOf = (...nodes) => nodes.flatMap(({ events }) => events.filter(({ error }) => error));
const kindOf = ({ direct, underlay }) => (direct ? underlay : "relayed");

async function startInternet(lab) {
  const internet = await lab.network("198.51.100.0/24");
  const relayHost = await lab.host(internet);
  const relay = await start(relayHost, "relay", [], { listen_on: LISTEN });
  return { internet, relay, relayHost, hints: [relayHost.endpoint(PORT)] };
}

describe("an IPv4-only and an IPv6-only node", () => {
  it("see each other within 10 s through three relays, and move 65 MB", async () => {
    await using lab = await Lab.create();
    const prefixes = ["198.51.100.0/24", "2001:db8:1::/64", "203.0.113.0/24", "2001:db8:2::/64"];
    const networks = [];
    for (const prefix of prefixes) networks.push(await lab.network(prefix));
    const hosts = [];
    for (let index = 0; index <= 4; index++)
      hosts.push(await lab.host(networks.slice(Math.max(index - 1, 0), index + 1)));
    const nodes = [];
    for (const [index, host] of hosts.entries()) {
      const hints = index === 0 ? [] : [hosts[index - 1].endpoint(PORT, networks[index - 1])];
      nodes.push(await start(host, `n${index}`, hints, { listen_on: LISTEN }));
    }
    const [first, last] = [nodes[0], nodes[4]];
    await lab.waitFor(
      "the ends to see each other",
      async () => (await first.neighbors()).includes(last.id) && (await last.neighbors()).includes(first.id),
      10_000,
    );
    const [here, there] = await first.linkTo(last);
    const sent = await first.send(here, { bytes: 65_000_000, size: 65_000 }).done(120_000);
    expect(await last.received(there)).toMatchObject({ ...sent, bytes: 65_000_000, faults: [] });
    const relays = nodes.slice(1, 4).map(({ id }) => id);
    expect(await first.properties(here)).toMatchObject({ direct: false, relays });
    expect(await last.properties(there)).toMatchObject({ direct: false, relays: relays.toReversed() });
  });
});

/** The route that each pairing ends up with, as docs/reference/reaching-nodes.md gives it. */
const OUTCOMES = {
  "no NAT": ["tcp", "tcp", "tcp", "tcp"],
  "port-keeping": ["tcp", "udp", "relayed", "relayed"],
  "port-randomising": ["tcp", "relayed", "relayed", "relayed"],
  "UDP blocked": ["tcp", "relayed", "relayed", "relayed"],
};
const KINDS = Object.keys(OUTCOMES);

async function hostOfKind(lab, internet, kind) {
  if (kind === "no NAT") return lab.host(internet);
  if (kind === "UDP blocked") return lab.host(await lab.nat(internet, "port-keeping"), { udp: "blocked" });
  return lab.host(await lab.nat(internet, kind));
}

describe("behind NATs", () => {
  const pairings = KINDS.flatMap((from) => KINDS.map((to, column) => [from, to, OUTCOMES[from][column]]));

  it.each(pairings)("%s to %s carries a counted stream, and ends up %s", async (from, to, outcome) => {
    await using lab = await Lab.create();
    const { internet, relay, hints } = await startInternet(lab);
    const hosts = [await hostOfKind(lab, internet, from), await hostOfKind(lab, internet, to)];
    const [a, b] = await Promise.all(["a", "b"].map((name, index) => start(hosts[index], name, hints)));
    await lab.waitForNeighbors([relay, a, b]);
    const [here, there] = await a.linkTo(b);
    const stream = a.send(here, { everyMs: 5, size: 2000 });
    await lab.waitFor(`the link to be ${outcome}`, async () => {
      const properties = await a.properties(here);
      const hasPunched = properties.whyNotDirect.some((reason) => reason.startsWith("punching to it"));
      return kindOf(properties) === outcome && (properties.direct || hasPunched);
    });
    const { count } = await a.sent(here);
    await lab.waitFor("more messages", async () => (await b.received(there)).count > count + 50);
    const sent = await stream.stop();
    expect(await b.received(there)).toMatchObject({ ...sent, faults: [] });
    expect([kindOf(await a.properties(here)), kindOf(await b.properties(there))]).toEqual([outcome, outcome]);
    expect(failuresOf(a, b)).toEqual([]);
  });

  it.each([
    ["listens on UDP too", LISTEN],
    ["has only TCP", [LISTEN[0]]],
  ])("two port-keeping ones go direct within 3 s, when their relay %s", async (_, listen_on) => {
    await using lab = await Lab.create();
    const internet = await lab.network("198.51.100.0/24");
    const relayHost = await lab.host(internet);
    await start(relayHost, "relay", [], { listen_on });
    const hosts = [await hostOfKind(lab, internet, "port-keeping"), await hostOfKind(lab, internet, "port-keeping")];
    const a = await start(hosts[0], "a", [relayHost.endpoint(PORT)]);
    const b = await start(hosts[1], "b", [relayHost.endpoint(PORT)]);
    const [here] = await a.linkTo(b);
    await lab.waitFor("a direct link", async () => (await a.properties(here)).direct, 3000);
    expect(await a.properties(here)).toMatchObject({ underlay: "udp", relays: [], whyNotDirect: [] });
  });

  it("two port-keeping ones stay relayed when one has hole_punching off, and say so", async () => {
    await using lab = await Lab.create();
    const { internet, hints } = await startInternet(lab);
    const a = await start(await hostOfKind(lab, internet, "port-keeping"), "a", hints, { hole_punching: false });
    const b = await start(await hostOfKind(lab, internet, "port-keeping"), "b", hints);
    const [here] = await a.linkTo(b);
    await lab.waitFor("all tries to fail", async () => (await a.properties(here)).whyNotDirect.length === 3);
    expect(await a.properties(here)).toMatchObject({
      direct: false,
      whyNotDirect: expect.arrayContaining(["punching to it: hole_punching is off on this node"]),
    });
  });

  it("two nodes on one LAN that drops their traffic try the other candidates, and use the relay", async () => {
    await using lab = await Lab.create();
    const { internet, relay, hints } = await startInternet(lab);
    const home = await lab.nat(internet, "port-keeping");
    const hosts = [await lab.host(home), await lab.host(home)];
    await lab.block(hosts[0], hosts[1]);
    const [a, b] = [await start(hosts[0], "a", hints), await start(hosts[1], "b", hints)];
    const [here, there] = await a.linkTo(b);
    const sent = await a.send(here, { bytes: 1_000_000 }).done();
    expect(await b.received(there)).toMatchObject({ ...sent, faults: [] });
    const candidates = [`tcp://${hosts[1].address}`, `udp://${hosts[1].address}`, `udp://${home.router.address}`];
    await lab.waitFor("each candidate to be explained", async () => {
      const why = (await a.properties(here)).whyNotDirect.join();
      return candidates.every((candidate) => why.includes(candidate));
    });
    expect((await a.properties(here)).relays).toEqual([relay.id]);
  });

  it("a node behind a port-keeping NAT keeps its counted stream when its address changes", async () => {
    await using lab = await Lab.create();
    const { internet, hints } = await startInternet(lab);
    const hosts = [await hostOfKind(lab, internet, "port-keeping"), await hostOfKind(lab, internet, "port-keeping")];
    const [a, b] = [await start(hosts[0], "a", hints), await start(hosts[1], "b", hints)];
    const [here, there] = await a.linkTo(b);
    await lab.waitFor("a direct link", async () => (await a.properties(here)).direct);
    const stream = a.send(here, { everyMs: 5 });
    await hosts[1].changeAddress();
    const { count } = await a.sent(here);
    await lab.waitFor("the stream to flow again", async () => (await b.received(there)).count > count + 100);
    const sent = await stream.stop();
    expect(await b.received(there)).toMatchObject({ ...sent, faults: [] });
    expect(failuresOf(a, b)).toEqual([]);
  });
});

describe("a counted stream", () => {
  it.each(["tcp", "udp"])(
    "goes by relay, %s, relay and direct again as the way is blocked and freed",
    async (underlay) => {
      await using lab = await Lab.create();
      const { internet, hints } = await startInternet(lab);
      const hosts = [await lab.host(internet), await lab.host(internet)];
      let block = await lab.block(hosts[0], hosts[1]);
      const config = { listen_on: [`${underlay}://[::]:${PORT}`] };
      const [a, b] = [await start(hosts[0], "a", hints, config), await start(hosts[1], "b", hints, config)];
      const [here, there] = await a.linkTo(b);
      const stream = a.send(here, { everyMs: 5, size: 5000 });
      const routesAt = ({ events }) => events.filter(({ link }) => link).map(({ properties }) => kindOf(properties));
      const untilChanges = (count) =>
        lab.waitFor(
          `${count} changes at both ends`,
          () => [a, b].every((node) => routesAt(node).length > count),
          40_000,
        );
      await block.lift();
      await untilChanges(1);
      block = await lab.block(hosts[0], hosts[1]);
      await untilChanges(2);
      await block.lift();
      await untilChanges(3);
      const sent = await stream.stop();
      const received = await b.received(there);
      expect(received).toMatchObject({ ...sent, faults: [] });
      expect(received.longestGapMs).toBeLessThan(4000);
      for (const node of [a, b]) expect(routesAt(node)).toEqual(["relayed", underlay, "relayed", underlay]);
    },
  );

  it("moves to a second relay when the first is killed", async () => {
    await using lab = await Lab.create();
    const { internet, relay, hints } = await startInternet(lab);
    const relays = [relay, await start(await lab.host(internet), "second", hints)];
    const hosts = [await hostOfKind(lab, internet, "port-randomising"), await hostOfKind(lab, internet, "UDP blocked")];
    const [a, b] = [await start(hosts[0], "a", hints), await start(hosts[1], "b", hints)];
    const [here, there] = await a.linkTo(b);
    const stream = a.send(here, { everyMs: 5 });
    const [used] = (await a.properties(here)).relays;
    await relays.find(({ id }) => id === used).kill();
    const { properties } = await a.waitForEvent("onLinkChanged");
    expect(properties.relays).toEqual([relays.find(({ id }) => id !== used).id]);
    const sent = await stream.stop();
    expect(await b.received(there)).toMatchObject({ ...sent, faults: [] });
  });

  it("survives a full UDP path of 2 Mbit/s that loses 2 in 100 packets", async () => {
    await using lab = await Lab.create();
    const internet = await lab.network("198.51.100.0/24");
    const hosts = [await lab.host(internet), await lab.host(internet)];
    const a = await start(hosts[0], "a", [], { listen_on: [LISTEN[1]] });
    const b = await start(hosts[1], "b", [`udp://${hosts[0].address}:${PORT}`], { listen_on: [LISTEN[1]] });
    await lab.wire(hosts[0], { bitsPerSecond: 2_000_000, lossPercent: 2 });
    const [here, there] = await a.linkTo(b);
    const sent = await a.send(here, { bytes: 3_000_000, size: 20_000 }).done(120_000);
    expect(await b.received(there)).toMatchObject({ ...sent, faults: [] });
    expect(await a.properties(here)).toMatchObject({ underlay: "udp" });
    expect(failuresOf(a, b)).toEqual([]);
  });
});
