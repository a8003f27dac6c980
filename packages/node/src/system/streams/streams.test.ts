import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { BlockList, isIPv6 } from "node:net";
import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { describe, expect, it } from "vitest";
import { CHAT, OTHER, realMember, startSpovnet, T, watch } from "../../../../../tests/support/spovnet.ts";
import { addressOf } from "./addresses.ts";

/** `near` is Alice's end and `far` is Bob's. */
async function startStream(options = {}) {
  const spovnet = await startSpovnet(["alice", "bob"], options);
  const { network, alice, bob } = spovnet;
  const accepted = [];
  const acceptor = bob.node.acceptStreams(CHAT, (stream, remote) => accepted.push({ stream, remote }));
  const near = alice.node.openStream(bob.id, CHAT);
  await network.until(() => accepted.length > 0 && !near.connecting);
  expect([accepted[0].remote, near.remote]).toEqual([alice.id, bob.id]);
  return { ...spovnet, near, far: accepted[0].stream, acceptor };
}

const warningsOf = ({ logs }) =>
  logs.filter(({ message }) => /stream|link failed/.test(message)).map(({ message }) => message);

describe("a stream", () => {
  it("carries a request to its end, then the answer, and frees its link", async () => {
    const { network, alice, bob, near, far, acceptor } = await startStream({
      config: { limits: { max_message_bytes: 5000 } },
    });
    acceptor.cancel();
    const question = randomBytes(1_000_000);
    void buffer(far).then((got) => far.end(`got ${got.equals(question)}`));
    near.write("");
    near.end(question);
    expect(await network.run(text(near))).toBe("got true");
    await network.advance(100);
    expect([near.closed, far.closed, near.errored, far.errored]).toEqual([true, true, null, null]);
    expect([alice, bob].flatMap(({ node }) => node.inspect().links)).toEqual([]);
  });

  it("makes its writer wait for a reader that does not read, through a reset", async () => {
    const { network, alice, bob, near, far } = await startStream();
    const block = randomBytes(100_000);
    let offered = 0;
    const source = Readable.from(
      (function* () {
        for (; offered < 200; offered++) yield block;
      })(),
    );
    const sent = watch(pipeline(source, near));
    await network.advance(3 * T);
    expect(offered).toBeLessThan(80);
    expect(sent.state).toBe("pending");
    network.reset(alice.host, bob.host);
    expect((await network.run(buffer(far))).equals(Buffer.concat(Array(200).fill(block)))).toBe(true);
    await network.advance(100);
    expect([sent.state, warningsOf(alice), warningsOf(bob)]).toEqual(["resolved", [], []]);
  });

  it("that has finished stays readable after its writer has left, and then refuses to be written", async () => {
    const { network, alice, near, far } = await startStream();
    await network.run(pipeline(Readable.from(["all ", "of it"]), near));
    await network.run(alice.node.leave());
    await network.advance(100);
    const read = [];
    await network.run(
      once(
        far.on("data", (chunk) => read.push(`${chunk}`)),
        "end",
      ),
    );
    expect(read.join("")).toBe("all of it");
    far.write("anybody?");
    expect(await network.run(once(far, "error"))).toMatchObject([{ code: "LINK_CLOSED" }]);
  });

  it.each([
    ["crashes", ({ alice }) => alice.host.crash(), "PEER_LOST"],
    ["leaves", ({ alice }) => alice.node.leave(), "LINK_CLOSED"],
    ["destroys it", ({ near }) => near.destroy(), "ABORTED"],
    ["fails", ({ near }) => near.destroy(new Error("a secret")), "ABORTED"],
  ])("whose writer %s in the middle is an error, never an end", async (_, act, code) => {
    const scene = await startStream();
    const read = watch(text(scene.far));
    scene.near.write("half");
    await scene.network.advance(100);
    act(scene);
    await scene.network.advance(T + 2000);
    expect(read.error).toMatchObject({ code, message: expect.not.stringContaining("secret") });
  });

  it.each([
    ["is destroyed unread", async (far) => far.destroy()],
    [
      "is left by an exception",
      async (far) => {
        for await (const chunk of far) JSON.parse(chunk);
      },
    ],
  ])("that %s after its end has arrived is an error at the other side", async (_, read) => {
    const { network, near, far } = await startStream();
    const answer = watch(text(near.end("request")));
    await network.advance(100);
    watch(read(far));
    await network.advance(100);
    expect(answer.error).toMatchObject({ code: "ABORTED" });
  });

  it("times out as a socket does", async () => {
    const { network, near, far } = await startStream();
    const timedOut = watch(once(near.setTimeout(1000), "timeout"));
    await network.advance(900);
    far.write("alive");
    await network.advance(900);
    expect(timedOut.state).toBe("pending");
    await network.advance(200);
    expect(timedOut.state).toBe("resolved");
  });

  it("does not time out while a slow line carries a write, at either end, but as soon as that is over", async () => {
    const { network, near, far } = await startStream({ host: () => ({ bytesPerSecond: 20_000 }), splitBytes: false });
    const timeouts = [near, far.resume()].map((stream) => watch(once(stream.setTimeout(3000), "timeout")));
    near.write(Buffer.alloc(1_000_000));
    await network.until(() => far.bytesRead === 1_000_000);
    await network.advance(2900);
    expect(timeouts.map(({ state }) => state)).toEqual(["pending", "pending"]);
    await network.advance(600);
    expect(timeouts.map(({ state }) => state)).toEqual(["resolved", "resolved"]);
  });

  it("does not finish if what it wrote is lost", async () => {
    const { network, alice, bob, near } = await startStream();
    network.cut(alice.host, bob.host);
    await expect(network.run(pipeline(Readable.from(["lost"]), near))).rejects.toMatchObject({ code: "PEER_LOST" });
  });

  it("that nobody accepts fails, which is logged if nobody listens", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const stream = alice.node.openStream(bob.id, OTHER);
    await network.advance(100);
    expect(stream.errored).toMatchObject({ code: "NO_SUCH_SERVICE" });
    expect(warningsOf(alice)).toEqual([expect.stringMatching(/^a stream failed: .*no listener/)]);
  });

  it("carries node:http, between two nodes that both accept the service", async () => {
    const [alice, bob] = [realMember("alice"), realMember("bob")];
    const server = createServer(async (incoming, response) =>
      response.end(`${incoming.url} ${(await buffer(incoming)).length}`),
    );
    for (const { node } of [alice, bob]) node.acceptStreams(CHAT, (stream) => server.emit("connection", stream));
    await alice.connect();
    await bob.connect({ bootstrap: { direct: alice.node.getEndpoints() } });
    for (const path of ["/first", "/second"]) {
      const outgoing = request({ path, method: "POST", createConnection: () => bob.node.openStream(alice.id, CHAT) });
      outgoing.setTimeout(60_000).setNoDelay(true);
      const [response] = await once(outgoing.end(randomBytes(3_000_000)), "response");
      expect(await text(response)).toBe(`${path} 3000000`);
    }
    await expect.poll(() => [alice, bob].flatMap(({ node }) => node.inspect().links), { timeout: 60_000 }).toEqual([]);
    expect([warningsOf(alice), warningsOf(bob)]).toEqual([[], []]);
  });
});

