import { ANY, PortID, Ports } from "@ariba/ports";
import { describe, expect, it } from "vitest";
import { alone, collector, reasonsOf, startPorts, warningsOf } from "../../../tests/support/ports.ts";
import { thrownBy, watch } from "../../../tests/support/spovnet.ts";

/** `near` uses ports of `far`. */
const PLACES = {
  "a node that has not connected": async () => {
    const only = alone();
    return { network: only.network, near: only, far: only };
  },
  "the same node": async () => {
    const { network, a } = await startPorts(["a"]);
    return { network, near: a, far: a };
  },
  "another node": async () => {
    const { network, a, b } = await startPorts(["a", "b"]);
    return { network, near: a, far: b };
  },
};

describe.each(Object.keys(PLACES))("a port on %s", (place) => {
  const start = async () => {
    const scene = await PLACES[place]();
    return {
      ...scene,
      settle: () => scene.network.advance(200),
      farNode: scene.far.ports.nodeOf(scene.far.ports.port()),
    };
  };

  it("gets copies of the messages, in order, and never from inside send", async () => {
    const { near, far, settle } = await start();
    const { port, got } = collector(far);
    const list = [1];
    near.ports.send(port, "first", list);
    list.push(2);
    near.ports.send(port);
    near.ports.send(port, list);
    expect(got).toEqual([]);
    await settle();
    expect(got).toEqual([["first", [1]], [], [[1, 2]]]);
  });

  it("chooses a pattern before a tag, and a tag before the default", async () => {
    const { near, far, settle } = await start();
    const got = [];
    const note =
      (by) =>
      (...values) =>
        got.push([by, ...values]);
    const port = far.ports.port(note("default"));
    expect(far.ports.receive(port, { add: note("tag"), __proto__: note("proto") })).toBe(port);
    far.ports.receive(port, ["add", ANY, { unit: "m" }], note("pattern"));
    const sendAll = async () => {
      for (const message of [["add", 1], ["add", 1, { unit: "m" }, 2], ["__proto__", 3], ["toString"]]) {
        near.ports.send(port, ...message);
      }
      await settle();
      return got.splice(0);
    };
    expect(await sendAll()).toEqual([
      ["tag", 1],
      ["pattern", "add", 1, { unit: "m" }, 2],
      ["proto", 3],
      ["default", "toString"],
    ]);
    far.ports.receive(port, { add: undefined, ["__proto__"]: undefined });
    far.ports.receive(port, ["add", ANY, { unit: "m" }], undefined);
    expect((await sendAll()).map(([by]) => by)).toEqual(["default", "default", "default", "default"]);
  });

  it.each([
    ["no handler takes a message", undefined, /No handler.*'go'/],
    ["its handler throws", () => JSON.parse("{"), /JSON/],
    ["its handler rejects", async () => Promise.reject(new Error("late")), /^late$/],
    ["its plain handler gives a promise that rejects", () => Promise.reject("text"), /^text$/],
  ])("dies when %s, and that is logged", async (_, handler, text) => {
    const { near, far, settle } = await start();
    const port = far.ports.port(handler);
    const reasons = reasonsOf(near, port);
    near.ports.send(port, "go");
    await settle();
    expect(reasons).toEqual([["die", expect.stringMatching(text)]]);
    expect(warningsOf(far)).toHaveLength(1);
  });

  it("gets what was sent before a kill, and nothing after it", async () => {
    const { near, far, settle } = await start();
    const { port, got } = collector(far);
    const reasons = reasonsOf(near, port);
    near.ports.send(port, 1);
    near.ports.kill(port, "why", { code: 7n });
    near.ports.send(port, 2);
    near.ports.kill(port, "again");
    await settle();
    expect([got, reasons]).toEqual([[[1]], [["why", { code: 7n }]]]);
    const later = reasonsOf(near, port);
    expect(later).toEqual([]);
    await settle();
    expect(later).toEqual([["no_such_port"]]);
  });

  it("that kills itself gets no more, and its last words come before the notice", async () => {
    const { near, far, settle } = await start();
    const { port: inbox, got } = collector(near);
    const port = far.ports.port((number) => {
      far.ports.send(inbox, number);
      far.ports.kill(far.ports.self);
    });
    near.ports.monitor(port, inbox, "down");
    near.ports.send(port, 1);
    near.ports.send(port, 2);
    await settle();
    expect(got).toEqual([[1], ["down"]]);
  });

  it.each([[[]], [["boom", 1]]])("that ends with %j sets off each form of monitor", async (reason) => {
    const { near, far, settle } = await start();
    const port = far.ports.port();
    const other = near.ports.port();
    const itself = near.ports.port(() => near.ports.monitor(port));
    const { port: inbox, got } = collector(near);
    const heard = [port, other, itself].map((each) => reasonsOf(near, each));
    const cancelled = [];
    near.ports.monitor(port, other);
    near.ports.monitor(port, inbox, "down", 5);
    near.ports.monitor(port, () => cancelled.push("fired")).cancel();
    near.ports.send(itself);
    await settle();
    far.ports.kill(port, ...reason);
    await settle();
    const passedOn = reason.length > 0 ? [reason] : [];
    expect([heard, got, cancelled]).toEqual([[[reason], passedOn, passedOn], [["down", 5, ...reason]], []]);
  });

  it.each(["near", "far"])("that is linked dies with the %s one, but not at a normal end", async (first) => {
    const scene = await start();
    const { near, far, settle } = scene;
    const pairs = [["boom"], []].map((reason) => {
      const pair = { near: near.ports.port(), far: far.ports.port() };
      near.ports.link(pair.near, pair.far);
      return { reason, pair, heard: reasonsOf(near, pair[first === "near" ? "far" : "near"]) };
    });
    await settle();
    for (const { pair, reason } of pairs) scene[first].ports.kill(pair[first], ...reason);
    await settle();
    expect(pairs.map(({ heard }) => heard)).toEqual([[["boom"]], []]);
  });

  it("frees what is attached, last first, even if one throws", async () => {
    const { near, far, settle } = await start();
    const port = far.ports.port();
    const freed = [];
    const note = (what) => () => freed.push(what);
    const kinds = [
      note("function"),
      () => JSON.parse("{"),
      { cancel: note("cancel") },
      { [Symbol.dispose]: note("dispose") },
    ];
    near.ports.attach(port, ...kinds);
    near.ports.attach(port, note("detached")).cancel();
    near.ports.kill(port);
    await settle();
    expect(freed).toEqual(["dispose", "cancel", "function"]);
    expect(warningsOf(near)).toEqual(["a callback that was given to ports failed"]);
  });

  it("is usable as soon as it is spawned, and runs only after spawn has returned", async () => {
    const { network, near, far, farNode } = await start();
    const selves = [];
    far.ports.define("__proto__", (total) => {
      selves.push(far.ports.self);
      far.ports.receive(far.ports.self, { add: (n, reply) => far.ports.send(reply, total + n) });
    });
    const port = near.ports.spawn(farNode, "__proto__", 40);
    expect(selves).toEqual([]);
    expect(await network.run(near.ports.call(port, ["add", 2]))).toEqual([42]);
    expect([selves, near.ports.nodeOf(port)]).toEqual([[port], farNode]);
  });

  it("that dies as it is spawned gives its true reason, however many are spawned before the monitors", async () => {
    const { near, far, farNode, settle } = await start();
    far.ports.define("fails", () => Promise.reject(new Error("at once")));
    const spawned = Array.from({ length: 200 }, () => near.ports.spawn(farNode, "fails"));
    const heard = spawned.map((port) => reasonsOf(near, port));
    const unknown = reasonsOf(near, near.ports.spawn(farNode, "constructor"));
    await settle();
    expect(heard).toEqual(spawned.map(() => [["die", "at once"]]));
    expect(unknown).toEqual([["die", expect.stringMatching(/'constructor' is not defined/)]]);
  });

  it("answers a call even if it ends right after, and otherwise fails it", async () => {
    const { network, near, far } = await start();
    const once = far.ports.port((reply) => {
      far.ports.send(reply, "a", "b");
      far.ports.kill(once);
    });
    const call = (port, options) => network.run(near.ports.call(port, [], options));
    expect(await call(once)).toEqual(["a", "b"]);
    await expect(call(once)).rejects.toMatchObject({ code: "PORT_DIED", cause: ["no_such_port"] });
    const mute = far.ports.port(() => {});
    const before = network.now();
    await expect(call(mute, { timeoutMs: 700 })).rejects.toMatchObject({ code: "TIMEOUT" });
    expect(network.now() - before).toBeCloseTo(700);
    const controller = new AbortController();
    const calls = Array.from({ length: 20 }, () => watch(near.ports.call(mute, [], { signal: controller.signal })));
    controller.abort();
    await expect(call(mute, { signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
    expect(calls.map(({ error }) => error.code)).toEqual(calls.map(() => "ABORTED"));
  });

  it("is found under its registered name while it lives and has the name", async () => {
    const { network, near, far, farNode } = await start();
    const lookup = (name) => network.run(near.ports.lookup(farNode, name));
    const [first, second] = [far.ports.port(), far.ports.port()];
    expect(await lookup("__proto__")).toBeUndefined();
    const replaced = far.ports.register(first, "__proto__");
    expect(await lookup("__proto__")).toBe(first);
    far.ports.register(second, "__proto__");
    replaced.cancel();
    far.ports.kill(first);
    expect(await lookup("__proto__")).toBe(second);
    far.ports.kill(second);
    expect(await lookup("__proto__")).toBeUndefined();
  });

  it("that is the node port relays, tells the time, swallows, and survives nonsense", async () => {
    const { network, near, farNode } = await start();
    const { port, got } = collector(near);
    const reasons = reasonsOf(near, farNode);
    for (const message of [
      ["devnull", 1],
      ["nonsense"],
      ["time", 7],
      ["relay", port, "x", 1],
      ["lookup", "none", port, "found"],
    ]) {
      near.ports.send(farNode, ...message);
    }
    const before = Date.now();
    const [time] = await network.run(near.ports.call(farNode, ["time"]));
    expect(time).toBeGreaterThanOrEqual(before);
    expect([got, reasons]).toEqual([
      [
        ["x", 1],
        ["found", undefined],
      ],
      [],
    ]);
  });

  it("gets nothing of a message that cannot be sent", async () => {
    const { near, far, farNode, settle } = await start();
    const { port, got } = collector(far);
    const reasons = reasonsOf(near, port);
    const cycle = {};
    cycle.next = [cycle];
    const refusals = [
      [() => {}, /a function/],
      [{ deep: Symbol("s") }, /a symbol/],
      [cycle, /a cycle/],
      [new URL("file:///"), /instance of URL/],
      [new Uint8Array(17 << 20), /over the limit/],
    ];
    for (const [value, text] of refusals) {
      for (const act of [
        () => near.ports.send(port, 1, value),
        () => near.ports.kill(port, value),
        () => near.ports.spawn(farNode, "f", value),
        () => near.ports.after(1, port, value),
      ]) {
        expect(thrownBy(act)).toMatchObject({ name: "AribaError", message: expect.stringMatching(text) });
      }
    }
    near.ports.send(port, "fine");
    await settle();
    expect([got, reasons]).toEqual([[["fine"]], []]);
  });

  it("makes a fast sender wait, and loses nothing if it does", async () => {
    const { network, near, far } = await start();
    const { port, got } = collector(far);
    let waits = 0;
    const sendAll = async () => {
      for (let index = 0; index < 100; index++) {
        if (near.ports.send(port, index, new Uint8Array(50_000))) continue;
        waits++;
        await near.ports.drain(port);
      }
      await near.ports.flush(port);
    };
    await network.run(sendAll());
    expect(waits).toBeGreaterThan(2);
    expect(got.map(([index]) => index)).toEqual([...Array(100).keys()]);
  });

  it("past the hard limit gets a prefix, and its monitor fires", async () => {
    const { near, far, settle } = await start();
    const got = [];
    const port = far.ports.port((index) => got.push(index));
    const reasons = reasonsOf(near, port);
    const block = new Uint8Array(8 << 20);
    for (let index = 0; index < 10; index++) near.ports.send(port, index, block);
    near.ports.send(port, 10);
    await settle();
    expect(got).toEqual([0, 1, 2, 3, 4, 5, 6].slice(0, got.length));
    expect(reasons).toEqual([["transport_error", expect.stringMatching(/Wait for drain/)]]);
  });
});

describe("the local node port", () => {
  it("fires its monitors when it loses a message, and then works again", async () => {
    const member = alone();
    const { network, ports } = member;
    const { port, got } = collector(member);
    const node = ports.nodeOf(port);
    const reasons = reasonsOf(member, node);
    for (const index of [0, 1, 2, 3, 4, 5])
      ports.send(node, "relay", port, index, new Uint8Array(index < 5 ? 15 << 20 : 0));
    await network.advance(10);
    ports.send(node, "relay", port, 6);
    await network.advance(10);
    expect([got.map(([index]) => index), reasons]).toEqual([
      [0, 1, 2, 3, 6],
      [["transport_error", expect.any(String)]],
    ]);
  });
});

describe("a notice", () => {
  it("arrives even if the reason is too long for it", async () => {
    const member = alone();
    const { port: inbox, got } = collector(member);
    const port = member.ports.port();
    member.ports.monitor(port, inbox, "down");
    member.ports.kill(port, ...Array(10_000).fill(0));
    await member.network.advance(10);
    expect(got).toEqual([["down", "die", expect.stringContaining("too large")]]);
  });
});

describe("self", () => {
  it("survives await in an async handler, which holds up no message and leaks to no other", async () => {
    const { network, ports, host } = alone();
    const seen = [];
    const pause = (ms) => new Promise((resolve) => host.clock.after(ms, resolve));
    const plain = ports.port(() => pause(1).then(() => seen.push(["plain", ports.self])));
    const handler = async (ms) => {
      ports.send(plain);
      await pause(ms);
      seen.push([ms, ports.self]);
      void pause(1).then(() => seen.push(["afterwards", ports.self]));
    };
    const [a, b] = [ports.port(handler), ports.port(handler)];
    ports.send(a, 30);
    ports.send(b, 20);
    ports.send(a, 10);
    await network.advance(100);
    expect(seen.filter(([what]) => typeof what === "number")).toEqual([
      [10, a],
      [20, b],
      [30, a],
    ]);
    expect(seen.filter(([what]) => typeof what === "string").map(([, self]) => self)).toEqual(Array(6).fill(undefined));
    expect(ports.self).toBeUndefined();
  });

  it("is carried by wrap, whose exceptions kill the port", async () => {
    const member = alone();
    const { network, ports } = member;
    let wrapped = (_text) => {};
    const port = ports.port(() => {
      wrapped = ports.wrap((text) => [ports.self, JSON.parse(text)]);
    });
    const reasons = reasonsOf(member, port);
    ports.send(port);
    await network.advance(1);
    expect([wrapped("1"), ports.self, wrapped("{")]).toEqual([[port, 1], undefined, undefined]);
    await network.advance(1);
    expect(reasons).toEqual([["die", expect.stringMatching(/JSON/)]]);
  });
});

describe("after", () => {
  it("calls or sends once its time has come, even past a failed connect", async () => {
    const member = alone();
    const { network, ports } = member;
    const { port, got } = collector(member);
    ports.after(100, port, "sent");
    ports.after(50, () => got.push("called"));
    ports.after(10, port, "cancelled").cancel();
    await expect(member.connect({ overlay: "none" })).rejects.toMatchObject({ code: "INVALID_CONFIG" });
    await network.advance(99);
    expect(got).toEqual(["called"]);
    await network.advance(2);
    expect(got).toEqual(["called", ["sent"]]);
  });
});

describe("a wrong call", () => {
  const FOREIGN = `${"a".repeat(48)}#x`;
  it.each([
    [(ports) => ports.send("alice", 1), /port id/],
    [(ports) => ports.send(ports.self), /ports.self is undefined/],
    [(ports) => ports.monitor(ports.port()), /ports.self is undefined/],
    [(ports) => ports.wrap(() => {}), /inside a handler/],
    [(ports) => ports.receive(FOREIGN, () => {}), /on this node/],
    [(ports) => ports.register(FOREIGN, "x"), /on this node/],
    [(ports) => ports.receive(ports.port(), { add: 1 }), /must be a function/],
    [(ports) => ports.port(new Map()), /plain object/],
    [(ports) => ports.kill("a".repeat(48)), /node port/],
    [(ports) => ports.attach(ports.port(), 7), /disposable/],
    [(ports) => ports.after(-1, () => {}), /milliseconds/],
    [(ports) => ports.define("", () => {}), /1 to 255/],
    [(ports) => ports.send(ports.port(), ...Array(10_001).fill(0)), /one list/],
    [(ports) => ports.call(ports.port(), "get"), /a list/],
    [(ports) => ports.call(ports.port(), [], { timeout: 1 }), /timeoutMs or signal/],
    [(_, node) => new Ports(node, { maxMonitors: -1 }), /whole number/],
    [() => new Ports({}), /a Node/],
    [() => PortID.parse("nonsense\u001b"), /'nonsense\\x1B'/],
  ])("%s is refused with its cause", async (act, text) => {
    const { ports, node } = alone();
    await expect((async () => act(ports, node))()).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringMatching(text),
    });
  });
});
