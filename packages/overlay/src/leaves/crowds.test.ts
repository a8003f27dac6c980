import { SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { createLeaf, expectToReach, homesOf, joinLeaf, mesh } from "../../../../tests/support/leaves.ts";
import { addMember, startSpovnet } from "../../../../tests/support/spovnet.ts";

async function joinCrowd(network, count, via, config?) {
  const leaves = Array.from({ length: count }, (_, index) => createLeaf(network, `leaf ${index}`, via, { config }));
  await network.run(Promise.all(leaves.map((leaf) => leaf.connect({}, { waitForMember: true }))));
  return leaves;
}

describe.each(["onehop", "chord", "kademlia"])("on %s", (overlay) => {
  const config = { overlay };

  it("leaves are nobody's neighbours, have links to and from everybody, and know who is responsible", async () => {
    const { network, members, a, d } = await startSpovnet([..."abcdef"], { config });
    const leaves = [await joinLeaf(network, "one", a, { config }), await joinLeaf(network, "two", d, { config })];
    await network.until(() => leaves.every((leaf) => homesOf(leaf).length === 2));
    for (const leaf of leaves) {
      expect(members.flatMap(homesOf)).not.toContain(leaf.id);
      for (const other of [...members, ...leaves]) if (other !== leaf) await expectToReach(network, other, leaf);
      for (const other of members) await expectToReach(network, leaf, other);
      for (const key of "xyz") {
        const [own, other] = await network.run(Promise.all([leaf, a].map(({ node }) => node.findResponsibleNode(key))));
        expect(own).toBe(other);
      }
    }
  });

  it("their records follow the members that come and go", async () => {
    const { network, a, b, c } = await startSpovnet([..."abc"], { config });
    const leaves = await joinCrowd(network, 8, a, config);
    const later = [..."defghij"].map((name) => addMember(network, name, { via: a, config }));
    for (const member of later) await network.run(member.connect());
    await network.advance(2000);
    for (const leaf of leaves) await expectToReach(network, later[0], leaf);
    b.host.crash();
    await network.run(c.node.leave());
    for (const leaf of leaves) await expectToReach(network, later[1], leaf);
  });
});

it("leaves that all know one hub are spread over the members", async () => {
  const { network, members, a } = await startSpovnet([..."abcdef"]);
  const leaves = await joinCrowd(network, 90, a);
  await network.until(() => leaves.every((leaf) => homesOf(leaf).length === 2));
  const loads = members.map(({ id }) => leaves.filter((leaf) => homesOf(leaf).includes(id)).length);
  expect(Math.max(...loads)).toBeLessThan(65);
  expect(Math.min(...loads)).toBeGreaterThan(10);
});

it.each([
  ["is killed", "hub", 1.5],
  ["is killed, has no name", undefined, 3],
  ["leaves", "hub", 1.5],
])(
  "when the only hub %s and restarts, its leaves are back soon, after few handshakes",
  async (fate, node_name, dials) => {
    const { network, hub } = await startSpovnet(["hub"], { config: { node_name }, delayMs: [40, 60] });
    const leaves = await joinCrowd(network, 20, hub, { bootstrap: { direct: [`${hub.host.address}:41322`] } });
    await network.advance(5000);
    if (fate === "leaves") await network.run(hub.node.leave());
    else hub.host.crash();
    await network.advance(1000);
    const restartedAt = network.now();
    const node = hub.host.createNode();
    await network.run(node.connect({ spovnet_name: "test", node_name }));
    const hasMoved = ({ events }) => events.filter(({ method }) => method === "onNodeJoin").length === 2;
    await network.until(() => leaves.every((leaf) => hasMoved(leaf) && homesOf(leaf)[0] === node.getNodeId()), 5000);
    await network.advance(15_000);
    expect(network.dials.filter(({ at }) => at >= restartedAt).length).toBeLessThan(dials * leaves.length);
    await expectToReach(network, leaves[0], leaves[1]);
  },
);

it("leaves work on a plug-in overlay that knows nothing of them", async () => {
  const network = new SimulatedNetwork({ seed: 1 });
  const nodes = [];
  for (const name of ["a", "b", "c", "leaf 1", "leaf 2"]) {
    const node = network.addHost().createNode({ overlays: { mesh } });
    const bootstrap = { direct: nodes[0]?.node.getEndpoints() ?? [] };
    const role = name.startsWith("leaf") ? { leaf: true, listen_on: [] } : {};
    await network.run(node.connect({ spovnet_name: "test", node_name: name, overlay: "mesh", bootstrap, ...role }));
    nodes.push({ name, node, id: node.getNodeId() });
  }
  for (const from of nodes) for (const to of nodes) if (from !== to) await expectToReach(network, from, to);
  expect(nodes.map((node) => homesOf(node).length)).toEqual([2, 2, 2, 2, 2]);
});
