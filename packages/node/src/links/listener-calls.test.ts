import { describe, expect, it } from "vitest";
import {
  CHAT,
  OTHER,
  record,
  startLinked,
  startSpovnet,
  watch,
  withStreams,
} from "../../../../tests/support/spovnet.ts";

describe("a communication listener", () => {
  it("hears of the request, then up, messages and down, with the other node's id", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const requests = [];
    const atAlice = record(alice);
    const atBob = record(bob, {
      onLinkRequest: (remote) => requests.push({ remote, linksBefore: atBob.links().length }) > 0,
      onMessage: (message, _, link) => bob.node.sendMessage(`${message.text()}!`, link),
    });
    const link = alice.node.establishLink(bob.id, CHAT);
    alice.node.sendMessage("one", link);
    alice.node.sendMessage("two", link);
    await network.run(alice.node.dropLink(link));
    await network.advance(60_000);

    const calls = ["onLinkUp", "onMessage", "onMessage", "onLinkDown"];
    expect(requests).toEqual([{ remote: alice.id, linksBefore: 0 }]);
    expect(atBob.links()).toMatchObject([{ calls, remote: alice.id }]);
    expect(atAlice.links()).toMatchObject([{ id: link, calls, remote: bob.id }]);
    expect(atAlice.texts()).toEqual(["one!", "two!"]);
  });

  it.each(["alice", "bob"])("is never called from inside a call of the API, on links from alice to %s", async (to) => {
    const spovnet = await startSpovnet(["alice", "bob"]);
    const { network, alice } = spovnet;
    const heard = record(alice, { onMessage: (_, __, link) => alice.node.pauseLink(link) });
    const greet = (link) => spovnet[to].node.sendMessage("held", link) && spovnet[to].node.sendMessage("held", link);
    if (to === "bob") record(spovnet.bob, { onLinkUp: greet });
    const callCount = () => heard.links().flatMap(({ calls }) => calls).length + alice.events.length;
    const quietly = async (call) => {
      const before = callCount();
      const result = call();
      expect(callCount()).toBe(before);
      await network.advance(100);
      return result;
    };
    const { node } = alice;
    const link = await quietly(() => node.establishLink(spovnet[to].id, CHAT));
    await quietly(() => [1, 2].map(() => node.sendMessage("hello", link)));
    await quietly(() => heard.links().map(({ id }) => node.resumeLink(id)));
    await quietly(() => void node.dropLink(node.establishLink(spovnet[to].id, CHAT)));
    await quietly(() => void node.dropLink(link));
    await quietly(() => node.establishLink(spovnet[to].id, CHAT));
    await quietly(() => node.unbind(heard.listener, CHAT));
    await quietly(() => void node.leave());
    expect(heard.texts().length).toBeGreaterThanOrEqual(2);
    expect(heard.links().filter(({ isDown }) => !isDown)).toEqual([]);
  });

  it("can open a new link from within onLinkFail", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    let requests = 0;
    const atBob = record(bob, { onLinkRequest: () => ++requests > 2 });
    record(alice, { onLinkFail: () => alice.node.sendMessage("again", bob.id, CHAT) });
    alice.node.sendMessage("first", bob.id, CHAT);
    await network.advance(1000);
    expect(atBob.texts()).toEqual(["again"]);
  });

  it("can ask who was at the other end from within onLinkDown", async () => {
    const answers = [];
    const onLinkDown = (link) => answers.push(bob.node.getNodeId(link), bob.node.getNodeName(link));
    const { network, alice, bob, near, far } = await startLinked({ listeners: { bob: { onLinkDown } } });
    alice.node.dropLink(near.id);
    await network.until(() => far.isDown);
    expect(answers).toEqual([alice.id, "alice"]);
  });

  it("confirms nothing without onMessage, and a failure that it cannot hear is logged", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    alice.node.bind({}, OTHER);
    bob.node.bind({}, CHAT);
    for (const service of [CHAT, CHAT, OTHER]) alice.node.sendMessage("hello", bob.id, service);
    await expect(network.run(alice.node.flush(bob.id, CHAT))).rejects.toMatchObject({
      code: "NO_SUCH_SERVICE",
      message: expect.stringContaining("has no onMessage"),
      unconfirmed: 2,
    });
    await network.advance(100);
    expect(alice.logs).toContainEqual(expect.objectContaining({ level: "warn", service: OTHER, unconfirmed: 1 }));
  });

  it("hears onLinkChanged at both ends when the address changes, but not for a new socket", async () => {
    let family = ".";
    const { network, alice, bob } = await startSpovnet(["alice", "bob"], {
      host: (name) => ({ addresses: name === "alice" ? ["10.0.0.1", "fd00::1"] : ["10.0.0.2", "fd00::2"] }),
      adapt: (environment) => withStreams(environment, { allows: ({ addr }) => addr.includes(family) }),
    });
    const [atAlice, atBob] = [record(alice), record(bob)];
    const link = alice.node.establishLink(bob.id, CHAT);
    for (family of [".", ".", ":"]) {
      network.reset(alice.host, bob.host);
      alice.node.sendMessage(family, link);
      await network.run(alice.node.flush(link));
    }
    expect(atAlice.of(link).calls).toEqual(["onLinkUp", "onLinkChanged"]);
    expect(atBob.links()[0].calls).toEqual(["onLinkUp", "onMessage", "onMessage", "onLinkChanged", "onMessage"]);
    expect(alice.node.getLinkProperties(link).remoteEndpoint.addr).toBe("fd00::2");
  });
});

