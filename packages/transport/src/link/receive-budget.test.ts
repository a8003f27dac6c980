// Multiplexers back to back, on virtual time. What the receiver is exposed to is counted from the frames between them.
import { BUILT_IN_SERVICES, SharedBuffer } from "@ariba/core";
import { SimulatedNetwork } from "@ariba/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FIRST_WINDOW_BYTES, LINK_CONTROL_CHANNEL, REPORT_DELAY_MS } from "../protocol.ts";
import { systemMemory } from "../system/network.ts";
import { decodeLinkMessage } from "../wire/control.ts";
import { Link } from "./link.ts";
import { Multiplexer } from "./multiplexer.ts";
import { ReceiveBudget } from "./receive-budget.ts";

const [KIB, MIB] = [2 ** 10, 2 ** 20];
const T = 10_000;
const LIMITS = { maxMessageBytes: 16 * MIB, maxQueuedBytes: 1024 * MIB };
const ZEROS = new Uint8Array(16 * MIB);
/** The floors of a peer with this many links. */
const floors = (links) => 28 * KIB + 512 * links;

function startHub(maxBytes, { delayMs = 10 } = {}) {
  const network = new SimulatedNetwork({ seed: 1 });
  const { clock } = network.addHost().environment;
  const budget = new ReceiveBudget(clock, maxBytes, T);
  // `held` has arrived and is not delivered. `allocated` is all the memory that the receiver has asked for.
  const hub = { network, budget, held: 0, peak: 0, allocated: 0, order: [], addPeer };
  const allocate = (size) => {
    hub.allocated += size;
    return systemMemory.allocate(size);
  };
  const newLink = (service, memory, handler) =>
    new Link({ service, reliable: true, limits: LIMITS, environment: { clock, memory } }, handler);

  function addPeer({ version = 2, isLeaf = true } = {}) {
    const flows = new Map();
    const peer = { open, controls: [] };
    const wire = (from, to, onFrame) => {
      let [isAwake, willReport] = [false, false];
      const report = () => {
        willReport = false;
        to().report();
      };
      const arrive = (frames) => {
        for (const { channel, bytes } of frames) {
          if (onFrame(channel, bytes)) to().receive(channel, bytes, 0, bytes.length);
        }
        if (!willReport) clock.after(REPORT_DELAY_MS, report);
        willReport = true;
      };
      const flush = () => {
        isAwake = false;
        const frames = [];
        for (let frame = from().pull(); frame; frame = from().pull()) frames.push(frame);
        if (frames.length > 0) clock.after(delayMs, () => arrive(frames));
      };
      const wake = () => {
        if (!isAwake) clock.defer(flush);
        isAwake = true;
      };
      return { contact: {}, wake };
    };
    const up = (channel, bytes) => {
      if (channel === LINK_CONTROL_CHANNEL) return true;
      const flow = flows.get(channel);
      if (flow.arrived >= flow.stopsAt) return false;
      flow.arrived += bytes.length;
      hub.held += bytes.length;
      hub.peak = Math.max(hub.peak, hub.held);
      return true;
    };
    const down = (_, bytes) => peer.controls.push(decodeLinkMessage(bytes));
    const onMessage = (message, link) => {
      const flow = flows.get(link.channelNumber);
      flow.got.push(message.size());
      hub.held -= message.size();
      hub.order.push(peer);
      flow.onMessage?.(link);
    };
    const acceptor = {
      maxLinks: Infinity,
      createLink: (_, service) => newLink(service, { ...systemMemory, allocate }),
      onLinkRequest(link) {
        flows.get(link.channelNumber).far = link;
        link.accept({ onUp() {}, onMessage, onEnd() {} });
      },
    };
    const [near, far] = [() => sender, () => receiver];
    const sender = new Multiplexer(wire(near, far, up), {}, 0);
    const receiver = new Multiplexer(wire(far, near, down), acceptor, 1, budget.sharesFor({ isLeaf, version }));

    /** Opens a link and sends messages of these sizes. From byte `stopsAt` on, its data never arrives. */
    function open(sizes, { service = 1, ...options } = {}) {
      const flow = { sent: [], got: [], arrived: 0, stopsAt: Infinity, ...options };
      flow.near = newLink(service, systemMemory, { onUp() {}, onEnd: (_, error) => Object.assign(flow, { error }) });
      flow.send = (size) => flow.sent.push(size) && flow.near.send(SharedBuffer.adopt(ZEROS.subarray(0, size)));
      sender.open(flow.near);
      flows.set(flow.near.channelNumber, flow);
      for (const size of sizes) flow.send(size);
      return flow;
    }
    return peer;
  }

  /** Runs until these links have delivered all, and returns how long that took. */
  hub.deliver = async (flows) => {
    const start = clock.now();
    await network.until(() => flows.every(({ sent, got }) => got.length === sent.length), 3_600_000);
    for (const { sent, got, error } of flows) expect([got, error]).toEqual([sent, undefined]);
    return clock.now() - start;
  };
  return hub;
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

describe("the receive budget", () => {
  it("binds only leaves unless it is set", () => {
    const binds = (maxBytes, isLeaf) => Boolean(new ReceiveBudget({}, maxBytes, T).sharesFor({ isLeaf, version: 2 }));
    expect([binds(undefined, true), binds(undefined, false), binds(MIB, false)]).toEqual([true, false, true]);
  });

  it.each([1, 2])("bounds what 40 senders of version %i make a node hold", async (version) => {
    const peakWith = async (maxBytes) => {
      const hub = startHub(maxBytes);
      await hub.deliver(times(40, () => hub.addPeer({ version, isLeaf: false }).open([MIB, MIB])));
      return hub.peak;
    };
    expect(await peakWith(undefined)).toBeGreaterThan(30 * MIB);
    expect(await peakWith(4 * MIB)).toBeLessThan(4 * MIB + MIB);
  });

  it("bounds a peer that begins a large message on each of 2,000 links, and serves another meanwhile", async () => {
    const hub = startHub(16 * MIB);
    const greedy = hub.addPeer();
    times(2000, () => greedy.open([MIB], { stopsAt: 500 * KIB }));
    await hub.network.advance(2000);
    expect(hub.budget.use().waitingLinks).toBeGreaterThan(1990);
    expect(hub.budget.use().usedBytes).toBeLessThan(8 * MIB);
    expect(hub.peak).toBeLessThan(8 * MIB + floors(2000));
    expect(hub.allocated).toBeLessThan(8 * MIB + floors(2000));
    expect(await hub.deliver([hub.addPeer().open([MIB, MIB, MIB])])).toBeLessThan(500);
  });

  it("gives peers equal turns, however many links each has", async () => {
    const hub = startHub(MIB);
    const [many, ...others] = times(4, () => hub.addPeer());
    times(50, () => many.open([512 * KIB]));
    await hub.deliver(others.map((peer) => peer.open(times(6, () => 512 * KIB))));
    const turns = hub.order.filter((peer) => peer === many).length;
    expect(turns).toBeGreaterThanOrEqual(5);
    expect(turns).toBeLessThanOrEqual(7);
  });

  it("lets a link be nearly as fast as an unbound one while there is room", async () => {
    const timeWith = (isLeaf) => {
      const hub = startHub(undefined, { delayMs: 50 });
      return hub.deliver([hub.addPeer({ isLeaf }).open(times(1000, () => 64 * KIB))]);
    };
    expect(await timeWith(true)).toBeLessThan(1.2 * (await timeWith(false)));
  });
});

describe("paused links", () => {
  it("hold less than the budget, and leave the other links of their peer and of others a window", async () => {
    const hub = startHub(16 * MIB);
    const peers = times(10, () => hub.addPeer());
    const paused = [];
    for (const peer of [...peers, ...peers, ...peers]) {
      const onMessage = (link) => flow.got.length === 20 && link.pause();
      const flow = peer.open(
        times(100, () => 32 * KIB),
        { onMessage },
      );
      await hub.network.until(() => flow.far?.inbox.isPaused);
      paused.push(flow);
    }
    await hub.network.advance(10 * T);
    expect(hub.held).toBeGreaterThan(MIB);
    expect(hub.peak).toBeLessThan(12 * MIB);
    // At the floor alone, the small messages would take 10 s.
    for (const peer of [peers[0], hub.addPeer()]) {
      expect(await hub.deliver([peer.open([...times(1000, () => KIB), 16 * MIB])])).toBeLessThan(2000);
    }
    for (const { far } of paused) far.resume();
    await hub.deliver(paused);
  });

  it.each(["has room", "waits for room"])("block nobody and do not fail, amid a message that %s", async (when) => {
    const hub = startHub(MIB);
    const [first, second] = times(2, () => hub.addPeer().open([8 * MIB]));
    await hub.network.until(() => hub.budget.use().waitingLinks === 1);
    const [paused, other] = when === "has room" ? [first, second] : [second, first];
    paused.far.pause();
    expect(await hub.deliver([other, hub.addPeer().open([8 * MIB])])).toBeLessThan(1000);
    await hub.network.advance(100 * T);
    expect(paused.got).toEqual([]);
    paused.far.resume();
    await hub.deliver([paused]);
  });
});

describe("a sender that stops amid a large message", () => {
  it("keeps its link while nobody waits, and loses it once somebody has", async () => {
    const hub = startHub(MIB);
    const stalled = hub.addPeer().open([2 * MIB], { stopsAt: MIB });
    await hub.network.advance(100 * T);
    expect(stalled.near.state).toBe("up");
    expect(await hub.deliver([hub.addPeer().open([2 * MIB])])).toBeLessThan(T + 1000);
    expect(stalled.error).toMatchObject({ code: "TIMEOUT", message: expect.stringContaining("max_receive_bytes") });
  });

  it("has 3 T, and meanwhile holds up neither small messages nor the SDK's own links", async () => {
    const hub = startHub(MIB);
    const peer = hub.addPeer();
    const stalled = peer.open([2 * MIB], { stopsAt: MIB });
    await hub.network.advance(100);
    const other = hub.addPeer();
    const large = other.open([2 * MIB]);
    const own = peer.open([2 * MIB], { service: BUILT_IN_SERVICES.dht });
    expect(await hub.deliver([own, other.open([10, 20 * KIB, 10])])).toBeLessThan(500);
    await hub.network.advance(3 * T - 1000);
    expect([stalled.near.state, large.got]).toEqual(["up", []]);
    expect(await hub.deliver([large])).toBeLessThan(T + 2000);
  });

  it("is not mistaken for one on a slow line", async () => {
    const hub = startHub(MIB, { delayMs: T });
    const flows = times(3, () => hub.addPeer().open([16 * MIB]));
    expect(await hub.deliver(flows)).toBeGreaterThan(20 * T);
  });
});

describe("idle links", () => {
  it("cost no budget, also after small messages", async () => {
    const hub = startHub(MIB);
    const flows = times(300, () => hub.addPeer().open([]));
    for (let round = 0; round < 20; round++) {
      for (const flow of flows) flow.send(1000);
      await hub.network.advance(2000);
    }
    await hub.deliver(flows);
    expect(hub.budget.use().usedBytes).toBe(0);
  });

  const afterBursts = async (version) => {
    const hub = startHub(16 * MIB);
    const peers = times(30, () => hub.addPeer({ version }));
    const flows = peers.map((peer) => peer.open(times(20, () => 16 * KIB)));
    await hub.deliver(flows);
    await hub.network.advance(5000);
    const idleBytes = hub.budget.use().usedBytes;
    await hub.deliver([hub.addPeer({ version }).open(times(200, () => 16 * KIB))]);
    const asked = peers.filter(({ controls }) => controls.some(({ reclaim }) => reclaim)).length;
    return { hub, peers, flows, idleBytes, asked };
  };

  it("give back the credit of a burst when another link is short, and work afterwards", async () => {
    const { hub, flows, idleBytes, asked } = await afterBursts(2);
    expect([idleBytes > MIB, asked]).toEqual([true, 30]);
    expect(flows.map(({ far }) => far.inbox.limit - far.inbox.payloadBytes < 9 * KIB)).not.toContain(false);
    for (const flow of flows) flow.send(100 * KIB);
    await hub.deliver(flows);
  });

  it("of version 1 are never asked, and so get small windows", async () => {
    const { hub, asked } = await afterBursts(1);
    expect(asked).toBe(0);
    const alone = startHub(1024 * MIB);
    await alone.deliver([alone.addPeer({ version: 1 }).open(times(200, () => 16 * KIB))]);
    expect(alone.budget.use().usedBytes).toBeLessThanOrEqual(FIRST_WINDOW_BYTES);
    expect(hub.budget.use().usedBytes).toBeLessThan(4 * MIB);
  });
});

it("a Reclaimed that was not asked for breaks the protocol", async () => {
  const hub = startHub(MIB);
  const flow = hub.addPeer().open([1]);
  await hub.deliver([flow]);
  expect(() => flow.far.receiveControl({ reclaimed: {} })).toThrow(expect.objectContaining({ code: "PROTOCOL_ERROR" }));
});

it("under any sends, pauses and aborts, links that are not paused deliver all, and all room comes back", async () => {
  const size = fc.oneof(fc.nat(600), fc.nat(40 * KIB), fc.constantFrom(200 * KIB, 300 * KIB), fc.constant(MIB));
  const weights = { send: 8, burst: 8, sendOnAll: 2, pause: 4, resume: 8, abort: 1 };
  const act = fc.constantFrom(...Object.entries(weights).flatMap(([name, weight]) => times(weight, () => name)));
  const step = fc.record({ act, link: fc.nat(11), size, waitMs: fc.constantFrom(0, 0, 0, 3, 3, 15, 15, 15, 40, 1100) });
  const seen = { waits: 0, reclaims: 0 };
  const property = fc.asyncProperty(fc.array(step, { minLength: 40, maxLength: 80 }), async (steps) => {
    const hub = startHub(MIB);
    const peers = [1, 2, 2].map((version) => hub.addPeer({ version }));
    const flows = times(12, (index) => peers[index % 3].open([], { service: index < 9 ? 1 : BUILT_IN_SERVICES.dht }));
    await hub.network.advance(100);
    const send = (flow, size) => flow.near.state === "up" && flow.send(size);
    let pausedAmid = 0;
    for (const { act, link, size, waitMs } of steps) {
      const flow = flows[link];
      if (act === "pause" && flow.got.length < flow.sent.length) pausedAmid++;
      if (act === "abort") flow.far.abort(new Error("Enough."));
      else if (act === "pause" || act === "resume") flow.far[act]();
      else if (act === "burst") times(8, () => send(flow, size % (16 * KIB)));
      else for (const each of act === "send" ? [flow] : flows) send(each, size);
      await hub.network.advance(waitMs);
      const { usedBytes, waitingLinks } = hub.budget.use();
      expect(usedBytes).toBeLessThanOrEqual(MIB + (2 + pausedAmid) * MIB);
      const exposed = flows
        .filter(({ far }) => far.state === "up")
        .reduce((sum, { far: { inbox } }) => sum + inbox.limit - inbox.payloadBytes - 3 * (inbox.delivered + 1), 0);
      expect(exposed).toBeLessThanOrEqual(usedBytes + 3 * 24 * KIB);
      seen.waits += waitingLinks;
    }
    const alive = flows.filter(({ far }) => far.state === "up");
    expect(await hub.deliver(alive.filter(({ far }) => !far.inbox.isPaused))).toBeLessThan(T);
    for (const { far } of alive) far.resume();
    expect(await hub.deliver(alive)).toBeLessThan(T);
    for (const { near } of alive) near.drop();
    await hub.network.advance(500);
    expect(hub.budget.use()).toMatchObject({ usedBytes: 0, waitingLinks: 0 });
    seen.reclaims += peers.flatMap(({ controls }) => controls).filter(({ reclaim }) => reclaim).length;
  });
  await fc.assert(property, { seed: 5301, numRuns: 30 });
  expect(seen.waits).toBeGreaterThan(50);
  expect(seen.reclaims).toBeGreaterThan(50);
});
