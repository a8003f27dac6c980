import { ServiceID } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { simulate } from "./simulate.ts";

const SERVICE = ServiceID(7);

describe("leaves in a simulation", () => {
  it.each(["onehop", "chord", "kademlia"])("are the last nodes, and reach each other at once on %s", (overlay) =>
    simulate({ nodes: 6, seed: 1, leafShare: 0.5, natShare: 0.5, config: { overlay } }, async (simulation) => {
      const { members } = simulation;
      expect(members.map(({ isLeaf }) => isLeaf)).toEqual([false, false, false, true, true, true]);
      const hubs = members.slice(0, 3).map(({ id }) => id);
      for (const { node } of members) expect(hubs).toEqual(expect.arrayContaining(node.getNeighborNodes()));

      const heard = [];
      members[5].node.bind({ onMessage: (message) => heard.push(message.text()) }, SERVICE);
      members[4].node.sendMessage("hello", members[5].id, SERVICE);
      await simulation.until(() => heard.length > 0, 1000);
      expect(heard).toEqual(["hello"]);
    }),
  );

  it("never include the first node", async () => {
    const { members } = await simulate({ nodes: 3, seed: 1, leafShare: 1 });
    expect(members.map(({ isLeaf }) => isLeaf)).toEqual([false, true, true]);
  });

  it("are nobody's hint, and stay leaves across a restart", () =>
    simulate({ nodes: ["hub"], seed: 1 }, async (simulation) => {
      const hub = simulation.member("hub");
      const leaf = await simulation.join("leaf", { config: { leaf: true } });
      hub.host.crash();
      const late = await simulation.join("late", { config: { leaf: true } });
      await hub.restart();
      await leaf.restart();
      await simulation.untilAgreed();
      expect([hub, leaf, late].map(({ node }) => node.getNeighborNodes())).toEqual([[], [hub.id], [hub.id]]);
    }));

  it("hold up agreement while one has no home", () =>
    simulate({ nodes: ["hub", "leaf"], seed: 1, leafShare: 0.5 }, async (simulation) => {
      const [hub, leaf] = simulation.members;
      const cut = simulation.cut(hub, leaf);
      await expect(simulation.untilAgreed(60_000)).rejects.toThrow("the leaf leaf has no home");
      cut.heal();
      await simulation.untilAgreed();
      expect(leaf.node.getNeighborNodes()).toEqual([hub.id]);
    }));

  it("hold up agreement while one counts on a home that has gone", () =>
    simulate({ nodes: ["a", "b", "leaf"], seed: 1, leafShare: 1 / 3 }, async (simulation) => {
      const [a, b, leaf] = simulation.members;
      expect(leaf.node.getNeighborNodes()).toHaveLength(2);
      b.host.setAddresses([]);
      b.host.crash();
      await expect(simulation.untilAgreed(1000)).rejects.toThrow("the leaf leaf has the home b, who is not running");
      await simulation.untilAgreed();
      expect(leaf.node.getNeighborNodes()).toEqual([a.id]);
    }));

  it.each([
    [{ leafShare: 1.5 }, /leafShare .*from 0 to 1/],
    [{ leafShare: "half" }, /leafShare .*from 0 to 1/],
    [{ config: { leaf: true } }, /A leaf founds no spovnet/],
  ])("are refused with %j", async (options, message) => {
    await expect(simulate({ nodes: 2, seed: 1, ...options })).rejects.toThrow(message);
  });
});
