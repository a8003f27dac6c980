import { type AribaError, Message, ServiceID, SharedBuffer } from "@ariba/node";
import { numbered, SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it, type MockInstance, vi } from "vitest";
import {
  addLinked,
  expectAll,
  LINE,
  listen,
  PAIR,
  shout,
  startGraph,
  stream,
} from "../../../../tests/support/broadcast.ts";
import { CHAT, OTHER, realMember, record, T, thrownBy, watch } from "../../../../tests/support/spovnet.ts";

describe("sendBroadcastMessage to the spovnet", () => {
  it("takes every kind of payload, captures bytes at the call, and passes a member that has no listener", async () => {
    const { network, alice, carol } = await startGraph(LINE, {}, { splitBytes: true });
    const atCarol = record(carol);
    const bytes = Buffer.from("bytes");
    const buffer = SharedBuffer.adopt(Buffer.from("buffer"));
    for (const payload of ["text", "", bytes, buffer, new Message("b").pushFront("a")]) shout(alice, payload);
    bytes.fill(0);
    await network.advance(100);
    expect(atCarol.texts()).toEqual(["text", "", "bytes", "buffer", "ab"]);
  });

  it("throws for bad arguments and a message over the limit, and goes on", async () => {
    const { network, alice, bob } = await startGraph(PAIR, { alice: { config: { limits: { max_message_bytes: 4 } } } });
    const atBob = record(bob);
    const calls = [[7], ["x", -1], ["x", ServiceID(0xffff_0004)], ["12345"], ["1234"]];
    const codes = calls.map((call) => thrownBy(() => shout(alice, ...call))?.code);
    expect(codes).toEqual(["INVALID_ARGUMENT", "INVALID_ARGUMENT", "INVALID_ARGUMENT", "MESSAGE_TOO_LARGE", undefined]);
    await network.advance(100);
    expect(atBob.texts()).toEqual(["1234"]);
  });

  it("signs the small messages of one tick once, whatever their services", async () => {
    let sign: MockInstance;
    const adapt = (environment) => {
      const key = environment.security.createRunKey();
      sign = vi.spyOn(key, "sign");
      vi.spyOn(environment.security, "createRunKey").mockReturnValue(key);
      return environment;
    };
    const { network, alice, bob } = await startGraph(PAIR, { alice: { adapt } });
    const heard = [CHAT, OTHER].map((service) => record(bob, {}, { service, counted: true }));
    sign.mockClear();
    for (let index = 0; index < 500; index++)
      for (const service of [CHAT, OTHER]) shout(alice, numbered(index), service);
    await network.advance(100);
    expect(sign).toHaveBeenCalledOnce();
    for (const { links } of heard) expect(links()[0].stream).toMatchObject({ count: 500, faults: [] });
  });

  it("carries a message of the full 16 MiB", async () => {
    const { network, alice, bob } = await startGraph(PAIR);
    const atBob = listen(bob);
    expect(shout(alice, numbered(0, 16 * 1024 * 1024))).toBe(false);
    await network.advance(2000);
    expectAll([atBob], alice, 1);
  });

  it("returns false and then throws BUFFER_FULL while nobody takes anything, and drain tells when to go on", async () => {
    const config = { limits: { max_queued_bytes: 1_000_000 } };
    const { network, alice, bob } = await startGraph(PAIR, { alice: { config } });
    const atBob = listen(bob);
    const cut = network.cut(alice.host, bob.host);
    const answers = [];
    let error: AribaError;
    while (!error) {
      error = thrownBy(() => answers.push(shout(alice, numbered(answers.length, 50_000))));
      await network.advance(10);
    }
    expect([answers[0], answers.at(-1), error.code]).toEqual([true, false, "BUFFER_FULL"]);
    const drained = watch(alice.node.drain("spovnet"));
    await network.advance(T / 2);
    expect(drained.state).toBe("pending");
    cut.heal();
    await network.until(() => drained.state === "resolved");
    expect(shout(alice, numbered(answers.length))).toBe(true);
    await network.advance(1000);
    expectAll([atBob], alice, answers.length + 1);
  });

  it("loses nothing on an uplink so slow that a message takes longer than members keep a batch", async () => {
    const { network, alice, carol } = await startGraph(LINE, { alice: { host: { bytesPerSecond: 20_000 } } });
    const atCarol = listen(carol);
    await network.run(stream(alice, 2, 800_000));
    await network.advance(3 * T);
    expectAll([atCarol], alice, 2);
    expect(alice.complaints()).toEqual([]);
  });

  it("may be called while the node is connecting, and says so if it never joins", async () => {
    const { network, alice, bob } = await startGraph(PAIR);
    const atBob = record(bob);
    const [carol, dave] = ["carol", "dave"].map((name) => addLinked(network, name, [alice]));
    const connected = Promise.allSettled([carol.connect(), dave.connect()]);
    shout(carol, "early");
    shout(dave, "too early");
    const drained = watch(dave.node.drain("spovnet"));
    await network.run(Promise.all([dave.node.leave(), connected]));
    await network.advance(100);
    expect(atBob.texts()).toEqual(["early"]);
    expect(drained.error).toMatchObject({ code: "ABORTED", unconfirmed: 1 });
    expect(dave.complaints()).toEqual([expect.stringContaining("No member took 1 of")]);
  });

  it("sends to nobody while the node is alone, without an error or a wait", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const alice = addLinked(network, "alice", []);
    await network.run(alice.connect());
    await network.run(stream(alice, 20, 100_000), 10);
    shout(alice, "last");
    await network.run(alice.node.leave(), 10);
    expect([alice.undelivered, alice.complaints(), alice.host.pending().timers]).toEqual([[], [], 0]);
  });

  it("works on real sockets, with real signatures", async () => {
    const alice = realMember("alice");
    await alice.connect();
    const config = { listen_on: [], bootstrap: { direct: alice.node.getEndpoints() } };
    const [bob, carol] = [realMember("bob", config), realMember("carol", config)];
    const audience = [listen(alice), listen(carol)];
    await Promise.all([bob.connect(), carol.connect()]);
    await stream(bob, 40, 50_000);
    await bob.node.leave();
    await vi.waitUntil(() => audience.every(({ from }) => from(bob).count === 40), { timeout: 10_000 });
    expectAll(audience, bob, 40);
  });
});

