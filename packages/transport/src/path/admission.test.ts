import { deferred } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { CHAT, createMember, record, startSpovnet } from "../../../../tests/support/spovnet.ts";
import { Admission } from "./admission.ts";

/** Turns of the event loop and time pass only when the test says so. The first 32 pipes, which never wait, are used up. */
function open(spareDescriptors = Infinity) {
  const time = { ms: 0 };
  const [due, timers, begun, closed] = [[], new Set(), [], []];
  const clock = {
    now: () => time.ms,
    defer: (callback) => due.push(callback),
    after(delayMs, callback) {
      const timer = { at: time.ms + delayMs, callback };
      timers.add(timer);
      return { cancel: () => timers.delete(timer) };
    },
  };
  const admission = new Admission(clock, () => spareDescriptors);
  const enter = (origin, { says = "hi", isPrompt = true } = {}) => {
    const pipe = {
      origin,
      read(receiver) {
        pipe.receive = (text) => receiver(Buffer.from(text));
      },
      pause(unused) {
        pipe.isPaused = true;
        if (unused) begun.push(Object.assign(pipe, { unread: Buffer.from(unused).toString() }));
      },
      destroy: () => closed.push(pipe),
    };
    void admission.enter({ pipe, origin, isPrompt });
    if (says) pipe.receive?.(says);
    return pipe;
  };
  const crowd = (count, origin, options) => Array.from({ length: count }, () => enter(origin, options));
  const turns = (count, msEach = 0) => {
    for (let left = count; left > 0; left--) {
      time.ms += msEach;
      for (const timer of timers) if (timer.at <= time.ms && timers.delete(timer)) timer.callback();
      for (const callback of due.splice(0)) callback();
    }
  };
  const first = crowd(32, "first");
  expect(first.filter(({ receive }) => receive)).toEqual([]);
  for (const pipe of first) admission.leave(pipe);
  return { admission, time, timers, enter, crowd, turns, begun, closed };
}

describe("a crowd from one address", () => {
  it("of 10,000 is let in one a turn and in order, with none closed", () => {
    const { admission, crowd, turns, begun, closed } = open();
    const pipes = crowd(10_000, "nat");
    turns(101);
    expect(begun).toHaveLength(100);
    for (const pipe of pipes) {
      admission.leave(pipe);
      turns(1);
    }
    expect([begun.length, begun.every((pipe, index) => pipe === pipes[index]), closed]).toEqual([10_000, true, []]);
  });

  it("holds up no other address", () => {
    const { crowd, enter, turns, begun } = open();
    crowd(500, "nat");
    enter("member");
    turns(3);
    expect(begun.map(({ origin }) => origin)).toEqual(["nat", "member"]);
  });

  it("is accepted before it is served, but not for ever", () => {
    const { enter, turns, begun } = open();
    for (let left = 50; left > 0; left--) {
      enter("nat");
      turns(1, 1);
    }
    expect(begun).toHaveLength(10);
  });

  it("gets more handshakes in a turn where turns are long", () => {
    const { crowd, turns, begun } = open();
    crowd(100, "nat");
    turns(3, 50);
    expect(begun).toHaveLength(12);
  });

  it("is not pushed out by silent strangers at that address", () => {
    const { crowd, closed } = open();
    crowd(2000, "nat");
    const silent = crowd(1030, "nat", { says: "" });
    expect(closed).toEqual(silent.slice(0, 6));
  });

  it.each([
    [Infinity, 16_384],
    [3000, 3000],
    [10, 1024],
  ])("with %d descriptors to spare is cut to %d, and another address keeps its place", (spare, kept) => {
    const { crowd, enter, closed } = open(spare);
    enter("member", { says: "", isPrompt: false });
    const pipes = crowd(kept + 4, "nat", { says: "", isPrompt: false });
    expect(closed).toEqual(pipes.slice(0, 5));
  });
});

describe("a pipe that waits", () => {
  it("gets back all that it has sent, and is not read beyond 4 KiB", () => {
    const { enter, turns } = open();
    const pipe = enter("nat");
    pipe.receive(" there");
    expect(pipe.isPaused).toBeUndefined();
    pipe.receive("!".repeat(4096));
    expect(pipe.isPaused).toBe(true);
    turns(2);
    expect(pipe.unread).toBe(`hi there${"!".repeat(4096)}`);
  });

  it("costs no handshake if it closes meanwhile", () => {
    const { admission, crowd, turns, begun } = open();
    const [gone, stayed] = crowd(2, "nat");
    admission.leave(gone);
    turns(5);
    expect(begun).toEqual([stayed]);
  });

  it("goes after later ones once it has waited 6 s", () => {
    const { time, enter, turns, begun } = open();
    const old = enter("old");
    time.ms += 6000;
    const fresh = enter("fresh");
    turns(3);
    expect(begun).toEqual([fresh, old]);
  });

  it("takes the place of one of 1,024 handshakes only when that has had 3 s", () => {
    const { crowd, enter, turns, begun, closed, timers } = open();
    const [slowest] = crowd(1024, "slow");
    turns(1025);
    const member = enter("member");
    turns(29, 100);
    expect([begun.length, closed]).toEqual([1024, []]);
    turns(1, 100);
    expect([begun.at(-1), closed, timers.size]).toEqual([member, [slowest], 0]);
  });
});

describe("nodes", () => {
  it("that dial a hub at one moment, 100 from one address, all get in with one dial each", async () => {
    const { network, hub } = await startSpovnet(["hub"], { delayMs: 20 });
    const { environment } = network.addHost();
    const config = { listen_on: [], bootstrap: { direct: [hub.node.getEndpoints()[0]] } };
    const nodes = Array.from({ length: 100 }, (_, index) => createMember(`node ${index}`, environment, config));
    await network.run(Promise.all(nodes.map(({ connect }) => connect())));
    expect([hub.node.getNeighborNodes().length, network.dials.length]).toEqual([100, 100]);
  });

  it("open two sockets to one that is too busy to answer, and shake hands on one", async () => {
    let [gate, handshakes] = [undefined, 0];
    const adapt = (environment, name) => ({
      ...environment,
      encryption: (key) => async (pipe, role) => {
        if (name === "bob") await gate?.promise;
        const session = await environment.encryption(key)(pipe, role);
        if (name === "alice") handshakes++;
        return session;
      },
    });
    const configs = { alice: { listen_on: [] }, bob: { listen_on: ["[::]:0"] } };
    const { network, alice, bob } = await startSpovnet(["bob", "alice"], { adapt, configs, delayMs: [10, 20] });
    const heard = record(bob);
    const [dials, before] = [network.dials.length, handshakes];
    gate = deferred();
    network.reset(alice.host, bob.host);
    alice.node.sendMessage("hello", bob.id, CHAT);
    await network.advance(7000);
    gate.resolve();
    await network.advance(1000);
    expect([network.dials.length - dials, handshakes - before, heard.texts()]).toEqual([2, 1, ["hello"]]);
  });
});