describe("a stream that is destroyed", () => {
  /** More than the reader's stream holds, so that some of it stays unconfirmed, and less than makes the writer wait. */
  const DATA = randomBytes(450_000);
  const linksOf = (...members) => members.flatMap(({ node }) => node.inspect().links);

  /** Reads 10,000 bytes after each pause, and gives what came with the code of the error that followed. */
  async function readSlowly(network, stream, pauseMs) {
    const chunks = [];
    stream.on("error", () => {});
    while (!stream.closed && !stream.readableEnded) {
      await network.advance(pauseMs);
      chunks.push(stream.read(10_000) ?? Buffer.alloc(0));
    }
    return [Buffer.concat(chunks).equals(DATA), stream.errored?.code];
  }

  it("gives a slow reader all that was written, however long that takes, and then an error", async () => {
    const { network, alice, bob, near, far } = await startStream();
    near.write(DATA);
    near.destroy();
    expect(await readSlowly(network, far, 6000)).toEqual([true, "ABORTED"]);
    expect([linksOf(alice, bob), warningsOf(alice)]).toEqual([[], []]);
  });

  it("gives up on a reader that takes nothing for a minute, and tells both ends", async () => {
    const { network, alice, bob, near, far } = await startStream();
    near.write(DATA);
    near.destroy();
    await network.advance(59_000);
    expect(linksOf(alice, bob)).toHaveLength(2);
    await network.advance(2000);
    expect([linksOf(alice, bob), far.errored?.code]).toEqual([[], "TIMEOUT"]);
    expect(warningsOf(alice)).toEqual([expect.stringMatching(/failed after it was destroyed.*60000 ms/)]);
  });

  it("in a write that waits for room is freed at once", async () => {
    const { network, alice, bob, near, far } = await startStream();
    near.write(Buffer.alloc(5_000_000));
    await network.advance(1000);
    near.destroy();
    await network.advance(100);
    expect([linksOf(alice, bob), far.errored?.code]).toEqual([[], "ABORTED"]);
  });

  it("at both ends, each with data on its way, is freed at once", async () => {
    const { network, alice, bob, near, far } = await startStream();
    for (const stream of [near, far]) {
      stream.write(DATA);
      stream.destroy();
    }
    await network.advance(1000);
    expect([linksOf(alice, bob), warningsOf(alice), warningsOf(bob)]).toEqual([[], [], []]);
  });

  it("after its end confirms nothing that it has not read", async () => {
    const { network, near, far } = await startStream();
    await network.run(once(far.end(), "finish"));
    far.destroy();
    await expect(network.run(pipeline(Readable.from(["unread"]), near))).rejects.toMatchObject({ code: "LINK_CLOSED" });
  });

  it("logs that the rest was lost with the other node", async () => {
    const { network, alice, bob, near } = await startStream();
    network.cut(alice.host, bob.host);
    near.write("lost");
    near.destroy();
    await network.advance(T + 2000);
    expect(warningsOf(alice)).toContainEqual(expect.stringMatching(/^a stream failed after it was destroyed/));
  });

  it("does not outlive leave(), which reports what it could not deliver", async () => {
    const { network, alice, near, far } = await startStream();
    near.setTimeout(10 * T).write(DATA);
    near.destroy();
    const left = watch(alice.node.leave());
    await network.advance(T + 2000);
    expect([left.state, alice.events.at(-1).method]).toEqual(["resolved", "onLeaveFailed"]);
    await expect(network.run(buffer(far))).rejects.toMatchObject({ code: "LINK_CLOSED" });
    expect(alice.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });
});

describe("a stream with unread data", () => {
  it("gives that to its reader after the other node has left, and then an error", async () => {
    const { network, alice, near, far } = await startStream();
    near.write("all that was sent");
    await network.run(alice.node.leave());
    await network.advance(100);
    const failed = once(far, "error");
    expect(`${far.read()}`).toBe("all that was sent");
    expect(await network.run(failed)).toMatchObject([{ code: "LINK_CLOSED" }]);
  });

  it.each([
    ["its own node leaves", ({ bob }) => bob.node.leave(), "LINK_CLOSED"],
    ["the other end aborts the link", ({ alice, near }) => alice.node.abortLink(near.link), "ABORTED"],
    ["the other end resets it", ({ near }) => near.resetAndDestroy(), "ABORTED"],
  ])("fails without waiting for its reader when %s", async (_, act, code) => {
    const scene = await startStream();
    scene.near.write("unread");
    await scene.network.advance(100);
    act(scene);
    await scene.network.advance(2000);
    expect([scene.far.closed, scene.far.errored?.code]).toEqual([true, code]);
  });
});

describe("what HTTP cannot tell from a whole message is an error, never an end", () => {
  it.each([
    ["a response without a length", "GET / HTTP/1.0\r\n\r\n"],
    ["an upgraded socket", "GET / HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: b\r\n\r\n"],
  ])("when %s fails", async (_, question) => {
    const { network, near, far } = await startStream();
    const fail = (_request, output) => output.on("error", () => {}).write("half", () => output.destroy(new Error()));
    createServer(fail).on("upgrade", fail).emit("connection", far);
    near.write(question);
    await expect(network.run(text(near))).rejects.toMatchObject({ code: "ABORTED" });
    expect(near.bytesRead).toBeGreaterThan(0);
  });
});

describe("the address of a stream's other end", () => {
  it("is the same for one node, direct or relayed, and differs between nodes within a /56", async () => {
    const { network, hub, alice, bob } = await startSpovnet(["hub", "alice", "bob"], {
      configs: { alice: { listen_on: [] }, bob: { listen_on: [] } },
    });
    const seen = [];
    for (const { node } of [hub, bob]) {
      node.acceptStreams(CHAT, ({ remoteAddress, link }) => {
        seen.push([remoteAddress, node.getLinkProperties(link).direct]);
      });
    }
    for (const [from, to] of [
      [alice, hub],
      [alice, bob],
      [bob, hub],
    ]) {
      await network.run(once(from.node.openStream(to.id, CHAT), "connect"));
    }
    // Users may have stored these, in lists of who is allowed or banned.
    expect(seen).toEqual([
      ["489:49ae:fecb:c457:47fb:ed13:8a05:f1be", true],
      ["489:49ae:fecb:c457:47fb:ed13:8a05:f1be", false],
      ["461:1bdc:a3b8:d467:45b2:8068:15b1:5a1", true],
    ]);
  });

  it("can be replaced by a program, for that stream alone", async () => {
    const { near, far } = await startStream();
    Object.assign(far, { remoteAddress: "alice", remotePort: 1 });
    expect([far.remoteAddress, far.remotePort, near.remotePort]).toEqual(["alice", 1, CHAT]);
  });

  it("is a valid address in 400::/8, in its shortest form, whatever the id", () => {
    const reserved = new BlockList();
    reserved.addSubnet("400::", 8, "ipv6");
    const addresses = ["0", "f"].map((digit) => addressOf(digit.repeat(48), 1).address);
    expect(addresses).toEqual(["400::", "4ff:ffff:ffff:ffff:ffff:ffff:ffff:ffff"]);
    expect(addresses.every((address) => isIPv6(address) && reserved.check(address, "ipv6"))).toBe(true);
  });
});
