import { AribaError } from "@ariba/core";
import { numbered, SimulatedNetwork } from "@ariba/testing";
import { Transport } from "@ariba/transport";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { rewriteRecords } from "../../../../tests/support/fuzz/records.ts";
import { createLeaf, expectToReach, homesOf, joinLeaf } from "../../../../tests/support/leaves.ts";
import { addMember, CHAT, record, startSpovnet, T, watch } from "../../../../tests/support/spovnet.ts";

const hasTwoHomes = (leaf) => homesOf(leaf).length === 2;
const failuresOf = ({ events }) =>
  events.filter(({ method }) => method === "onJoinFailed").map(({ args }) => args[1].code);
const at = (host) => ({ listen_on: [`${host.address}:5000`] });

/** The nodes whose names start with "old" state no version, like those of the first release. */
const signAsReleased = () =>
  rewriteRecords((fields) => (fields.name.startsWith("old") ? { ...fields, version: undefined } : fields));

describe("a leaf", () => {
  it("is found where the members next to its shard are all of the first release", async () => {
    signAsReleased();
    const { network, a, b } = await startSpovnet([
      "a",
      "b",
      ...Array.from({ length: 12 }, (_, index) => `old ${index}`),
    ]);
    for (let index = 0; index < 8; index++) {
      const leaf = createLeaf(network, `leaf ${index}`, a);
      network.cut(leaf, b);
      await network.run(leaf.connect());
      await expectToReach(network, b, leaf);
    }
  });

  it("comes back after a long time without a network", async () => {
    const { network, members, a, b } = await startSpovnet(["a", "b"]);
    const leaf = await joinLeaf(network, "leaf", a);
    await network.until(() => hasTwoHomes(leaf));
    const cut = network.cut(leaf, members);
    await network.advance(100_000);
    expect(homesOf(leaf)).toEqual([]);
    cut.heal();
    await network.until(() => hasTwoHomes(leaf), 30_000);
    await expectToReach(network, b, leaf);
  });

  it("cannot register under another name than that of its handshake", async () => {
    rewriteRecords((fields) =>
      fields.name === "leaf" && fields.relays.length > 0 ? { ...fields, name: "other" } : fields,
    );
    const { network, a } = await startSpovnet(["a"]);
    // With a second hint, a later handshake would show the other name too.
    const leaf = createLeaf(network, "leaf", a, { config: { bootstrap: { direct: [`${a.host.address}:41322`] } } });
    await network.run(leaf.connect());
    expect(homesOf(leaf)).toEqual([]);
    expect(JSON.stringify(leaf.logs)).toContain("a record that is not its own");
  });

  it("does not leave on the word of a node that is not its home, and nobody leaves on its word", async () => {
    const starts = vi.spyOn(Transport.prototype, "start");
    onTestFinished(() => starts.mockRestore());
    const { network, a, b } = await startSpovnet(["a", "b"], { configs: { b: { limits: { max_leaves: 0 } } } });
    const [one, two] = [await joinLeaf(network, "one", a), await joinLeaf(network, "two", a)];
    const sendAway = async (from, to) => {
      await expectToReach(network, from, to);
      const transport = starts.mock.contexts.find(({ host }) => host.identity.node === from.id);
      transport.connectionTo(to.id).close({ error: new AribaError("DUPLICATE_NODE", "Go."), kind: "failed" });
      await network.advance(3000);
      return failuresOf(to);
    };
    expect([await sendAway(b, one), await sendAway(two, one), await sendAway(two, a)]).toEqual([[], [], []]);
    expect(await sendAway(a, one)).toEqual(["DUPLICATE_NODE"]);
  });

  it("behind a NAT gets a punched path to another, and names both homes as its neighbours", async () => {
    const { network, a, b } = await startSpovnet(["a", "b"]);
    const behindNat = () => ({ host: { nat: network.addNat() }, config: { listen_on: undefined } });
    const [one, two] = [await joinLeaf(network, "one", a, behindNat()), await joinLeaf(network, "two", b, behindNat())];
    record(one);
    record(two);
    const link = one.node.establishLink(two.id, CHAT);
    await network.until(() =>
      one.node.inspect().paths.some(({ remote, relays }) => remote === two.id && !relays.length),
    );
    one.node.sendMessage("hello", link);
    await network.run(one.node.flush(link));
    expect(homesOf(one).sort()).toEqual([a.id, b.id].sort());
    expect(homesOf(a)).toEqual([b.id]);
  });

  it.each([1, 2])("with %i homes says nothing to them at rest, and dials nobody", async (count) => {
    const { network, a } = await startSpovnet(["a", "b"].slice(0, count));
    const leaf = await joinLeaf(network, "leaf", a);
    await network.advance(30_000);
    const carried = () => leaf.node.inspect().connections.map((each) => [each.bytesSent, each.bytesReceived]);
    const dials = () => network.dials.filter(({ from }) => from === leaf.host).length;
    const before = [carried(), dials()];
    await network.advance(200_000);
    expect(carried()).toHaveLength(count);
    expect([carried(), dials()]).toEqual(before);
  });

  it("hears of a member that joins later, and outlives its first home there", async () => {
    const { network, a } = await startSpovnet(["a"]);
    const leaf = await joinLeaf(network, "leaf", a);
    const b = addMember(network, "b", { via: a });
    await network.run(b.connect());
    await network.until(() => hasTwoHomes(leaf));
    await network.run(a.node.leave());
    await network.until(() => homesOf(leaf).join() === b.id);
    await expectToReach(network, await joinLeaf(network, "other", b), leaf);
  });

  it.each(["killed", "cut off"])("keeps a link whole, with a stall under 3 s, when its relay is %s", async (fate) => {
    const { network, members, a } = await startSpovnet(["a", "b"], { delayMs: [20, 30] });
    const [one, two] = [await joinLeaf(network, "one", a), await joinLeaf(network, "two", a)];
    await network.until(() => [one, two].every(hasTwoHomes));
    const arrivals = [];
    const heard = record(two, { onMessage: () => arrivals.push(network.now()) }, { counted: true });
    record(one);
    const link = one.node.establishLink(two.id, CHAT);
    for (let index = 0; index < 200; index++) {
      one.node.sendMessage(numbered(index, 100), link);
      await network.advance(100);
      if (index !== 30) continue;
      const relay = members.find(({ id }) => id === one.node.getLinkProperties(link).relays[0]);
      if (fate === "killed") relay.host.crash();
      else network.cut(relay, [one, two, ...members.filter((other) => other !== relay)]);
    }
    await network.run(one.node.flush(link));
    expect(heard.links()[0].stream).toMatchObject({ count: 200, faults: [] });
    expect(Math.max(...arrivals.slice(1).map((time, index) => time - arrivals[index]))).toBeLessThan(3000);
  });

  it("that floods its home with lookups is slowed, and another is not", async () => {
    const { network, a } = await startSpovnet(["a"]);
    const [greedy, modest] = [await joinLeaf(network, "greedy", a), await joinLeaf(network, "modest", a)];
    const startedAt = network.now();
    const flood = Promise.all(Array.from({ length: 800 }, (_, index) => greedy.node.findResponsibleNode(`${index}`)));
    await network.advance(2000);
    await network.run(modest.node.findResponsibleNode("key"));
    expect(network.now() - startedAt).toBeLessThan(2050);
    expect(new Set(await network.run(flood))).toEqual(new Set([a.id]));
    expect(network.now() - startedAt).toBeGreaterThan(4000);
  });

  it("leaves no timer or socket behind, and cannot be reached afterwards", async () => {
    const { network, a, b } = await startSpovnet(["a", "b"]);
    const leaf = await joinLeaf(network, "leaf", a);
    await network.until(() => hasTwoHomes(leaf));
    await network.run(leaf.node.leave());
    await expect(expectToReach(network, b, leaf)).rejects.toMatchObject({ code: "NODE_UNREACHABLE" });
    await joinLeaf(network, "stays", a);
    for (const { node } of [a, b]) await network.run(node.leave());
    await network.advance(100);
    for (const { host } of [leaf, a, b]) expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });
});

