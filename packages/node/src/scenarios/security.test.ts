import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { needIpv6Loopback } from "../../../../tests/support/namespace.ts";
import { startProxy } from "../../../../tests/support/proxy.ts";
import { CHAT, realMember, record } from "../../../../tests/support/spovnet.ts";

const SECRET = "sixteen bytes or more";

function temporaryFile(name) {
  const folder = mkdtempSync(join(tmpdir(), "ariba-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}

async function startBob(config) {
  const bob = realMember("bob", config);
  const atBob = record(bob);
  await bob.connect();
  return { bob, atBob, bootstrap: { direct: bob.node.getEndpoints() } };
}

async function greet({ node }, to, text = "hello") {
  node.sendMessage(text, to.id, CHAT);
  await node.flush(to.id, CHAT);
}

describe("over real TLS", () => {
  it("a secret_file lets a node in where the same secret is set, and neither logs nor inspect show it", async () => {
    const { bob, atBob, bootstrap } = await startBob({ secret: SECRET });
    const secret_file = temporaryFile("secret");
    writeFileSync(secret_file, `${SECRET}\n`, { mode: 0o600 });
    const alice = realMember("alice", { secret_file, bootstrap });
    await alice.connect();
    await greet(alice, bob);
    expect(atBob.texts()).toEqual(["hello"]);
    expect(JSON.stringify([alice, bob].map(({ logs, node }) => [logs, node.inspect()]))).not.toContain(SECRET);
  });

  it.each([
    ["a wrong secret", { secret: SECRET }, { secret: `${SECRET}!` }, "NOT_AUTHORIZED", /different secrets/],
    ["no secret", { secret: SECRET }, {}, "NOT_AUTHORIZED", /Only one/],
    ["a secret that the spovnet lacks", {}, { secret: SECRET }, "NOT_AUTHORIZED", /Only one/],
    ["another spovnet's name", {}, { spovnet_name: "other" }, "SPOVNET_MISMATCH", /spovnet_name/],
  ])("a node with %s is turned away, and told why", async (_, theirs, own, code, cure) => {
    const { bob, bootstrap } = await startBob(theirs);
    const alice = realMember("alice", { ...own, bootstrap });
    await expect(alice.connect()).rejects.toMatchObject({ code, message: expect.stringMatching(cure) });
    expect(alice.events).toMatchObject([{ method: "onJoinFailed", args: [expect.any(String), { code }] }]);
    expect(bob.node.inspect()).toMatchObject({ neighbors: [], paths: [] });
  });

  it("a key_file keeps an unnamed node's id from one run to the next, and without one it changes", async () => {
    const { atBob, bob, bootstrap } = await startBob();
    const key_file = temporaryFile("node.key");
    const ids = [];
    for (const config of [{ key_file }, { key_file }, {}, {}]) {
      const unnamed = realMember("unnamed", { ...config, node_name: undefined, bootstrap });
      await unnamed.connect();
      ids.push(unnamed.node.getNodeId());
      await greet(unnamed, bob);
      await unnamed.node.leave();
    }
    expect(atBob.links().map(({ remote }) => remote)).toEqual(ids);
    expect([ids[0] === ids[1], new Set(ids).size]).toEqual([true, 3]);
  });

  it("a proxy sees no message, name, id or secret", async () => {
    const { bob, atBob } = await startBob({ secret: SECRET });
    const seen = [];
    const proxy = await startProxy(bob.node.getEndpoints()[0], { tamper: (bytes) => seen.push(bytes) && bytes });
    const alice = realMember("alice the sender", { secret: SECRET, listen_on: [] });
    await alice.connect({ bootstrap: { direct: [proxy.endpoint] } });
    const text = "in plain words ".repeat(1000);
    await greet(alice, bob, text);
    const wire = Buffer.concat(seen);
    const ids = [alice.id, bob.id, bob.node.getSpoVNetId()].map((id) => Buffer.from(id, "hex"));
    expect(atBob.texts()).toEqual([text]);
    expect(wire.length).toBeGreaterThan(text.length);
    expect(["in plain words", alice.name, SECRET, ...ids].filter((plain) => wire.includes(plain))).toEqual([]);
  });

  it("nodes talk on IPv6 loopback", async (context) => {
    needIpv6Loopback(context);
    const { bob, atBob, bootstrap } = await startBob({ listen_on: ["[::1]:0"] });
    const alice = realMember("alice", { listen_on: ["[::1]:0"], bootstrap });
    await alice.connect();
    await greet(alice, bob);
    expect(bob.node.getLinkProperties(atBob.links()[0].id).remoteEndpoint.addr).toBe("::1");
  });

  it("a taken port is ADDRESS_IN_USE, and the node can then connect on another", async () => {
    const { bob, atBob, bootstrap } = await startBob();
    const alice = realMember("alice", { bootstrap });
    await expect(alice.connect({ listen_on: bootstrap.direct })).rejects.toMatchObject({
      code: "ADDRESS_IN_USE",
      message: expect.stringContaining(String(bootstrap.direct[0].port)),
    });
    await alice.connect();
    await greet(alice, bob);
    expect(atBob.texts()).toEqual(["hello"]);
  });
});
