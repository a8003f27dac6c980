import { describe, expect, it, onTestFinished, vi } from "vitest";
import { alone, restart, startPorts, warningsOf, withPorts } from "../../../../tests/support/ports.ts";
import { addMember, startSpovnet, T } from "../../../../tests/support/spovnet.ts";
import { Rosters } from "./rosters.ts";

const NAME = "__proto__";

function follow(network, { ports }) {
  const reports = [];
  const guard = ports.group(NAME).watch((members) => reports.push(members));
  const untilItIs = (members, limitMs = 1000) =>
    network.until(() => reports.at(-1)?.join() === members.toSorted().join(), limitMs);
  return { reports, guard, untilItIs };
}

describe.each(["onehop", "chord", "kademlia"])("a group on %s", (overlay) => {
  it("has the ports of all nodes, until they die, leave, or lose their node", async () => {
    const config = { overlay };
    const { network, r, a, b, c } = await startPorts(["r", "a", "b", "c"], {
      config,
      configs: { c: { listen_on: [] } },
    });
    await network.advance(3000);
    const { reports, guard, untilItIs } = follow(network, c);
    await untilItIs([]);
    const join = async ({ ports }) => {
      const port = ports.port();
      await network.run(ports.group(NAME).join(port));
      return port;
    };
    const [a1, a2, b1, b2, c1] = [await join(a), await join(a), await join(b), await join(b), await join(c)];
    expect(await network.run(r.ports.group(NAME).members())).toEqual([a1, a2, b1, b2, c1].sort());
    await untilItIs([a1, a2, b1, b2, c1]);
    a.ports.kill(a1);
    b.ports.group(NAME).leave(b1);
    await untilItIs([a2, b2, c1]);

    const cut = network.cut(a.host, [r.host, b.host, c.host]);
    await untilItIs([b2, c1], T + 2000);
    cut.heal();
    await untilItIs([a2, b2, c1], 6 * T);

    const b3 = await join(await restart(network, b, r, config));
    await untilItIs([a2, b3, c1], T + 2000);
    expect(reports.filter((members, index) => members.join() === reports[index - 1]?.join())).toEqual([]);
    guard.cancel();
    const count = reports.length;
    a.ports.kill(a2);
    expect(await network.run(c.ports.group(NAME).members())).toEqual([b3, c1].sort());
    expect(reports).toHaveLength(count);
  });
});

describe("a group", () => {
  it("works before connect, and takes no dead port", async () => {
    const member = alone();
    const { network, ports } = member;
    const { reports } = follow(network, member);
    const [live, dead] = [ports.port(), ports.port()];
    ports.kill(dead);
    await Promise.all([live, live, dead].map((port) => ports.group(NAME).join(port)));
    await network.advance(10);
    expect([reports, await ports.group(NAME).members()]).toEqual([[[live]], [live]]);
  });

  it("takes what was joined and watched before connect into the spovnet", async () => {
    const { network, r } = await startPorts(["r"]);
    const early = withPorts(addMember(network, "early", { via: r }));
    const members = [r, early].map(({ ports }) => ports.port());
    await network.run(Promise.all([r, early].map(({ ports }, index) => ports.group(NAME).join(members[index]))));
    const watches = [follow(network, r), follow(network, early)];
    await network.run(early.connect());
    for (const { untilItIs } of watches) await untilItIs(members, 4000);
    expect(await network.run(r.ports.group(NAME).members())).toEqual(members.toSorted());
  });

  it("is not first reported as empty when it has a member elsewhere", async () => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const port = a.ports.port();
    await network.run(a.ports.group(NAME).join(port));
    const { reports } = follow(network, b);
    await network.advance(6 * T);
    expect(reports).toEqual([[port]]);
  });

  it("keeps asking a node that may not monitor the watcher", async () => {
    const { network, a, b } = await startSpovnet(["a", "b"]);
    const { untilItIs } = follow(network, withPorts(a, { maxMonitors: 0 }));
    const members = [withPorts(b).ports.port(), b.ports.port()];
    for (const count of [1, 2]) {
      await network.run(b.ports.group(NAME).join(members[count - 1]));
      expect(await untilItIs(members.slice(0, count), 3000)).toBeLessThan(3000);
      await network.advance(100);
    }
  });

  it("refuses a join that the DHT has no room for", async () => {
    const { network, a } = await startPorts(["a"]);
    const fill = Array.from({ length: 256 }, (_, index) => a.node.dht.put(`ariba/ports/group/${NAME}`, `${index}`));
    await network.run(Promise.all(fill));
    const group = a.ports.group(NAME);
    await expect(network.run(group.join(a.ports.port()))).rejects.toMatchObject({ code: "STORE_FULL" });
    expect(await network.run(group.members())).toEqual([]);
  });
});

it.each([[7], [["no port id"]]])("a watch passes over a node's answer that the members are %j", async (answer) => {
  const { network, a, b } = await startPorts(["a", "b"]);
  await network.run(a.ports.group(NAME).join(a.ports.port()));
  const membersOf = vi.spyOn(Rosters.prototype, "membersOf").mockReturnValue(answer);
  onTestFinished(() => membersOf.mockRestore());
  await follow(network, b).untilItIs([]);
  expect(warningsOf(b)).toEqual([]);
});