describe("a leaf is refused", () => {
  const connect = (network, via) => network.run(createLeaf(network, "late", via).connect());

  it("by a full hub, which names itself and the key", async () => {
    const { network, hub } = await startSpovnet(["hub"], { config: { limits: { max_leaves: 1 } } });
    const first = await joinLeaf(network, "first", hub);
    const message = expect.stringMatching(/"hub" takes no more leaves \(limits.max_leaves is 1\)/);
    await expect(connect(network, hub)).rejects.toMatchObject({ code: "HOME_FULL", message });
    expect(hub.node.inspect().refusals).toMatchObject([{ code: "HOME_FULL" }]);
    await network.run(first.node.leave());
    await connect(network, hub);
  });

  it.each([{ limits: { max_leaves: 0 } }, { relay: { enabled: false } }])(
    "with %j, and goes to another",
    async (hub) => {
      const spovnet = await startSpovnet(["hub", "spare"], { configs: { hub } });
      const leaf = await joinLeaf(spovnet.network, "leaf", spovnet.hub);
      expect(homesOf(leaf)).toEqual([spovnet.spare.id]);
    },
  );

  it("by another leaf, and so is a member", async () => {
    const { network, hub } = await startSpovnet(["hub"]);
    const other = await joinLeaf(network, "other", hub, { config: { listen_on: undefined } });
    const error = { code: "LINK_REFUSED", message: expect.stringContaining('"other" is a leaf') };
    await expect(connect(network, other)).rejects.toMatchObject(error);
    await expect(network.run(addMember(network, "member", { via: other }).connect())).rejects.toMatchObject(error);
  });

  it("by a member of the first release", async () => {
    signAsReleased();
    const { network, old } = await startSpovnet(["old"]);
    const message = expect.stringContaining('"old"');
    await expect(connect(network, old)).rejects.toMatchObject({ code: "VERSION_MISMATCH", message });
  });

  it("if it has no way to find a member", async () => {
    await expect(connect(new SimulatedNetwork({ seed: 1 }), undefined)).rejects.toMatchObject({
      code: "INVALID_CONFIG",
    });
  });
});

