import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { needNamespaces } from "../support/namespace.ts";
import { scratchFolder } from "../support/scratch.ts";
import { realMember, record } from "../support/spovnet.ts";
import { eventually, keepTalking, visitor } from "./bystander.ts";
import { startChild } from "./child.ts";

const NO_FILES = /too many open files/;
const startBob = () => startChild("member", { descriptors: 128 });
const expectBobAt = ({ node }) =>
  eventually(() => expect(node.getNeighborNodes()).toContain(node.generateNodeId("bob")));
const expectWarning = (bob, pattern) =>
  eventually(async () => expect((await bob.ask("warnings")).join("\n")).toMatch(pattern));

async function founder(name, config = {}) {
  const member = realMember(name, config);
  await member.connect();
  return { ...member, bootstrap: { direct: member.node.getEndpoints() } };
}

describe("a node that runs out of file descriptors", () => {
  it("to a crowd keeps its links, and lets members in again when that has gone", async () => {
    const bob = await startBob();
    const [endpoint] = await bob.ask("connect", { listen_on: ["127.0.0.1:0"] });
    const talk = keepTalking(await visitor("alice", endpoint));
    await talk.expectFlowing();
    const crowd = await startChild("crowd");
    await crowd.ask("streams", endpoint, 300, true);
    const carol = await visitor("carol", endpoint);
    expect(carol.node.getNeighborNodes()).toEqual([]);
    await talk.expectFlowing();

    await crowd.kill();
    await expectBobAt(carol);
    await talk.expectFlowing();
  });

  it("while dialling says so, goes through a relay, and later gets a direct path", async () => {
    const alice = await founder("alice");
    const bob = await startBob();
    await bob.ask("connect", { listen_on: [], bootstrap: alice.bootstrap });
    const talk = keepTalking(alice);
    await talk.expectFlowing();
    await bob.ask("exhaust");
    const carol = await founder("carol", { bootstrap: alice.bootstrap });
    record(carol);
    const link = await bob.ask("link", carol.id);
    expect(await bob.ask("properties", link)).toMatchObject({ direct: false, relays: [alice.id] });
    await eventually(async () => expect(JSON.stringify((await bob.ask("inspect")).dialFailures)).toMatch(NO_FILES));
    await talk.expectFlowing();

    await bob.ask("release");
    await eventually(async () => expect(await bob.ask("properties", link)).toMatchObject({ direct: true }));
    await talk.expectFlowing();
  });

  it.each([
    ["listening on TCP", 0, () => ({})],
    ["loading the UDP addon to listen", 1, () => ({})],
    ["making its key file", 0, () => ({ node_name: undefined, key_file: join(scratchFolder(), "key.pem") })],
  ])("while %s fails to connect, says why, and can connect later", async (_, spare, more) => {
    const config = { listen_on: ["tcp://127.0.0.1:0", "udp://127.0.0.1:0"], ...more() };
    const bob = await startBob();
    await bob.ask("exhaust", spare);
    await expect(bob.ask("connect", config)).rejects.toThrow(NO_FILES);
    await bob.ask("release");
    const endpoints = await bob.ask("connect", config);
    expect(endpoints.map(({ category }) => category)).toEqual(["TCPIP", "UDPIP"]);
    expect((await visitor("alice", endpoints[1])).node.getNeighborNodes()).toHaveLength(1);
  });

  it("while loading the UDP addon to dial says so, and joins later", async () => {
    const alice = await founder("alice", { listen_on: ["udp://127.0.0.1:0"] });
    const bob = await startBob();
    await bob.ask("exhaust");
    await bob.ask("connect", { listen_on: [], bootstrap: alice.bootstrap });
    expect(JSON.stringify((await bob.ask("inspect")).dialFailures)).toMatch(NO_FILES);
    await bob.ask("release");
    await expectBobAt(alice);
  });

  it("goes on announcing the addresses of its host", async (context) => {
    needNamespaces(context);
    const bob = await startChild("member", { descriptors: 128, namespace: "ip addr add 10.1.0.1/32 dev lo" });
    const endpoints = await bob.ask("connect", { listen_on: ["0.0.0.0:5000"] });
    expect(endpoints.map(({ addr }) => addr)).toEqual(["10.1.0.1", "127.0.0.1"]);
    await bob.ask("exhaust");
    expect((await bob.ask("inspect")).endpoints).toEqual(endpoints);
  });

  it("while loading the mDNS library says so, and can load it later", async (context) => {
    needNamespaces(context);
    const bob = await startChild("member", { descriptors: 128, namespace: "true" });
    const config = { listen_on: [], bootstrap: { mdns: true } };
    await bob.ask("exhaust");
    await bob.ask("connect", config);
    await bob.ask("leave");
    await bob.ask("release");
    expect((await bob.ask("warnings")).join()).toMatch(NO_FILES);
    await bob.ask("loadDnsCodec");
  });

  it("while writing or reading its member cache says so, and catches up", async () => {
    const cache_file = join(scratchFolder(), "members.json");
    const portsInCache = () => JSON.parse(readFileSync(cache_file, "utf8")).members.map((m) => m.endpoints[0].port);
    const alice = await founder("alice");
    const bob = await startBob();
    await bob.ask("connect", { listen_on: [], bootstrap: { ...alice.bootstrap, cache_file } });
    const talk = keepTalking(alice);
    await eventually(() => expect(portsInCache()).toHaveLength(1));
    await bob.ask("exhaust");
    await founder("carol", { bootstrap: alice.bootstrap });
    await expectWarning(bob, /member cache.*too many open files/);
    await talk.expectFlowing();
    expect(portsInCache()).toHaveLength(1);
    await bob.ask("release");
    await bob.ask("leave");
    expect(portsInCache()).toHaveLength(2);

    await bob.ask("exhaust");
    await bob.ask("connect", { listen_on: [], bootstrap: { cache_file } });
    expect((await bob.ask("inspect")).neighbors).toEqual([]);
    await bob.ask("release");
    await eventually(async () => expect((await bob.ask("inspect")).neighbors).toHaveLength(2));
  });
});
