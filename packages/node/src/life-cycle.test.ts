import { getEventListeners } from "node:events";
import { numbered, SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import {
  addMember,
  CHAT,
  realMember,
  record,
  startLinked,
  startSpovnet,
  T,
  thrownBy,
  watch,
} from "../../../tests/support/spovnet.ts";

const NOTHING = { timers: 0, streams: 0, listeners: 0 };
const methodsOf = ({ events }) => events.map(({ method }) => method);

function sendMany({ node }, to, count = 30) {
  for (let index = 0; index < count; index++) node.sendMessage(numbered(index, 200_000), to.id, CHAT);
}

describe("connect", () => {
  it("takes the profile that is named like the host of its environment", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const alice = addMember(network, "alice", { adapt: (given) => ({ ...given, hostName: () => "Web.example.org" }) });
    await network.run(alice.connect({ profiles: { db: { overlay: "kademlia" }, web: { overlay: "chord" } } }));
    expect(alice.node.inspect().overlay).toBe("chord");
  });

  it("tells the node listener of the join, the neighbours and the leave, in that order", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const spovnet = bob.node.getSpoVNetId();
    expect([bob.node.isJoined(), bob.node.getNodeId(), bob.node.getNodeName()]).toEqual([true, bob.id, "bob"]);
    await network.run(bob.node.leave());
    expect(bob.events).toEqual([
      { method: "onJoinCompleted", args: [spovnet] },
      { method: "onNodeJoin", args: [alice.id, spovnet] },
      { method: "onNodeLeave", args: [alice.id, spovnet] },
      { method: "onLeaveCompleted", args: [spovnet] },
    ]);
    expect([bob.node.isJoined(), bob.node.getNeighborNodes(), bob.node.getEndpoints()]).toEqual([false, [], []]);
  });

  it("must come before sending, and messages sent while it runs wait for it", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const atAlice = record(alice);
    const bob = addMember(network, "bob", { via: alice });
    expect(thrownBy(() => bob.node.sendMessage("too early", alice.id, CHAT)).code).toBe("NOT_CONNECTED");
    const connected = bob.connect();
    bob.node.sendMessage("hello", alice.id, CHAT);
    await network.run(Promise.all([connected, bob.node.flush(alice.id, CHAT)]));
    expect(atAlice.texts()).toEqual(["hello"]);
  });

  it("rejects a second call, and stays connected", async () => {
    const { alice } = await startSpovnet(["alice"]);
    await expect(alice.connect()).rejects.toMatchObject({ code: "ALREADY_CONNECTED" });
    expect([alice.node.isJoined(), methodsOf(alice)]).toEqual([true, ["onJoinCompleted"]]);
  });

  it.each(["its signal", "leave"])("is ended by %s at any moment, with ABORTED and nothing left", async (how) => {
    for (let ms = -1; ms < 24; ms++) {
      const { network, alice } = await startSpovnet(["alice"], { delayMs: 3 });
      const bob = addMember(network, "bob", { via: alice });
      const controller = new AbortController();
      const connected = watch(bob.connect({}, { signal: controller.signal }));
      if (ms >= 0) await network.advance(ms);
      if (how === "leave") bob.node.leave();
      else controller.abort();
      await network.until(() => connected.state !== "pending", 1000);
      expect([ms, connected.error?.code, methodsOf(bob)]).toEqual([ms, "ABORTED", ["onJoinFailed"]]);
      expect([ms, bob.host.pending()]).toEqual([ms, NOTHING]);
      await network.advance(2 * T);
      expect([ms, alice.node.getNeighborNodes()]).toEqual([ms, []]);
    }
  });

  it("does not start if its signal is aborted already, and lets go of the signal once joined", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const alice = addMember(network, "alice");
    await expect(alice.connect({}, { signal: AbortSignal.abort("why") })).rejects.toMatchObject({
      code: "ABORTED",
      cause: "why",
    });
    const controller = new AbortController();
    await network.run(alice.connect({}, { signal: controller.signal }));
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    controller.abort();
    await network.advance(1000);
    expect(alice.node.isJoined()).toBe(true);
  });

  it("may follow leave, even at once, and the listeners stay bound", async () => {
    const { network, alice, bob, near, atBob } = await startLinked();
    bob.node.leave();
    await network.run(bob.connect(), 1000);
    alice.node.sendMessage("welcome back", bob.id, CHAT);
    await network.run(alice.node.flush(bob.id, CHAT), 1000);
    expect([near.calls, atBob.texts()]).toEqual([["onLinkUp", "onLinkDown"], ["welcome back"]]);
  });

  it("that waits for a leave is called off by another leave", async () => {
    const { network, bob } = await startSpovnet(["alice", "bob"]);
    bob.node.leave();
    const connected = watch(bob.connect());
    await network.run(bob.node.leave());
    await network.advance(1000);
    expect([connected.error?.code, bob.node.isJoined(), bob.host.pending()]).toEqual(["ABORTED", false, NOTHING]);
  });
});

