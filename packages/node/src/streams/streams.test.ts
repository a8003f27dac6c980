import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { describe, expect, it } from "vitest";
import { CHAT, OTHER, realMember, startSpovnet, T, watch } from "../../../../tests/support/spovnet.ts";

/** `near` is Alice's end and `far` is Bob's. */
async function startStream(options = {}) {
  const spovnet = await startSpovnet(["alice", "bob"], options);
  const { network, alice, bob } = spovnet;
  const accepted = [];
  const acceptor = bob.node.acceptStreams(CHAT, (stream, remote) => accepted.push({ stream, remote }));
  const near = alice.node.openStream(bob.id, CHAT);
  await network.until(() => accepted.length > 0);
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
