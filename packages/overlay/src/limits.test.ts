// The limits that would take too many simulated members or calls, tried on the part that keeps each.

import { idToBytes, Message } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { clock, contactOf, full, idOf, never, nextTurn, oneMoreThan, times } from "../../../tests/support/limits.ts";
import { readHint } from "./bootstrap/bootstrap-module.ts";
import { DiscoveredHints } from "./bootstrap/discovered-hints.ts";
import { Joiner } from "./bootstrap/joiner.ts";
import { srvModule } from "./bootstrap/srv.ts";
import { MemberList } from "./onehop/member-list.ts";
import { RouteMessage } from "./relay/generated/relay.js";
import { RouteSearch } from "./relay/route-search.ts";
import { FindRpc } from "./structured/find-rpc.ts";
import { Lookups } from "./structured/lookups.ts";

describe("OneHop", () => {
  it("holds 20,000 members, warns of further ones once a minute, and takes another when one has left", () => {
    let now = 0;
    const warnings = [];
    const host = {
      clock: { now: () => now },
      logger: { warn: ({ remote }, text) => warnings.push([remote, text]) },
      failureTimeoutMs: 1000,
      self: () => contactOf(0),
      neighborUp() {},
      neighborDown() {},
    };
    const members = new MemberList(host, () => {});
    const tell = (index, status = "alive") => members.apply({ contact: contactOf(index), status });
    expect(times(20_100, (index) => tell(index + 1)).indexOf(false)).toBe(20_000);
    now = 60_000;
    expect([tell(20_101), tell(20_102)]).toEqual([false, false]);
    tell(1, "left");
    expect(tell(20_001)).toBe(true);
    expect(warnings).toEqual([20_001, 20_101].map((index) => [idOf(index), expect.stringContaining("20000 members")]));
  });
});

describe("a relay", () => {
  it("answers 500 route queries of one neighbour at once, then 100 a second, and goes on answering others", () => {
    let now = 0;
    let serial = 0;
    let answers = 0;
    const connections = new Map([1, 2, 3].map((index) => [idOf(index), {}]));
    const search = new RouteSearch(
      {
        clock: { now: () => now },
        self: () => contactOf(0),
        transport: { directConnection: (node) => connections.get(node) },
      },
      () => undefined,
    );
    search.links.send = () => answers++;
    const answersTo = (count, remote) => {
      const before = answers;
      const accept = (handler) =>
        times(count, () => {
          const id = Buffer.from(String(serial++).padStart(8));
          const query = { id, target: idToBytes(idOf(3)), maxRelays: 1, trail: [idToBytes(remote)] };
          handler.onMessage(Message.encode(RouteMessage, { query }));
        });
      search.links.accept({ remote, accept });
      return answers - before;
    };
    expect(answersTo(600, idOf(1))).toBe(500);
    expect(answersTo(10, idOf(2))).toBe(10);
    now = 1000;
    expect(answersTo(200, idOf(1))).toBe(100);
  });
});

describe("on Chord and Kademlia", () => {
  const requests = () => new FindRpc({ clock, failureTimeoutMs: 1000 });

  it("256 own lookups run and 100,000 wait", async () => {
    const lookups = new Lookups({}, {}, {}, { parallelism: 1 });
    let running = 0;
    lookups.resolve = () => never(running++);
    await expect(oneMoreThan(100_256, () => lookups.findClosest(idOf(1), 1))).rejects.toMatchObject(full("100000"));
    expect(running).toBe(256);
  });

  it("a member serves 16,384 lookups, and tells the next that it is busy", async () => {
    const served = requests();
    const find = { key: idToBytes(idOf(1)), count: 1, hopsLeft: 1, avoid: [], last: [] };
    const replies = [];
    const asker = { send: ({ found }) => replies.push(found) };
    times(16_385, (id) => served.serve({ ...find, id }, never, asker, {}));
    await nextTurn();
    expect(replies).toEqual([{ id: 16_384, failure: "a member is too busy" }]);
  });

  it("a link that is congested gets no further lookups, and only short answers", async () => {
    const sent = [];
    const neighbor = { link: { isCongested: true }, send: (talk) => sent.push(talk) };
    await expect(requests().ask(neighbor, { key: idOf(1), count: 1, hopsLeft: 1 })).rejects.toThrow("too busy");
    const find = { id: 7, key: idToBytes(idOf(1)), count: 1, hopsLeft: 1, avoid: [], last: [] };
    await requests().serve(
      find,
      async () => ({ members: [{ record: Buffer.of(1) }], hops: 0 }),
      neighbor,
      neighbor.link,
    );
    expect(sent).toEqual([{ found: { id: 7, failure: "a member is too busy" } }]);
  });

  it("a lookup that has used up its hops goes no further", async () => {
    await expect(requests().ask({ link: {} }, { key: idOf(1), count: 1, hopsLeft: 0 })).rejects.toThrow("200 hops");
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

  it("remembers 1,024 discovered places, and dials an older one again", async () => {
    const dialled = [];
    const race = async (_, [{ endpoint }]) => ({ ...contactOf(dialled.push(endpoint.port)), endpoints: [endpoint] });
    const identity = { contact: { endpoints: [] } };
    const node = { clock, logger: { info() {} }, identity, dialler: { race }, overlay: { join() {} } };
    const joiner = new Joiner(node, new AbortController().signal, () => {});
    joiner.neighbors.set("a run", {});
    const hints = new DiscoveredHints(joiner);
    const finder = { queue: { run: (_, visit) => visit() } };
    const follow = (port) => hints.follow({ endpoints: [{ category: "TCPIP", addr: "192.0.2.1", port }] }, finder);
    await Promise.all(times(1025, (index) => follow(index + 1)));
    expect(await Promise.all([follow(2), follow(1025), follow(1)])).toEqual([true, true, true]);
    expect(dialled.slice(1025)).toEqual([1]);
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
