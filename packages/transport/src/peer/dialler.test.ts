import { getEventListeners } from "node:events";
import { AribaError, nodeIdOfName } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { SimulatedNetwork } from "@ariba/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Dialler, isReachedItself, reachedItself } from "./dialler.ts";
import { Nearness } from "./own-addresses.ts";

const BOB = nodeIdOfName(systemHashes, "bob");
/** What a dial meets is decided by its port. */
const PORTS = { answers: 1, refuses: 2, silent: 3, stranger: 4, slow: 5 };
const CONNECT_MS = 10;
const SLOW_HANDSHAKE_MS = 1000;

const tcp = (addr, port) => ({ category: "TCPIP", addr, port });
const OWN = tcp("192.0.2.200", PORTS.answers);
const endpointsThat = (...behaviours) => behaviours.map((what, index) => tcp(`192.0.2.${index + 1}`, PORTS[what]));

/** A dialler on virtual time and a fake underlay. A handshake resolves with the endpoint that it reached. */
function open() {
  const network = new SimulatedNetwork({ seed: 1, delayMs: 1 });
  const host = network.addHost();
  const { environment } = host;
  const { clock } = environment;
  const dials = [];
  const dial = (endpoint, signal) =>
    new Promise((resolve, reject) => {
      dials.push({ addr: endpoint.addr, at: clock.now(), signal });
      const finish = () =>
        endpoint.port === PORTS.refuses ? reject(new Error("connection refused")) : resolve({ remote: endpoint });
      const timer = endpoint.port === PORTS.silent ? undefined : clock.after(CONNECT_MS, finish);
      signal.addEventListener("abort", () => {
        timer?.cancel();
        reject(signal.reason);
      });
    });
  const shakeHands = async ({ remote }, _, { expected }) => {
    if (remote.port === PORTS.stranger) throw new AribaError("NOT_AUTHORIZED", "wrong\nsecret");
    if (remote.port === PORTS.slow) await new Promise((resolve) => clock.after(SLOW_HANDSHAKE_MS, resolve));
    return { reached: remote, expected };
  };
  const underlays = [{ category: "TCPIP", endpoints: () => [OWN], dial }];
  const dialler = new Dialler({
    environment,
    underlays,
    shakeHands,
    nearness: new Nearness(environment, false),
    isHidden: () => false,
  });
  const caller = new AbortController();
  const race = (endpoints, scope = "global") => {
    const candidates = endpoints.map((endpoint) => ({ endpoint, scope }));
    return network.run(dialler.race(BOB, candidates, caller.signal).catch((error) => error));
  };
  return { network, dialler, dials, caller, race, timers: () => host.pending().timers };
}

describe("a race of candidates", () => {
  it("dials no other when the first answers in time", async () => {
    const { network, race, dials } = open();
    const endpoints = endpointsThat("answers", "answers");
    expect(await race(endpoints)).toEqual({ reached: endpoints[0], expected: BOB });
    await network.advance(1000);
    expect(dials).toHaveLength(1);
  });

  it("gives each a head start of 250 ms, which a failure cuts short, and calls off the losers", async () => {
    const { race, dials } = open();
    await race(endpointsThat("silent", "refuses", "silent", "answers"));
    expect(dials.map(({ at }) => at)).toEqual([0, 250, 260, 510]);
    expect(dials.map(({ signal }) => signal.aborted)).toEqual([true, false, true, false]);
  });

  it("is won if any candidate works, whatever is wrong with the others, and leaves nothing behind", async () => {
    const others = [OWN, tcp("unknown.example", 1), tcp("127.0.0.1", 1), { ...tcp("192.0.2.9", 1), category: "X" }];
    const bad = fc.constantFrom(...endpointsThat("refuses", "silent", "stranger"), ...others);
    const good = fc.constantFrom(tcp("192.0.2.99", 1), tcp("bob.example", 1), tcp("192.0.2.99", PORTS.slow));
    const property = fc.asyncProperty(fc.array(bad), good, fc.array(bad), async (before, good, after) => {
      const { network, race, caller, timers } = open();
      network.setName("bob.example", ["192.0.2.99"]);
      expect((await race([...before, good, ...after])).reached).toEqual(tcp("192.0.2.99", good.port));
      expect([timers(), getEventListeners(caller.signal, "abort")]).toEqual([0, []]);
    });
    await fc.assert(property, { seed: 3112, numRuns: 150 });
  });

  it("fails after the last has, and says on one line what became of each", async () => {
    const { network, race, timers } = open();
    const odd = [OWN, tcp("unknown.example", 1), { ...tcp("192.0.2.9", 1), category: "X" }];
    const error = await race([...endpointsThat("silent", "refuses", "stranger"), ...odd]);
    expect([error.code, network.now(), timers()]).toEqual(["NODE_UNREACHABLE", 10_000, 0]);
    expect(error.message.split("; ").sort()).toEqual([
      "X://192.0.2.9:1: this node has no underlay for X",
      "tcp://192.0.2.1:3: no answer",
      "tcp://192.0.2.200:1: that is this node itself",
      "tcp://192.0.2.2:2: connection refused",
      "tcp://192.0.2.3:4: wrong\\u000asecret",
      "tcp://unknown.example:1: the name does not resolve: no such host name",
    ]);
  });

  it.each([[[]], [[tcp("127.0.0.1", 1)]]])("fails at once when there is nothing to dial in %j", async (endpoints) => {
    const { network, race } = open();
    expect((await race(endpoints)).message).toBe("it has no address that can be dialled");
    expect(network.now()).toBe(0);
  });

  it("dials an address once, however it is spelled or named", async () => {
    const { network, race, dials } = open();
    network.setName("bob.example", ["192.0.2.1", "2001:db8::1"]);
    const spellings = ["192.0.2.1", "::ffff:192.0.2.1", "2001:DB8:0::1", "bob.example"];
    await race(spellings.map((addr) => tcp(addr, PORTS.refuses)));
    expect(dials.map(({ addr }) => addr)).toEqual(["192.0.2.1", "2001:db8::1"]);
  });

  it.each([
    ["global", ["192.0.2.1"]],
    ["link", ["192.0.2.1", "169.254.7.7", "fe80::1"]],
    ["host", ["192.0.2.1", "169.254.7.7", "fe80::1", "127.0.0.1", "::1", "0.0.0.0", "::", "127.0.0.2", "127.0.0.3"]],
  ])("dials no address of a narrower scope than %s, if learned over that, even behind a name", async (scope, want) => {
    const { network, race, dials } = open();
    network.setName("bob.example", ["127.0.0.3"]);
    const loopback = ["127.0.0.1", "::1", "0.0.0.0", "::", "::ffff:7f00:2", "bob.example"];
    const endpoints = ["192.0.2.1", "169.254.7.7", "fe80::1", ...loopback].map((addr) => tcp(addr, PORTS.refuses));
    await race(endpoints, scope);
    expect(dials.map(({ addr }) => addr)).toEqual(want);
  });

  it("ends when it is aborted, and leaves no timer, no dial and no blame", async () => {
    const { network, dialler, race, dials, caller, timers } = open();
    network.clock.after(300, () => caller.abort());
    expect(await race(endpointsThat("silent", "silent", "answers"))).toBeInstanceOf(AribaError);
    expect([network.now(), timers(), dialler.failures()]).toEqual([300, 0, []]);
    expect(dials.map(({ signal }) => signal.aborted)).toEqual([true, true]);
  });

  it("dials nothing if it was aborted before it began", async () => {
    const { race, dials, caller, timers } = open();
    caller.abort();
    expect(await race(endpointsThat("answers"))).toBeInstanceOf(AribaError);
    expect([dials, timers()]).toEqual([[], 0]);
  });
});

