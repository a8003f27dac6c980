import { numbered, SimulatedNetwork } from "@ariba/testing";
import { systemNetwork } from "@ariba/transport/system";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { startProxy } from "../../../../tests/support/proxy.ts";
import {
  CHAT,
  realMember,
  record,
  startLinked,
  startSpovnet,
  T,
  withStreams,
} from "../../../../tests/support/spovnet.ts";

async function sendCounted({ node }, link, sizes) {
  for (const [index, size] of sizes.entries()) {
    if (!node.sendMessage(numbered(index, size), link)) await node.drain(link);
  }
  await node.flush(link);
}

describe("on real sockets, through a proxy that is the only route", () => {
  it.each([
    ["now and then", 1, 400_000, 20_000],
    ["before any whole frame has passed", 2, 40_000, 2000],
  ])("counted streams both ways arrive exactly when it resets %s", async (_, seed, maxBudget, maxSize) => {
    const { random } = new SimulatedNetwork({ seed });
    const upTo = (max) => 1 + Math.floor(random.fraction() * max);
    const bob = realMember("bob");
    const atBob = record(bob, {}, { counted: true });
    await bob.connect();
    let streams = 0;
    // A whole handshake takes about 2,000 bytes.
    const budget = () => (++streams % 4 === 0 ? upTo(1800) : 4000 + upTo(maxBudget));
    const proxy = await startProxy(bob.node.getEndpoints()[0], { budget });
    const environment = withStreams(systemNetwork, { allows: ({ port }) => port === proxy.endpoint.port });
    const alice = realMember("alice", { listen_on: [], bootstrap: { direct: [proxy.endpoint] } }, environment);
    const atAlice = record(alice, {}, { counted: true });
    await alice.connect();

    const link = alice.node.establishLink(bob.id, CHAT);
    const sizes = Array.from({ length: 400 }, () => 3 + upTo(maxSize));
    await new Promise((resolve) => alice.node.bind(Object.assign(atAlice.listener, { onLinkUp: resolve }), CHAT));
    await Promise.all([sendCounted(alice, link, sizes), sendCounted(bob, atBob.links()[0].id, sizes)]);

    const exact = [{ calls: expect.not.arrayContaining(["onLinkDown"]), stream: { count: 400, faults: [] } }];
    expect(atAlice.links()).toMatchObject(exact);
    expect(atBob.links()).toMatchObject(exact);
    expect(proxy.resets.filter((bytes) => bytes > 4000).length).toBeGreaterThan(15);
    expect(proxy.resets.filter((bytes) => bytes <= 1800).length).toBeGreaterThan(4);
  });
});

describe("in the simulator", () => {
  const size = fc.oneof(
    { weight: 2, arbitrary: fc.integer({ min: 0, max: 3 }) },
    { weight: 6, arbitrary: fc.integer({ min: 4, max: 3000 }) },
    { weight: 2, arbitrary: fc.integer({ min: 60_000, max: 70_000 }) },
    { weight: 1, arbitrary: fc.integer({ min: 250_000, max: 1_200_000 }) },
  );
  const sizes = fc.array(size, { maxLength: 12 });
  const plan = fc.record({
    seed: fc.nat(),
    links: fc.array(fc.record({ fromAlice: fc.boolean(), out: sizes, back: sizes }), { minLength: 1, maxLength: 4 }),
    resetsAfterMs: fc.array(fc.integer({ min: 0, max: 45 }), { minLength: 1, maxLength: 20, size: "max" }),
    isPrivate: fc.boolean(),
  });
  const contentOf = (length, index) => numbered(index, Math.max(length, 4)).subarray(0, length);

  it("messages of any size, both ways on several links, arrive exactly under any resets", async () => {
    const property = fc.asyncProperty(plan, async ({ seed, links, resetsAfterMs, isPrivate }) => {
      const configs = isPrivate ? { bob: { listen_on: [] } } : {};
      const { network, alice, bob } = await startSpovnet(["alice", "bob"], { seed, configs });
      const send = ({ node }, link, list) => list.map((...args) => node.sendMessage(contentOf(...args), link));
      const ends = links.flatMap(({ fromAlice, out, back }, service) => {
        const [opener, acceptor] = fromAlice ? [alice, bob] : [bob, alice];
        const far = record(acceptor, { onLinkUp: (link) => send(acceptor, link, back) }, { service });
        const near = record(opener, {}, { service });
        const link = opener.node.establishLink(acceptor.id, service);
        send(opener, link, out);
        if (out.length > 0) opener.node.dropLink(link);
        return [
          { heard: near, expected: back },
          { heard: far, expected: out },
        ];
      });
      for (const ms of resetsAfterMs) {
        await network.advance(ms);
        network.reset(alice.host, bob.host);
      }
      await network.advance(2 * T);
      for (const { heard, expected } of ends) {
        const [{ messages, error }, ...others] = heard.links();
        expect([error, others]).toEqual([undefined, []]);
        expect(messages.map((message) => message.size())).toEqual(expected);
        const damaged = messages.filter((got, index) => Buffer.compare(got.bytes(), contentOf(got.size(), index)));
        expect(damaged).toHaveLength(0);
      }
      expect(network.streamsBetween(alice.host, bob.host)).toBe(1);
    });
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });

  it("a slow stream gets through although no path lives long enough for a whole frame", async () => {
    const host = () => ({ bytesPerSecond: 50_000 });
    const { network, alice, bob, near, far } = await startLinked({ counted: true, host });
    alice.node.sendMessage(numbered(0, 1_000_000), near.id);
    for (let left = 100; left > 0 && far.stream.count === 0; left--) {
      await network.advance(700);
      network.reset(alice.host, bob.host);
    }
    expect([near.error, far.error, far.stream.count, far.stream.faults]).toEqual([undefined, undefined, 1, []]);
  });
});
