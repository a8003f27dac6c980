import { PORTS_SERVICE, Ports } from "@ariba/ports";
import { describe, expect, it } from "vitest";
import {
  alone,
  collector,
  reasonsOf,
  restart,
  startPorts,
  warningsOf,
  withPorts,
} from "../../../../tests/support/ports.ts";
import { addMember, record, startSpovnet, T, watch } from "../../../../tests/support/spovnet.ts";
import { encodeRecord, Op } from "../wire/records.ts";

const LOST = ["transport_error", expect.any(String)];
const portLinksOf = ({ node }) => node.inspect().links.filter(({ service }) => service === PORTS_SERVICE);
const echoAt = ({ ports }) => ports.port((reply) => ports.send(reply, "echo"));

describe.each(["onehop", "chord", "kademlia"])("two private nodes on %s", (overlay) => {
  it("talk through a relay, outlast resets, and notice a lost node within T + 2 s", async () => {
    const configs = { a: { listen_on: [] }, b: { listen_on: [] } };
    const { network, r, a, b } = await startPorts(["r", "a", "b"], { config: { overlay }, configs });
    const { port, got } = collector(b);
    const reasons = reasonsOf(a, port);
    for (let index = 0; index < 30; index++) {
      a.ports.send(port, index);
      await network.advance(100);
      if (index % 10 === 5) network.reset(r.host, [a.host, b.host]);
    }
    await network.run(a.ports.flush(port));
    expect([got.flat(), reasons]).toEqual([[...Array(30).keys()], []]);
    expect(portLinksOf(a)).toMatchObject([{ relays: [r.id] }]);
    await network.advance(10 * T);
    network.cut(b.host, [r.host, a.host]);
    expect(await network.until(() => reasons.length > 0)).toBeLessThan(T + 2000);
    expect(reasons).toEqual([LOST]);
  });
});

describe("a change of path", () => {
  it("kills no port", async () => {
    const { network, a, b } = await startPorts(["r", "a", "b"]);
    const { port, got } = collector(b);
    const reasons = reasonsOf(a, port);
    const isDirect = () => portLinksOf(a)[0].direct;
    await network.until(isDirect);
    const cut = network.cut(a.host, b.host);
    a.ports.send(port, 1);
    await network.until(() => got.length > 0 && !isDirect());
    cut.heal();
    a.ports.send(port, 2);
    await network.until(isDirect);
    expect([got, reasons]).toEqual([[[1], [2]], []]);
  });
});

describe("a parent and a child that monitor each other", () => {
  async function spawnChild(init = () => {}) {
    const spovnet = await startPorts(["r", "a", "b"]);
    const { a, b } = spovnet;
    const children = [];
    b.ports.define("child", (parent) => {
      b.ports.monitor(parent);
      children.push(reasonsOf(b, b.ports.self));
      init();
    });
    await spovnet.network.run(a.ports.call(b.id, ["time"]));
    const parent = a.ports.port();
    a.ports.monitor(a.ports.spawn(b.id, "child", parent), parent);
    return { ...spovnet, parent, children, atParent: reasonsOf(a, parent) };
  }

  it.each([[[]], [["boom"]]])("leave no orphan if the parent ends with %j before the child runs", async (reason) => {
    const { network, a, parent, children, atParent } = await spawnChild();
    a.ports.kill(parent, ...reason);
    await network.advance(1000);
    expect([children, atParent]).toEqual([[[["no_such_port"]]], [reason]]);
  });

  it.each([0, 3, 6, 9, 20])("both end once if the path is cut %i ms after the spawn", async (delayMs) => {
    const { network, r, a, b, children, atParent } = await spawnChild();
    await network.advance(delayMs);
    const cut = network.cut(a.host, [r.host, b.host]);
    await network.advance(T + 2000);
    expect(atParent).toEqual([LOST]);
    cut.heal();
    await network.advance(3 * T);
    expect(children.length).toBeGreaterThanOrEqual(delayMs >= 6 ? 1 : 0);
    for (const reasons of children) expect(reasons).toHaveLength(1);
  });

  it("both end once if the child dies at once", async () => {
    const { network, children, atParent } = await spawnChild(() => JSON.parse("{"));
    await network.advance(1000);
    const reason = ["die", expect.stringMatching(/JSON/)];
    expect([children, atParent]).toEqual([[[reason]], [reason]]);
  });
});

