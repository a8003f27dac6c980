import { describe, expect, it } from "vitest";
import { connect, connectedPair, dial, listen, tcp, watch } from "../bare-hosts.fixture.ts";
import { SimulatedNetwork } from "../index.ts";

/** How long each of `count` writes took, one after the other. */
async function delaysOf(network, from, to, { count = 2000, size = 1 } = {}) {
  const seen = watch(to);
  const delays = [];
  for (let sent = 1; sent <= count; sent++) {
    from.write(Buffer.alloc(size));
    delays.push(await network.until(() => seen.size() === sent * size, 1e7));
  }
  return delays;
}

const shareOf = (values, test) => values.filter(test).length / values.length;
const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);

describe("loss", () => {
  it("delays its share of packets by a timeout, which doubles when the repeat is lost too", async () => {
    const { network, atA, atB } = await connectedPair({ loss: 0.2 });
    const delays = await delaysOf(network, atA, atB);
    expect(distinct(delays).slice(0, 4)).toEqual([10, 10 + 220, 10 + 220 + 440, 10 + 220 + 440 + 880]);
    expect(shareOf(delays, (ms) => ms > 10)).toBeCloseTo(0.2, 1);
    expect(shareOf(delays, (ms) => ms > 230)).toBeCloseTo(0.04, 1);
  });

  it("has a chance at each packet of a large write", async () => {
    const { network, atA, atB } = await connectedPair({ loss: 0.05 });
    const delays = await delaysOf(network, atA, atB, { size: 10 * 1460 });
    expect(shareOf(delays, (ms) => ms > 10)).toBeCloseTo(1 - 0.95 ** 10, 1);
  });

  it("holds up what is behind a lost packet, which then arrives with it", async () => {
    const { network, atA, atB } = await connectedPair({ loss: 0.002, splitBytes: false });
    const [departures, arrivals] = [[], []];
    atB.on("data", (chunk) => arrivals.push(...Array(chunk.length).fill(network.now())));
    for (let ms = 0; ms < 3000; ms++) {
      departures.push(network.now());
      atA.write("x");
      await network.advance(1);
    }
    await network.until(() => arrivals.length === 3000);
    const delays = arrivals.map((at, ms) => at - departures[ms]);
    const own = delays.filter((_, ms) => arrivals[ms] !== arrivals[ms - 1]);
    expect(distinct(own)).toEqual([10, 10 + 220]);
    expect(delays.filter((delay) => delay > 10).length).toBeGreaterThanOrEqual(220);
  });

  it("leaves a stream whole and in order, with its end last", async () => {
    const { network, atA, atB } = await connectedPair({ loss: 0.1, delayMs: [1, 50] }, { bytesPerSecond: 1e6 });
    const seen = watch(atB);
    const bytes = network.random.bytes(1_000_000);
    atA.end(bytes);
    await network.until(() => atB.closed, 1e7);
    expect([bytes.equals(Buffer.concat(seen.chunks)), seen.events]).toEqual([true, ["end", "close"]]);
  });

  it("makes a dial wait a second for a lost SYN or answer, and two more for the next", async () => {
    const network = new SimulatedNetwork({ seed: 1, delayMs: 10, loss: 0.2 });
    const [a, b] = [network.addHost(), network.addHost()];
    await listen(b, tcp("::"));
    const times = [];
    for (let round = 0; round < 1000; round++) {
      const start = network.now();
      await network.run(dial(a, tcp(b.address)), 1e7);
      times.push(network.now() - start);
    }
    expect(distinct(times).slice(0, 4)).toEqual([20, 1020, 2020, 3020]);
    expect(shareOf(times, (ms) => ms === 20)).toBeCloseTo(0.8 * 0.8, 1);
  });

  it("of a host hits both its directions, adds to the network's, and spares loopback", async () => {
    const { network, a, b, atA, atB } = await connectedPair({ loss: 0.1 }, { loss: 0.3 });
    const lateShare = async (from, to) => shareOf(await delaysOf(network, from, to), (ms) => ms > 10);
    expect(await lateShare(atA, atB)).toBeCloseTo(1 - 0.9 * 0.7, 1);
    expect(await lateShare(atB, atA)).toBeCloseTo(1 - 0.9 * 0.7, 1);
    expect(await lateShare(...(await connect(network, b, network.addHost())))).toBeCloseTo(0.1, 1);
    expect(await lateShare(...(await connect(network, a, a)))).toBe(0);
  });

  it("is the same for one seed", async () => {
    const [first, second] = [await connectedPair({ loss: 0.2 }), await connectedPair({ loss: 0.2 })];
    expect(await delaysOf(first.network, first.atA, first.atB)).toEqual(
      await delaysOf(second.network, second.atA, second.atB),
    );
  });

  it.each([-0.1, 1, 2, NaN, "0.1", null])("of %s is refused", (loss) => {
    expect(() => new SimulatedNetwork({ seed: 1, loss })).toThrow("loss must be a fraction from 0 to below 1");
    expect(() => new SimulatedNetwork({ seed: 1 }).addHost({ loss })).toThrow("loss must be a fraction");
  });
});
