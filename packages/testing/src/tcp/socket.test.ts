import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { connectedPair, watch } from "../bare-hosts.fixture.ts";
import { WINDOW_BYTES } from "./socket.ts";

describe("a simulated stream", () => {
  it("keeps every byte in order under jitter, pauses, stalls and cuts", async () => {
    for (let seed = 0; seed < 30; seed++) {
      const uplink = seed % 2 ? { bytesPerSecond: 5e6 } : {};
      const { network, a, b, atA, atB } = await connectedPair({ seed, delayMs: [0, 30] }, uplink);
      const pick = (below) => Math.floor(network.random.fraction() * below);
      const seen = watch(atB);
      const sent = [];
      for (let i = 0; i < 40; i++) {
        sent.push(network.random.bytes(pick(2 ** pick(20))));
        atA.write(sent.at(-1));
        if (pick(5) === 0) network.clock.after(pick(50), network.cut(a, b).heal);
        if (pick(5) === 0) [a, b][pick(2)].stall(pick(50));
        if (pick(5) === 0) network.clock.after(pick(50), atB.resume.bind(atB.pause()));
        await network.advance(pick(3) * 10);
      }
      atA.end();
      await network.until(() => atA.closed && atB.closed);
      expect(Buffer.concat(seen.chunks).equals(Buffer.concat(sent)), `seed ${seed}`).toBe(true);
      expect(seen.events).toEqual(["end", "close"]);
    }
  });

  it("delivers within the bounds of the delay", async () => {
    const { network, atA, atB } = await connectedPair({ delayMs: [3, 9] });
    const seen = watch(atB);
    const delays = [];
    for (let i = 1; i <= 200; i++) {
      atA.write("x");
      delays.push(await network.until(() => seen.size() === i));
    }
    expect([Math.floor(Math.min(...delays)), Math.ceil(Math.max(...delays))]).toEqual([3, 9]);
  });

  it("cuts and joins writes, unless told not to", async () => {
    const sizesWith = async (splitBytes) => {
      const { network, atA, atB } = await connectedPair({ splitBytes });
      const seen = watch(atB);
      for (let i = 0; i < 50; i++) atA.write(Buffer.alloc(100));
      await network.advance(10);
      return seen.chunks.map((chunk) => chunk.length);
    };
    const sizes = await sizesWith(true);
    expect(Math.min(...sizes)).toBeLessThan(4);
    expect(Math.max(...sizes)).toBeGreaterThan(100);
    expect(await sizesWith(false)).toEqual(Array(50).fill(100));
  });

  it("copies what is written, and sends corked writes as one", async () => {
    const { network, atA, atB } = await connectedPair({ splitBytes: false });
    const seen = watch(atB);
    const bytes = Buffer.from("ab");
    atA.write(bytes);
    atA.cork();
    atA.write(bytes);
    atA.write("cd");
    atA.uncork();
    bytes.fill("!");
    await network.advance(10);
    expect(seen.chunks.map(String)).toEqual(["ab", "abcd"]);
  });

  it("makes a writer wait for a reader that does not read", async () => {
    const { network, a, atA, atB } = await connectedPair();
    let drains = 0;
    atA.on("drain", () => drains++);
    expect(atA.write(Buffer.alloc(10 * WINDOW_BYTES))).toBe(false);
    await network.advance(60_000);
    expect(drains).toBe(0);
    expect(a.bytesSent).toBeLessThan(1.5 * WINDOW_BYTES);
    const seen = watch(atB);
    await network.advance(1000);
    expect([drains, seen.size()]).toEqual([1, 10 * WINDOW_BYTES]);
  });

  it("ends after its bytes, and then both ends close", async () => {
    const { network, a, b, atA, atB } = await connectedPair();
    const [seenByA, seenByB] = [watch(atA), watch(atB)];
    atA.end("bye");
    await network.advance(20);
    expect([seenByB.text(), seenByB.events, seenByA.events]).toEqual(["bye", ["end", "close"], ["end", "close"]]);
    expect(network.streamsBetween(a, b)).toBe(0);
  });

  it("closes at the other end one delay after it is destroyed", async () => {
    const { network, atA, atB } = await connectedPair();
    atA.destroy();
    expect(await network.until(() => atB.closed)).toBe(10);
    expect(atB.errored).toBeNull();
  });

  it.each([0, 1000])("resets a writer when its reader is destroyed after %i ms, and fails the write", async (ms) => {
    const { network, atA, atB } = await connectedPair();
    // An unread byte keeps the writer from seeing an orderly end.
    atB.write("x");
    const written = new Promise((resolve) => atA.write(Buffer.alloc(4 * WINDOW_BYTES), resolve));
    await network.advance(ms);
    atB.destroy();
    expect((await network.run(once(atA, "error")))[0].code).toBe("ECONNRESET");
    expect(await written).toBeInstanceOf(Error);
  });
});
