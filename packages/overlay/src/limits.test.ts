// The limits that would take too many simulated members or calls, tried on the part that keeps each.
import { deferred, idToBytes, NodeID } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { readHint } from "./bootstrap/contract.ts";
import { srvModule } from "./bootstrap/srv.ts";
import { Assembler } from "./broadcast/assembler.ts";
import { Content } from "./broadcast/generated/broadcast.js";
import { CallQueue } from "./dht/call-queue.ts";
import { Channel } from "./dht/channel.ts";
import { Members } from "./onehop/members.ts";
import { Lookups } from "./structured/lookups.ts";
import { Requests } from "./structured/requests.ts";

const MIB = 2 ** 20;
const clock = { now: () => 0, after: () => ({ cancel() {} }) };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const idOf = (index) => NodeID(index.toString(16).padStart(48, "0"));
const contactOf = (index) => ({ node: idOf(index), run: `run ${index}`, sequence: 1 });
const never = () => new Promise(() => {});
const nextTurn = () => new Promise(setImmediate);
const full = (text) => ({ code: "BUFFER_FULL", message: expect.stringContaining(text) });

/** Makes `count` calls that must all stay pending, and gives the promise of one more. */
async function oneMoreThan(count, call) {
  const early = [];
  const note = (outcome) => early.push(outcome);
  times(count, () => call().then(note, note));
  await nextTurn();
  expect(early).toEqual([]);
  return call();
}

describe("the DHT", () => {
  it("has 131,072 calls under way, of which 64 run", async () => {
    const queue = new CallQueue();
    let running = 0;
    const read = () => queue.read(() => never(running++));
    await expect(oneMoreThan(131_072, read)).rejects.toMatchObject(full("131072 calls"));
    expect(running).toBe(64);
  });

  it("has 64 MiB of values under way, and room again when their puts have ended, even badly", async () => {
    const queue = new CallQueue();
    const end = deferred();
    const put = () => queue.write(idOf(1), () => end.promise, MIB);
    await expect(oneMoreThan(64, put)).rejects.toMatchObject(full(`${64 * MIB} bytes`));
    end.reject(new Error("no holder"));
    await queue.written();
    await expect(queue.write(idOf(1), async () => {}, 64 * MIB)).resolves.toBeUndefined();
  });

  it("has 4,096 questions open to one holder", async () => {
    const channel = new Channel({ clock, limitMs: 1000, open: () => ({ state: "opening" }) }, contactOf(1));
    await expect(oneMoreThan(4096, () => channel.ask(() => ({})))).rejects.toMatchObject(full("too many answers"));
  });
});

describe("OneHop", () => {
  it("holds 20,000 members, and another when one has left", () => {
    const members = new Members(clock, idOf(0), 1000, { onChange() {}, onNeighborUp() {}, onNeighborDown() {} });
    const tell = (index, status = "alive") => members.apply({ contact: contactOf(index), status });
    expect(times(20_001, (index) => tell(index + 1)).indexOf(false)).toBe(20_000);
    tell(1, "left");
    expect(tell(20_001)).toBe(true);
  });
});

describe("on Chord and Kademlia", () => {
  const requests = () => new Requests({ clock, failureTimeoutMs: 1000 });

  it("256 own lookups run and 100,000 wait", async () => {
    const lookups = new Lookups({ geometry: () => ({ ways: 1 }) });
    let running = 0;
    lookups.resolve = () => never(running++);
    await expect(oneMoreThan(100_256, () => lookups.findClosest(idOf(1), 1))).rejects.toMatchObject(full("100000"));
    expect(running).toBe(256);
  });

  it("a member serves 16,384 lookups, and tells the next that it is busy", async () => {
    const served = requests();
    const find = { key: idToBytes(idOf(1)), count: 1, hopsLeft: 1, avoid: [], last: [] };
    const replies = [];
    times(16_385, (id) => served.serve({ ...find, id }, never, (found) => replies.push(found)));
    await nextTurn();
    expect(replies).toEqual([{ id: 16_384, failure: "a member is too busy" }]);
  });

  it("a lookup that has used up its hops goes no further", async () => {
    await expect(requests().ask({ link: {} }, { key: idOf(1), count: 1, hopsLeft: 0 })).rejects.toThrow("200 hops");
  });
});

describe("broadcasts", () => {
  it("that have arrived in part take 256 MiB, and the next is reported as lost", () => {
    const losses = [];
    const receiver = { hears: () => true, onLoss: (error, { run }) => losses.push([run, error.code]) };
    const assembler = new Assembler(clock, 16 * MIB, receiver);
    const content = Content.encode({
      parts: [{ service: 1, payload: Uint8Array.of(0), after: 16 * MIB - 1 }],
    }).finish();
    times(17, (index) => assembler.onBatch({ origin: contactOf(index), content }));
    expect(losses).toEqual([["run 16", "BUFFER_FULL"]]);
  });
});

describe("bootstrapping", () => {
  it("takes a hint of 32 endpoints and no more", () => {
    const hintOf = (count) => ({
      endpoints: times(count, (index) => ({ category: "TCPIP", addr: "::1", port: index + 1 })),
    });
    expect(readHint(hintOf(32)).endpoints).toHaveLength(32);
    expect(() => readHint(hintOf(33))).toThrow("1 to 32 endpoints");
  });

  it("tries 12 targets of an SRV name, and 16 addresses of each", async () => {
    const resolver = {
      resolveSrv: async () => times(100, (priority) => ({ name: "a.example", port: 1, priority, weight: 1 })),
      resolveAddresses: async () => times(100, (index) => `192.0.2.${index}`),
    };
    const sizes = [];
    const host = {
      clock,
      random: { fraction: () => 0 },
      suggest: async ({ endpoints }) => sizes.push(endpoints.length) < 0,
    };
    await srvModule(resolver, ["_ariba._tcp.example"])(host).seek();
    expect(sizes).toEqual(Array(12).fill(16));
  });
});