describe("a Dialler", () => {
  it("lets a handshake that has begun run on after an abort", async () => {
    const { network, dialler, caller } = open();
    const [endpoint] = endpointsThat("slow");
    network.clock.after(100, () => caller.abort());
    expect((await network.run(dialler.dial(endpoint, BOB, caller.signal))).reached).toEqual(endpoint);
    expect(caller.signal.aborted).toBe(true);
  });

  it("knows its own endpoint without dialling it", async () => {
    const { dialler, dials, caller } = open();
    await expect(dialler.dial(OWN, undefined, caller.signal)).rejects.toSatisfy(isReachedItself);
    expect([dials, dialler.failures()]).toEqual([[], []]);
  });

  it("does not take another node's words for having reached itself", () => {
    const { code, message } = reachedItself();
    expect(isReachedItself(new AribaError(code, message))).toBe(false);
  });

  it("finds itself in the handshake at an address that it does not announce, and counts no failure", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const warnings = [];
    const logger = { debug() {}, info() {}, warn: (_, text) => warnings.push(text), error() {}, child: () => logger };
    const node = network.addHost().createNode({ logger });
    const config = { listen_on: ["0.0.0.0:5000"], bootstrap: { direct: ["127.0.0.2:5000"] } };
    await network.run(node.connect({ spovnet_name: "test", secret: "sixteen bytes or more", ...config }));
    expect(network.dials.map(({ to }) => to.addr)).toContain("127.0.0.2");
    expect([warnings, node.inspect().dialFailures]).toEqual([[], []]);
  });

  it("looks a name up anew each time, and takes 16 of its addresses, so that in time it takes each", async () => {
    const { network, dialler } = open();
    const resolve = () => network.run(dialler.resolve(tcp("bob.example", 9)));
    network.setName("bob.example", ["192.0.2.77"]);
    expect(await resolve()).toEqual([tcp("192.0.2.77", 9)]);
    const many = Array.from({ length: 20 }, (_, index) => `192.0.2.${index + 1}`);
    network.setName("bob.example", many);
    const tries = [];
    while (tries.length < 10) tries.push(await resolve());
    expect(tries.map((endpoints) => endpoints.length)).toEqual(Array(10).fill(16));
    expect(new Set(tries.flat().map(({ addr }) => addr))).toEqual(new Set(many));
  });

  it("remembers the latest failure of each of the last 32 endpoints, with its code", async () => {
    const { network, dialler, race } = open();
    const endpoints = endpointsThat(...Array(40).fill("stranger"));
    await race(endpoints);
    await race([endpoints[20]]);
    const kept = [...endpoints.slice(8, 20), ...endpoints.slice(21), endpoints[20]];
    expect(dialler.failures().map(({ endpoint }) => endpoint)).toEqual(kept.map(({ addr }) => `tcp://${addr}:4`));
    const latest = { node: BOB, at: network.now(), error: { code: "NOT_AUTHORIZED" } };
    expect(dialler.failures().at(-1)).toMatchObject(latest);
  });
});
