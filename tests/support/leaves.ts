import { expect } from "vitest";
import { addMember, CHAT, record } from "./spovnet.ts";

export { mesh } from "../../samples/mesh-overlay/mesh.ts";

/** A private leaf on a new simulated host, which is not connected yet. */
export function createLeaf(network, name, via, { config, host } = {}) {
  return addMember(network, name, { via, host, config: { leaf: true, listen_on: [], ...config } });
}

export async function joinLeaf(network, name, via, options = {}) {
  const leaf = createLeaf(network, name, via, options);
  await network.run(leaf.connect({}, { waitForMember: true }));
  return leaf;
}

export const homesOf = ({ node }) => node.getNeighborNodes();

export async function expectToReach(network, from, to) {
  const heard = record(to);
  const link = from.node.establishLink(to.id, CHAT);
  from.node.sendMessage(`from ${from.name}`, link);
  await network.run(from.node.dropLink(link));
  expect(heard.texts()).toEqual([`from ${from.name}`]);
  to.node.unbind(heard.listener, CHAT);
}
