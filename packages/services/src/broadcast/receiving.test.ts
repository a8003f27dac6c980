import type { Clock } from "@ariba/core";
import { LinkID } from "@ariba/node";
import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { addLinked, expectAll, LINE, listen, PAIR, shout, startGraph } from "../../../../tests/support/broadcast.ts";
import { CHAT, OTHER, record, T, thrownBy, watch } from "../../../../tests/support/spovnet.ts";

const WHOLE_LIFE = ["onLinkUp", "onMessage", "onLinkDown"];
const FAILED = ["onLinkUp", "onMessage", "onLinkFail", "onLinkDown"];
const callsOf = ({ links }) => links().map(({ calls }) => calls);

/** Bob has had one broadcast from Alice, on `link`. */
async function startHeard(listener = {}, options = {}) {
  const graph = await startGraph(PAIR, options);
  const atBob = record(graph.bob, listener);
  const say = async (...payloads) => {
    for (const payload of payloads) shout(graph.alice, payload);
    await graph.network.advance(200);
  };
  await say("one");
  return { ...graph, atBob, say, link: atBob.links()[0]?.id };
}

describe("the link that broadcasts arrive on", () => {
  it("names the origin, to which there is no path, and closes after 30 s without use", async () => {
    const { network, alice, bob, carol } = await startGraph(LINE);
    const asked = [];
    const atCarol = record(carol, { onLinkRequest: (remote) => asked.push(remote) > 0 });
    shout(alice, "one");
    await network.advance(29_000);
    const [{ id, remote }] = atCarol.links();
    expect([asked, remote, LinkID.is(id)]).toEqual([[alice.id], alice.id, true]);
    expect([carol.node.getNodeId(id), carol.node.getNodeName(id)]).toEqual([alice.id, "alice"]);
    const properties = { remote, service: CHAT, state: "up", direct: false, messagesReceived: 1, bytesReceived: 3 };
    expect(carol.node.getLinkProperties(id)).toMatchObject(properties);
    expect(carol.node.inspect()).toMatchObject({ links: [{ link: id }], paths: [{ remote: bob.id }] });
    await network.run(Promise.all([carol.node.flush(id), carol.node.drain(id)]), 0);
    await network.advance(3000);
    expect(callsOf(atCarol)).toEqual([WHOLE_LIFE]);
    expect(thrownBy(() => carol.node.sendMessage("late", id))?.code).toBe("LINK_CLOSED");
    shout(alice, "two");
    await network.advance(100);
    expect(atCarol.links().map(({ messages }) => messages.length)).toEqual([1, 1]);
  });

  it("carries replies to the origin, and its answers back", async () => {
    const { network, alice, bob, atBob, link } = await startHeard();
    const atAlice = record(alice, { onMessage: (_, __, back) => alice.node.sendMessage("answer", back) });
    expect(thrownBy(() => bob.node.sendMessage(7, link))?.code).toBe("INVALID_ARGUMENT");
    await network.advance(100);
    expect(atAlice.links()).toEqual([]);
    bob.node.sendMessage("reply", link);
    expect(bob.node.getLinkProperties(link)).toMatchObject({ unconfirmed: 1, messagesSent: 1, direct: true });
    await network.run(bob.node.flush(link));
    expect(atAlice.texts()).toEqual(["reply"]);
    await network.run(alice.node.dropLink(atAlice.links()[0].id));
    await network.advance(100);
    bob.node.sendMessage("again", link);
    await network.run(bob.node.dropLink(link));
    expect(atAlice.texts()).toEqual(["reply", "again"]);
    expect(atBob.texts()).toEqual(["one", "answer", "answer"]);
    expect(callsOf(atBob)).toEqual([["onLinkUp", "onMessage", "onMessage", "onMessage", "onLinkDown"]]);
  });

  it("fails if a reply finds no listener", async () => {
    const { network, bob, atBob, link } = await startHeard();
    bob.node.sendMessage("reply", link);
    await expect(network.run(bob.node.flush(link))).rejects.toMatchObject({ code: "NO_SUCH_SERVICE" });
    expect(callsOf(atBob)).toEqual([FAILED]);
    expect(atBob.errors()).toMatchObject([{ unconfirmed: 1 }]);
  });

  it("gives no reply to a later run of the origin, whose broadcasts come on another link", async () => {
    const { network, alice, bob } = await startGraph({ bob: [], alice: ["bob"] });
    const [atAlice, atBob] = [record(alice), record(bob)];
    for (const text of ["first run", "second run"]) {
      await network.run(alice.node.leave().then(alice.connect));
      shout(alice, text);
      await network.advance(100);
    }
    expect(atBob.texts()).toEqual(["first run", "second run"]);
    for (const [index, { id }] of atBob.links().entries()) bob.node.sendMessage(`to run ${index + 1}`, id);
    await network.advance(100);
    expect(atAlice.texts()).toEqual(["to run 2"]);
    expect(atBob.errors()).toMatchObject([{ code: "PEER_LOST", unconfirmed: 1 }]);
  });

  it("holds messages until onLinkRequest has answered, and drops those that it refuses", async () => {
    const answers = [];
    const { atBob, say } = await startHeard({ onLinkRequest: () => new Promise((answer) => answers.push(answer)) });
    answers[0](false);
    await say();
    await say("two", "three");
    expect(atBob.links()).toEqual([]);
    answers[1](true);
    await say("four");
    expect(atBob.texts()).toEqual(["two", "three", "four"]);
  });

  it("holds messages while it is paused, however long", async () => {
    const { network, bob, atBob, say, link } = await startHeard();
    bob.node.pauseLink(link);
    await say("two", "three");
    await network.advance(6 * T);
    expect(bob.node.getLinkProperties(link)).toMatchObject({ paused: true, heldBytes: 8 });
    bob.node.resumeLink(link);
    expect(atBob.texts()).toEqual(["one"]);
    await say("four");
    expect(atBob.texts()).toEqual(["one", "two", "three", "four"]);
    expect(atBob.links()).toHaveLength(1);
  });

  it("fails when it is paused and overflows, which costs no other link or member anything", async () => {
    const config = { limits: { max_queued_bytes: 100_000 } };
    const { network, alice, bob, carol } = await startGraph(LINE, { bob: { config } });
    const paused = record(bob, { onLinkUp: (link) => bob.node.pauseLink(link) }, { service: OTHER });
    const audience = [listen(bob), listen(carol)];
    for (let index = 0; index < 15; index++)
      for (const service of [OTHER, CHAT]) shout(alice, numbered(index, 10_000), service);
    await network.advance(500);
    expectAll(audience, alice, 15);
    expect(callsOf(paused)).toEqual([["onLinkUp", "onLinkFail", "onLinkDown"], ["onLinkUp"]]);
    expect(paused.errors()).toMatchObject([{ code: "BUFFER_FULL" }]);
  });

  it("is followed by a new one when it is dropped, with nothing lost between them", async () => {
    const { network, alice, bob } = await startGraph(PAIR);
    const atBob = record(bob, { onLinkUp: (link) => void bob.node.dropLink(link) });
    for (const text of ["one", "two", "three"]) shout(alice, text);
    await network.advance(100);
    expect(atBob.texts()).toEqual(["one", "two", "three"]);
    expect(callsOf(atBob)).toEqual([WHOLE_LIFE, WHOLE_LIFE, WHOLE_LIFE]);
  });

  const ENDINGS = {
    dropLink: ({ bob, link }) => bob.node.dropLink(link),
    unbind: async ({ bob, atBob }) => bob.node.unbind(atBob.listener, CHAT),
    leave: ({ bob }) => bob.node.leave(),
  };

  it.each(Object.entries(ENDINGS))("goes down on %s, and fails first if it holds unread messages", async (_, end) => {
    for (const unread of [[], ["two"]]) {
      const heard = await startHeard();
      heard.bob.node.pauseLink(heard.link);
      await heard.say(...unread);
      watch(end(heard));
      await heard.say();
      expect(callsOf(heard.atBob)).toEqual([unread.length > 0 ? FAILED : WHOLE_LIFE]);
    }
  });

  it("never comes up if the node leaves while onLinkRequest has not answered", async () => {
    const answers = [];
    const { network, bob, atBob } = await startHeard({ onLinkRequest: () => new Promise((r) => answers.push(r)) });
    await network.run(bob.node.leave());
    answers[0](true);
    await network.advance(100);
    expect([atBob.links(), bob.host.pending().timers]).toEqual([[], 0]);
  });

  it("fails when the listener throws, and the next message gets a new one", async () => {
    const onMessage = (message) => {
      if (message.text() === "one") throw new Error("oops");
    };
    const { atBob, say } = await startHeard({ onMessage });
    await say("two");
    expect(callsOf(atBob)).toEqual([FAILED, ["onLinkUp", "onMessage"]]);
    expect(atBob.errors()).toMatchObject([{ code: "LISTENER_FAILED" }]);
  });

  it("fails for a message over this node's limit, which is passed on all the same", async () => {
    const config = { limits: { max_message_bytes: 100 } };
    const { network, alice, bob, carol } = await startGraph(LINE, { bob: { config } });
    const [atBob, atCarol] = [record(bob), listen(carol)];
    for (const [index, size] of [8, 200_000, 8].entries()) shout(alice, numbered(index, size));
    await network.advance(500);
    expect(callsOf(atBob)).toEqual([FAILED, ["onLinkUp", "onMessage"]]);
    expect(atBob.errors()).toMatchObject([{ code: "MESSAGE_TOO_LARGE" }]);
    expectAll([atCarol], alice, 3);
  });

  it("fails where messages were missed, also for a service that had no link then", async () => {
    const { network, alice, bob, atBob, say, link } = await startHeard();
    const other = record(bob, {}, { service: OTHER });
    bob.node.pauseLink(link);
    await say("two");
    network.cut(alice.host, bob.host);
    for (const service of [CHAT, OTHER]) shout(alice, "missed", service);
    await network.advance(4 * T);
    expect(alice.complaints()).toEqual([expect.stringContaining("No member took 2 of")]);
    await network.run(addLinked(network, "bridge", [alice, bob]).connect());
    shout(alice, "other", OTHER);
    await say("three");
    bob.node.resumeLink(link);
    await network.advance(500);
    expect(atBob.texts()).toEqual(["one", "two", "three"]);
    const afterwards = ["onLinkUp", "onMessage"];
    expect(callsOf(atBob)).toEqual([["onLinkUp", "onMessage", "onMessage", "onLinkFail", "onLinkDown"], afterwards]);
    expect(callsOf(other)).toEqual([["onLinkUp", "onLinkFail", "onLinkDown"], afterwards]);
    expect(atBob.errors()).toMatchObject([{ code: "PEER_LOST", message: expect.stringContaining('"alice"') }]);
  });

  it("lets the node read its sockets between the messages of a slow listener, which gets all before leave ends", async () => {
    let busyMs = 0;
    let clock: Clock;
    const adapt = (environment) => {
      const real = environment.clock;
      clock = { now: () => real.now() + busyMs, after: real.after.bind(real), defer: real.defer.bind(real) };
      return { ...environment, clock };
    };
    const { network, alice, bob } = await startGraph(PAIR, { bob: { adapt } });
    let left: Promise<number>;
    let heardInFirstTurn = 0;
    const onLinkUp = () =>
      clock.defer(() => {
        heardInFirstTurn = atBob.texts().length;
        left = bob.node.leave().then(() => atBob.texts().length);
      });
    const onMessage = () => {
      busyMs += 10;
    };
    const atBob = record(bob, { onLinkUp, onMessage });
    for (let index = 0; index < 100; index++) shout(alice, "work");
    await network.until(() => left !== undefined);
    expect(heardInFirstTurn).toBe(2);
    expect([await network.run(left), atBob.errors()]).toEqual([100, []]);
  });
});
