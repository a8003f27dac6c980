import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { CHAT, record, startLinked, T, watch } from "../../../../tests/support/spovnet.ts";

const CUTS = {
  "both ways": ({ network, alice, bob }) => network.cut(alice.host, bob.host),
  "from alice to bob": ({ network, alice, bob }) => network.cut(alice.host, bob.host, { oneWay: true }),
  "from bob to alice": ({ network, alice, bob }) => network.cut(bob.host, alice.host, { oneWay: true }),
};

/** Sends a numbered message every 20 ms while the link is open, and counts them. */
function keepBusy(network, { node }, end) {
  const sender = { sent: 0, stop: () => timer.cancel() };
  const tick = () => {
    if (end.isDown) return;
    node.sendMessage(numbered(sender.sent++, 2000), end.id);
    timer = network.clock.after(20, tick);
  };
  let timer = network.clock.after(0, tick);
  return sender;
}

describe.each(Object.keys(CUTS))("when packets vanish %s", (way) => {
  /** The phases put the cut anywhere between two keep-alives. */
  const idleCases = [200, 2000, T, 60_000].flatMap((limit) => [0, 0.3, 0.6, 0.9].map((phase) => [limit, phase]));
  async function startIdle(limit, phase) {
    const linked = await startLinked({ config: { failure_timeout_ms: limit } });
    await linked.network.advance(limit + phase * Math.min(limit / 5, 1500));
    return linked;
  }

  it("an idle link fails at both ends within T + 2 s, with nothing unconfirmed", async () => {
    for (const [limit, phase] of idleCases) {
      const linked = await startIdle(limit, phase);
      const { network, near, far } = linked;
      CUTS[way](linked);
      await network.until(() => near.isDown && far.isDown, limit + 2000);
      const failed = { calls: ["onLinkUp", "onLinkFail", "onLinkDown"], error: { code: "PEER_LOST", unconfirmed: 0 } };
      expect([near, far]).toMatchObject([failed, failed]);
    }
  });

  it("an idle link survives if they come back just before T", async () => {
    for (const [limit, phase] of idleCases) {
      const linked = await startIdle(limit, phase);
      const { network, alice, bob, near, far } = linked;
      const cut = CUTS[way](linked);
      await network.advance(limit - 20);
      cut.heal();
      await network.advance(2 * limit);
      expect([limit, phase, near.calls, far.calls]).toEqual([limit, phase, ["onLinkUp"], ["onLinkUp"]]);
      expect(network.streamsBetween(alice.host, bob.host)).toBe(1);
    }
  });

  it("a busy link fails within T + 2 s, promises reject, and unconfirmed covers all that is missing", async () => {
    const linked = await startLinked({ counted: true });
    const { network, alice, bob, near, far } = linked;
    const [fromAlice, fromBob] = [keepBusy(network, alice, near), keepBusy(network, bob, far)];
    await network.advance(3000);
    const confirmed = [alice, bob]
      .map(({ node }) => node.inspect().links[0])
      .map((l) => l.messagesSent - l.unconfirmed);
    CUTS[way](linked);
    await network.advance(100);
    alice.node.sendMessage(numbered(fromAlice.sent++, 8_000_000), near.id);
    const waits = [alice.node.drain(near.id), alice.node.flush(near.id), bob.node.flush(far.id)].map(watch);
    await network.until(() => near.isDown && far.isDown, T + 1900);

    expect(waits.map(({ error }) => error)).toEqual([near.error, near.error, far.error]);
    for (const [{ sent }, { error }, { stream }, atLeast] of [
      [fromAlice, near, far, confirmed[0]],
      [fromBob, far, near, confirmed[1]],
    ]) {
      expect([error.code, stream.faults]).toEqual(["PEER_LOST", []]);
      expect(sent - error.unconfirmed).toBeGreaterThanOrEqual(atLeast);
      expect(sent - error.unconfirmed).toBeLessThanOrEqual(stream.count);
    }
  });

  it("a busy link loses nothing if they come back just before T", async () => {
    const linked = await startLinked({ counted: true });
    const { network, alice, bob, near, far } = linked;
    const senders = [keepBusy(network, alice, near), keepBusy(network, bob, far)];
    await network.advance(1000);
    const cut = CUTS[way](linked);
    await network.advance(T - 20);
    cut.heal();
    await network.advance(T);
    for (const sender of senders) sender.stop();
    await network.run(Promise.all([alice.node.flush(near.id), bob.node.flush(far.id)]));
    expect([far.stream, near.stream]).toMatchObject(senders.map(({ sent }) => ({ count: sent, faults: [] })));
    expect([...alice.events, ...bob.events].map(({ method }) => method)).not.toContain("onNodeLeave");
  });
});

describe("a connection that only one end gave up", () => {
  it.each([
    ["alice", "alice"],
    ["alice", "bob"],
    ["bob", "alice"],
    ["bob", "bob"],
  ])("ends at the other too when %s was impatient, and %s opens a new link", async (impatient, opener) => {
    const linked = await startLinked({ configs: { [impatient]: { failure_timeout_ms: 1000 } } });
    const { network, alice, bob, near, far } = linked;
    const cut = network.cut(alice.host, bob.host);
    alice.node.sendMessage("old", near.id);
    bob.node.sendMessage("old", far.id);
    await network.advance(3000);
    expect([near.isDown, far.isDown].filter(Boolean)).toHaveLength(1);
    network.reset(alice.host, bob.host);
    cut.heal();

    const [from, to] = opener === "alice" ? [alice, bob] : [bob, alice];
    const heard = record(to, {}, { service: CHAT + 1 });
    await network.until(() => from.node.getNeighborNodes().length === 1);
    from.node.sendMessage("new", to.id, CHAT + 1);
    await network.run(from.node.flush(to.id, CHAT + 1), 3000);
    const failed = { calls: ["onLinkUp", "onLinkFail", "onLinkDown"], error: { code: "PEER_LOST", unconfirmed: 1 } };
    expect([near, far]).toMatchObject([failed, failed]);
    expect(heard.texts()).toEqual(["new"]);
  });
});
