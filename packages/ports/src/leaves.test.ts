import { describe, expect, it } from "vitest";
import { addLeafWithPorts, collector, reasonsOf, startPorts, warningsOf } from "../../../tests/support/ports.ts";
import { T } from "../../../tests/support/spovnet.ts";

describe.each(["onehop", "chord", "kademlia"])("ports on leaves, on %s", (overlay) => {
  const start = async () => {
    const spovnet = await startPorts(["hub", "second", "third"], { config: { overlay }, splitBytes: false });
    for (const name of ["a", "b", "c"]) {
      spovnet[name] = await addLeafWithPorts(spovnet.network, name, spovnet.hub, { overlay });
    }
    await spovnet.network.advance(3000);
    return spovnet;
  };

  it("are spawned, outlive a home, and are monitored within the failure timeout", async () => {
    const { network, members, a, b } = await start();
    const home = members.find(({ id }) => id === b.node.getNeighborNodes()[0]);
    const member = members.find((other) => other !== home);
    b.ports.define("echo", () => b.ports.receive(b.ports.self, (to, value) => b.ports.send(to, value)));
    const users = [a, member].map((user) => {
      const echo = user.ports.spawn(b.id, "echo");
      const { got, port } = collector(user);
      return { got, reasons: reasonsOf(user, echo), ask: (value) => user.ports.send(echo, port, value) };
    });
    for (const { ask } of users) ask(1);
    await network.advance(1000);
    home.host.crash();
    for (const { ask } of users) ask(2);
    await network.advance(6 * T);
    expect(users).toMatchObject(users.map(() => ({ got: [[1], [2]], reasons: [] })));

    b.host.stall(10 * T);
    await network.until(() => users.every(({ reasons }) => reasons.length > 0), T + 2000);
    expect(users.map(({ reasons }) => reasons[0][0])).toEqual(["transport_error", "transport_error"]);
  });

  it("join, list and watch a group", async () => {
    const { network, third, a, b, c } = await start();
    const reports = [];
    c.ports.group("room").watch((ports) => reports.push(ports.join()));
    const untilItIs = (ports, limitMs) => network.until(() => reports.at(-1) === ports.toSorted().join(), limitMs);
    const ports = [third, a, b].map((each) => each.ports.port());
    for (const [index, each] of [third, a, b].entries()) await network.run(each.ports.group("room").join(ports[index]));
    for (const each of [third, a])
      expect(await network.run(each.ports.group("room").members())).toEqual(ports.toSorted());
    await untilItIs(ports, 1000);
    await network.run(b.node.leave());
    await untilItIs(ports.slice(0, 2), 1000);
    a.host.crash();
    await untilItIs(ports.slice(0, 1), T + 2000);
    expect([b, c].flatMap(warningsOf)).toEqual([]);
  });
});