describe.each([
  [
    "throws",
    () => {
      throw new Error("a private matter");
    },
  ],
  ["rejects", () => Promise.reject(new Error("a private matter"))],
])("a listener that %s", (_, fail) => {
  it.each(["onLinkRequest", "onLinkUp", "onMessage"])("in %s is logged and fails only that link", async (method) => {
    const { network, alice, bob, near, atBob } = await startLinked();
    const atAlice = record(alice, {}, { service: OTHER });
    record(bob, { [method]: fail }, { service: OTHER });
    const doomed = atAlice.of(alice.node.establishLink(bob.id, OTHER));
    alice.node.sendMessage("hello", doomed.id);
    await network.until(() => doomed.isDown, 100);

    expect(doomed.error).toMatchObject({ code: "LISTENER_FAILED", unconfirmed: method === "onMessage" ? 0 : 1 });
    expect(doomed.error.message).toContain(method);
    expect(doomed.error.message).not.toContain("private");
    expect(bob.logs.filter(({ level }) => level === "error")).toMatchObject([{ err: { message: "a private matter" } }]);
    alice.node.sendMessage("still here", near.id);
    await network.run(alice.node.flush(near.id));
    expect(atBob.texts()).toEqual(["still here"]);
  });

  it("in onLinkFail still hears onLinkDown, once", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const atAlice = record(alice, { onLinkFail: fail, onLinkDown: fail });
    alice.node.establishLink(bob.id, CHAT);
    await network.advance(1000);
    expect(atAlice.links()).toMatchObject([{ calls: ["onLinkFail", "onLinkDown"] }]);
    expect(alice.logs.filter(({ level }) => level === "error")).toHaveLength(2);
  });

  it("as a node listener keeps no other from hearing", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const heard = [];
    alice.node.bind({ onLeaveCompleted: fail });
    alice.node.bind({ onLeaveCompleted: () => heard.push("left") });
    await network.run(alice.node.leave());
    expect(heard).toEqual(["left"]);
    expect(alice.logs.at(-1)).toMatchObject({ level: "error", err: { message: "a private matter" } });
  });
});

