import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { numbered } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { expectAll, listen, shout } from "../../../../tests/support/broadcast.ts";
import { Cluster, hostsOf, T, without } from "../../../../tests/support/cluster.ts";

/** Some are sent unasked, some are announced, and some take several batches. */
const sizeOf = (index) => [8, 3000, 8, 8, 100_000][index % 5];

describe.each([...BUILT_IN_OVERLAYS.keys()])("a broadcast on %s", (overlay) => {
  /** Every third member is private. */
  async function start(size) {
    const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
    const members = await cluster.settle(size, (index) => (index % 3 === 2 ? { listen_on: [] } : {}));
    const heard = new Map(members.map((member) => [member, listen(member)]));
    const audience = (...except) => without(members, ...except).map((member) => heard.get(member));
    return { cluster, network: cluster.network, members, heard, audience };
  }

  it("reaches every other member once and in order, over the links that there are, at about one copy each", async () => {
    const { network, members, heard, audience } = await start(24);
    const senders = [members[1], members[2]];
    const pathsOf = ({ node }) => new Set(node.inspect().paths.map(({ remote }) => remote));
    const before = senders.map(pathsOf);
    for (let index = 0; index < 10; index++) {
      for (const sender of senders) shout(sender, numbered(index, sizeOf(index)));
      await network.advance(index % 3);
    }
    await network.advance(1000);
    for (const [index, sender] of senders.entries()) {
      expectAll(audience(sender), sender, 10);
      expect(heard.get(sender).from(sender).count).toBe(0);
      expect(before[index].size).toBeLessThan(members.length - 1);
      expect([...pathsOf(sender)].filter((remote) => !before[index].has(remote))).toEqual([]);
    }

    const sent = () => members.reduce((sum, { host }) => sum + host.bytesSent, 0);
    const sentBefore = sent();
    shout(members[1], numbered(10, 500_000));
    await network.until(() => audience(members[1]).every(({ from }) => from(members[1]).count === 11));
    await network.advance(200);
    const copiesEach = (sent() - sentBefore) / 500_000 / (members.length - 1);
    expect(copiesEach).toBeGreaterThan(1);
    expect(copiesEach).toBeLessThan(1.2);
  });

  it("loses nothing to a crash, a leave and a short cut during a stream, and gives a newcomer only the rest", async () => {
    const { cluster, network, members, audience } = await start(10);
    const [first, sender, , crashing, leaving, ...rest] = members;
    const cutOff = rest.slice(0, 2);
    let late: ReturnType<typeof listen>;
    let cut: { heal(): void };
    for (let index = 0; index < 60; index++) {
      if (index === 5) crashing.host.crash();
      if (index === 10) void leaving.node.leave();
      if (index === 15) cut = network.cut(hostsOf(cutOff), hostsOf(without(members, ...cutOff)));
      if (index === 45) cut.heal();
      if (index === 50) {
        late = listen(cluster.start("late", [first]));
        for (let past = 0; past < 50; past++) late.from(sender).take(numbered(past));
      }
      shout(sender, numbered(index, index % 2 ? 8 : 3000));
      await network.advance(T / 40);
    }
    await network.advance(T);
    expectAll([...audience(sender, crashing, leaving), late], sender, 60);
  });

  it("reaches everybody when its sender leaves at once, also a private one", async () => {
    const { network, members, audience } = await start(8);
    const gone = [];
    for (const sender of [members[2], members[0]]) {
      const failures = [];
      sender.node.bind({ onLeaveFailed: (_, error) => failures.push(error) });
      for (let index = 0; index < 10; index++) shout(sender, numbered(index, sizeOf(index)));
      await network.run(sender.node.leave(), 2000);
      gone.push(sender);
      expect(failures).toEqual([]);
      expect(sender.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
      await network.advance(T);
      expectAll(audience(...gone), sender, 10);
    }
  });
});
