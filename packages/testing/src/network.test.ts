import { describe, expect, it } from "vitest";
import { connect, connectedPair, dial, listen, tcp, watch } from "./bare-hosts.fixture.ts";
import { SimulatedNetwork } from "./index.ts";

async function historyOf(seed, ownDraws = 0) {
  const { network, a, atA, atB } = await connectedPair({ seed, delayMs: [1, 5] });
  network.random.bytes(ownDraws);
  const history = [];
  atB.pipe(atB);
  atA.on("data", (chunk) => history.push(`${network.now()} ${chunk.toString("hex")}`));
  for (let i = 1; i <= 20; i++) network.clock.after(i, () => atA.write(a.environment.random.bytes(100)));
  for (let i = 0; i < ownDraws; i++) network.random.fraction();
  await network.advance(100);
  return history;
}

describe("a seed", () => {
  it("gives the same history each time, whatever the test draws for itself", async () => {
    const history = await historyOf(1);
    expect(history.length).toBeGreaterThan(20);
    expect(await historyOf(1)).toEqual(history);
    expect(await historyOf(1, 1000)).toEqual(history);
  });

  it("gives another history than the next seed", async () => {
    expect(await historyOf(2)).not.toEqual(await historyOf(1));
  });

  it("gives fractions that fill the range from 0 to 1", () => {
    const { random } = new SimulatedNetwork({ seed: 1 });
    const tenths = new Set(Array.from({ length: 1000 }, () => Math.floor(random.fraction() * 10)));
    expect([...tenths].sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });
});

describe("a cut", () => {
  it("holds bytes, those in flight too, and the close behind them until it heals", async () => {
    const { network, a, b, atA, atB } = await connectedPair();
    const seen = watch(atB);
    atA.write("before ");
    const cut = network.cut(b, a);
    atA.end("during");
    await network.advance(60_000);
    expect([seen.text(), seen.events]).toEqual(["", []]);
    cut.heal();
    await network.until(() => atB.closed);
    expect([seen.text(), seen.events]).toEqual(["before during", ["end", "close"]]);
  });

  it("lets the other direction pass when it is one-way", async () => {
    const { network, a, b, atA, atB } = await connectedPair();
    const [seenByA, seenByB] = [watch(atA), watch(atB)];
    network.cut(a, b, { oneWay: true });
    atA.write("ping");
    atB.write("pong");
    await network.advance(1000);
    expect([seenByA.text(), seenByB.text()]).toEqual(["pong", ""]);
  });

  it("makes a dial hang until every cut in its way has healed, and spares other hosts", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b, c] = [network.addHost(), network.addHost(), network.addHost()];
    const { accepted } = await listen(c, tcp("::"));
    const cuts = [network.cut([a, b], [c]), network.cut(c, a, { oneWay: true })];
    const dialling = dial(a, tcp(c.address));
    await connect(network, a, b);
    for (const cut of cuts) {
      await expect(network.run(dialling)).rejects.toThrow("nothing is left");
      cut.heal();
    }
    await network.run(dialling);
    await network.until(() => accepted.length === 1);
    expect(network.streamsBetween([a, b], c)).toBe(1);
  });

  it("hides a crash until it heals", async () => {
    const { network, a, b, atB } = await connectedPair();
    const seen = watch(atB);
    const cut = network.cut(a, b);
    a.crash();
    await network.advance(60_000);
    expect([seen.events, network.streamsBetween(a, b)]).toEqual([[], 1]);
    cut.heal();
    await network.advance(10);
    expect([seen.events, network.streamsBetween(a, b)]).toEqual([["error", "close"], 0]);
  });
});

describe("a reset", () => {
  it("loses the bytes in flight and fails both ends at once, between those hosts only", async () => {
    const { network, a, b, atA, atB } = await connectedPair();
    const c = network.addHost();
    await connect(network, b, a);
    await connect(network, a, c);
    const seen = [watch(atA), watch(atB)];
    atA.write("lost");
    expect(network.streamsBetween(a, b)).toBe(2);
    network.reset(a, b);
    await network.advance(0);
    for (const end of seen) expect(end.events).toEqual(["error", "close"]);
    await network.advance(100);
    expect(seen[1].text()).toBe("");
    expect([network.streamsBetween(a, b), network.streamsBetween(a, c)]).toEqual([0, 1]);
  });
});

describe("a name", () => {
  it("resolves after a round trip, while it is set", async () => {
    const network = new SimulatedNetwork({ seed: 1, delayMs: 10 });
    const { lookup } = network.addHost().environment;
    await expect(network.run(lookup("seed.test"))).rejects.toThrow("no such host name");
    network.setName("Seed.test", ["10.1.1.1", "fd00:0::1"]);
    expect(await network.run(lookup("seed.test"))).toEqual(["10.1.1.1", "fd00::1"]);
    expect(network.now()).toBe(40);
    network.setName("seed.test", []);
    await expect(network.run(lookup("seed.test"))).rejects.toThrow("no such host name");
  });
});

describe("the network", () => {
  it("logs the latest 10,000 dials", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const host = network.addHost();
    await network.advance(3);
    for (let port = 1; port <= 10_005; port++) dial(host, tcp("10.9.9.9", port));
    expect(network.dials).toHaveLength(10_000);
    expect(network.dials[0]).toEqual({ at: 3, from: host, to: tcp("10.9.9.9", 6) });
    expect(network.dials[0].from).toBe(host);
  });

  it("hands out only addresses that are free", () => {
    const network = new SimulatedNetwork({ seed: 1 });
    network.addHost({ addresses: ["10.0.0.1"] });
    expect(network.addHost().addresses).toEqual(["10.0.0.2"]);
  });

  it("refuses bad arguments and names the cause", async () => {
    expect(() => new SimulatedNetwork({})).toThrow("seed must be a whole number");
    expect(() => new SimulatedNetwork({ seed: 1, delayMs: -1 })).toThrow("delayMs");
    expect(() => new SimulatedNetwork({ seed: 1, delayMs: [5, 1] })).toThrow("at least 5");
    const network = new SimulatedNetwork({ seed: 1 });
    const host = network.addHost();
    expect(() => network.addHost({ addresses: [host.address] })).toThrow("no other host has");
    expect(() => network.addHost({ addresses: ["::1"] })).toThrow("loopback");
    expect(() => network.addHost({ addresses: ["alice"] })).toThrow('got "alice"');
    expect(() => network.addHost({ bytesPerSecond: 0 })).toThrow("bytesPerSecond");
    expect(() => network.setName("a b", [])).toThrow("a host name");
    expect(() => network.cut(host, new SimulatedNetwork({ seed: 1 }).addHost())).toThrow("this network");
    expect(() => host.stall(NaN)).toThrow("milliseconds");
    await expect(network.advance(-1)).rejects.toThrow("milliseconds");
    await expect(network.run(async () => {})).rejects.toThrow("a promise, but got a function");
  });
});
