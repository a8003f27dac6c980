import { AribaError, nodeIdOfName, ServiceID } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { CHAT, OTHER, record, startSpovnet, thrownBy, watch } from "../../../../tests/support/spovnet.ts";
import { AutoLinks } from "./auto-links.ts";

describe("an auto-link", () => {
  it("is shared by the messages to one node and service, and closes after 30 s idle", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const atBob = record(bob);
    for (const text of ["one", "two", "three"]) {
      await network.advance(29_000);
      alice.node.sendMessage(text, bob.id, CHAT);
    }
    const idleMs = await network.until(() => atBob.links()[0].isDown);
    expect(idleMs).toBeGreaterThanOrEqual(30_000);
    expect(idleMs).toBeLessThan(32_000);
    alice.node.sendMessage("four", bob.id, CHAT);
    await network.run(alice.node.flush(bob.id, CHAT));
    expect(atBob.links().map(({ messages }) => messages.length)).toEqual([3, 1]);
    expect(atBob.errors()).toEqual([]);
  });

  it("stays open while answers come, and while its reader is paused", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const [atAlice, atBob] = [record(alice), record(bob)];
    alice.node.sendMessage("subscribe", bob.id, CHAT);
    for (let left = 3; left > 0; left--) {
      await network.advance(25_000);
      bob.node.sendMessage("news", atBob.links()[0].id);
    }
    bob.node.pauseLink(atBob.links()[0].id);
    alice.node.sendMessage("held", bob.id, CHAT);
    await network.advance(90_000);
    expect(atAlice.links()).toMatchObject([{ calls: ["onLinkUp", "onMessage", "onMessage", "onMessage"] }]);
  });

  it("that failed makes the next flush reject, and only that one", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    alice.node.sendMessage("lost", bob.id, CHAT);
    await network.advance(100);
    const atBob = record(bob);
    alice.node.sendMessage("found", bob.id, CHAT);
    await network.run(alice.node.flush(bob.id, OTHER));
    await expect(network.run(alice.node.flush(bob.id, CHAT))).rejects.toMatchObject({
      code: "NO_SUCH_SERVICE",
      unconfirmed: 1,
    });
    await network.run(alice.node.flush(bob.id, CHAT));
    expect(atBob.texts()).toEqual(["found"]);
  });

  it("that fails rejects the drain and the flush that wait, and is then forgotten", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    expect(alice.node.sendMessage(new Uint8Array(1_000_000), bob.id, CHAT)).toBe(false);
    const waits = [alice.node.drain(bob.id, CHAT), alice.node.flush(bob.id, CHAT)].map(watch);
    await network.advance(100);
    expect(waits.map(({ error }) => error?.code)).toEqual(["NO_SUCH_SERVICE", "NO_SUCH_SERVICE"]);
    await network.run(alice.node.flush(bob.id, CHAT));
  });

  it("that loses messages again and again makes each drain reject, and flush counts them all", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const lose = async (count) => {
      for (let left = count; left > 0; left--) alice.node.sendMessage("lost", bob.id, CHAT);
      await network.advance(100);
    };
    const lostBy = (call) => network.run(alice.node[call](bob.id, CHAT)).catch(({ unconfirmed }) => unconfirmed);
    for (const count of [1, 2, 3]) {
      await lose(count);
      expect([await lostBy("drain"), await lostBy("drain")]).toEqual([count, undefined]);
    }
    await lose(4);
    await lose(5);
    expect(await lostBy("drain")).toBe(9);
    // This one is still on its way when flush is called.
    alice.node.sendMessage("lost", bob.id, CHAT);
    expect([await lostBy("flush"), await lostBy("flush"), await lostBy("drain")]).toEqual([16, undefined, undefined]);
  });

  it.each(["drain", "flush"])("that failed harmlessly does not hide a later loss from %s", async (call) => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const atBob = record(bob);
    alice.node.sendMessage("arrives", bob.id, CHAT);
    await network.run(alice.node.flush(bob.id, CHAT));
    bob.node.abortLink(atBob.links()[0].id);
    bob.node.unbind(atBob.listener, CHAT);
    await network.advance(100);
    await network.run(alice.node.drain(bob.id, CHAT));
    alice.node.sendMessage("lost", bob.id, CHAT);
    await network.advance(100);
    const loss = { code: "NO_SUCH_SERVICE", unconfirmed: 1 };
    await expect(network.run(alice.node[call](bob.id, CHAT))).rejects.toMatchObject(loss);
  });

  it("that lost messages still rejects once 65,536 newer failures await a flush, but no longer says why", async () => {
    const clock = { now: () => 0, after: () => ({ cancel() {} }) };
    const opened = [];
    const open = (remote, service) =>
      opened[opened.push({ remote, service, send: () => true, outbox: {}, inbox: {} }) - 1];
    const autoLinks = new AutoLinks(clock, { open }, 100);
    const [bob, error] = [nodeIdOfName(systemHashes, "bob"), new AribaError("PEER_LOST", "Gone.", { unconfirmed: 1 })];
    for (let service = 0; service <= 65_536; service++) {
      autoLinks.send("lost", bob, ServiceID(service));
      autoLinks.onEnd(opened.pop(), error);
    }
    for (const service of [1, 65_536]) await expect(autoLinks.flush(bob, ServiceID(service))).rejects.toBe(error);
    for (const call of ["drain", "flush"]) {
      await expect(autoLinks[call](bob, ServiceID(0))).rejects.toMatchObject({ code: "LINK_CLOSED", unconfirmed: 1 });
      await expect(autoLinks[call](bob, ServiceID(0))).resolves.toBeUndefined();
    }
    await expect(autoLinks.flush(nodeIdOfName(systemHashes, "carol"), ServiceID(0))).resolves.toBeUndefined();
  });

  it("that the other end drops is not overtaken by the next", async () => {
    const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
    const order = [];
    const onMessage = (message, _, link) => {
      if (order.push(Buffer.from(message.bytes()).readUInt32BE()) === 1) bob.node.dropLink(link);
    };
    const atBob = record(bob, { onMessage });
    for (let index = 0; index < 40; index++) {
      alice.node.sendMessage(numbered(index, index < 20 ? 200_000 : 8), bob.id, CHAT);
      if (index >= 19) await network.advance(10);
    }
    await network.run(alice.node.flush(bob.id, CHAT));
    expect(order).toEqual([...Array(40).keys()]);
    expect(atBob.links()).toHaveLength(2);
  });
});

describe("sendBroadcastMessage", () => {
  it("reaches each neighbour once, in order with other messages, and not the sender", async () => {
    const { network, members, alice, bob } = await startSpovnet(["alice", "bob", "carol", "dave"]);
    const heard = members.map((member) => record(member));
    const bytes = Buffer.from("all");
    alice.node.sendMessage("before", bob.id, CHAT);
    expect(alice.node.sendBroadcastMessage(bytes, CHAT)).toBe(true);
    bytes.fill(0);
    alice.node.sendMessage("after", bob.id, CHAT);
    await network.advance(1000);
    expect(heard.map(({ texts }) => texts())).toEqual([[], ["before", "all", "after"], ["all"], ["all"]]);
  });

  it("refuses an oversized message also when there is no neighbour", async () => {
    const { alice } = await startSpovnet(["alice"], { config: { limits: { max_message_bytes: 10 } } });
    expect(alice.node.sendBroadcastMessage("x".repeat(10), CHAT)).toBe(true);
    expect(thrownBy(() => alice.node.sendBroadcastMessage("x".repeat(11), CHAT))?.code).toBe("MESSAGE_TOO_LARGE");
  });
});