describe("a linked port", () => {
  it("dies when the node that linked it is lost, unless the link was cancelled", async () => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const [linked, freed] = [b.ports.port(), b.ports.port()];
    a.ports.link(a.ports.port(), linked);
    a.ports.link(a.ports.port(), linked).cancel();
    a.ports.link(a.ports.port(), freed).cancel();
    const heard = [linked, freed].map((port) => reasonsOf(b, port));
    await network.advance(100);
    a.host.crash();
    await network.advance(T + 2000);
    expect(heard).toEqual([[LOST], []]);
  });
});

describe("contact that is lost and regained many times", () => {
  it.each(["cuts", "overflows at the sender", "overflows at the receiver"])(
    "by %s gives each notice before any new message, and none to a new monitor",
    async (how) => {
      const config = { failure_timeout_ms: 500, limits: { max_queued_bytes: 100_000, max_message_bytes: 60_000 } };
      const { network, a, b } = await startPorts(["a", "b"], { config });
      const { port: inbox, got } = collector(a);
      const echo = b.ports.port((round) => b.ports.send(inbox, "echo", round));
      const flood = (from, to) => [1, 2, 3].map(() => from.ports.send(to.id, "devnull", new Uint8Array(50_000)));
      const expected = [];
      for (let round = 0; round < 20; round++) {
        a.ports.monitor(echo, inbox, "down", round);
        a.ports.send(echo, round);
        await network.until(() => got.length > expected.length);
        if (how === "cuts") {
          const cut = network.cut(a.host, b.host);
          await network.until(() => got.length > expected.length + 1);
          cut.heal();
          await network.until(() => a.node.getNeighborNodes().length > 0 && a.node.inspect().paths.length > 0);
        } else {
          if (how.endsWith("sender")) flood(a, b);
          else flood(b, a);
          await network.until(() => got.length > expected.length + 1);
        }
        expected.push(["echo", round], ["down", round, ...LOST]);
      }
      expect(got).toEqual(expected);
    },
  );
});

describe("while monitors fire", () => {
  it("one's callback gets nothing through to a port whose monitor is still to fire", async () => {
    const { network, a, b } = await startPorts(["a", "b"], { config: { limits: { max_queued_bytes: 100_000 } } });
    const [first, second] = [collector(b), collector(b)];
    a.ports.monitor(first.port, () => [first, second].map(({ port }) => a.ports.send(port, 3)));
    const reasons = reasonsOf(a, second.port);
    a.ports.send(second.port, 1);
    await network.advance(100);
    for (const _ of [1, 2]) a.ports.send(second.port, 2, new Uint8Array(60_000));
    await network.advance(100);
    expect([first.got, second.got, reasons]).toEqual([[[3]], [[1]], [LOST]]);
  });
});

describe("after a restart", () => {
  it("a message to a port of the earlier run reaches no port, and a monitor on it fires", async () => {
    const { network, r, a, b } = await startPorts(["r", "a", "b"]);
    b.ports.define("idle", () => b.ports.receive(b.ports.self, () => {}));
    const old = [collector(b).port, a.ports.spawn(b.id, "idle")];
    const before = old.map((port) => reasonsOf(a, port));
    await network.advance(100);
    const next = await restart(network, b, r);
    const fresh = [collector(next), collector(next)];
    await network.until(() => before.flat().length === 2);
    const after = [a, r].flatMap((member) => old.map((port) => reasonsOf(member, port)));
    for (const member of [a, r]) for (const port of old) member.ports.send(port, "stale");
    await network.advance(T);
    expect([before, after]).toEqual([[[LOST], [LOST]], Array(4).fill([["no_such_port"]])]);
    expect(fresh.flatMap(({ got }) => got)).toEqual([]);
  });
});

