import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { CHAT, record, startLinked, startSpovnet, thrownBy, watch } from "../../../../tests/support/spovnet.ts";

function sendMany({ node }, link, count = 20) {
  for (let index = 0; index < count; index++) node.sendMessage(numbered(index, 100_000), link);
}

describe("abortLink", () => {
  it("fails the link at both ends with the reason, and calls no listener from inside", async () => {
    const { network, alice, near, far } = await startLinked({ counted: true });
    sendMany(alice, near.id);
    alice.node.abortLink(near.id, "enough\n");
    alice.node.abortLink(near.id);
    expect(near.calls).toEqual(["onLinkUp"]);
    expect(thrownBy(() => alice.node.sendMessage("late", near.id))).toMatchObject({ code: "LINK_CLOSED" });
    await network.advance(100);
    for (const { calls, error } of [near, far]) {
      expect(calls).toEqual(["onLinkUp", "onLinkFail", "onLinkDown"]);
      expect(error).toMatchObject({ code: "ABORTED", message: expect.stringContaining("enough\\u000a") });
    }
    expect(near.error.unconfirmed).toBe(20);
  });
});

describe("dropLink", () => {
  it.each([["alice"], ["bob"], ["alice and bob"]])("by %s delivers all both ways, then closes", async (who) => {
    const { network, alice, bob, near, far } = await startLinked({ counted: true });
    sendMany(alice, near.id);
    sendMany(bob, far.id);
    const drops = [
      who.includes("alice") && alice.node.dropLink(near.id),
      who.includes("bob") && bob.node.dropLink(far.id),
    ];
    await network.run(Promise.all(drops));
    await network.advance(100);
    for (const { calls, stream } of [near, far]) {
      expect(calls).toEqual(["onLinkUp", "onMessage", "onLinkDown"]);
      expect([stream.count, stream.faults]).toEqual([20, []]);
    }
    expect([alice.node.inspect().links, bob.node.inspect().links]).toEqual([[], []]);
  });

  it("takes no more messages, and may be called again at any time", async () => {
    const { network, alice, near } = await startLinked();
    const first = alice.node.dropLink(near.id);
    expect(thrownBy(() => alice.node.sendMessage("late", near.id))).toMatchObject({ code: "LINK_CLOSED" });
    await network.run(Promise.all([first, alice.node.dropLink(near.id)]));
    await network.run(alice.node.dropLink(near.id));
    expect(thrownBy(() => alice.node.sendMessage("late", near.id))).toMatchObject({ code: "LINK_CLOSED" });
    expect(near.calls).toEqual(["onLinkUp", "onLinkDown"]);
  });

  it("before the link is up still delivers what waits", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const atBob = record(bob);
    const link = alice.node.establishLink(bob.id, CHAT);
    alice.node.sendMessage("hello", link);
    await network.run(alice.node.dropLink(link));
    expect(atBob.texts()).toEqual(["hello"]);
  });

  it.each([0, 1, 4, 7])("%i ms after establishLink, with nothing sent, is no failure at either end", async (ms) => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"], { delayMs: 3 });
    const [atAlice, atBob] = [record(alice), record(bob)];
    const link = alice.node.establishLink(bob.id, CHAT);
    if (ms > 0) await network.advance(ms);
    await network.run(alice.node.dropLink(link));
    await network.advance(100);
    expect([...atAlice.errors(), ...atBob.errors()]).toEqual([]);
    expect([atAlice.of(link), ...atBob.links()].filter(({ isDown }) => !isDown)).toEqual([]);
  });

  it("from within the acceptor's onLinkUp still takes what the opener had sent", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const atBob = record(bob, { onLinkUp: (link) => bob.node.dropLink(link) }, { counted: true });
    const near = record(alice).of(alice.node.establishLink(bob.id, CHAT));
    sendMany(alice, near.id);
    await network.until(() => near.isDown);
    expect([near.error, atBob.links()[0].stream.count]).toEqual([undefined, 20]);
  });

  it("waits for a paused reader at the other end", async () => {
    const { network, alice, bob, near, far } = await startLinked({ counted: true });
    bob.node.pauseLink(far.id);
    sendMany(alice, near.id, 2);
    const dropped = watch(alice.node.dropLink(near.id));
    await network.advance(60_000);
    expect([dropped.state, far.stream.count]).toEqual(["pending", 0]);
    bob.node.resumeLink(far.id);
    await network.advance(100);
    expect([dropped.state, far.stream.count, far.isDown]).toEqual(["resolved", 2, true]);
  });

  it("on a paused link delivers its own messages, and fails the unread ones at their sender", async () => {
    const { network, alice, bob, near, far } = await startLinked({
      counted: true,
      listeners: { bob: { onMessage: () => far.stream.count === 3 && bob.node.pauseLink(far.id) } },
    });
    sendMany(alice, near.id);
    await network.advance(1000);
    sendMany(bob, far.id);
    await network.run(bob.node.dropLink(far.id));
    await network.until(() => near.isDown, 100);
    expect([far.stream.count, far.error, near.stream.count]).toEqual([3, undefined, 20]);
    expect(near.error).toMatchObject({ code: "LINK_CLOSED", unconfirmed: 17 });
  });

  it("at two paused ends fails at both", async () => {
    const { network, alice, bob, near, far } = await startLinked();
    const ends = [
      [alice, near],
      [bob, far],
    ];
    for (const [member, { id }] of ends) {
      member.node.pauseLink(id);
      sendMany(member, id);
    }
    await network.advance(1000);
    const drops = ends.map(([{ node }, { id }]) => watch(node.dropLink(id)));
    await network.advance(100);
    const failed = { state: "rejected", error: { code: "LINK_CLOSED", unconfirmed: 20 } };
    expect(drops).toMatchObject([failed, failed]);
  });

  it("rejects if the link fails, also afterwards, and that promise may be ignored", async () => {
    const { network, alice, bob, near } = await startLinked();
    network.cut(alice.host, bob.host);
    alice.node.sendMessage("lost", near.id);
    alice.node.dropLink(near.id);
    await network.until(() => near.isDown);
    alice.node.dropLink(near.id);
    await network.advance(100);
    await expect(alice.node.dropLink(near.id)).rejects.toMatchObject({ code: "PEER_LOST", unconfirmed: 1 });
  });
});
