import { numbered } from "@ariba/testing";
import { Transport } from "@ariba/transport";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import {
  addLinked,
  DIAMOND,
  expectAll,
  LINE,
  listen,
  PAIR,
  shout,
  startGraph,
  stream,
} from "../../../../tests/support/broadcast.ts";
import { record, T } from "../../../../tests/support/spovnet.ts";

describe("members that pass a broadcast on", () => {
  it.each(["crashes", "falls silent"])("fetch it elsewhere when the one that announced it %s", async (fate) => {
    const { network, alice, bob, carol, dave } = await startGraph(DIAMOND, {}, { delayMs: 10 });
    const [atBob, atDave] = [listen(bob), listen(dave)];
    shout(alice, numbered(0));
    await network.advance(500);
    carol.host.stall(200);
    shout(alice, numbered(1, 50_000));
    await network.until(() => atBob.from(alice).count === 2);
    const sentBefore = dave.host.bytesSent;
    await network.until(() => dave.host.bytesSent > sentBefore);
    if (fate === "crashes") bob.host.crash();
    else network.cut(bob.host, dave.host);
    await network.advance(500);
    expectAll([atDave], alice, 1);
    await network.advance(1500);
    expectAll([atDave], alice, 2);
  });

  it("are not held up by one with a slow line", async () => {
    const timeWith = async (options) => {
      const { network, alice, dave } = await startGraph(DIAMOND, options, { delayMs: 10 });
      const atDave = listen(dave);
      void stream(alice, 100, 50_000);
      const tookMs = await network.until(() => atDave.from(alice).count === 100);
      expectAll([atDave], alice, 100);
      return tookMs;
    };
    expect((await timeWith({ bob: { host: { bytesPerSecond: 10_000 } } })) - (await timeWith({}))).toBeLessThan(2000);
  });

  it("leave behind one that is too slow for what they keep, and it is told", async () => {
    const options = { bob: { host: { bytesPerSecond: 10_000 } } };
    const { network, alice, bob, carol } = await startGraph(LINE, options);
    const [atBob, atCarol] = [listen(bob), record(carol)];
    await network.run(stream(alice, 20, 50_000), T / 2);
    await network.advance(6 * T);
    shout(alice, numbered(20));
    await network.advance(1000);
    expectAll([atBob], alice, 21);
    const [before, ...after] = atCarol.links();
    expect(before.error.code).toBe("PEER_LOST");
    expect(before.messages.length).toBeLessThan(20);
    expect(after.at(-1).messages.map((message) => Buffer.from(message.bytes()))).toEqual([numbered(20)]);
  });

  it("carry what was sent before they joined, for others, and do not hear it themselves", async () => {
    const { network, alice, bob, carol } = await startGraph(LINE);
    const atCarol = listen(carol);
    bob.host.crash();
    for (let index = 0; index < 3; index++) {
      shout(alice, numbered(index, 2000));
      await network.advance(T / 4);
    }
    const bridge = addLinked(network, "bridge", [alice, carol]);
    const atBridge = record(bridge);
    const connected = bridge.connect();
    shout(alice, numbered(3));
    await network.run(connected);
    await network.advance(500);
    expectAll([atCarol], alice, 4);
    expect(atBridge.links()).toMatchObject([{ calls: ["onLinkUp", "onMessage"] }]);
    expect(atBridge.links()[0].messages[0].size()).toBe(8);
  });

  it("count the time that a copy was stuck on the way, so that a newcomer does not get it", async () => {
    const { network, alice, bob } = await startGraph(PAIR);
    const atBob = record(bob);
    shout(alice, "one");
    await network.advance(100);
    const cut = network.cut(alice.host, bob.host);
    shout(alice, "two");
    await network.advance(1000);
    const late = addLinked(network, "late", [bob]);
    const atLate = record(late);
    await network.run(late.connect());
    await network.advance(T / 2);
    cut.heal();
    shout(alice, "three");
    await network.advance(T / 2);
    expect([atBob.texts(), atLate.texts()]).toEqual([["one", "two", "three"], ["three"]]);
  });

  it("tell the listener when the origin dies in the middle of a message", async () => {
    const { network, alice, bob } = await startGraph(PAIR, { alice: { host: { bytesPerSecond: 1_000_000 } } });
    const atBob = record(bob);
    shout(alice, new Uint8Array(1_000_000));
    await network.advance(500);
    alice.host.crash();
    await network.advance(3 * T + 500);
    expect(atBob.links()).toMatchObject([{ calls: ["onLinkUp", "onLinkFail", "onLinkDown"] }]);
  });

  it("pass on what was sent, even if their listener writes to its message", async () => {
    const { network, alice, bob, carol } = await startGraph(LINE);
    record(bob, { onMessage: (message) => void message.bytes().fill(0) });
    const atCarol = listen(carol);
    shout(alice, numbered(0, 100));
    await network.advance(100);
    expectAll([atCarol], alice, 1);
  });

  it("close their links when idle, and then keep no timer", async () => {
    const opened = vi.spyOn(Transport.prototype, "openLink");
    onTestFinished(() => opened.mockRestore());
    const { network, alice, bob } = await startGraph(LINE);
    const timers = bob.host.pending().timers;
    opened.mockClear();
    shout(alice, "one");
    await network.advance(1000);
    const states = () => opened.mock.results.flatMap(({ value }) => (value.service === 0xffff_0004 ? value.state : []));
    expect(states()).toEqual(["up", "up"]);
    await network.advance(T);
    expect(states()).toEqual(["down", "down"]);
    await network.advance(3 * T);
    expect(bob.host.pending().timers).toBeLessThanOrEqual(timers);
  });
});