describe("a third node that overtakes a spawn", () => {
  it.each([
    [3000, [[1], [2], [3]], []],
    [7000, [], [["no_such_port"]]],
  ])("by %i ms sees no hole", async (delayMs, expectedMessages, expectedReasons) => {
    const { network, a, b, c } = await startPorts(["c", "a", "b"]);
    const got = [];
    b.ports.define("sink", () => b.ports.receive(b.ports.self, (...message) => got.push(message)));
    a.host.stall(delayMs);
    const port = a.ports.spawn(b.id, "sink");
    const heard = [reasonsOf(c, port), reasonsOf(a, port)];
    c.ports.send(port, 1);
    await network.advance(1000);
    b.ports.send(port, 2);
    await network.advance(delayMs);
    c.ports.send(port, 3);
    await network.advance(1000);
    expect([got, heard]).toEqual([expectedMessages, [expectedReasons, expectedReasons]]);
  });

  it("is told of its loss, even if a new run of the target then takes the spawn", async () => {
    const { network, a, b, c } = await startPorts(["c", "a", "b"], { config: { failure_timeout_ms: 15_000 } });
    a.host.stall(8000);
    const port = a.ports.spawn(b.id, "sink");
    const reasons = reasonsOf(c, port);
    c.ports.send(port, "lost");
    await network.advance(6000);
    expect(reasons).toEqual([["no_such_port"]]);

    const { ports } = await restart(network, b, c);
    const got = [];
    ports.define("sink", () => ports.receive(ports.self, (message) => got.push(message)));
    await network.advance(4000);
    c.ports.send(port, "later");
    await network.advance(1000);
    expect([got, reasons]).toEqual([["later"], [["no_such_port"]]]);
  });
});

describe("a port that was made before connect", () => {
  it("keeps its id, and any member reaches it under that", async () => {
    const { network, r, a } = await startPorts(["r", "a"]);
    const early = withPorts(addMember(network, "early", { via: r }));
    const { port, got } = collector(early);
    early.ports.register(port, "sink");
    early.ports.define("echo", () =>
      early.ports.receive(early.ports.self, (reply) => early.ports.send(reply, early.ports.self)),
    );
    await network.run(early.connect());
    const reasons = reasonsOf(a, port);
    a.ports.send(port, 1);
    const spawned = a.ports.spawn(port, "echo");
    a.ports.send(port, 2);
    expect(await network.run(a.ports.call(spawned, []))).toEqual([spawned]);
    expect(await network.run(r.ports.lookup(early.id, "sink"))).toBe(port);
    expect([got, reasons]).toEqual([[[1], [2]], []]);
    expect([early, a, r].map(({ ports }) => ports.nodeOf(port))).toEqual([early.id, early.id, early.id]);

    await network.advance(100_000);
    expect(r.ports.nodeOf(port)).toBe(early.id);
    await network.run(early.node.leave());
    await network.advance(1000);
    const later = reasonsOf(r, port);
    await network.advance(T);
    expect([reasons, later]).toEqual([[LOST], [LOST]]);
  });
});

