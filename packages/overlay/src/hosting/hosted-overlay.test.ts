import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { Cluster, T } from "../../../../tests/support/cluster.ts";
import { thrownBy } from "../../../../tests/support/spovnet.ts";

const boom = () => {
  throw new Error("boom");
};

/** An overlay that knows nobody but itself, with `methods` added. */
const lonely =
  (methods = () => ({})) =>
  (host) => ({ join: async () => {}, findClosest: async () => [host.self()], ...methods(host) });

function start(network, create, config = {}) {
  const errors = [];
  const logger = { debug() {}, info() {}, warn() {}, error: (_, message) => errors.push(message), child: () => logger };
  const host = network.addHost();
  const node = host.createNode({ logger, overlays: { own: create } });
  const connected = network.run(node.connect({ spovnet_name: "test", overlay: "own", ...config }));
  return { host, node, errors, connected };
}

describe("a plug-in overlay", () => {
  it("is chosen by name, and gets its options", async () => {
    const given = [];
    const create = lonely((host) => given.push(host.options));
    const { node, connected } = start(new SimulatedNetwork({ seed: 1 }), create, {
      overlay: "Own",
      plugins: { own: { k: 1 } },
    });
    await connected;
    expect([node.inspect().overlay, given]).toEqual(["own", [{ k: 1 }]]);
  });

  it.each([
    [{ overlay: "pastry" }, 'overlay must be "onehop" or "chord" or "kademlia" or "own", but is "pastry"'],
    [{ plugins: { onw: {} } }, 'plugins names "onw", but the plug-ins given to new Node are "own"'],
  ])("is listed when the config says %j", async (config, text) => {
    const { connected } = start(new SimulatedNetwork({ seed: 1 }), lonely(), config);
    await expect(connected).rejects.toMatchObject({ code: "INVALID_CONFIG", message: expect.stringContaining(text) });
  });

  it.each([
    [{ Chord: lonely() }, "another one has that name"],
    [{ "my overlay": lonely() }, "a name is a letter"],
    [{ own: {} }, "must be a function"],
    [[lonely()], "an object of factories by name"],
  ])("is refused as %j", (overlays, text) => {
    const error = thrownBy(() => new SimulatedNetwork({ seed: 1 }).addHost().createNode({ overlays }));
    expect(error).toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringContaining(text) });
  });

  it.each([
    ["throws", boom, "boom"],
    ["gives no overlay", () => ({}), "join and findClosest"],
  ])("fails connect if its factory %s, and leaves nothing behind", async (_, create, text) => {
    const { host, connected } = start(new SimulatedNetwork({ seed: 1 }), create);
    await expect(connected).rejects.toMatchObject({ code: "PLUGIN_FAILED", message: expect.stringContaining(text) });
    expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });

  it.each([
    ["throws", boom, "PLUGIN_FAILED"],
    ["rejects", async () => boom(), "PLUGIN_FAILED"],
    ["names nobody", async () => [], "PLUGIN_FAILED"],
    ["gives ids instead of contacts", async (key) => [key], "PLUGIN_FAILED"],
    ["never answers", () => new Promise(() => {}), "TIMEOUT"],
  ])("fails only the lookup in which it %s", async (_, fault, code) => {
    const network = new SimulatedNetwork({ seed: 1 });
    let isBroken = true;
    const { node, connected } = start(
      network,
      lonely((host) => ({ findClosest: (key) => (isBroken ? fault(key) : [host.self()]) })),
    );
    await connected;
    await expect(network.run(node.findResponsibleNode("key"), T + 1)).rejects.toMatchObject({ code });
    isBroken = false;
    expect(await network.run(node.findResponsibleNode("key"))).toBe(node.getNodeId());
  });

  it("loses only the link on which it throws, and hears of that once at both ends", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const downs = [];
    const create = lonely((host) => ({
      async join(contact) {
        for (const text of ["bad", "good"]) host.openLink(contact).send(text);
      },
      onMessage: (message) => message.text() === "bad" && boom(),
      onLinkDown: (_, error) => downs.push(error?.message),
    }));
    const first = start(network, create);
    await first.connected;
    await start(network, create, { bootstrap: { direct: first.node.getEndpoints().slice(0, 1) } }).connected;
    await network.advance(1000);
    expect(downs).toEqual([expect.stringContaining("boom"), expect.stringContaining("boom")]);
    expect(first.errors).toEqual(["the overlay failed in onMessage"]);
  });

  it.each([
    ["throws", boom],
    ["hangs", () => new Promise(() => {})],
  ])("cannot keep its node from leaving if leave %s and it has timers and a lookup going", async (_, leave) => {
    const network = new SimulatedNetwork({ seed: 1 });
    const create = lonely(({ clock }) => {
      const tick = () => clock.after(100, tick);
      tick();
      return { leave, findClosest: () => new Promise(() => {}) };
    });
    const { host, node, connected } = start(network, create);
    await connected;
    const lookup = node.findResponsibleNode("key").catch(({ code }) => code);
    await network.run(node.leave(), 1000);
    expect(await lookup).toBe("ABORTED");
    expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });
});

it("a node with another overlay than the spovnet's is refused by name", async () => {
  const cluster = new Cluster({ seed: 1, overlay: "chord" });
  const members = await cluster.settle(1);
  const { connected } = cluster.start("other", members, { overlay: "kademlia" });
  await expect(cluster.network.run(connected)).rejects.toMatchObject({
    code: "OVERLAY_MISMATCH",
    message: expect.stringMatching(/chord.*kademlia|kademlia.*chord/),
  });
});

it.each([...BUILT_IN_OVERLAYS.keys()])("%s survives a member that sends it random bytes", async (overlay) => {
  const cluster = new Cluster({ seed: 1, overlay, splitBytes: false });
  const { network } = cluster;
  const members = await cluster.settle(4);
  let failed = 0;
  const vandal = (host) => ({
    async join(contact) {
      for (let index = 0; index < 200; index++) {
        const bytes = host.random.bytes(2 + (index % 40));
        // Half of them start as a field that the overlay knows.
        if (index % 2) bytes.set([(1 + ((index % 7) >> 1)) * 8 + 2, bytes.length - 2]);
        host.openLink(contact).send(bytes);
      }
    },
    findClosest: async () => [host.self()],
    onLinkDown: (_, error) => (failed += Number(error !== undefined)),
  });
  const original = BUILT_IN_OVERLAYS.get(overlay);
  BUILT_IN_OVERLAYS.set(overlay, vandal);
  const stranger = cluster.start("stranger", members.slice(0, 1));
  await network.run(stranger.connected).finally(() => BUILT_IN_OVERLAYS.set(overlay, original));
  await network.advance(1000);
  expect(failed).toBeGreaterThan(100);
  await network.run(stranger.node.leave());
  expect(await cluster.untilOne(members)).toBeLessThan(2 * T);
  expect(members.flatMap(({ log }) => log.filter(({ level }) => level >= 50))).toEqual([]);
});
