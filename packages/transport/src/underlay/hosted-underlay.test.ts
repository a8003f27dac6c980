import { SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { memoryPaths, memoryUnderlay, withEachStream, withMethods } from "../../../../tests/support/memory-underlay.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";
import { HostedUnderlay } from "./hosted-underlay.ts";

const NOTHING = { timers: 0, streams: 0, listeners: 0 };
const ALICE = { category: "memory", addr: "10.9.9.9", port: 7 };
const never = () => new Promise(() => {});
const boom = () => {
  throw new Error("boom");
};

function addNode(network, name, factory, config) {
  const errors = [];
  const logger = { debug() {}, info() {}, warn() {}, error: (_, text) => errors.push(text), child: () => logger };
  const host = network.addHost();
  const node = host.createNode({ logger, underlays: { memory: factory } });
  const connected = network.run(node.connect({ spovnet_name: "test", node_name: name, ...config }));
  return { node, host, errors, connected, id: node.generateNodeId(name) };
}

/** Alice listens on the plug-in and on TCP. Bob has it as `change` makes it, and with `tcp` a second way to her. */
async function start(change, { tcp = false, config } = {}) {
  const network = new SimulatedNetwork({ seed: 1, splitBytes: false });
  const factory = memoryUnderlay();
  const alice = addNode(network, "alice", factory, { listen_on: [ALICE, "0.0.0.0:5000"] });
  await alice.connected;
  const direct = tcp ? [ALICE, `${alice.host.address}:5000`] : [ALICE];
  const bob = addNode(network, "bob", change(factory), { listen_on: [], bootstrap: { direct }, ...config });
  return { network, alice, bob };
}

async function expectToTalkAndLeave({ network, alice, bob }) {
  await bob.connected;
  const heard = record(alice);
  bob.node.sendMessage("hello", alice.id, CHAT);
  await network.run(bob.node.flush(alice.id, CHAT), 5000);
  await network.run(bob.node.leave(), 2000);
  expect([heard.texts(), bob.host.pending()]).toEqual([["hello"], NOTHING]);
}

const methods = (change) => (factory) => withMethods(factory, change);
const streams = (change) => (factory) => withEachStream(factory, (stream) => void change(stream));

describe("an outside underlay", () => {
  it("gets its options and bare addresses, is named by the node, and carries datagrams", async () => {
    const [seen, sent] = [[], []];
    const spy = (inner, { options }) => ({ listen: (all) => inner.listen(seen.push(options, all) && all) });
    const count = ({ datagrams }) => {
      const { send } = datagrams;
      datagrams.send = (bytes) => send(sent.push(bytes) && bytes);
    };
    const own = { addr: "10.8.8.8", port: 8 };
    const config = { listen_on: [{ ...own, category: "Memory" }], plugins: { memory: { speed: 3 } } };
    const { network, alice, bob } = await start((factory) => methods(spy)(streams(count)(factory)), { config });
    await bob.connected;
    const [heard, near] = [record(alice), record(bob)];
    const link = bob.node.establishLink(alice.id, CHAT, { reliable: false });
    await network.until(() => near.links().length === 1);
    bob.node.sendMessage("hello", link);
    await network.until(() => heard.texts().length === 1);
    expect([seen, sent.length]).toEqual([[{ speed: 3 }, [own]], 1]);
    expect(bob.node.getEndpoints()).toEqual([{ ...own, category: "memory" }]);
    expect(bob.node.getLinkProperties(link)).toMatchObject({ underlay: "memory", direct: true });
  });

  it.each([
    ["factory throws", () => boom, "PLUGIN_FAILED", /"memory" failed in its factory: boom/],
    ["factory rejects", () => async () => boom(), "PLUGIN_FAILED", /must return an object with the methods/],
    ["listen throws", methods(() => ({ listen: boom })), "PLUGIN_FAILED", /failed in listen: boom/],
    ["listen hangs", methods(() => ({ listen: never })), "TIMEOUT", /gave no answer to listen in 10000 ms/],
    ["endpoints are nonsense", methods(() => ({ endpoints: () => ["here"] })), "PLUGIN_FAILED", /an IP address/],
    ["port is taken", (same) => same, "ADDRESS_IN_USE", /memory:\/\/10.9.9.9:7: the port is taken/],
  ])("whose %s fails connect, and leaves nothing behind", async (_, change, code, message) => {
    const withTimer = (factory) => (host) => {
      host.clock.after(1e6, boom);
      return change(factory)(host);
    };
    const own = code === "ADDRESS_IN_USE" ? ALICE : { ...ALICE, port: 8 };
    const { bob } = await start(withTimer, { config: { listen_on: ["0.0.0.0:5000", own] } });
    await expect(bob.connected).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    expect(bob.host.pending()).toEqual(NOTHING);
  });

  it.each([
    ["dial throws", methods(() => ({ dial: boom })), /boom/],
    ["dial rejects with nothing", methods(() => ({ dial: () => Promise.reject() })), /undefined/],
    ["dial gives no stream", methods(() => ({ dial: async () => 7 })), /failed in dial: .*a Duplex/],
    ["stream has no address", streams((stream) => Object.assign(stream, { remote: {} })), /remote end/],
    ["stream throws on write", streams(({ duplex }) => Object.assign(duplex, { write: boom })), /closed/],
    ["stream yields text", streams(({ duplex }) => duplex.setEncoding("latin1")), /closed/],
    ["stream emits an error", streams(({ duplex }) => duplex.on("data", () => duplex.emit("error", 7))), /closed/],
  ])("whose %s fails that dial alone", async (_, change, reason) => {
    const spovnet = await start(change, { tcp: true });
    await spovnet.bob.connected;
    expect(JSON.stringify(spovnet.bob.node.inspect().dialFailures)).toMatch(reason);
    await expectToTalkAndLeave(spovnet);
  });

  it.each([
    ["close throws", methods(() => ({ close: boom })), "close"],
    ["close hangs", methods(() => ({ close: never })), "close"],
    ["timer throws", methods((_, { clock }) => void clock.defer(boom)), "a timer"],
    ["accept is given nonsense", methods((_, { accept }) => accept(null)), "accept"],
    ["stream throws on destroy", streams(({ duplex }) => Object.assign(duplex, { destroy: boom })), "a stream"],
  ])("whose %s is logged, and does no harm", async (_, change, where) => {
    const spovnet = await start(change);
    await expectToTalkAndLeave(spovnet);
    expect(new Set(spovnet.bob.errors)).toEqual(new Set([`the underlay failed in ${where}`]));
  });

  it("that listens on a wildcard is announced at this host's addresses", async () => {
    const { bob } = await start((same) => same, { config: { listen_on: [{ category: "memory", port: 8 }] } });
    await bob.connected;
    expect(bob.node.getEndpoints().map(({ addr }) => addr)).toEqual([bob.host.address, "127.0.0.1", "::1"]);
  });

  it("has observe only if the plug-in does, and its answer is checked", async () => {
    const { clock, random } = new SimulatedNetwork({ seed: 1 });
    const observeWith = async (observe) => {
      const create = withMethods(memoryUnderlay(), () => ({ observe }));
      const hosted = new HostedUnderlay({ clock, random }, { name: "memory", create, listenLimitMs: 1000 });
      await hosted.listen([]);
      return hosted.observe?.(ALICE, new AbortController().signal) ?? "none";
    };
    expect(await observeWith(undefined)).toBe("none");
    expect(await observeWith(async () => ({ addr: "::ffff:10.9.9.9", port: 7 }))).toEqual(ALICE);
    await expect(observeWith(async () => "there")).rejects.toMatchObject({ code: "PLUGIN_FAILED" });
    await expect(observeWith(boom)).rejects.toThrow("boom");
  });

  it("whose endpoints begin to throw is logged once", async () => {
    let isBroken = false;
    const spovnet = await start(methods(() => ({ endpoints: () => (isBroken ? boom() : []) })));
    await spovnet.bob.connected;
    isBroken = true;
    expect([spovnet.bob.node.getEndpoints(), spovnet.bob.node.getEndpoints()]).toEqual([[], []]);
    await expectToTalkAndLeave(spovnet);
    expect(spovnet.bob.errors).toEqual(["the underlay failed in endpoints"]);
  });

  it("whose endpoints fail twice is logged once for each outage, whatever it throws", async () => {
    let [isBroken, calls] = [false, 0];
    const endpoints = () => {
      if (isBroken) throw new Error(`failure ${calls++}`);
      return [];
    };
    const { bob } = await start(methods(() => ({ endpoints })));
    await bob.connected;
    for (isBroken of [true, true, false, true, true]) bob.node.getEndpoints();
    expect(bob.errors).toEqual(Array(2).fill("the underlay failed in endpoints"));
  });

  it("whose dial ignores its signal is given up, and the late stream is closed", async () => {
    const late = [];
    const slow = (inner) => ({
      dial: async (...request) => {
        const stream = await inner.dial(...request);
        return new Promise((resolve) => late.push({ stream, deliver: () => resolve(stream) }));
      },
    });
    const spovnet = await start(methods(slow), { tcp: true });
    await expectToTalkAndLeave(spovnet);
    expect(late[0].stream.duplex.destroyed).toBe(false);
    late[0].deliver();
    await spovnet.network.advance(0);
    expect(late[0].stream.duplex.destroyed).toBe(true);
  });
});

describe("an outside underlay with paths", () => {
  it.each([
    ["host", true, "memory:alice", true],
    ["host", undefined, "memory:alice", false],
    ["host", true, "udp", false],
    ["global", undefined, "memory:alice", true],
    ["global", undefined, "udp", true],
  ])(
    "of the scope %s, with isSameHost %s and met by %s, has a third member dialled: %s",
    async (scope, isSame, way, is) => {
      const network = new SimulatedNetwork({ seed: 1, splitBytes: false });
      const { factory, dials } = memoryPaths(scope, isSame);
      const alice = addNode(network, "alice", factory, { listen_on: ["memory:alice", "udp://0.0.0.0:5000"] });
      await alice.connected;
      const join = async (name, hint) => {
        // What is advertised leads nowhere, and only shows whether the paths in a record are tried.
        const config = { listen_on: [], advertise: [`memory:${name}`], bootstrap: { direct: [hint] } };
        const member = addNode(network, name, factory, config);
        await member.connected;
        return member;
      };
      const hint = way === "udp" ? `udp://${alice.host.address}:5000` : way;
      const [bob, carol] = [await join("bob", hint), await join("carol", hint)];
      const heard = record(carol);
      bob.node.sendMessage("hello", carol.id, CHAT);
      await network.advance(10_000);
      expect([heard.texts(), dials.includes("carol")]).toEqual([["hello"], is]);
    },
  );

  it.each([
    [memoryPaths("host").factory, { category: "memory" }, "ADDRESS_NOT_AVAILABLE", 'takes a path, as in "memory:PATH"'],
    [memoryUnderlay(), "memory:/a", "ADDRESS_NOT_AVAILABLE", "takes an addr and a port, not memory:/a"],
    [memoryPaths("near").factory, "memory:/a", "PLUGIN_FAILED", 'pathScope must be "host" or "global"'],
    [
      withMethods(memoryPaths("host").factory, () => ({ endpoints: () => [ALICE] })),
      "memory:/a",
      "PLUGIN_FAILED",
      "must have a path",
    ],
  ])("fails connect on a mix-up (%#)", async (factory, endpoint, code, text) => {
    const { connected } = addNode(new SimulatedNetwork({ seed: 1 }), "alice", factory, { listen_on: [endpoint] });
    await expect(connected).rejects.toMatchObject({ code, message: expect.stringContaining(text) });
  });

  it("is never handed an IP address, nor is any other underlay a path", async () => {
    const { factory, dials } = memoryPaths("global");
    const network = new SimulatedNetwork({ seed: 1 });
    const hints = (host) => ({ seek: () => host.suggest({ endpoints: [ALICE, { category: "TCPIP", path: "/a" }] }) });
    const node = network.addHost().createNode({ underlays: { memory: factory }, bootstrapModules: { hints } });
    await network.run(node.connect({ spovnet_name: "test" }));
    const reasons = JSON.stringify(node.inspect().dialFailures);
    expect([dials, network.dials]).toEqual([[], []]);
    expect([reasons.includes("takes a path"), reasons.includes("is not an IP address")]).toEqual([true, true]);
  });
});
