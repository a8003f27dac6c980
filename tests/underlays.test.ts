// Plug-in underlays with real nodes: the manual's example on Unix sockets, and one with IP addresses on loopback.

import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createNode } from "@ariba/node";
import { systemNodeEnvironment } from "@ariba/node/system";
import { CountedStream, numbered } from "@ariba/testing";
import { Node, ServiceID } from "ariba";
import { underlayCompliance } from "ariba/testing";
import { pino } from "pino";
import { describe, expect, it, onTestFinished } from "vitest";
import { httpUnderlay } from "./support/http-underlay.ts";
import { scratchFolder } from "./support/scratch.ts";
import { newPath, unixUnderlay } from "./support/unix-underlay.ts";

const CHAT = ServiceID(111);
const HTTP = { category: "http", addr: "127.0.0.1" };
const TCP = "127.0.0.1:0";

const logger = pino({ level: "silent" });

async function connect(name, listen_on, direct, node = new Node({ logger, underlays: { http: httpUnderlay } })) {
  onTestFinished(() => node.leave());
  await node.connect({ spovnet_name: "test", node_name: name, listen_on, bootstrap: { direct } });
  return node;
}

/** Sends a counted stream, and gives the properties of its link. */
async function talk(from, to) {
  const stream = new CountedStream();
  to.bind({ onMessage: (message) => stream.take(message.bytes()) }, CHAT);
  const link = from.establishLink(to.getNodeId(), CHAT);
  for (let index = 0; index < 20; index++) from.sendMessage(numbered(index, 100_000), link);
  await from.flush(link);
  expect([stream.count, stream.faults]).toEqual([20, []]);
  return from.getLinkProperties(link);
}

describe("the underlay for Unix sockets", () => {
  const unixNode = (options = {}) => new Node({ logger, underlays: { unix: unixUnderlay }, ...options });
  const at = (path) => ({ category: "unix", addr: "", port: 0, path });

  for (const { name, run } of underlayCompliance(unixUnderlay, { newPath, limitMs: 20_000 })) it(name, run);

  it("carries links, also to a member whose path only its record tells", async () => {
    const [hub, second, third] = [newPath(), newPath(), newPath()];
    const warnings = [];
    const watchful = {
      debug() {},
      info() {},
      error() {},
      warn: (_, text) => warnings.push(text),
      child: () => watchful,
    };
    const alice = await connect("alice", [`unix:${hub}`], [], unixNode({ logger: watchful }));
    const bob = await connect("bob", [{ category: "unix", path: second }], [`unix:${hub}`], unixNode());
    const carol = await connect("carol", [at(third)], alice.getEndpoints(), unixNode());
    expect(await talk(bob, alice)).toMatchObject({ underlay: "unix", direct: true, remoteEndpoint: at(hub) });
    await talk(bob, carol);
    const routeToCarol = () => bob.inspect().links.find(({ remote }) => remote === carol.getNodeId());
    await expect.poll(routeToCarol, { timeout: 20_000 }).toMatchObject({ underlay: "unix", direct: true });
    expect(bob.inspect().endpoints).toEqual([at(second)]);
    // An open spovnet is no danger where no other host can dial it.
    expect(warnings).toEqual([]);
    await alice.leave();
    expect(existsSync(hub)).toBe(false);
  });

  it("is found again by the member cache, and by a bootstrap module", async () => {
    const [path, cache_file] = [newPath(), join(scratchFolder(), "members")];
    const alice = await connect("alice", [`unix:${path}`], [], unixNode());
    const hints = (host) => ({ seek: () => host.suggest({ endpoints: [at(path)] }) });
    for (const [node_name, bootstrapModules] of [
      ["by a module", { hints }],
      ["by the cache", {}],
    ]) {
      const node = unixNode({ bootstrapModules });
      onTestFinished(() => node.leave());
      await node.connect({ spovnet_name: "test", node_name, listen_on: [], bootstrap: { cache_file } });
      await expect.poll(() => node.getNeighborNodes(), { timeout: 20_000 }).toEqual([alice.getNodeId()]);
      await node.leave();
      expect(JSON.parse(readFileSync(cache_file, "utf8")).members).toEqual([{ endpoints: [at(path)] }]);
    }
  });

  it("names the path when it is taken, or when nobody is there", async () => {
    const [path, nowhere] = [newPath(), newPath()];
    const alice = await connect("alice", [`unix:${path}`], [`unix:${nowhere}`], unixNode());
    expect(alice.inspect().dialFailures).toMatchObject([{ endpoint: `unix:${nowhere}` }]);
    await expect(connect("bob", [`unix:${path}`], [], unixNode())).rejects.toMatchObject({
      code: "ADDRESS_IN_USE",
      message: expect.stringContaining(`Cannot listen on unix:${path}: the path is taken`),
    });
  });
});

describe("the HTTP underlay", () => {
  for (const { name, run } of underlayCompliance(httpUnderlay, { limitMs: 20_000 })) it(name, run);

  it("carries the links of two nodes", async () => {
    const alice = await connect("alice", [HTTP], []);
    const bob = await connect("bob", [], alice.getEndpoints());
    expect(await talk(bob, alice)).toMatchObject({ underlay: "http", direct: true });
    expect(await talk(alice, bob)).toMatchObject({ underlay: "http", direct: true });
  });

  it("is joined to TCP by a node that has both", async () => {
    const relay = await connect("relay", [TCP, HTTP], []);
    const [overTcp, overHttp] = relay.getEndpoints();
    // Any node can dial TCP, so that is taken from Alice, as a firewall would.
    const httpOnly = createNode(
      { ...systemNodeEnvironment, underlays: [] },
      { logger, underlays: { http: httpUnderlay } },
    );
    const alice = await connect("alice", [HTTP], [overHttp], httpOnly);
    const bob = await connect("bob", [TCP], [overTcp], new Node({ logger }));
    await expect.poll(() => alice.getNeighborNodes().length, { timeout: 20_000 }).toBe(2);
    const relayed = { direct: false, relays: [relay.getNodeId()] };
    expect(await talk(alice, bob)).toMatchObject({ ...relayed, underlay: "http" });
    expect(await talk(bob, alice)).toMatchObject({ ...relayed, underlay: "tcp" });
  });

  it("says so when a plain web server answers", async () => {
    const server = createServer((_, response) => response.writeHead(404).end());
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close());
    const node = await connect("alice", [], [{ ...HTTP, port: server.address().port }]);
    expect(JSON.stringify(node.inspect().dialFailures)).toContain("HTTP status 404");
  });
});