describe.each([
  ["the same home", ["a"]],
  ["other homes", ["a", "b"]],
])("two runs under one name at %s", (_, names) => {
  /** Each run reaches only one member. */
  async function start() {
    const { network, members } = await startSpovnet(names);
    const runAt = (home, config?) => {
      const run = createLeaf(network, "twin", home, { config });
      for (const other of members) if (other !== home) network.cut(run, other);
      return run;
    };
    return { network, runAt, first: members[0], last: members.at(-1) };
  }

  it("a live leaf keeps it against another leaf", async () => {
    const { network, runAt, first, last } = await start();
    const [earlier, later] = [runAt(first), runAt(last)];
    await network.run(earlier.connect());
    await expect(network.run(later.connect())).rejects.toMatchObject({ code: "DUPLICATE_NODE" });
    await network.advance(T);
    expect(failuresOf(earlier)).toEqual([]);
    await expectToReach(network, last, earlier);
  });

  it("a restarted leaf replaces its run that vanished without a word", async () => {
    const { network, runAt, first, last } = await start();
    const [earlier, later] = [runAt(first), runAt(last)];
    await network.run(earlier.connect());
    await network.advance(T);
    network.cut(earlier, first);
    earlier.host.crash();
    await network.run(later.connect({}, { waitForMember: true }), 4000);
    await expectToReach(network, first, later);
  });

  it.each(["before", "after"])("a member keeps it against a leaf that came %s", async (order) => {
    const { network, runAt, first, last } = await start();
    const [member, leaf] = [addMember(network, "twin", { via: first }), runAt(last)];
    for (const run of order === "before" ? [leaf, member] : [member, leaf])
      await network.run(run.connect().catch(() => {}));
    await network.advance(T);
    expect([failuresOf(member), failuresOf(leaf)]).toEqual([[], ["DUPLICATE_NODE"]]);
    await expectToReach(network, last, member);
  });
});

describe.each([true, false])("waitForMember, with leaf: %s,", (leaf) => {
  function start() {
    const network = new SimulatedNetwork({ seed: 1 });
    const hub = addMember(network, "hub");
    const early = addMember(network, "early", { config: { leaf, bootstrap: { direct: at(hub.host).listen_on } } });
    const abort = new AbortController();
    const connected = watch(early.connect({}, { waitForMember: true, signal: abort.signal }));
    return { network, hub, early, abort, connected };
  }

  it("waits until the hub is there", async () => {
    const { network, hub, early, connected } = start();
    await network.advance(30_000);
    expect([connected.state, early.node.getState()]).toEqual(["pending", "connecting"]);
    await network.run(hub.connect(at(hub.host)));
    await network.until(() => connected.state === "resolved", 2500);
    expect(homesOf(early)).toEqual([hub.id]);
  });

  it("fails when the hub comes and refuses", async () => {
    const { network, hub, connected } = start();
    await network.advance(8000);
    await network.run(hub.connect({ ...at(hub.host), spovnet_name: "another" }));
    await network.until(() => connected.state === "rejected", 2500);
    expect(connected.error.code).toBe("SPOVNET_MISMATCH");
  });

  it("ends with its signal", async () => {
    const { network, early, abort, connected } = start();
    await network.advance(8000);
    abort.abort();
    await network.until(() => connected.state === "rejected");
    expect([connected.error.code, early.host.pending().timers]).toEqual(["ABORTED", 0]);
  });
});

it("a leaf that meets no member founds nothing, and says why it reaches nobody", async () => {
  const network = new SimulatedNetwork({ seed: 1 });
  const direct = at(network.addHost()).listen_on;
  const leaf = createLeaf(network, "leaf", undefined, { config: { bootstrap: { direct } } });
  await network.run(leaf.connect());
  await expect(network.run(leaf.node.findResponsibleNode("key"))).rejects.toMatchObject({ code: "NOT_CONNECTED" });
  const nobody = createLeaf(network, "nobody", undefined);
  await expect(expectToReach(network, leaf, nobody)).rejects.toThrow("no connection to the spovnet");
});