describe("leaving", () => {
  it.each(["leave", "close"])("by %s delivers what was sent, and only then do monitors fire", async (how) => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const { port: inbox, got } = collector(a);
    const port = b.ports.port(() => {
      for (let index = 0; index < 40; index++) b.ports.send(inbox, index, new Uint8Array(100_000));
      return how === "leave" ? b.node.leave() : b.ports.close();
    });
    a.ports.monitor(port, inbox, "down");
    a.ports.send(port);
    await network.advance(T);
    expect(got.map(([first]) => first)).toEqual([...Array(40).keys(), "down"]);
    expect(got.at(-1)).toEqual(how === "leave" ? ["down", ...LOST] : ["down"]);
    expect([portLinksOf(a), portLinksOf(b), warningsOf(a), warningsOf(b)]).toEqual([[], [], [], []]);
  });

  it.each(["leave", "close", "close and leave", "close and start anew"])(
    "by %s loses nothing, even to a port that answers or has a stand-in",
    async (how) => {
      const { network, r, b } = await startPorts(["r", "b"]);
      const a = withPorts(addMember(network, "a", { via: r }));
      const got = [];
      const port = a.ports.port((index) => got.push(index) && a.ports.send(b.id, "devnull"));
      await network.run(a.connect());
      await network.advance(3000);
      for (let index = 0; index < 3000; index++) b.ports.send(port, index, new Uint8Array(500));
      await network.run(
        Promise.all([how.includes("close") && b.ports.close(), how.includes("leave") && b.node.leave()]),
      );
      if (how.includes("anew")) new Ports(b.node).send(a.id, "devnull");
      await network.advance(100);
      expect(got).toEqual([...Array(3000).keys()]);
      expect(warningsOf(b)).toEqual([]);
    },
  );

  it.each([
    ["leave", []],
    ["leave", ["shutdown"]],
    ["close", []],
  ])("by %s passes on an end with %j just before it as it was", async (how, reason) => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const { port: own, got: atOwn } = collector(a);
    const { port: inbox, got } = collector(b);
    const linked = b.ports.port();
    const heard = reasonsOf(b, linked);
    a.ports.link(own, linked);
    a.ports.monitor(own, inbox, "down");
    await network.advance(100);
    a.ports.send(own, "last");
    if (how === "leave") a.ports.kill(own, ...reason);
    await network.run(how === "leave" ? a.node.leave() : a.ports.close());
    await network.advance(100);
    expect([atOwn, got, heard]).toEqual([[["last"]], [["down", ...reason]], reason.length > 0 ? [reason] : []]);
  });

  it("by close fires no monitor afterwards, frees what is attached, and lets send return false", async () => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const freed = [];
    const reasons = reasonsOf(a, b.id);
    a.ports.attach(b.id, () => freed.push(true));
    await network.run(a.ports.close());
    expect([a.ports.send(b.id, "devnull"), reasons, freed]).toEqual([false, [], [true]]);
    await expect(a.ports.drain(b.id)).rejects.toMatchObject({ code: "ABORTED" });
    expect(() => a.ports.port()).toThrow(/closed/);
  });

  it("stops a supervisor and a group's watch, even while they are retrying", async () => {
    const { network, a, b } = await startPorts(["r", "a", "b"]);
    const own = a.ports.port();
    await network.run(Promise.all([a.ports.group("g").join(own), b.ports.group("g").join(b.ports.port())]));
    const reports = [];
    a.ports.group("g").watch((members) => reports.push(members));
    const start = () => a.ports.monitor(a.ports.spawn("0".repeat(48), "none"), parent, "down");
    const parent = a.ports.port({ down: () => a.ports.after(1000, start) });
    await network.advance(100);
    b.host.crash();
    await network.until(() => reports.at(-1).length === 1);
    start();
    await network.run(a.node.leave());
    a.ports.kill(own);
    await network.advance(100);
    expect([a.host.pending().timers, reports.at(-1)]).toEqual([0, []]);
  });

  it("settles calls, leaves no timer, and keeps local ports for the next connect", async () => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const echo = echoAt(b);
    const calls = [a, b].map(({ ports }) =>
      watch(
        b.ports.call(
          ports.port(() => {}),
          [],
          { timeoutMs: 1e6 },
        ),
      ),
    );
    b.ports.after(1e6, () => {});
    b.ports.group("g").watch(() => {});
    await network.run(b.ports.group("g").join(echo));
    await network.run(b.node.leave());
    await network.advance(100);
    expect(calls.map(({ state }) => state)).toEqual(["rejected", "rejected"]);
    expect(b.host.pending().timers).toBe(0);
    await network.run(b.connect({ node_name: "renamed" }));
    await network.advance(500);
    const [member] = await network.run(a.ports.group("g").members());
    expect(await network.run(a.ports.call(member, []))).toEqual(["echo"]);
    b.ports.group("g").leave(member);
    expect(await network.run(a.ports.group("g").members())).toEqual([]);
  });
});

