import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { Cluster, T, without } from "../../../../tests/support/cluster.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";

const privateButFirst = (index) => (index === 0 ? {} : { listen_on: [] });
const WAYS = {
  leaves: ({ network }, hub) => network.run(hub.node.leave()),
  crashes: (_, hub) => hub.host.crash(),
};

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s", (overlay) => {
  async function restartHub(size, way) {
    const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
    const [old, ...devices] = await cluster.settle(size, privateButFirst);
    await WAYS[way](cluster, old);
    await cluster.network.advance(40);
    return { cluster, network: cluster.network, hub: cluster.start(old.name, [], {}, old.host), devices };
  }

  describe.each(Object.keys(WAYS))("when the only hub %s and is back after 40 ms", (way) => {
    it("private nodes are back within 0.5 s, and not all at one moment", async () => {
      const { network, hub, devices } = await restartHub(7, way);
      const back = () => devices.filter(({ node }) => node.inspect().paths.some(({ remote }) => remote === hub.id));
      const firstMs = await network.until(() => back().length > 0);
      expect(await network.until(() => back().length === devices.length, 500 - firstMs)).toBeGreaterThan(30);
      await network.until(() => hub.node.getNeighborNodes().length === devices.length, 100);
    });

    it("what a private node sends as it leaves is delivered", async () => {
      const { network, devices } = await restartHub(3, way);
      const [alice, bob] = devices;
      const heard = record(bob);
      alice.node.sendMessage("last", bob.id, CHAT);
      await network.run(alice.node.leave(), 3000);
      expect(heard.texts()).toEqual(["last"]);
    });
  });

  it("private nodes soon join another node that takes the place of their hub", async () => {
    const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
    const [old, ...devices] = await cluster.settle(3, privateButFirst);
    old.host.crash();
    await cluster.network.advance(40);
    const spare = cluster.start("spare", [], {}, old.host);
    await cluster.network.until(() => devices.every(({ node }) => node.getNeighborNodes().includes(spare.id)), 700);
    expect(devices.map(({ events }) => events)).toEqual([["+spare"], ["+spare"]]);
  });

  it("a node that leaves goes on seeking its hub for as long as it has something to deliver", async () => {
    const cluster = new Cluster({ seed: 2, overlay, splitBytes: false });
    const { network } = cluster;
    const [hub, alice, bob] = await cluster.settle(3, privateButFirst);
    const heard = record(bob);
    await network.run(hub.node.leave());
    alice.node.sendMessage("last", bob.id, CHAT);
    const left = alice.node.leave();
    await network.advance(T / 2);
    cluster.start(hub.name, [], {}, hub.host);
    await network.run(left, T / 2);
    expect(heard.texts()).toEqual(["last"]);
  });

  it.each([
    ["listens", () => ({})],
    ["is private", (index) => (index === 5 ? { listen_on: [] } : {})],
  ])("a link to a member that %s and is just saying goodbye fails soon, and names it", async (_, configOf) => {
    const cluster = new Cluster({ seed: 3, overlay, delayMs: 20, splitBytes: false });
    const members = await cluster.settle(8, configOf);
    const leaver = members[5];
    const heard = without(members, leaver).map((member) => ({ member, ...record(member) }));
    const left = leaver.node.leave();
    // The openings are spread over the time that the news takes.
    for (const { member } of heard) {
      member.node.establishLink(leaver.id, CHAT);
      await cluster.network.advance(40);
    }
    await cluster.network.run(left);
    await cluster.network.until(() => heard.every(({ links }) => links()[0]?.isDown), 3500);
    const unreachable = heard.flatMap(({ errors }) => errors()).filter(({ code }) => code === "NODE_UNREACHABLE");
    expect(unreachable.map(({ message }) => message)).toContainEqual(expect.stringMatching(/node "n5".*It has left/));
  });
});

describe("an error about a node that was addressed by name", () => {
  it("has that name, also if no such node ever was", async () => {
    const cluster = new Cluster({ seed: 1 });
    const [{ node }] = await cluster.settle(1);
    const typo = node.generateNodeId("alcie");
    node.sendMessage("hello", typo, CHAT);
    await expect(cluster.network.run(node.flush(typo, CHAT))).rejects.toThrow(/node "alcie".*Check its name/);
    expect(["alcie"].map(node.generateNodeId)).toEqual([typo]);
  });
});
