import { describe, expect, it } from "vitest";
import { addMember, CHAT, record, startSpovnet } from "../../../../tests/support/spovnet.ts";

const OVERLAYS = ["onehop", "chord", "kademlia"];

async function addLeaf(network, name, via, { config, host, options } = {}) {
  const leaf = addMember(network, name, { via, host, config: { leaf: true, listen_on: [], ...config } });
  await network.run(leaf.connect({}, options));
  return leaf;
}

async function expectToReach(network, from, to, service = CHAT) {
  const heard = record(to, {}, { service });
  const link = from.node.establishLink(to.id, service);
  from.node.sendMessage(`from ${from.name}`, link);
  await network.run(from.node.flush(link));
  expect(heard.texts()).toEqual([`from ${from.name}`]);
  to.node.unbind(heard.listener, service);
}

describe.each(OVERLAYS)("on %s", (overlay) => {
  it("a leaf has two homes, is nobody's neighbour, and has links to and from everybody", async () => {
    const config = { overlay };
    const { network, members, a } = await startSpovnet(["a", "b", "c", "d", "e", "f"], { config });
    const leaves = [
      await addLeaf(network, "one", a, { config }),
      await addLeaf(network, "two", members[3], { config }),
    ];
    await network.until(() => leaves.every(({ node }) => node.getNeighborNodes().length === 2));
    for (const leaf of leaves) {
      expect(members.map(({ id }) => id)).toEqual(expect.arrayContaining(leaf.node.getNeighborNodes()));
      expect(members.flatMap(({ node }) => node.getNeighborNodes())).not.toContain(leaf.id);
      for (const other of [...members, ...leaves].filter((other) => other !== leaf)) {
        await expectToReach(network, other, leaf);
      }
      for (const other of members) await expectToReach(network, leaf, other);
      for (const key of ["x", "y", "z"]) {
        const [own, other] = await network.run(Promise.all([leaf, a].map(({ node }) => node.findResponsibleNode(key))));
        expect(own).toBe(other);
      }
    }
  });
});
