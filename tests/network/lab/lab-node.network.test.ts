import { describe, expect, it } from "vitest";
import { Lab } from "./index.ts";

/** Bob dials Alice, and opens a link to her. */
async function linkedPair(lab, prefix = "198.51.100.0/24", config = {}) {
  const network = await lab.network(prefix);
  const [hostA, hostB] = [await lab.host(network), await lab.host(network)];
  const common = { spovnet_name: "lab", ...config };
  const alice = await hostA.start({ ...common, node_name: "alice", listen_on: ["[::]:5000"] });
  const bob = await hostB.start({ ...common, node_name: "bob", bootstrap: { direct: [hostA.endpoint(5000)] } });
  await lab.waitForNeighbors([alice, bob]);
  const [atBob, atAlice] = await bob.linkTo(alice);
  return { hostA, hostB, alice, bob, atAlice, atBob };
}

describe("two nodes", () => {
  it.each(["198.51.100.0/24", "2001:db8:1::/64"])("on %s carry a counted stream directly", async (prefix) => {
    await using lab = await Lab.create();
    const { hostA, alice, bob, atAlice, atBob } = await linkedPair(lab, prefix);
    // More than a link may queue, so the sender has to heed back-pressure.
    const sent = await bob.send(atBob, { bytes: 80_000_001, size: 50_000 }).done(120_000);
    expect(sent).toEqual({ count: 1600, bytes: 80_000_001 });
    expect(await alice.received(atAlice)).toMatchObject({ ...sent, faults: [] });
    expect(await bob.properties(atBob)).toMatchObject({ direct: true, remoteEndpoint: { addr: hostA.address } });
    const leaving = lab.now();
    await bob.leave();
    expect((await alice.waitForEvent("onNodeLeave")).at).toBeGreaterThan(leaving);
    expect(bob.events.filter(({ link }) => link).map(({ type }) => type)).toEqual(["onLinkUp", "onLinkDown"]);
  });

  it("keep a counted stream whole when the dialler's address changes", async () => {
    await using lab = await Lab.create();
    const { hostB, alice, bob, atAlice, atBob } = await linkedPair(lab);
    const countAtAlice = async () => (await alice.received(atAlice)).count;
    const stream = bob.send(atBob, { everyMs: 5 });
    await lab.waitFor("the stream to flow", async () => (await countAtAlice()) > 20);
    await hostB.changeAddress();
    await bob.waitForEvent(
      ({ type, properties }) => type === "onLinkChanged" && properties.localEndpoint.addr === hostB.address,
    );
    const { count } = await bob.sent(atBob);
    await lab.waitFor("the stream to flow again", async () => (await countAtAlice()) > count);
    const sent = await stream.stop();
    expect(await alice.received(atAlice)).toMatchObject({ ...sent, faults: [] });
    expect([...alice.events, ...bob.events].filter(({ error }) => error)).toEqual([]);
  });
});

describe("a node in the lab", () => {
  it("holds its sender up while it is paused, and reports that as its longest gap", async () => {
    await using lab = await Lab.create();
    const { alice, bob, atAlice, atBob } = await linkedPair(lab);
    await bob.send(atBob, { bytes: 1000 }).done();
    await alice.pause(atAlice);
    const [pausedAt, before] = [lab.now(), await alice.memory()];
    const stream = bob.send(atBob, { bytes: 30_000_000, size: 10_000 });
    await lab.waitFor("a backlog", async () => (await alice.properties(atAlice)).heldBytes > 200_000);
    await expect(stream.done(300)).rejects.toThrow("Waited 300 ms for the stream from bob on host2");
    expect((await alice.memory()).arrayBuffers).toBeGreaterThan(before.arrayBuffers + 100_000);
    expect((await bob.sent(atBob)).bytes).toBeLessThan(30_000_000);
    const pauseMs = lab.now() - pausedAt;
    await alice.resume(atAlice);
    await stream.done();
    const received = await alice.received(atAlice);
    expect(received).toMatchObject({ count: 3001, faults: [] });
    expect(received.longestGapMs).toBeGreaterThan(pauseMs);
  });

  it("fails its peer's stream when it is killed", async () => {
    await using lab = await Lab.create();
    const { alice, bob, atBob } = await linkedPair(lab, undefined, { failure_timeout_ms: 3000 });
    const stream = bob.send(atBob, { everyMs: 5 });
    await alice.kill();
    await expect(alice.inspect()).rejects.toThrow("ended with SIGKILL");
    await expect(stream.done()).rejects.toMatchObject({ code: "PEER_LOST" });
    expect(await bob.waitForEvent("onLinkFail")).toMatchObject({ link: atBob, error: { code: "PEER_LOST" } });
  });

  it("passes on why it could not start", async () => {
    await using lab = await Lab.create();
    const host = await lab.host(await lab.network("198.51.100.0/24"));
    await expect(host.start({ spovnet_nam: "lab" })).rejects.toMatchObject({ code: "INVALID_CONFIG" });
  });

  it("shows its state and its log when a wait runs out", async () => {
    await using lab = await Lab.create();
    const host = await lab.host(await lab.network("198.51.100.0/24"));
    const node = await host.start({
      spovnet_name: "lab",
      node_name: "alice",
      bootstrap: { direct: [host.endpoint(9)] },
    });
    await lab.waitFor("a log line", () => node.log.length > 0);
    const { message } = await lab.waitFor("a miracle", () => false, 50).catch((error) => error);
    expect(message).toMatch(/^Waited 50 ms for a miracle.\n\n== alice on host1\ninspect: .*connection refused/);
    expect(message).toContain('log: {"level"');
  });

  it("fails a wait, or else the lab's end, if its process ends unasked", async () => {
    await using lab = await Lab.create();
    const host = await lab.host(await lab.network("198.51.100.0/24"));
    const crash = async () => {
      const node = await host.start({ spovnet_name: "lab" });
      const { pid } = await lab.waitFor("a log line", () => node.log[0] && JSON.parse(node.log[0]));
      await host.run(["sh", "-c", 'kill "$0"', `${pid}`]);
      await expect(node.inspect()).rejects.toThrow("SIGTERM");
    };
    await crash();
    await expect(lab.waitFor("nothing", () => false)).rejects.toThrow("ended unasked, with SIGTERM");
    await crash();
    await expect(lab[Symbol.asyncDispose]()).rejects.toThrow("ended unasked, with SIGTERM");
  });
});
