import type { Clock } from "@ariba/core";
import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { CHAT, OTHER, record, startLinked, startSpovnet, T, watch } from "../../../../tests/support/spovnet.ts";

describe("one link's trouble stays its own", () => {
  it("a listener that takes 1 ms a message gives way to the event loop every 20 ms or so", async () => {
    let busyMs = 0;
    let turnStartedAt = 0;
    let longestTurnMs = 0;
    let clock = undefined as Clock;
    const adapt = (environment, name) => {
      if (name !== "bob") return environment;
      clock = { ...environment.clock, now: () => environment.clock.now() + busyMs };
      return { ...environment, clock };
    };
    const onMessage = () => {
      if (busyMs++ === turnStartedAt) clock.defer(() => (turnStartedAt = busyMs));
      longestTurnMs = Math.max(longestTurnMs, busyMs - turnStartedAt);
    };
    const config = { failure_timeout_ms: 3_600_000 };
    const { network, alice, near, far } = await startLinked({
      adapt,
      config,
      counted: true,
      listeners: { bob: { onMessage } },
    });
    for (let index = 0; index < 20_000; index++) alice.node.sendMessage(numbered(index), near.id);
    await network.run(alice.node.dropLink(near.id));
    expect(far.stream).toMatchObject({ count: 20_000, faults: [] });
    expect(longestTurnMs).toBeLessThan(50);
  });

  it("forwarding to a link that its other end is closing fails that link, and not the one that is read", async () => {
    const { network, room, talker, guest } = await startSpovnet(["room", "talker", "guest"], { delayMs: 20 });
    const guests = new Set();
    const atRoom = record(room, {
      onLinkUp: (link, remote) => remote === guest.id && guests.add(link),
      onLinkDown: (link) => guests.delete(link),
      onMessage: (message) => {
        for (const link of guests) room.node.sendMessage(message, link);
      },
    });
    const [atTalker, atGuest] = [record(talker), record(guest)];
    const [talk, listen] = [talker, guest].map(({ node }) => node.establishLink(room.id, CHAT));
    for (let index = 0; index < 200; index++) {
      if (index === 100) void guest.node.dropLink(listen);
      talker.node.sendMessage(`${index}`, talk);
      await network.advance(2);
    }
    await network.run(talker.node.flush(talk));
    expect(atTalker.errors()).toEqual([]);
    const [error] = atRoom.errors();
    expect(atRoom.errors()).toMatchObject([{ code: "LINK_CLOSED" }]);
    expect(error.unconfirmed).toBeGreaterThan(0);
    expect(atGuest.texts().length + error.unconfirmed).toBe(room.node.inspect().counters.messagesSent);
    expect(room.logs.filter(({ level }) => level === "error")).toEqual([]);
  });

  it("a broadcast reaches the others when one neighbour is too far behind, and that one's link fails", async () => {
    const config = { limits: { max_queued_bytes: 1_000_000 } };
    const { network, alice, slow, quick } = await startSpovnet(["alice", "slow", "quick"], { config });
    const [atAlice, atQuick] = [record(alice), record(quick, {}, { counted: true })];
    record(slow, { onLinkUp: (link) => slow.node.pauseLink(link) });
    for (let index = 0; index < 15; index++) {
      alice.node.sendBroadcastMessage(numbered(index, 100_000), CHAT);
      await network.advance(200);
    }
    expect(atQuick.links()[0].stream).toMatchObject({ count: 15, faults: [] });
    expect(atAlice.links().filter(({ error }) => error)).toMatchObject([
      { remote: slow.id, error: { code: "BUFFER_FULL", unconfirmed: 10 } },
    ]);
  });

  it("a node that leaves under load warns once for each link that it can no longer answer on", async () => {
    const spovnet = await startLinked({
      listeners: { bob: { onMessage: (message, _, link) => spovnet.bob.node.sendMessage(message, link) } },
    });
    const { network, alice, bob, near } = spovnet;
    for (let index = 0; index < 500; index++) alice.node.sendMessage("request", near.id);
    await network.run(bob.node.leave());
    expect(bob.logs.filter(({ err }) => err)).toMatchObject([{ level: "warn", err: { code: "NOT_CONNECTED" } }]);
  });
});

describe("a late call is told the truth", () => {
  it("about each of thousands of links, and never that one closed well when that is not known", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    record(bob);
    const open = (count, service) =>
      Array.from({ length: count }, () => {
        const link = alice.node.establishLink(bob.id, service);
        alice.node.sendMessage("hello", link);
        void alice.node.dropLink(link);
        return link;
      });
    const outcomes = async (links) => {
      await network.advance(T);
      const settled = await Promise.allSettled(
        links.flatMap((link) => [alice.node.dropLink(link), alice.node.flush(link)]),
      );
      return new Set(settled.map(({ reason }) => reason?.code ?? "fine"));
    };
    const [failed, fine] = [open(300, OTHER), open(300, CHAT)];
    expect([await outcomes(failed), await outcomes(fine)]).toEqual([new Set(["NO_SUCH_SERVICE"]), new Set(["fine"])]);
    open(5000, OTHER);
    expect(await outcomes(failed)).toEqual(new Set(["LINK_CLOSED"]));
  });

  it("by drain, once, when an auto-link has lost messages, and flush still reports it", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    alice.node.sendMessage("lost", bob.id, CHAT);
    await network.advance(100);
    const calls = ["drain", "drain", "flush"].map((call) => watch(alice.node[call](bob.id, CHAT)));
    await network.advance(1);
    expect(calls.map(({ state }) => state)).toEqual(["rejected", "resolved", "rejected"]);
  });
});
