import assert from "node:assert/strict";
import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { Node, ServiceID, Timer } from "ariba";
import { SimulationError, simulate } from "ariba/testing";
import { afterEach, describe, expect, it, vi } from "vitest";
import { ownerOf } from "../../../../tests/support/views.ts";

const CHAT = ServiceID(111);
const failureOf = (promise) => promise.then(assert.fail, (error) => error);

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe.each([...BUILT_IN_OVERLAYS.keys()])("on %s", (overlay) => {
  async function expectAgreement(members) {
    const ids = members.map(({ id }) => id);
    for (const key of Array.from({ length: 10 }, (_, index) => `mine ${index}`)) {
      const answers = await Promise.all(members.map(({ node }) => node.findResponsibleNode(key)));
      expect(new Set(answers)).toEqual(new Set([ownerOf(overlay, ids, key)]));
    }
  }

  it("private and NATed members agree at the start, after a crash, and after a restart", async () => {
    const options = { nodes: 10, seed: 1, config: { overlay }, privateShare: 0.2, natShare: 0.3 };
    await simulate(options, async (simulation) => {
      const { members } = simulation;
      const places = members.map(({ node, host }) => host.nat?.kind[0] ?? node.getEndpoints().length > 0);
      expect(places).toEqual([true, true, true, true, true, false, false, "p", "p", "p"]);
      await expectAgreement(members);
      members[0].host.crash();
      await simulation.untilAgreed();
      await expectAgreement(members.slice(1));
      await members[0].restart();
      await simulation.untilAgreed();
      await expectAgreement(members);
    });
  });
});

describe("a seed", () => {
  /** All that the members log and hear while they chat through NATs, loss, a cut, a stall and a restart. */
  async function historyOf(seed) {
    const history = [];
    const note = (...what) => history.push(JSON.stringify(what));
    const logger = { debug: note, info: note, warn: note, error: note, child: () => logger };
    const setup = ({ node, name, host }) => {
      node.bind({ onMessage: (message, _, link) => note(host.clock.now(), name, message.text(), link) }, CHAT);
    };
    const options = { nodes: 6, seed, natShare: 0.5, loss: 0.03, delayMs: [2, 40], nodeOptions: { logger }, setup };
    await simulate(options, async (simulation) => {
      await simulation.join("late", { host: simulation.addHost({ nat: simulation.addNat("random") }) });
      const { members, random, clock } = simulation;
      const pick = () => members[Math.floor(random.fraction() * members.length)];
      const link = members[4].node.establishLink(members[5].id, CHAT, { reliable: false });
      clock.after(4000, simulation.cut(members[1], members.slice(3)).heal);
      members[3].host.stall(1500);
      for (let index = 0; index < 200; index++) {
        if (index === 100) await members[2].restart();
        pick().node.sendMessage(`${index}`, pick().id, CHAT);
        members[4].node.sendMessage(`datagram ${index}`, link);
        await simulation.advance(50);
      }
      expect(members[4].node.getLinkProperties(link).underlay).toBe("udp");
      for (const { node, host } of members) note(node.inspect(), host.bytesSent);
    });
    return history;
  }

  it("gives one history, also beside another simulation, and the next seed gives another", async () => {
    const history = await historyOf(1);
    const [again, next] = await Promise.all([historyOf(1), historyOf(2)]);
    expect(history.length).toBeGreaterThan(350);
    expect(again).toEqual(history);
    expect(next).not.toEqual(history);
  });

  it("is drawn anew each time, is named by the test's own assertion, and is replayed by ARIBA_SEED", async () => {
    const fail = (options) =>
      failureOf(simulate({ nodes: 1, ...options }, ({ random }) => assert.equal(random.fraction(), 2)));
    vi.stubEnv("ARIBA_SEED", "");
    const [first, second] = [await fail(), await fail()];
    const [, seed] = /ARIBA_SEED=(\d+)/.exec(first.message);
    expect(first).toBeInstanceOf(assert.AssertionError);
    expect(first.stack.split(`ARIBA_SEED=${seed}\n`)).toHaveLength(2);
    expect(second.actual).not.toBe(first.actual);
    vi.stubEnv("ARIBA_SEED", seed);
    expect([(await fail()).actual, (await fail({ seed: 5 })).actual]).toEqual([first.actual, first.actual]);
    vi.stubEnv("ARIBA_SEED", "1e3");
    expect((await fail()).message).toContain('ARIBA_SEED must be a whole number, but got "1e3"');
  });

  it.each([
    ["text", "boom"],
    ["a frozen error", Object.freeze(new Error("boom"))],
    ["an error whose message is read-only", new DOMException("boom")],
  ])("is named when a scenario throws %s", async (_, thrown) => {
    const error = await failureOf(simulate({ nodes: 0, seed: 7 }, () => Promise.reject(thrown)));
    expect(error.message).toMatch(/boom\n.*ARIBA_SEED=7$/);
  });

  it("is named when setup or a timer throws", async () => {
    const boom = () => assert.fail("boom");
    await expect(simulate({ nodes: 1, seed: 7, setup: boom })).rejects.toThrow(/boom\n.*ARIBA_SEED=7/);
    const scenario = ({ members }) => new Promise(() => members[0].host.clock.after(5, boom));
    await expect(simulate({ nodes: 1, seed: 7 }, scenario)).rejects.toThrow(/boom\n.*ARIBA_SEED=7/);
  });
});