describe("leave after a broadcast", () => {
  const STAR = { ...PAIR, carol: ["alice"] };

  it("waits for a slow member that has no other source", async () => {
    const { network, alice, bob, carol } = await startGraph(STAR);
    const audience = [listen(bob), listen(carol)];
    carol.host.stall(1000);
    shout(alice, numbered(0, 300_000));
    await network.run(alice.node.leave());
    expectAll(audience, alice, 1);
  });

  it("does not wait for a silent member once another has the message", async () => {
    const { network, alice, bob, carol } = await startGraph(STAR);
    const atBob = listen(bob);
    carol.host.crash();
    shout(alice, numbered(0));
    await network.run(alice.node.leave(), T / 4);
    expectAll([atBob], alice, 1);
    expect(alice.undelivered).toEqual([]);
  });

  it("tells onLeaveFailed how many messages nobody took", async () => {
    const { network, alice, bob } = await startGraph(PAIR);
    shout(alice, "taken");
    await network.advance(100);
    network.cut(alice.host, bob.host);
    for (const size of [10, 1_000_000, 10]) shout(alice, new Uint8Array(size));
    await network.run(alice.node.leave(), T + 2000);
    expect(alice.undelivered).toMatchObject([{ unconfirmed: 3 }]);
    expect(alice.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });

  it("does not wait out the time limit for members that leave too", async () => {
    const { network, alice, bob } = await startGraph(PAIR);
    for (const member of [alice, bob]) shout(member, "bye");
    await network.run(Promise.all([alice.node.leave(), bob.node.leave()]), T / 2);
    expect([...alice.undelivered, ...bob.undelivered]).toMatchObject([{ unconfirmed: 1 }, { unconfirmed: 1 }]);
  });

  it("at a member that leaves from onMessage still confirms it and passes it on", async () => {
    const { network, alice, bob, carol } = await startGraph(LINE);
    const atBob = record(bob, { onMessage: () => void bob.node.leave() });
    const atCarol = listen(carol);
    shout(alice, numbered(0, 5000));
    await network.run(alice.node.leave(), 1000);
    await network.advance(1000);
    expectAll([atCarol], alice, 1);
    expect(atBob.links()[0].calls).toEqual(["onLinkUp", "onMessage", "onLinkDown"]);
    expect(alice.undelivered).toEqual([]);
  });
});
