import { describe, expect, it } from "vitest";
import { connectedPair } from "./bare-hosts.fixture.ts";
import { SimulatedNetwork, SimulationError } from "./index.ts";

const create = () => new SimulatedNetwork({ seed: 77 });
const sleep = (network, ms) => new Promise((resolve) => network.clock.after(ms, () => resolve(network.now())));

describe("virtual time", () => {
  it("advances by exactly the time asked for, and runs what is due by then", async () => {
    const network = create();
    const fired = [];
    for (const ms of [101, 100, 0, 2.5]) network.clock.after(ms, () => fired.push(network.now()));
    network.clock.after(50, () => fired.push("cancelled")).cancel();
    await network.advance(100);
    expect(fired).toEqual([1, 3, 100]);
    await network.advance(86_400_000);
    expect(network.now()).toBe(86_400_100);
  });

  it("gives a promise's value or its rejection, and stops there", async () => {
    const network = create();
    sleep(network, 5000);
    expect(await network.run(sleep(network, 30))).toBe(30);
    const failure = new Error("mine");
    await expect(network.run(sleep(network, 5).then(() => Promise.reject(failure)))).rejects.toBe(failure);
    expect(network.now()).toBe(35);
  });

  it("asks a condition after every event, and says how long it took", async () => {
    const network = create();
    await network.advance(7);
    let count = 0;
    for (let i = 0; i < 5; i++) network.clock.after(20, () => count++);
    expect(await network.until(() => count === 2)).toBe(20);
    expect(count).toBe(2);
    expect(await network.until(() => true)).toBe(0);
  });

  it("drains microtasks and nextTick callbacks, however nested, between events", async () => {
    const network = create();
    const order = [];
    for (let i = 0; i < 300; i++) {
      network.clock.defer(async () => {
        order.push(i);
        for (let depth = 0; depth < 20; depth++) await new Promise((resolve) => process.nextTick(resolve));
        order.push(i);
      });
    }
    await network.advance(0);
    expect(order).toEqual(Array.from({ length: 600 }, (_, i) => i >> 1));
    expect(network.now()).toBe(0);
  });

  it("serves calls that wait side by side or inside each other", async () => {
    const network = create();
    const inner = network.advance(40).then(() => network.now());
    expect(await Promise.all([network.run(inner), network.run(sleep(network, 10))])).toEqual([40, 10]);
  });

  it("fails at the limit, two minutes by default, and names the seed", async () => {
    const network = create();
    await expect(network.run(sleep(network, 1e6), 500)).rejects.toThrow(/seed 77.*limit of 500 ms/);
    await expect(network.until(() => false)).rejects.toThrow(SimulationError);
    expect(network.now()).toBe(120_500);
  });

  it("fails when nothing is left to happen", async () => {
    await expect(create().run(new Promise(() => {}))).rejects.toThrow(/seed 77.*nothing is left/);
  });

  it("fails on an endless loop at one instant", async () => {
    const network = create();
    const again = () => network.clock.defer(again);
    again();
    await expect(network.advance(1)).rejects.toThrow(/seed 77.*endless loop/);
  });

  it("fails when an event or a condition throws, and can go on afterwards", async () => {
    const network = create();
    const cause = new Error("boom");
    const explode = () => {
      throw cause;
    };
    network.clock.after(5, explode);
    await expect(network.advance(10)).rejects.toMatchObject({ message: expect.stringMatching(/seed 77.*boom/), cause });
    await expect(network.until(explode)).rejects.toMatchObject({ seed: 77, cause });
    expect(await network.run(sleep(network, 1))).toBe(6);
  });

  it("fails when a stream's listener throws from a nextTick callback", async () => {
    const { network, atA } = await connectedPair({ seed: 9 });
    atA.on("close", () => {
      throw new Error("boom");
    });
    network.clock.after(1, () => atA.destroy());
    await expect(network.advance(10)).rejects.toThrow(/seed 9.*boom/);
  });
});
