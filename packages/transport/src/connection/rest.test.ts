import { afterEach, describe, expect, it, vi } from "vitest";
import { addMember, CHAT, record, startSpovnet, T } from "../../../../tests/support/spovnet.ts";
import { Liveness } from "../path/liveness.ts";
import { Hello } from "../wire/generated/transport.js";
import { Rest } from "./rest.ts";

const INTERVAL = 25_000;
const RESTING = { keep_alive_ms: INTERVAL };

afterEach(() => vi.restoreAllMocks());

/** A hub and a private node, just after an exchange of theirs if they rest. */
async function startPair({ hub = RESTING, device = RESTING, ...options } = {}) {
  const configs = { hub, device: { listen_on: [], ...device } };
  const spovnet = await startSpovnet(["hub"], { configs, ...options });
  spovnet.device = addMember(spovnet.network, "device", { via: spovnet.hub, config: configs.device });
  await spovnet.network.run(spovnet.device.connect());
  await spovnet.network.advance(3 * INTERVAL);
  const pings = vi.spyOn(Liveness.prototype, "sentPing");
  await spovnet.network.until(() => pings.mock.calls.length > 0);
  await spovnet.network.advance(500);
  const pingsIn = async (ms) => {
    pings.mockClear();
    await spovnet.network.advance(ms);
    return pings.mock.calls.length;
  };
  return { ...spovnet, pingsIn };
}

const isConnected = ({ node }) => node.inspect().connections.length > 0;

describe("a connection at rest", () => {
  it.each([
    ["both ask for it", {}, 10],
    ["a leaf has the default", { hub: {}, device: { leaf: true } }, 10],
    ["a home grants a leaf only half of it", { hub: { keep_alive_ms: INTERVAL / 2 }, device: { leaf: true } }, 20],
    ["the line is slow", { delayMs: [150, 170] }, 10],
    ["one asks for half of it", { hub: { keep_alive_ms: INTERVAL / 2 } }, 20],
  ])("has one exchange in each interval when %s", async (_, options, expected) => {
    const { pingsIn } = await startPair(options);
    expect(await pingsIn(10 * INTERVAL)).toBe(expected);
  });

  it("needs one timer of the home for each exchange, and none of the leaf to answer", async () => {
    const { network, hub, device, pingsIn } = await startPair({ hub: {}, device: { leaf: true } });
    const asked = vi.spyOn(Rest.prototype, "endsAt", "get");
    const never = { cancel() {} };
    vi.spyOn(device.environment.clock, "after").mockReturnValue(never);
    vi.spyOn(device.environment.clock, "defer").mockReturnValue(undefined);
    const { after } = hub.environment.clock;
    let rings = 0;
    vi.spyOn(hub.environment.clock, "after").mockImplementation(function (ms, callback) {
      return after.call(this, ms, () => {
        const before = asked.mock.calls.length;
        callback();
        if (asked.mock.calls.length > before) rings++;
      });
    });
    await network.advance(INTERVAL);
    rings = 0;
    expect(await pingsIn(4 * INTERVAL)).toBe(4);
    expect([rings, isConnected(hub)]).toEqual([4, true]);
  });

  it("is watched closely if one member has not asked for rest", async () => {
    const { pingsIn } = await startPair({ hub: {} });
    expect(await pingsIn(15_000)).toBeGreaterThanOrEqual(18);
  });

  it("is watched closely if the other end is of the first release", async () => {
    const { encode } = Hello;
    vi.spyOn(Hello, "encode").mockImplementation((hello, ...rest) => encode({ ...hello, version: 1 }, ...rest));
    const { pingsIn } = await startPair();
    expect(await pingsIn(15_000)).toBeGreaterThanOrEqual(18);
  });

  it("is watched closely for as long as it carries an application's link", async () => {
    const { network, hub, device, pingsIn } = await startPair();
    record(hub);
    const link = device.node.establishLink(hub.id, CHAT);
    expect(await pingsIn(15_000)).toBeGreaterThanOrEqual(18);
    await network.run(device.node.dropLink(link));
    await network.advance(1000);
    expect(await pingsIn(4 * INTERVAL)).toBe(4);
  });

  it("is given up at both ends within the interval and T + 2 s of falling silent", async () => {
    const { network, hub, device } = await startPair();
    network.cut(hub.host, device.host);
    await network.advance(INTERVAL + T - 1000);
    expect([hub, device].map(isConnected)).toEqual([true, true]);
    await network.advance(3000);
    expect([hub, device].map(isConnected)).toEqual([false, false]);
  });

  it.each([0, 16_000, 24_000, 24_490])("survives an outage just under T that begins %i ms into it", async (afterMs) => {
    const { network, hub, device } = await startPair();
    await network.advance(afterMs);
    const cut = network.cut(hub.host, device.host);
    await network.advance(T - 100);
    cut.heal();
    await network.advance(2 * INTERVAL);
    expect([...hub.events, ...device.events].filter(({ method }) => method === "onNodeLeave")).toEqual([]);
    expect([hub, device].filter(({ logs }) => logs.some(({ message }) => message === "a connection ended"))).toEqual(
      [],
    );
  });

  describe.each(["hub", "device"])("that the %s wakes late in an interval", (name) => {
    async function wakeInOutage() {
      const pair = await startPair();
      const [near, far] = name === "hub" ? [pair.hub, pair.device] : [pair.device, pair.hub];
      const [atNear, atFar] = [record(near), record(far)];
      await pair.network.advance(20_000);
      const cut = pair.network.cut(near.host, far.host);
      const link = near.node.establishLink(far.id, CHAT);
      near.node.sendMessage("hello", link);
      return { network: pair.network, cut, atNear, atFar };
    }

    it("survives an outage just under T", async () => {
      const { network, cut, atNear, atFar } = await wakeInOutage();
      await network.advance(T - 100);
      cut.heal();
      await network.advance(2 * T);
      expect([atFar.texts(), atNear.errors()]).toEqual([["hello"], []]);
    });

    it("reports a longer one by T + 2 s", async () => {
      const { network, atNear } = await wakeInOutage();
      const tookMs = await network.until(() => atNear.errors().length > 0);
      expect(tookMs).toBeGreaterThan(T);
      expect(tookMs).toBeLessThan(T + 2000);
      expect(atNear.errors()).toMatchObject([{ code: "PEER_LOST" }]);
    });
  });

  it("is given up within T + 2 s when its socket closes", async () => {
    const { network, hub, device } = await startPair();
    device.host.crash();
    expect(await network.until(() => !isConnected(hub))).toBeLessThan(T + 2000);
  });
});
