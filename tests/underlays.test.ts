// The example of docs/reference/underlays.md, on real sockets on loopback.
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createNode } from "@ariba/node";
import { systemNodeEnvironment } from "@ariba/node/system";
import { CountedStream, numbered } from "@ariba/testing";
import { Node, ServiceID } from "ariba";
import { underlayCompliance } from "ariba/testing";
import { pino } from "pino";
import { beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { codeBlocksOf } from "./support/markdown.ts";
import { scratchFolder } from "./support/scratch.ts";

const CHAT = ServiceID(111);
const HTTP = { category: "http", addr: "127.0.0.1" };
const TCP = "127.0.0.1:0";
let example: Promise<{ httpUnderlay }>;
let httpUnderlay = null;

beforeEach(async () => {
  if (!example) {
    const file = join(scratchFolder(), "http-underlay.ts");
    writeFileSync(file, codeBlocksOf("docs/reference/underlays.md")[0].code);
    example = import(file);
  }
  ({ httpUnderlay } = await example);
});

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

describe("the HTTP underlay", () => {
  for (const { name, run } of underlayCompliance((host) => httpUnderlay(host), { limitMs: 20_000 })) it(name, run);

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