describe("idle contact", () => {
  it("is closed without a loss or a false notice, but not while something is monitored", async () => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const echo = echoAt(b);
    for (const pauseMs of [29_990, 30_000, 59_980, 59_990, 60_000, 60_010, 90_000]) {
      expect(await network.run(a.ports.call(echo, []))).toEqual(["echo"]);
      await network.advance(pauseMs);
    }
    expect([portLinksOf(a), portLinksOf(b)]).toEqual([[], []]);
    const reasons = reasonsOf(a, echo);
    await network.advance(200_000);
    b.ports.kill(echo, "late");
    await network.advance(100);
    expect([reasons, warningsOf(a)]).toEqual([[["late"]], []]);
  });
});

describe("a loss that no monitor covers", () => {
  it("is logged, and rejects flush", async () => {
    const member = alone();
    const port = `${"a".repeat(48)}#x`;
    expect(member.ports.send(port, 1)).toBe(false);
    await expect(member.network.run(member.ports.flush(port))).rejects.toMatchObject({ code: "NOT_CONNECTED" });
    expect(warningsOf(member)).toEqual([expect.stringMatching(/no monitor may be lost.*Call connect/)]);
  });
});

describe("another node", () => {
  it("without ports is named as such", async () => {
    const { network, a, b } = await startSpovnet(["a", "b"]);
    const reasons = reasonsOf(withPorts(a), b.id);
    await network.advance(100);
    expect(reasons).toEqual([["transport_error", expect.stringContaining("new Ports")]]);
  });

  const HELLO = encodeRecord(Op.hello, "tag", ["0".repeat(48)]);
  it.each([
    ["no Hello", [encodeRecord(Op.send, "")]],
    ["garbage", [HELLO, "\u00ff"]],
    ["deep nesting", [HELLO, Uint8Array.from([0x93, 0, 0xa0, ...Array(50_000).fill(0x91), 0])]],
    ["a spawn under a foreign name", [HELLO, encodeRecord(Op.spawn, `${"b".repeat(20)}-1`, ["0".repeat(48), "f"])]],
  ])("that sends %s loses contact, and nobody else does", async (_, records) => {
    const { network, a, b, odd } = await startSpovnet(["a", "b", "odd"]);
    const atOdd = record(odd, {}, { service: PORTS_SERVICE });
    const echo = echoAt(withPorts(b));
    const heard = [reasonsOf(withPorts(a), odd.id), reasonsOf(a, echo)];
    await network.advance(100);
    for (const bytes of records) odd.node.sendMessage(bytes, a.id, PORTS_SERVICE);
    await network.advance(100);
    expect(heard).toEqual([[["transport_error", expect.stringContaining("malformed")]], []]);
    expect(atOdd.errors().map(({ code }) => code)).toEqual(["ABORTED", "ABORTED"]);
    expect(await network.run(a.ports.call(echo, []))).toEqual(["echo"]);
  });

  it("of a later release may send ops that this one skips", async () => {
    const { network, a, later } = await startSpovnet(["a", "later"]);
    const { port, got } = collector(withPorts(a));
    for (const bytes of [HELLO, encodeRecord(99, "x", [1]), encodeRecord(Op.send, port.slice(49), [2])]) {
      later.node.sendMessage(bytes, a.id, PORTS_SERVICE);
    }
    await network.advance(100);
    expect(got).toEqual([[2]]);
  });

  it("gets only so many spawns and monitors, and more once some have ended", async () => {
    const { network, a, b } = await startPorts(["a", "b"], { ports: { maxSpawnedPorts: 2, maxMonitors: 3 } });
    b.ports.define("idle", () => {});
    const spawned = [1, 2, 3].map(() => a.ports.spawn(b.id, "idle"));
    const heard = [...spawned, b.ports.port(), b.ports.port()].map((port) => reasonsOf(a, port));
    a.ports.kill(spawned[0]);
    heard.push(reasonsOf(a, a.ports.spawn(b.id, "idle")));
    await network.advance(100);
    const refusal = (kind, option) => [[kind, expect.stringContaining(option)]];
    expect(heard).toEqual([
      [[]],
      [],
      refusal("die", "maxSpawnedPorts"),
      [],
      refusal("transport_error", "maxMonitors"),
      [],
    ]);
  });
});
