import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { OTHER, record, startLinked, thrownBy, watch } from "../../../../tests/support/spovnet.ts";

const MIB = 1024 * 1024;

describe("a paused reader", () => {
  it("makes the sender of 1 GB wait, holds little, lets a second link flow, and then gets it all", async () => {
    const { network, alice, bob, near, far } = await startLinked({ counted: true, splitBytes: false });
    const second = record(bob, {}, { service: OTHER, counted: true });
    const [size, count] = [MIB / 4, 4096];
    const peak = { queued: 0, held: 0 };
    const sample = () => {
      peak.queued = Math.max(peak.queued, alice.node.getLinkProperties(near.id).queuedBytes);
      peak.held = Math.max(peak.held, bob.node.getLinkProperties(far.id).heldBytes);
    };
    let sent = 0;
    const offer = async () => {
      while (sent < count) {
        const hasRoom = alice.node.sendMessage(numbered(sent++, size), near.id);
        sample();
        if (!hasRoom) await alice.node.drain(near.id);
      }
      await alice.node.flush(near.id);
    };
    const offered = offer();
    // By now the window has grown as far as it can.
    await network.until(() => far.stream.count === 100);
    bob.node.pauseLink(far.id);
    await network.advance(5000);
    const sentWhilePaused = sent;

    for (let index = 0; index < 100; index++) alice.node.sendMessage(numbered(index, 100_000), bob.id, OTHER);
    await network.run(alice.node.flush(bob.id, OTHER), 2000);
    await network.advance(60_000);
    sample();
    expect([second.links()[0].stream.count, far.stream.count, sent]).toEqual([100, 100, sentWhilePaused]);
    expect(peak.held).toBeGreaterThan(MIB);

    bob.node.resumeLink(far.id);
    await network.run(offered);
    expect([far.stream.bytes, far.stream.faults]).toEqual([1024 * MIB, []]);
    expect(peak.held).toBeLessThanOrEqual(4 * MIB);
    expect(peak.queued).toBeLessThanOrEqual(5 * MIB);
    expect(alice.node.getLinkProperties(near.id).queuedBytes).toBe(0);
  });

  it("gets no message after pausing in onMessage, and one for each resume", async () => {
    const onMessage = (_, __, link) => bob.node.pauseLink(link);
    const { network, alice, bob, near, far } = await startLinked({ counted: true, listeners: { bob: { onMessage } } });
    for (let index = 0; index < 5; index++) alice.node.sendMessage(numbered(index), near.id);
    const flushed = watch(alice.node.flush(near.id));
    for (let expected = 1; expected <= 5; expected++) {
      expect(flushed.state).toBe("pending");
      await network.advance(100);
      expect(far.stream.count).toBe(expected);
      expect(alice.node.getLinkProperties(near.id).unconfirmed).toBe(5 - expected);
      bob.node.resumeLink(far.id);
    }
    expect([flushed.state, far.stream.faults]).toEqual(["resolved", []]);
  });
});

describe("a sender that waits for drain whenever it is asked to", () => {
  it.each([
    [1000, 10],
    [1000, 500],
    [MIB, MIB / 2],
  ])("never meets BUFFER_FULL with a queue of %i bytes and messages of up to %i", async (max, largest) => {
    const limits = { max_queued_bytes: max, max_message_bytes: largest };
    const { network, alice, near, far } = await startLinked({ counted: true, config: { limits } });
    const offer = async () => {
      for (let index = 0; index < 100; index++) {
        const size = index % 3 === 2 ? largest : 4 + Math.floor(largest / 4);
        if (!alice.node.sendMessage(numbered(index, size), near.id)) await alice.node.drain(near.id);
      }
      await alice.node.flush(near.id);
    };
    await network.run(offer());
    expect([far.stream.count, far.stream.faults]).toEqual([100, []]);
  });

  it("can send a message of over half the queue after BUFFER_FULL and one more drain", async () => {
    const { network, alice, near, far } = await startLinked({ config: { limits: { max_queued_bytes: 1000 } } });
    expect(alice.node.sendMessage(new Uint8Array(400), near.id)).toBe(true);
    expect(thrownBy(() => alice.node.sendMessage(new Uint8Array(1000), near.id)).code).toBe("BUFFER_FULL");
    await network.run(alice.node.drain(near.id));
    alice.node.sendMessage(new Uint8Array(1000), near.id);
    await network.run(alice.node.flush(near.id));
    expect(far.messages.map((message) => message.size())).toEqual([400, 1000]);
  });
});
