// A busy machine only ever makes a packet later, so these tests bound times from below, or look at the quickest packet.
import { describe, expect, it } from "vitest";
import { Lab } from "./index.ts";
import { probeOn, twoProbes } from "./probes.fixture.ts";

/** Gives the ticks of the next `ms`, once all have arrived that are going to. */
async function ticks(from, to, gapMs, ms) {
  const before = (await to.call("ticks")).length;
  await from.call("tick", to.host.address, gapMs, ms);
  await from.expectAnswer(to.host.address);
  return (await to.call("ticks")).slice(before);
}

const delays = async (...args) => (await ticks(...args)).map(({ tookMs }) => tookMs);

describe("a wire", () => {
  it.each(["198.51.100.0/24", "2001:db8:1::/64"])("on %s delays each way, until it is made plain", async (prefix) => {
    await using lab = await Lab.create();
    const network = await lab.network(prefix);
    const [a, b] = [await probeOn(lab, network, { wire: { delayMs: 150 } }), await probeOn(lab, network)];
    // These are over before an answer to ARP could be back, so they also show that none is waited for.
    for (const quickest of [Math.min(...(await delays(a, b, 5, 100))), Math.min(...(await delays(b, a, 5, 100)))]) {
      expect(quickest).toBeGreaterThan(149);
      expect(quickest).toBeLessThan(290);
    }
    await lab.wire(a.host, {});
    expect(Math.min(...(await delays(a, b, 5, 100)))).toBeLessThan(140);
  });

  it("with jitter varies the delay within its bounds, and keeps the order", async () => {
    await using lab = await Lab.create();
    const [a, b] = await twoProbes(lab);
    await lab.wire(a.host, { delayMs: 80, jitterMs: 60 });
    const arrived = await ticks(a, b, 40, 2000);
    const times = arrived.map(({ tookMs }) => tookMs);
    expect(Math.min(...times)).toBeGreaterThan(19);
    expect(Math.min(...times)).toBeLessThan(75);
    expect(Math.max(...times)).toBeGreaterThan(100);
    expect(arrived).toEqual(arrived.toSorted((first, second) => first.sentAt - second.sentAt));
  });

  it.each([0, 20])("of %i ms loses the given share of packets each way, and no others", async (delayMs) => {
    await using lab = await Lab.create();
    const [a, b] = await twoProbes(lab);
    const arrivals = async (lossPercent, from, to) => {
      await lab.wire(a.host, { delayMs, lossPercent });
      await from.send(`${lossPercent}`, to.host.address, 4000, 200);
      // Packets keep their order, so once a later one is there, all have come that are going to.
      if (lossPercent === 100) await lab.wire(a.host, { delayMs });
      await lab.waitFor("a later packet", async () => {
        await from.send(`${lossPercent} over`, to.host.address);
        return to.texts().includes(`${lossPercent} over`);
      });
      return to.texts().filter((text) => text === `${lossPercent}`).length;
    };
    // 140 are expected, with a standard deviation of 6.5.
    for (const count of [await arrivals(30, a, b), await arrivals(30, b, a)]) {
      expect(count).toBeGreaterThan(100);
      expect(count).toBeLessThan(180);
    }
    expect([await arrivals(100, a, b), await arrivals(0, a, b)]).toEqual([0, 200]);
  });

  it("carries no more than its rate each way, until that is lifted", async () => {
    await using lab = await Lab.create();
    const [a, b] = await twoProbes(lab);
    await lab.wire(a.host, { delayMs: 2, bitsPerSecond: 1_000_000 });
    for (const [from, to] of [
      [a, b],
      [b, a],
    ]) {
      const start = lab.now();
      expect(await from.call("dial", to.host.address, 20_000, 70_000)).toBe("ok");
      expect(lab.now() - start).toBeGreaterThan(500);
    }
    await lab.wire(a.host, { delayMs: 2 });
    // At the old rate this would take 80 s.
    expect(await a.call("dial", b.host.address, 60_000, 10_000_000)).toBe("ok");
  });

  it("drops packets over its size each way, and tells nobody", async () => {
    await using lab = await Lab.create();
    const [a, b] = await twoProbes(lab);
    await lab.wire(a.host, { maxPacketBytes: 1400 });
    // The headers of IPv4 and UDP take 28 bytes.
    const [fits, tooLarge] = ["x".repeat(1372), "x".repeat(1373)];
    for (const [from, to] of [
      [a, b],
      [b, a],
    ]) {
      await from.send(tooLarge, to.host.address);
      await from.send(fits, to.host.address);
      await to.hear(fits);
      expect(to.texts()).toEqual([fits]);
    }
    await a.expectAnswer(b.host.address);
    expect(await a.call("dial", b.host.address, 500, 2000)).toBe("silence");
  });

  it("that cannot be is refused, with the cause", async () => {
    await using lab = await Lab.create();
    const host = await lab.host(await lab.network("198.51.100.0/24"));
    await expect(lab.wire(host, { delay: 5 })).rejects.toThrow("and no delay");
    await expect(lab.wire(host, { delayMs: -1 })).rejects.toThrow("0 ms or more");
    await expect(lab.wire(host, { delayMs: 5, jitterMs: 6 })).rejects.toThrow("up to the delay");
    await expect(lab.wire(host, { lossPercent: 101 })).rejects.toThrow("0 to 100 percent");
    await expect(lab.wire(host, { bitsPerSecond: 0 })).rejects.toThrow("bits a second");
    await expect(lab.wire(host, { maxPacketBytes: 0 })).rejects.toThrow("1 byte or more");
    await expect(lab.outage(host, 0.5)).rejects.toThrow("whole milliseconds");
  });
});

describe("an outage", () => {
  it("lasts its time though filters change, and ends while the test is too busy to end it", async () => {
    await using lab = await Lab.create();
    const [a, b] = await twoProbes(lab);
    await lab.wire(a.host, { delayMs: 5 });
    const askedAt = lab.now();
    await lab.outage(a.host, 1500);
    const begunBy = lab.now();
    const both = Promise.all([a.call("tick", b.host.address, 5, 2500), b.call("tick", a.host.address, 5, 2500)]);
    await lab.wire(b.host, {});
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2500);
    await both;
    for (const [first] of [await a.call("ticks"), await b.call("ticks")]) {
      // The kernel counts in ticks of up to 10 ms.
      expect(first.sentAt + first.tookMs).toBeGreaterThan(askedAt + 1490);
      expect(first.sentAt).toBeLessThan(begunBy + 2400);
    }
  });
});
