import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { addMember, CHAT, record, startSpovnet } from "../../../../tests/support/spovnet.ts";

const MIB = 1024 * 1024;

/** Sends `count` messages from each sender, and gives the most that `watched` has shown of its budget. */
async function sendAll(network, senders, receiver, { count, size, watched = receiver }) {
  const heard = record(receiver, {}, { counted: true });
  const links = senders.map(({ node }) => {
    const link = node.establishLink(receiver.id, CHAT);
    for (let index = 0; index < count; index++) node.sendMessage(numbered(index, size), link);
    return link;
  });
  const peak = { usedBytes: 0, waitingLinks: 0 };
  const isDone = () => heard.links().filter(({ stream }) => stream.count === count).length === senders.length;
  for (let step = 0; step < 2000 && !isDone(); step++) {
    await network.advance(20);
    const use = watched.node.inspect().receiveBudget;
    for (const key of Object.keys(peak)) peak[key] = Math.max(peak[key], use[key]);
  }
  expect(heard.links().map(({ stream }) => [stream.count, stream.faults])).toEqual(senders.map(() => [count, []]));
  expect(heard.errors()).toEqual([]);
  return { ...peak, links };
}

describe("limits.max_receive_bytes", () => {
  const limits = { max_receive_bytes: MIB };

  it("makes members wait their turn, also with messages that are larger than it", async () => {
    const names = ["hub", "a", "b", "c", "d"];
    const { network, hub, members } = await startSpovnet(names, { splitBytes: false, configs: { hub: { limits } } });
    const peak = await sendAll(network, members.slice(1), hub, { count: 2, size: 2 * MIB });
    expect(peak.waitingLinks).toBeGreaterThanOrEqual(3);
    expect(peak.usedBytes).toBeGreaterThanOrEqual(2 * MIB);
    expect(peak.usedBytes).toBeLessThanOrEqual(3 * MIB);
    await network.run(Promise.all(members.slice(1).map(({ node }) => node.leave())));
    await network.advance(1000);
    expect(hub.node.inspect().receiveBudget).toEqual({ maxBytes: MIB, usedBytes: 0, waitingLinks: 0 });
  });

  it("binds leaves and not members when it is not set", async () => {
    const usedBy = async (leaf) => {
      const { network, hub } = await startSpovnet(["hub"], { splitBytes: false });
      const sender = addMember(network, "sender", { via: hub, config: { leaf } });
      await network.run(sender.connect());
      return (await sendAll(network, [sender], hub, { count: 1, size: 2 * MIB })).usedBytes;
    };
    expect(await usedBy(true)).toBeGreaterThanOrEqual(2 * MIB);
    expect(await usedBy(false)).toBe(0);
  });

  it("keeps a circuit flowing through a relay that it binds", async () => {
    const configs = { a: { listen_on: [] }, b: { listen_on: [] } };
    const config = { limits, hole_punching: false };
    const { network, hub, a, b } = await startSpovnet(["hub", "a", "b"], { splitBytes: false, config, configs });
    const { usedBytes, links } = await sendAll(network, [a], b, { count: 2, size: 2 * MIB, watched: hub });
    expect(a.node.getLinkProperties(links[0]).relays).toEqual([hub.id]);
    expect(usedBytes).toBeGreaterThan(0);
    expect(usedBytes).toBeLessThanOrEqual(MIB / 4);
  });
});
