// Leaves need a home of today. Released members beside it go on as before, and leaves can open links to them.
import { rejects } from "node:assert/strict";
import { describe, expect, inject, it } from "vitest";
import { load } from "./build.ts";
import { eventually, OVERLAYS, Spovnet, TCP } from "./spovnet.ts";

describe.concurrent.each(inject("pairings"))("leaves among members of $version", (pairing) => {
  const [released, today] = [load(pairing.released), load(pairing.today)];

  it.each(OVERLAYS)("on %s", async (overlay) => {
    await using spovnet = new Spovnet(overlay);
    const join = (version, node_name, via?, leaf?) =>
      spovnet.join(version, node_name, {
        node_name,
        bootstrap: { direct: via?.node.getEndpoints() ?? [] },
        ...(leaf ? { leaf, listen_on: [] } : { listen_on: [TCP] }),
      });
    async function expectToReach(from, to) {
      const service = spovnet.newService();
      const heard = [];
      to.node.bind({ onMessage: (message) => heard.push(message.text()) }, service);
      from.node.sendMessage(from.label, to.id, service);
      await from.node.flush(to.id, service);
      expect(heard).toEqual([from.label]);
    }

    await spovnet.step("meeting", async () => {
      const old = await join(released, "old");
      await rejects(join(today, "stray", old, true), { code: "VERSION_MISMATCH", message: /"old"/ });
      const members = [old, await join(released, "older", old)];
      for (const name of ["a", "b", "c"]) members.push(await join(today, name, old));
      const [, , ...hubs] = members;
      const leaves = [await join(today, "one", hubs[0], true), await join(today, "two", hubs[1], true)];
      for (const leaf of leaves) {
        for (const from of [...hubs, ...leaves]) if (from !== leaf) await expectToReach(from, leaf);
        for (const to of members) await expectToReach(leaf, to);
        expect(hubs.map(({ id }) => id)).toEqual(expect.arrayContaining(leaf.node.getNeighborNodes()));
        expect(members.flatMap(({ node }) => node.getNeighborNodes())).not.toContain(leaf.id);
        await eventually(async () =>
          expect(await leaf.node.findResponsibleNode("key")).toBe(await old.node.findResponsibleNode("key")),
        );
      }
      await leaves[0].node.dht.put("key", "value");
      expect((await old.node.dht.get("key")).map(String)).toHaveLength(1);
      await expectToReach(old, hubs[2]);
    });
  });
});
