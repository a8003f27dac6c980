// Restarts, rivals and stalls of real processes. The simulator's tests hold the same to their deadlines.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, it } from "vitest";
import { Lab } from "./lab/index.ts";

const PORT = 5000;
const typesOf = (node, test) => node.events.filter(test).map(({ type }) => type);

async function startThree(lab, failure_timeout_ms) {
  const network = await lab.network("198.51.100.0/24");
  const hosts = [await lab.host(network), await lab.host(network), await lab.host(network)];
  const common = { spovnet_name: "lab", listen_on: [`0.0.0.0:${PORT}`], failure_timeout_ms };
  const start = (host, node_name, via = hosts[0]) =>
    host.start({ ...common, node_name, bootstrap: { direct: host === via ? [] : [via.endpoint(PORT)] } });
  const alice = await start(hosts[0], "alice");
  const [bob, carol] = await Promise.all([start(hosts[1], "bob"), start(hosts[2], "carol")]);
  await lab.waitForNeighbors([alice, bob, carol]);
  return { network, hosts, start, alice, bob, carol };
}

async function expectToTalk(expect, from, to) {
  const [here, there] = await from.linkTo(to);
  const sent = await from.send(here, { bytes: 100_000 }).done();
  expect(await to.received(there)).toMatchObject({ ...sent, faults: [] });
}

describe.concurrent("a real process", () => {
  it.for(["the same", "another"])(
    "that is killed and restarted at %s address replaces its old run",
    async (where, { expect }) => {
      await using lab = await Lab.create();
      // No timeout is short enough to do the replacing.
      const { network, hosts, start, alice, bob, carol } = await startThree(lab, 600_000);
      const [old] = await alice.linkTo(bob);
      await bob.kill();
      const reborn = await start(where === "another" ? await lab.host(network) : hosts[1], "bob", hosts[2]);
      await alice.waitForEvent(({ type, link }) => type === "onLinkDown" && link === old);
      await expectToTalk(expect, alice, reborn);
      await expectToTalk(expect, reborn, carol);
      await lab.waitForNeighbors([alice, reborn, carol]);
      expect(typesOf(alice, ({ link }) => link === old)).toEqual(["onLinkUp", "onLinkFail", "onLinkDown"]);
      expect(typesOf(reborn, ({ error }) => error)).toEqual([]);
    },
  );

  it("that takes a name in use is refused, whomever it asks, and disturbs nobody", async ({ expect }) => {
    await using lab = await Lab.create();
    const { network, hosts, start, alice, bob, carol } = await startThree(lab, 10_000);
    const [here, there] = await alice.linkTo(bob);
    const stream = alice.send(here, { everyMs: 10 });
    const rivalHost = await lab.host(network);
    for (const via of hosts)
      await expect(start(rivalHost, "bob", via)).rejects.toMatchObject({ code: "DUPLICATE_NODE" });
    const sent = await stream.stop();
    expect(await bob.received(there)).toMatchObject({ ...sent, faults: [] });
    for (const node of [alice, bob, carol]) {
      expect(typesOf(node, ({ error, type }) => error || type === "onNodeLeave")).toEqual([]);
    }
    const [, packets] = /Ip: \d+ \d+ (\d+)/.exec(await rivalHost.run(["cat", "/proc/net/snmp"]));
    expect(Number(packets)).toBeLessThan(500);
  });

  it("that is busy for half the failure timeout loses nothing", async ({ expect }) => {
    await using lab = await Lab.create();
    const { alice, bob, carol } = await startThree(lab, 10_000);
    const [here, there] = await alice.linkTo(bob);
    const stream = alice.send(here, { everyMs: 10 });
    await bob.stall(5000);
    // Whatever the stall had set off would show by now.
    await sleep(10_000);
    const sent = await stream.stop();
    expect(await bob.received(there)).toMatchObject({ ...sent, faults: [] });
    for (const node of [alice, bob, carol]) {
      expect(typesOf(node, ({ error, type }) => error || type === "onNodeLeave")).toEqual([]);
    }
  });

  const T = 3000;
  it.for([
    ["busy for twice", (node) => node.stall(2 * T)],
    ["stopped for five times", (node) => node.freeze(5 * T)],
  ])("that is %s the failure timeout comes back, and gets nobody evicted", async ([_, halt], { expect }) => {
    await using lab = await Lab.create();
    const { alice, bob, carol } = await startThree(lab, T);
    const [withBob] = await alice.linkTo(bob);
    const [here, there] = await alice.linkTo(carol);
    const stream = alice.send(here, { everyMs: 10 });
    await halt(bob);
    await alice.waitForEvent(({ type, link }) => type === "onLinkFail" && link === withBob);
    await lab.waitForNeighbors([alice, bob, carol]);
    await expectToTalk(expect, bob, carol);
    await sleep(2 * T);
    const sent = await stream.stop();
    expect(await carol.received(there)).toMatchObject({ ...sent, faults: [] });
    for (const node of [alice, carol]) {
      expect(typesOf(node, ({ type, remote }) => type === "onNodeLeave" && remote !== bob.id)).toEqual([]);
    }
  });
});
