import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it, vi } from "vitest";
import { Cluster, hostsOf, T, without } from "../../../tests/support/cluster.ts";
import { CHAT, realMember, record } from "../../../tests/support/spovnet.ts";
import { isOneSpovnet, ownerOf } from "../../../tests/support/views.ts";

const textsOf = (values) => values.map((value) => Buffer.from(value).toString()).sort();

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s", (overlay) => {
  it("24 nodes on real sockets agree on who is responsible for keys, and all read a stored value", async () => {
    const first = realMember("n0", { overlay });
    await first.connect();
    const bootstrap = { direct: first.node.getEndpoints() };
    const others = Array.from({ length: 23 }, (_, index) => realMember(`n${index + 1}`, { overlay, bootstrap }));
    await Promise.all(others.map(({ connect }) => connect()));
    const members = [first, ...others];
    await vi.waitFor(() => expect(isOneSpovnet(overlay, members)).toBe(true), { timeout: 100_000 });
    for (let index = 0; index < 20; index++) {
      const answers = await Promise.all(members.map(({ node }) => node.findResponsibleNode(`key ${index}`)));
      const ids = members.map(({ id }) => id);
      expect(new Set(answers)).toEqual(new Set([ownerOf(overlay, ids, `key ${index}`)]));
    }
    await others[7].node.dht.put("colour", "red");
    const reads = await Promise.all(members.map(({ node }) => node.dht.get("colour")));
    expect(reads.map(textsOf)).toEqual(members.map(() => ["red"]));
    await Promise.all(members.map(({ node }) => node.leave()));
  });

  it("a node that was suspected often and then given up is alive in every view when it restarts with others", async () => {
    const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
    const { network } = cluster;
    const members = await cluster.settle(10);
    const flaky = members[3];
    for (const outageMs of [1.3 * T, 1.3 * T, 1.3 * T]) {
      const cut = network.cut(flaky.host, hostsOf(without(members, flaky)));
      await network.advance(outageMs);
      cut.heal();
      await network.advance(T / 2);
    }
    flaky.host.crash();
    await cluster.untilOne(without(members, flaky));
    for (const index of [3, 4, 5, 6]) {
      members[index].host.crash();
      members[index] = cluster.start(`n${index}`, members.slice(0, 1), {}, members[index].host);
    }
    const heard = record(members[3]);
    await network.advance(8000);
    for (const later of [0, 2 * T]) {
      await network.advance(later);
      expect(isOneSpovnet(overlay, members)).toBe(true);
      const others = without(members, members[3]).map(({ node }) => node);
      for (const node of others) node.sendMessage("hello", flaky.id, CHAT);
      await network.run(Promise.all(others.map((node) => node.flush(flaky.id, CHAT))), 1000);
    }
    expect(heard.texts()).toHaveLength(18);
  });

  it("a read waits for holders that are all stalled, and does not take the key for absent", async () => {
    const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
    const { network } = cluster;
    const members = await cluster.settle(12);
    await network.run(members[0].node.dht.put("colour", "red"));
    await network.advance(T);
    const holders = members.filter(({ node }) => node.inspect().dht.keys > 0);
    expect(holders).toHaveLength(3);
    for (const { host } of holders) host.stall(8000);
    await network.advance(4000);
    const reads = await network.run(
      Promise.all(without(members, ...holders).map(({ node }) => node.dht.get("colour"))),
    );
    expect(reads.map(textsOf)).toEqual(Array(9).fill(["red"]));
  });

  it("the DHT works with a short failure timeout on a slow network", async () => {
    const cluster = new Cluster({ seed: 1, overlay, delayMs: 150, splitBytes: false });
    const members = await cluster.settle(12, (index) => ({
      failure_timeout_ms: 3000,
      ...(index % 3 === 2 && { listen_on: [] }),
    }));
    await cluster.network.run(Promise.all(members.map(({ node, name }) => node.dht.put(name, name))));
    const reads = await cluster.network.run(
      Promise.all(members.map(({ name }, index) => members.at(index - 5).node.dht.get(name))),
    );
    expect(reads.map(textsOf)).toEqual(members.map(({ name }) => [name]));
  });

  it("nodes behind NATs that let no punch through are members like any other", async () => {
    const cluster = new Cluster({ seed: 2, overlay, splitBytes: false });
    const { network } = cluster;
    const members = await cluster.settle(3);
    const behind = Array.from({ length: 8 }, (_, index) =>
      cluster.start(
        `h${index}`,
        members.slice(0, 1),
        { listen_on: undefined },
        network.addHost({ nat: network.addNat("random") }),
      ),
    );
    const all = [...members, ...behind];
    expect(await cluster.untilOne(all)).toBeLessThan(8000);
    await network.advance(2 * T);
    await network.run(behind[0].node.dht.put("colour", "red"));
    const reads = await network.run(Promise.all(all.map(({ node }) => node.dht.get("colour"))));
    expect(reads.map(textsOf)).toEqual(all.map(() => ["red"]));
    const heard = record(behind[1]);
    const link = behind[0].node.establishLink(behind[1].id, CHAT);
    behind[0].node.sendMessage("hello", link);
    await network.run(behind[0].node.flush(link));
    expect([heard.texts(), behind[0].node.getLinkProperties(link).direct]).toEqual([["hello"], false]);
    expect(await cluster.untilOne(all)).toBe(0);
  });
});