describe("leave", () => {
  it("delivers what was sent first, even on a link that is not up, and fails nothing at the other end", async () => {
    const { network, alice, bob, far, atBob } = await startLinked({ counted: true });
    sendMany(alice, bob);
    const left = alice.node.leave();
    expect(thrownBy(() => alice.node.sendMessage("late", bob.id, CHAT)).code).toBe("NOT_CONNECTED");
    await network.run(left, 1000);
    expect(alice.host.pending()).toEqual(NOTHING);
    expect(atBob.links()[1].stream).toMatchObject({ count: 30, faults: [] });
    expect([far.isDown, atBob.errors(), methodsOf(alice).at(-1)]).toEqual([true, [], "onLeaveCompleted"]);
  });

  it.each([
    [30, 30, 3],
    [1, 100, 3],
    [1, 30, 60],
    [0, 1, 150],
    [0, 10, 300],
  ])("at both ends at once delivers %i and %i messages, %i ms apart", async (few, many, delayMs) => {
    const { network, alice, bob, atAlice, atBob } = await startLinked({ counted: true, delayMs });
    sendMany(alice, bob, few);
    sendMany(bob, alice, many);
    await network.run(Promise.all([alice.node.leave(), bob.node.leave()]), T);
    const countOf = ({ links }) => links().reduce((sum, { stream }) => sum + stream.count, 0);
    expect([...atAlice.errors(), ...atBob.errors()]).toEqual([]);
    expect([countOf(atBob), countOf(atAlice)]).toEqual([few, many]);
    expect([alice.host.pending(), bob.host.pending()]).toEqual([NOTHING, NOTHING]);
  });

  it.each(["is cut off", "has paused", "never answers the request"])(
    "settles within T + 2 s if the other end %s, and reports what was not delivered",
    async (how) => {
      const listeners = { bob: { onLinkRequest: () => isFirst || new Promise(() => {}) } };
      let isFirst = true;
      const { network, alice, bob, near, far, atAlice } = await startLinked({ listeners });
      isFirst = false;
      if (how === "is cut off") network.cut(alice.host, bob.host);
      if (how === "has paused") bob.node.pauseLink(far.id);
      const link = how === "never answers the request" ? alice.node.establishLink(bob.id, CHAT) : near.id;
      for (const text of ["one", "two"]) alice.node.sendMessage(text, link);
      const flushed = watch(alice.node.flush(link));
      await network.run(alice.node.leave(), T + 2000);
      const error = { code: "TIMEOUT", unconfirmed: 2 };
      expect([atAlice.of(link).error, flushed.error]).toMatchObject([error, error]);
      expect(alice.events.at(-1)).toMatchObject({ method: "onLeaveFailed", args: [expect.any(String), error] });
      expect(alice.host.pending()).toEqual(NOTHING);
    },
  );

  it("does not wait long for a silent node that is owed nothing", async () => {
    const { network, alice, bob, near } = await startLinked();
    network.cut(alice.host, bob.host);
    await network.run(alice.node.leave(), 1000);
    expect([near.calls, alice.host.pending()]).toEqual([["onLinkUp", "onLinkDown"], NOTHING]);
  });

  it("from within onMessage confirms that message", async () => {
    const listeners = { bob: { onMessage: () => bob.node.leave() } };
    const { network, alice, bob, near } = await startLinked({ listeners });
    alice.node.sendMessage("stop", near.id);
    await network.run(alice.node.flush(near.id));
    await network.advance(1000);
    expect([near.calls, bob.host.pending()]).toEqual([["onLinkUp", "onLinkDown"], NOTHING]);
  });

  it("empties the queue, and does nothing more when called again or before connect", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const call = alice.node.queue.scheduleCall(() => {}, 60_000);
    await network.run(Promise.all([alice.node.leave(), alice.node.leave(), addMember(network, "bob").node.leave()]));
    await alice.node.leave();
    expect([call.isPending(), alice.host.pending()]).toEqual([false, NOTHING]);
    expect(methodsOf(alice)).toEqual(["onJoinCompleted", "onLeaveCompleted"]);
  });

  it("is what asyncDispose does, and delivers first on real sockets too", async () => {
    const bob = realMember("bob");
    const atBob = record(bob, {}, { counted: true });
    await bob.connect();
    const alice = realMember("alice", { bootstrap: { direct: bob.node.getEndpoints() } });
    await alice.connect();
    sendMany(alice, bob);
    await alice.node[Symbol.asyncDispose]();
    expect(atBob.links()[0].stream).toMatchObject({ count: 30, faults: [] });
    expect([atBob.errors(), methodsOf(alice).at(-1)]).toEqual([[], "onLeaveCompleted"]);
  });
});

describe("onLeaving", () => {
  it.each([
    [300, 300],
    [1e6, T / 2],
  ])("that takes %i ms can send for %i ms, and is not called from inside leave", async (takesMs, hasMs) => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const atBob = record(bob);
    const send = (text) => alice.node.sendMessage(text, bob.id, CHAT);
    alice.node.bind({
      onLeaving: () => send("first") && new Promise((resolve) => network.clock.after(takesMs, resolve)),
    });
    const left = alice.node.leave();
    expect(alice.node.inspect().links).toEqual([]);
    await network.advance(hasMs - 1);
    send("last");
    await network.advance(2);
    expect(() => send("late")).toThrow(/is leaving/);
    await network.run(left);
    expect(atBob.texts()).toEqual(["first", "last"]);
  });

  it("that outlasts a loss does not hide it from onLeaveFailed", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    alice.node.bind({ onLeaving: () => new Promise((resolve) => network.clock.after(500, resolve)) });
    alice.node.sendMessage("to a service that nobody has bound", bob.id, CHAT);
    await network.run(alice.node.leave());
    expect(alice.events.at(-1)).toMatchObject({
      method: "onLeaveFailed",
      args: [expect.anything(), { unconfirmed: 1 }],
    });
  });
});