describe("virtual time", () => {
  it("runs a node's queue, a Timer on it and a host's clock, which stall and die with the host", async () => {
    await simulate({ nodes: 1, seed: 1 }, async (simulation) => {
      const [{ node, host }] = simulation.members;
      const [start, calls] = [simulation.now(), []];
      const note = (what) => () => calls.push(`${what} ${simulation.now() - start}`);
      node.queue.scheduleCall(note("queue"), 500);
      new Timer(note("timer"), 60_000, { queue: node.queue }).start();
      host.clock.after(100, note("clock"));
      const { cancel } = host.clock.after(300, note("cancelled"));
      cancel();
      host.stall(200);
      await simulation.advance(150_000);
      host.crash();
      await simulation.advance(3_600_000);
      expect(calls).toEqual(["clock 200", "queue 500", "timer 60000", "timer 120000"]);
    });
  });

  it("ends a scenario that hangs, ten minutes after its last call", async () => {
    const hang = async (simulation) => {
      simulation.clock.after(1e9, () => {});
      await simulation.advance(1e6);
      await new Promise(() => {});
    };
    const error = await failureOf(simulate({ nodes: 0, seed: 7 }, hang));
    expect(error).toBeInstanceOf(SimulationError);
    expect(error.message).toMatch(/at 1600\d{3}.0 virtual ms: still waiting after the limit of 600000 ms/);
  });
});

describe("a simulation", () => {
  it("without a scenario is given to the caller, with real nodes", async () => {
    const simulation = await simulate({ nodes: ["alice", "bob"], seed: 1 });
    const { node } = simulation.member("bob");
    expect(node).toBeInstanceOf(Node);
    expect(node.getNeighborNodes()).toEqual([node.generateNodeId("alice")]);
  });

  it("says how the members differ when they do not agree in time", async () => {
    const simulation = await simulate({ nodes: ["alice", "bob"], seed: 1 });
    const cut = simulation.cut(...simulation.members);
    await simulation.advance(30_000);
    await expect(simulation.untilAgreed(3000)).rejects.toThrow(/after 3000 ms: .*alice names alice and bob names bob/);
    cut.heal();
    expect(await simulation.untilAgreed()).toBeLessThan(30_000);
  });

  it("calls setup for each new node before it connects", async () => {
    const calls = [];
    const setup = ({ name, node }) => node.bind({ onJoinCompleted: () => calls.push(name) });
    const [member] = (await simulate({ nodes: 2, seed: 1, setup })).members;
    const old = member.node;
    await member.restart();
    expect([calls, member.node === old, member.isRunning()]).toEqual([["n0", "n1", "n0"], false, true]);
  });

  it("logs warnings with seed and virtual time, but not that the spovnet is open", async () => {
    vi.stubEnv("ARIBA_LOG", "");
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const simulation = await simulate({ nodes: 2, seed: 9 });
    expect(write).not.toHaveBeenCalled();
    simulation.members[0].node.queue.scheduleCall(() => assert.fail("boom"));
    await simulation.advance(1);
    const lines = write.mock.calls.map(([line]) => JSON.parse(line));
    expect(lines).toMatchObject([{ seed: 9, time: Math.floor(simulation.now()), err: { message: "boom" } }]);
  });

  it.each([
    [undefined, "The options of simulate must be an object"],
    [{ size: 3 }, 'simulate has no option "size", only nodes, seed'],
    [{}, "nodes must be a list of names, or a whole number"],
    [{ nodes: 1.5 }, "but got 1.5"],
    [{ nodes: ["a", "a"] }, 'one that no other member has, but got "a"'],
    [{ nodes: [7] }, "must be text"],
    [{ nodes: 1, seed: "1" }, "seed must be a whole number"],
    [{ nodes: 1, loss: 1 }, "loss must be a fraction"],
    [{ nodes: 1, delayMs: [1, 2, 3] }, "delayMs must be a number or [min, max]"],
    [{ nodes: 1, natShare: 30 }, "natShare must be from 0 to 1"],
    [{ nodes: 1, natShare: 0.6, privateShare: 0.6 }, "at most 1"],
    [{ nodes: 1, natKind: "cone" }, 'natKind must be "port-keeping"'],
    [{ nodes: 1, setup: {} }, "setup must be a function"],
    [{ nodes: 1, config: { overlya: "chord" } }, "overlya"],
    [{ nodes: 1, config: { node_name: "x" } }, "node_name must be left out"],
    [{ nodes: 1, nodeOptions: { loger: {} } }, 'no option "loger"'],
    [{ nodes: 2, config: { listen_on: [] } }, 'no member that "n1" could dial'],
  ])("refuses the options %j", async (options, cause) => {
    await expect(simulate(options, () => {})).rejects.toThrow(cause);
  });

  it("refuses bad calls, and is none the worse for them", async () => {
    await expect(simulate({ nodes: 1 })).rejects.toThrow("Without a scenario, seed must be");
    const simulation = await simulate({ nodes: 2, seed: 1 });
    const [a, b] = simulation.members;
    expect(() => simulation.member("n2")).toThrow('No member is named "n2"');
    expect(() => simulation.addHost({ firewall: true })).toThrow('no option "firewall"');
    expect(() => simulation.cut(a, b, { oneway: true })).toThrow('no option "oneway"');
    expect(() => simulation.cut(a, b.node)).toThrow("a host or a member");
    expect(() => a.host.clock.after(() => {}, 5)).toThrow("A delay must be");
    await expect(simulation.join("c", { nat: "random" })).rejects.toThrow('no option "nat"');
    await expect(simulation.join("c", { host: a })).rejects.toThrow("this network's addHost");
    await expect(simulation.join("c", { config: { overlay: 1 } })).rejects.toMatchObject({ code: "INVALID_CONFIG" });
    await simulation.join("c");
    expect(simulation.members.map(({ name }) => name)).toEqual(["n0", "n1", "c"]);
  });
});
