import { describe, expect, it } from "vitest";
import { connect, connectedPair, dial, listen, tcp, watch } from "./bare-hosts.fixture.ts";
import { SimulatedNetwork } from "./index.ts";

describe("a crashed host", () => {
  it("runs none of its code again, and its peers see a reset", async () => {
    const { network, a, b, atA, atB } = await connectedPair();
    const [seenByA, seenByB] = [watch(atA), watch(atB)];
    const { clock, lookup } = b.environment;
    const calls = [];
    const note = () => calls.push("ran");
    clock.after(5, note);
    clock.defer(note);
    lookup("localhost").then(note, note);
    dial(b, tcp(a.address)).then(note, note);
    atA.write("too late");
    b.crash();
    clock.after(5, note);
    atB.write("from the grave", note);
    await network.advance(1000);
    expect([calls, seenByB.events, seenByB.text()]).toEqual([[], [], ""]);
    expect([seenByA.events, seenByA.text()]).toEqual([["error", "close"], ""]);
    expect(b.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });

  it("frees its ports and starts afresh, even out of a stall", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b] = [network.addHost(), network.addHost()];
    await listen(b, tcp("::"));
    const firstBytes = b.environment.random.bytes(16);
    b.stall(1e6);
    b.crash();
    await expect(network.run(dial(a, tcp(b.address)))).rejects.toThrow("connection refused");
    expect(b.environment.random.bytes(16)).not.toEqual(firstBytes);
    const { accepted } = await listen(b, tcp("::"));
    dial(a, tcp(b.address));
    expect(await network.until(() => accepted.length === 1)).toBeLessThanOrEqual(15);
  });
});

describe("a stalled host", () => {
  it("runs nothing, then overdue timers, then all its input, then deferred calls", async () => {
    const { network, b, atA, atB } = await connectedPair({ splitBytes: false });
    const { clock } = b.environment;
    const order = [];
    atB.on("data", (chunk) => order.push(`${chunk}`));
    b.stall(1000);
    const cancelled = clock.after(600, () => order.push("cancelled"));
    clock.after(500, () => {
      order.push("timer");
      cancelled.cancel();
      clock.defer(() => order.push("deferred"));
    });
    clock.after(1000, () => order.push("last timer"));
    for (const text of ["one", "two", "three"]) atA.write(text);
    await network.advance(999);
    expect(order).toEqual([]);
    await network.advance(1);
    expect(order).toEqual(["timer", "last timer", "one", "two", "three", "deferred"]);
  });

  it("completes handshakes in its kernel, and accepts when the longest stall is over", async () => {
    const network = new SimulatedNetwork({ seed: 1, delayMs: 10 });
    const [a, b] = [network.addHost(), network.addHost()];
    const { accepted } = await listen(b, tcp("::"));
    b.stall(1000);
    b.stall(100);
    (await network.run(dial(a, tcp(b.address)))).duplex.write("early");
    expect(network.now()).toBe(20);
    await network.until(() => accepted.length === 1);
    const seen = watch(accepted[0].duplex);
    await network.advance(0);
    expect([network.now(), seen.text()]).toEqual([1000, "early"]);
  });
});

describe("a host", () => {
  it("counts the timers, streams and listeners that are alive", async () => {
    const { network, a, b, atA } = await connectedPair();
    const controller = new AbortController();
    dial(b, tcp("10.9.9.9"), controller.signal).catch(() => {});
    const timer = b.environment.clock.after(1e6, () => {});
    b.environment.clock.after(5, () => {});
    expect(b.pending()).toEqual({ timers: 2, streams: 2, listeners: 1 });
    timer.cancel();
    controller.abort();
    atA.destroy();
    await network.advance(100);
    expect(a.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
    expect(b.pending()).toEqual({ timers: 0, streams: 0, listeners: 1 });
  });

  it("sends at the rate of its uplink, on which its streams take turns", async () => {
    const { network, a, b, atA, atB } = await connectedPair({}, { bytesPerSecond: 250_000 });
    const [secondAtA, secondAtB] = await connect(network, a, b);
    const [bulk, small] = [watch(atB), watch(secondAtB)];
    const start = network.now();
    atA.write(Buffer.alloc(1_000_000));
    secondAtA.write("hi");
    expect(await network.until(() => small.size() === 2)).toBeLessThan(25);
    await network.until(() => bulk.size() === 1_000_000);
    expect(network.now() - start).toBeCloseTo(4010, -1);
    expect([a.bytesSent, b.bytesSent]).toEqual([1_000_002, 0]);
  });
});
