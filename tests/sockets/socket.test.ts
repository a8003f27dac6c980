import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { BUFFERED_BYTES, event, eventually, follow, HUGE_BYTES, LARGE_BYTES, overEachCarrier } from "./carriers.ts";

/** All that a socket gives until it closes or ends. */
async function received(socket) {
  const chunks = [];
  socket.on("data", (chunk) => chunks.push(chunk)).on("error", () => {});
  await Promise.race([event(socket, "end"), event(socket, "close")]);
  return Buffer.concat(chunks);
}

overEachCarrier("a socket", ({ serve, pair, codes }) => {
  it("goes through its states, and is half-open on the way", async () => {
    const server = createServer({ allowHalfOpen: true });
    const near = (await serve(server))({ allowHalfOpen: true });
    const stateOf = ({ readyState, connecting, pending }) => [readyState, connecting, pending];
    expect(stateOf(near)).toEqual(["opening", true, true]);
    const [[far]] = await Promise.all([once(server, "connection"), once(near, "connect"), once(near, "ready")]);
    expect([near, far].map(stateOf)).toEqual(Array(2).fill(["open", false, false]));

    near.end("question");
    expect(`${await received(far)}`).toBe("question");
    expect([near.readyState, far.readyState]).toEqual(["readOnly", "writeOnly"]);

    const closed = Promise.all([once(near, "close"), once(far, "close")]);
    far.end("answer");
    expect(`${await received(near)}`).toBe("answer");
    expect(await closed).toEqual([[false], [false]]);
    expect([near, far].map(stateOf)).toEqual(Array(2).fill(["closed", false, true]));
  });

  it("has addresses on which both ends agree, and a port of its own", async () => {
    const server = createServer();
    const dial = await serve(server);
    const ports = new Set();
    for (const _ of [1, 2]) {
      const near = dial();
      const [[far]] = await Promise.all([once(server, "connection"), once(near, "connect")]);
      for (const [one, other] of [
        [near, far],
        [far, near],
      ]) {
        const { localAddress: address, localFamily: family, localPort: port } = one;
        expect(one.address()).toEqual({ address, family, port });
        expect([other.remoteAddress, other.remoteFamily, other.remotePort]).toEqual([address, family, port]);
        expect(`IPv${isIP(address)}`).toBe(family);
        expect(port).toBeGreaterThan(0);
      }
      ports.add(far.remotePort);
    }
    expect(ports.size).toBe(2);
  });

  it("counts bytes, also those that wait, and keeps the counts after it has closed", async () => {
    const { near, far } = await pair();
    near.write("é");
    near.end(Buffer.alloc(LARGE_BYTES));
    expect(near.bytesWritten).toBe(LARGE_BYTES + 2);
    far.end("abc");
    await Promise.all([near, far].map((socket) => once(socket.resume(), "close")));
    expect([near.bytesWritten, far.bytesRead]).toEqual([LARGE_BYTES + 2, LARGE_BYTES + 2]);
    expect([far.bytesWritten, near.bytesRead]).toEqual([3, 3]);
  });

  it("chains its settings", async () => {
    const { near } = await pair();
    expect(near.setNoDelay(true).setKeepAlive(true, 1000).unref().ref().setTimeout(60_000)).toBe(near);
    expect(near.timeout).toBe(60_000);
  });

  it("ends and closes without being read, if nothing was sent to it", async () => {
    const { near, far } = await pair();
    const lives = [near, far].map((socket) => follow(socket.end()).closed);
    expect(await Promise.all(lives)).toEqual([["end"], ["end"]]);
  });

  it("ends by itself once it is told not to be half-open", async () => {
    const { near, far } = await pair();
    far.allowHalfOpen = false;
    far.resume();
    expect(await follow(near.end("last").resume()).closed).toEqual(["end"]);
  });

  it.each([
    ["destroy()", undefined],
    ["destroy(error)", new Error("failed")],
  ])("delivers what was written just before %s", async (_, error) => {
    const { near, far } = await pair();
    near.on("error", () => {}).write("last words");
    near.destroy(error);
    expect(await event(near, "close")).toBe(error !== undefined);
    expect(`${await received(far)}`).toBe("last words");
  });

  it("delivers what it wrote before it was destroyed in the very call that accepted it", async () => {
    const dial = await serve(
      createServer((socket) => {
        socket.write("busy");
        socket.destroy();
      }),
    );
    expect(`${await received(dial())}`).toBe("busy");
  });

  it("delivers the writes that have completed to a reader that starts after destroy()", async () => {
    const { near, far } = await pair();
    const data = randomBytes(BUFFERED_BYTES);
    await new Promise((resolve) => near.write(data, resolve));
    await once(near.destroy(), "close");
    expect((await received(far)).equals(data)).toBe(true);
  });

  it("ends and closes with destroySoon(), without waiting for the other end", async () => {
    const { near, far } = await pair();
    const data = randomBytes(LARGE_BYTES);
    const lives = [near, far].map(follow);
    near.write(data);
    near.destroySoon();
    expect((await received(far)).equals(data)).toBe(true);
    expect(await lives[0].closed).toEqual([]);
    far.end();
    expect(await lives[1].closed).toEqual(["end"]);
  });

  it("fails when it goes on writing to an end that has closed", async () => {
    const { near, far } = await pair();
    far.destroySoon();
    const life = follow(near.resume());
    await once(near, "end");
    await eventually(() => near.destroyed || void near.write("anybody?")).toBe(true);
    expect(await life.closed).toEqual(["end", expect.stringMatching(codes.brokenPipe)]);
  });

  it("fails in a large write when the other end is destroyed", async () => {
    const { near, far } = await pair();
    const life = follow(near);
    near.write(Buffer.alloc(HUGE_BYTES));
    await once(far, "readable");
    far.destroy();
    expect(await life.closed).toEqual([expect.stringMatching(codes.brokenPipe)]);
  });

  it("is an error at the other end, and no end, after resetAndDestroy()", async () => {
    const { near, far } = await pair();
    const lives = [near, far].map((socket) => follow(socket.resume()).closed);
    expect(near.resetAndDestroy().destroyed).toBe(true);
    expect(await Promise.all(lives)).toEqual([[], [codes.reset]]);
  });

  it("fails without connecting where nothing listens", async () => {
    const server = createServer();
    const dial = await serve(server);
    await once(server.close(), "close");
    const socket = dial();
    const life = follow(socket);
    socket.on("connect", () => life.events.push("connect"));
    expect([await life.closed, socket.connecting]).toEqual([[codes.refused], false]);
  });

  it("delivers a write from before it connected, if it is destroyed in that write's callback", async () => {
    const server = createServer();
    const near = (await serve(server))();
    near.write("early", () => near.destroy());
    expect(`${await received((await once(server, "connection"))[0])}`).toBe("early");
  });

  it("sends nothing if it is destroyed before it has connected", async () => {
    const heard = [];
    const dial = await serve(createServer(async (socket) => heard.push(`${await received(socket)}`)));
    const dropped = dial();
    const written = new Promise((resolve) => dropped.write("never mind", resolve));
    dropped.destroy();
    expect(await written).toBeInstanceOf(Error);
    dial().end("second");
    await eventually(() => heard).toContain("second");
    expect(heard).not.toContain("never mind");
  });

  it("times out when idle, stays open, and times out again after more data", async () => {
    const { near, far } = await pair();
    await once(near.setTimeout(10), "timeout");
    far.write("more");
    await once(near, "data");
    await once(near, "timeout");
    near.end("still open");
    expect(`${await received(far)}`).toBe("still open");
  });

  it("does not time out in a large write that is being read", async () => {
    const { near, far } = await pair();
    const [timeoutMs, bytesPerMs, start] = [300, 15_000, performance.now()];
    const reads = [];
    // A process that stalls may rightly time out. That is wrong only if much was read in the time before.
    const readBeforeTimeouts = [0];
    near.setTimeout(timeoutMs).on("timeout", () => {
      const recent = reads.filter(({ at }) => at > performance.now() - timeoutMs);
      readBeforeTimeouts.push(recent.reduce((sum, { length }) => sum + length, 0));
    });
    near.end(Buffer.alloc(HUGE_BYTES), () => near.setTimeout(0));
    let total = 0;
    for await (const { length } of far) {
      reads.push({ length, at: performance.now() });
      total += length;
      const aheadMs = start + total / bytesPerMs - performance.now();
      if (aheadMs > 0) await sleep(aheadMs);
    }
    expect(total).toBe(HUGE_BYTES);
    expect(Math.max(...readBeforeTimeouts)).toBeLessThan(HUGE_BYTES / 4);
  });

  it("times out in a write that nobody reads", async () => {
    const { near } = await pair();
    near.on("error", () => {}).end(Buffer.alloc(HUGE_BYTES));
    await once(near.setTimeout(20), "timeout");
    expect([near.writableFinished, near.destroyed]).toEqual([false, false]);
  });
});
