import { Message, SharedBuffer } from "@ariba/core";
import { numbered } from "@ariba/testing";
import { describe, expect, it, vi } from "vitest";
import {
  CHAT,
  OTHER,
  record,
  startLinked,
  startSpovnet,
  thrownBy,
  watch,
  withStreams,
} from "../../../../tests/support/spovnet.ts";

describe.each(["bob", "alice"])("a link from alice to %s", (to) => {
  async function start() {
    const spovnet = await startSpovnet(["alice", "bob"]);
    const heard = record(spovnet[to]);
    const link = spovnet.alice.node.establishLink(spovnet[to].id, CHAT);
    const received = () => heard.links().flatMap(({ messages }) => messages);
    return { network: spovnet.network, node: spovnet.alice.node, reader: spovnet[to].node, heard, link, received };
  }

  it("carries every kind of payload, empty ones too", async () => {
    const { network, node, heard, link } = await start();
    const long = "é".repeat(50_000);
    const shared = SharedBuffer.adopt(Buffer.from(long));
    const message = new Message("b").pushFront("a").pushBack(shared);
    const payloads = ["héllo 🌍", Buffer.from("..view..").subarray(2, 6), shared, message];
    for (const payload of [...payloads, "", new Uint8Array(), SharedBuffer.alloc(0), new Message()]) {
      node.sendMessage(payload, link);
    }
    message.pushBack("added after sending");
    await network.run(node.flush(link));
    expect(heard.texts()).toEqual(["héllo 🌍", "view", long, `ab${long}`, "", "", "", ""]);
    expect(thrownBy(() => shared.mutableData()).code).toBe("BUFFER_SHARED");
  });

  it("captures a Uint8Array at the call, and received messages stay valid", async () => {
    const { network, node, link, received } = await start();
    const sizes = Array.from({ length: 60 }, (_, index) => [5, 127, 128, 5000, 70_000, 300_000][index % 6]);
    const scratch = new Uint8Array(300_000);
    for (const [index, size] of sizes.entries()) {
      scratch.set(numbered(index, size));
      node.sendMessage(scratch.subarray(0, size), link);
      scratch.fill(0);
      await network.advance(index % 4);
    }
    await network.run(node.flush(link));
    const intact = received().map((message, index) => Buffer.compare(message.bytes(), numbered(index, sizes[index])));
    expect(intact).toEqual(sizes.map(() => 0));
  });

  it("confirms a message only once it was handed to onMessage", async () => {
    const { network, node, reader, heard, link } = await start();
    await network.advance(100);
    const far = heard.links().find(({ id }) => id !== link);
    node.sendMessage("one", link);
    await network.run(node.flush(link));
    reader.pauseLink(far.id);
    node.sendMessage("two", link);
    const flushed = watch(node.flush(link));
    await network.advance(60_000);
    expect([flushed.state, heard.texts()]).toEqual(["pending", ["one"]]);
    reader.resumeLink(far.id);
    await network.advance(10);
    expect([flushed.state, heard.texts()]).toEqual(["resolved", ["one", "two"]]);
  });

  it("asks the sender to wait, accepts the message all the same, and drains", async () => {
    const { network, node, link, received } = await start();
    let sent = 1;
    while (node.sendMessage(new Uint8Array(10_000), link)) sent++;
    await network.run(node.drain(link));
    expect(node.sendMessage("more", link)).toBe(true);
    await network.run(node.dropLink(link));
    expect(received()).toHaveLength(sent + 1);
    await network.run(Promise.all([node.flush(link), node.drain(link)]));
  });

  it("lets small messages on another link pass a large one", async () => {
    const { network, node, reader, link, received } = await start();
    const order = [];
    reader.bind({ onMessage: () => order.push(received().length) }, OTHER);
    node.sendMessage(new Uint8Array(16 * 1024 * 1024), link);
    await network.until(() => node.getLinkProperties(link).queuedBytes < 15 * 1024 * 1024);
    node.sendMessage("small", reader.getNodeId(), OTHER);
    await network.run(node.flush(link));
    expect(order).toEqual([0]);
    expect(received()[0].size()).toBe(16 * 1024 * 1024);
  });
});

describe("a link from a node to itself", () => {
  it("has two ends, each with its own id, and touches no socket", async () => {
    const { network, alice } = await startSpovnet(["alice"]);
    const onMessage = (message, _, link) => message.text() === "ping" && alice.node.sendMessage("pong", link);
    const heard = record(alice, { onMessage });
    const link = alice.node.establishLink(alice.id, CHAT);
    alice.node.sendMessage("ping", link);
    await network.run(alice.node.dropLink(link));
    await network.advance(1);
    const end = { remote: alice.id, calls: ["onLinkUp", "onMessage", "onLinkDown"] };
    expect(heard.links()).toMatchObject([end, end]);
    expect(heard.of(link).messages[0].text()).toBe("pong");
    expect(network.dials).toEqual([]);
  });
});

describe("the fast path", () => {
  async function measure(count) {
    const spies = { writes: [], timers: [] };
    const adapt = (environment, name) => {
      const clock = { ...environment.clock };
      spies.timers.push(vi.spyOn(clock, "after"), vi.spyOn(clock, "defer"));
      const onStream = ({ duplex }) => spies.writes.push(vi.spyOn(duplex, "_write"), vi.spyOn(duplex, "_writev"));
      return withStreams({ ...environment, clock }, name === "alice" ? { onStream } : {});
    };
    const { network, alice, bob, near, far } = await startLinked({ adapt, delayMs: 2, splitBytes: false });
    // A new path takes only a small flight at first.
    alice.node.sendMessage(new Uint8Array(1_000_000), near.id);
    await network.advance(200);
    far.messages.length = 0;
    const callsOf = (list) => list.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
    const counts = () => ({
      writes: callsOf(spies.writes),
      timers: callsOf(spies.timers),
      logs: alice.logs.length + bob.logs.length,
      bytes: alice.host.bytesSent,
    });
    const before = counts();
    for (let index = 0; index < count; index++) alice.node.sendMessage(numbered(index, 64), near.id);
    await network.until(() => far.messages.length === count);
    return Object.fromEntries(Object.entries(counts()).map(([key, value]) => [key, value - before[key]]));
  }

  it("sends the messages of one tick in one write, with no timer or log call for each", async () => {
    const { writes, logs, timers } = await measure(900);
    expect([writes, logs]).toEqual([1, 0]);
    expect(timers).toBeLessThan(5);
  });

  it("adds at most 4 bytes to a message of 64", async () => {
    expect((await measure(1)).bytes).toBeLessThanOrEqual(68);
    expect((await measure(900)).bytes).toBeLessThanOrEqual(900 * 66);
  });
});