describe("a promise from onLinkRequest", () => {
  async function request() {
    const spovnet = await startSpovnet(["alice", "bob"]);
    const { network, alice, bob } = spovnet;
    let answer: (accepted: boolean) => void;
    const atBob = record(bob, { onLinkRequest: () => new Promise((resolve) => (answer = resolve)) });
    const near = record(alice).of(alice.node.establishLink(bob.id, CHAT));
    alice.node.sendMessage("early", near.id);
    await network.advance(20_000);
    return { ...spovnet, atBob, near, answer };
  }

  it("holds the link and its messages back until it says yes", async () => {
    const { network, atBob, near, answer } = await request();
    expect([near.calls, atBob.links()]).toEqual([[], []]);
    answer(true);
    await network.advance(100);
    expect([near.calls, atBob.texts()]).toEqual([["onLinkUp"], ["early"]]);
  });

  it("refuses the link when it says no", async () => {
    const { network, atBob, near, answer } = await request();
    answer(false);
    await network.until(() => near.isDown, 100);
    expect(near.error).toMatchObject({ code: "LINK_REFUSED", unconfirmed: 1 });
    expect(atBob.links()).toEqual([]);
  });

  it("has 30 s, and a later answer changes nothing", async () => {
    const { network, atBob, near, answer } = await request();
    expect(await network.until(() => near.isDown, 10_100)).toBeGreaterThan(9900);
    answer(true);
    await network.advance(100);
    expect(near.error).toMatchObject({ code: "TIMEOUT", unconfirmed: 1 });
    expect(atBob.links()).toEqual([]);
  });

  it("does not hold up leave, and leaves no timer behind", async () => {
    const { network, bob, near } = await request();
    await network.run(bob.node.leave(), 1000);
    await network.until(() => near.isDown, 100);
    expect(near.error).toMatchObject({ code: "LINK_CLOSED", unconfirmed: 1 });
    expect(bob.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });
});

describe("an opener with no listener", () => {
  async function openUnheard() {
    const spovnet = await startSpovnet(["alice", "bob"]);
    const atBob = record(spovnet.bob);
    const link = spovnet.alice.node.establishLink(spovnet.bob.id, CHAT);
    await spovnet.network.advance(100);
    return { ...spovnet, link, far: atBob.links()[0] };
  }

  it("fails the link when a message comes back, which stays unconfirmed", async () => {
    const { network, bob, far } = await openUnheard();
    bob.node.sendMessage("answer", far.id);
    await network.until(() => far.isDown, 100);
    expect(far.error).toMatchObject({ code: "NO_SUCH_SERVICE", unconfirmed: 1 });
  });

  it("can bind one later, which hears onLinkUp first", async () => {
    const { network, alice, bob, link, far } = await openUnheard();
    const atAlice = record(alice);
    bob.node.sendMessage("answer", far.id);
    await network.run(bob.node.flush(far.id));
    expect(atAlice.of(link).calls).toEqual(["onLinkUp", "onMessage"]);
  });

  it("does not confirm a message that a later one never got because its onLinkUp threw", async () => {
    const { network, alice, bob, link, far } = await openUnheard();
    const atAlice = record(alice, { onLinkUp: () => JSON.parse("") });
    bob.node.sendMessage("answer", far.id);
    const flushed = watch(bob.node.flush(far.id));
    await network.advance(100);
    expect(atAlice.of(link).calls).toEqual(["onLinkUp", "onLinkFail", "onLinkDown"]);
    expect(flushed).toMatchObject({ state: "rejected", error: { code: "LISTENER_FAILED", unconfirmed: 1 } });
  });
});

describe("unbind", () => {
  it("closes the service's links, whose listener hears their end, and frees the service", async () => {
    const { network, alice, bob, near, far, atBob } = await startLinked();
    expect(bob.node.unbind({}, CHAT)).toBe(false);
    expect(() => bob.node.bind({}, CHAT)).toThrow(expect.objectContaining({ code: "SERVICE_IN_USE" }));
    alice.node.sendMessage("too late", near.id);
    bob.node.sendMessage("last words", far.id);
    expect(bob.node.unbind(atBob.listener, CHAT)).toBe(true);
    await network.until(() => near.isDown && far.isDown, 100);
    expect(far.calls).toEqual(["onLinkUp", "onLinkDown"]);
    expect(near.calls).toEqual(["onLinkUp", "onMessage", "onLinkFail", "onLinkDown"]);
    expect(near.error).toMatchObject({ code: "LINK_CLOSED", unconfirmed: 1 });

    const successor = record(bob);
    alice.node.sendMessage("hello", bob.id, CHAT);
    await network.run(alice.node.flush(bob.id, CHAT));
    expect(successor.texts()).toEqual(["hello"]);
  });

  it("silences a node listener", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const heard = [];
    const listener = { onLeaveCompleted: () => heard.push("left") };
    alice.node.bind(listener);
    expect([alice.node.unbind(listener), alice.node.unbind(listener)]).toEqual([true, false]);
    await network.run(alice.node.leave());
    expect(heard).toEqual([]);
  });
});
