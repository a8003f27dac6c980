import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { addMember, CHAT, record, startLinked, startSpovnet } from "../../../../tests/support/spovnet.ts";

/** Where dials are counted: with UDP too, one that takes over 250 ms is joined by a second. */
const TCP_ONLY = { listen_on: ["[::]:0"] };

/** A spovnet that has settled, and the pairs of its members that have no connection. */
async function startWithStrangers(size, options) {
  const names = Array.from({ length: size }, (_, index) => `node ${index}`);
  const { network, members } = await startSpovnet(names, options);
  await network.advance(40_000);
  const pairs = members.flatMap((a, index) => members.slice(0, index).map((b) => [a, b]));
  const heard = new Map(members.map((member) => [member, record(member)]));
  return { network, members, heard, strangers: pairs.filter(([a, b]) => network.streamsBetween(a.host, b.host) === 0) };
}

const pathsBetween = (from, to) => from.node.inspect().paths.filter(({ remote }) => remote === to.id);

describe("two nodes that dial each other in one tick and send at once", () => {
  it("keep one path, deliver all and see no failure, in 1,000 seeded rounds", async () => {
    let rounds = 0;
    for (let seed = 1; rounds < 1000; seed++) {
      const delayMs = [2, [1, 5], [0, 40], [20, 150]][seed % 4];
      const { network, heard, strangers } = await startWithStrangers(20, { seed, delayMs, config: TCP_ONLY });
      expect(strangers.length).toBeGreaterThan(50);
      const ends = strangers.flatMap(([a, b]) => [
        [a, b],
        [b, a],
      ]);
      const dialsBefore = network.dials.length;
      for (const [from, to] of ends) for (const text of ["one", "two"]) from.node.sendMessage(text, to.id, CHAT);
      await network.run(Promise.all(ends.map(([from, to]) => from.node.flush(to.id, CHAT))), 3000);
      await network.advance(2000);

      expect(network.dials.length - dialsBefore).toBe(ends.length);
      for (const [from, to] of ends) {
        const links = heard
          .get(to)
          .links()
          .filter(({ remote }) => remote === from.id);
        expect(links.flatMap(({ messages }) => messages.map((message) => message.text()))).toEqual(["one", "two"]);
        expect(links.filter(({ isDown }) => isDown)).toEqual([]);
        expect([network.streamsBetween(from.host, to.host), pathsBetween(from, to).length]).toEqual([1, 1]);
      }
      rounds += strangers.length;
    }
  });
});

describe("a connection that carries no link", () => {
  it("closes after 10 s, and a link that is opened at any moment around then still works", async () => {
    const { network, heard, strangers } = await startWithStrangers(12, { delayMs: 5 });
    const [[a, b]] = strangers;
    const visit = async (from, to) => {
      const link = from.node.establishLink(to.id, CHAT);
      from.node.sendMessage("hello", link);
      await network.run(from.node.dropLink(link));
    };
    const isClosing = () => pathsBetween(a, b).length + pathsBetween(b, a).length < 2;
    await visit(a, b);
    const idleMs = await network.until(isClosing);
    expect(idleMs).toBeGreaterThan(9900);
    expect(idleMs).toBeLessThan(13_000);
    await network.advance(1000);
    expect(network.streamsBetween(a.host, b.host)).toBe(0);

    for (let offset = -12; offset <= 12; offset += 3) {
      await visit(a, b);
      await network.advance(idleMs + offset);
      await Promise.all([visit(a, b), visit(b, a)]);
      await network.until(() => network.streamsBetween(a.host, b.host) === 0, 13_000);
    }
    expect([heard.get(a).texts().length, heard.get(b).texts().length]).toEqual([9, 19]);
    expect([...heard.get(a).errors(), ...heard.get(b).errors()]).toEqual([]);
  });
});

describe("a connection to a run that has crashed", () => {
  it("ends when a new run joins from another address, and links that are not up move over to that", async () => {
    const { network, members, heard, strangers } = await startWithStrangers(20);
    const [[caller, old]] = strangers;
    const before = heard.get(caller).of(caller.node.establishLink(old.id, CHAT));
    await network.advance(100);
    old.host.crash();
    caller.node.sendMessage("hello", old.id, CHAT);
    const fresh = addMember(network, old.name, { via: members.find((member) => ![caller, old].includes(member)) });
    const atFresh = record(fresh);
    await network.run(Promise.all([fresh.connect(), caller.node.flush(old.id, CHAT)]), 3000);
    expect(before.error).toMatchObject({ code: "PEER_LOST", message: expect.stringContaining("new run") });
    expect(atFresh.texts()).toEqual(["hello"]);
  });
});

describe("a slow, far connection that is kept full both ways", () => {
  it("does not fail, and lets a small message through within seconds", async () => {
    const slow = { counted: true, delayMs: 150, host: () => ({ bytesPerSecond: 250_000 }), splitBytes: false };
    const { network, alice, bob, near, far } = await startLinked({ ...slow, config: TCP_ONLY });
    for (let index = 0; index < 15; index++) {
      alice.node.sendMessage(numbered(index, 1_000_000), near.id);
      bob.node.sendMessage(numbered(index, 1_000_000), far.id);
    }
    await network.advance(30_000);
    alice.node.sendMessage(numbered(0), bob.id, CHAT);
    await network.run(alice.node.flush(bob.id, CHAT), 5000);
    await network.run(Promise.all([alice.node.flush(near.id), bob.node.flush(far.id)]));
    expect([near.stream.count, far.stream.count, network.dials.length]).toEqual([15, 15, 1]);
  });
});
