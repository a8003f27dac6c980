// Runs beside the installed package. Takes a trial's name, and then the words that start this runtime.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { Node, ServiceID } from "ariba";

const [trial, ...thisRuntime] = process.argv.slice(2);
const SERVICE = ServiceID(111);
const CLI = "node_modules/ariba/dist/cli.js";
const LOOPBACK = { listen_on: ["127.0.0.1:0"] };
const nodes = [];

async function member(config, through) {
  const node = new Node();
  nodes.push(node);
  const bootstrap = { direct: through?.getEndpoints() ?? [] };
  await node.connect({ spovnet_name: "trial", listen_on: [], bootstrap, ...config });
  return node;
}

/** Sends more than a window holds, so that buffers are used again, and gives the link's properties. */
async function transfer(from, to) {
  const received = [];
  to.bind({ onMessage: (message) => received.push(message) }, SERVICE);
  from.bind({}, SERVICE);
  const link = from.establishLink(to.getNodeId(), SERVICE);
  const sent = createHash("sha256");
  for (let count = 0; count < 600; count++) {
    const bytes = randomBytes([1, 900, 60_000][count % 3]);
    sent.update(bytes);
    if (!from.sendMessage(bytes, link)) await from.drain(link);
  }
  await from.flush(link);
  // Read only now: a message must stay as it is for as long as it is held.
  const arrived = received.reduce((hash, message) => hash.update(message.bytes()), createHash("sha256"));
  assert.equal(arrived.digest("hex"), sent.digest("hex"));
  return from.getLinkProperties(link);
}

function ariba([program, ...words], ...args) {
  return execFileSync(program, [...words, CLI, ...args], { encoding: "utf8" });
}

async function ping(pinger, [program, ...words]) {
  const flags = ["--spovnet", "trial", "--json", "--listen"];
  const hub = spawn(program, [...words, CLI, "run", "--name", "hub", ...flags, "127.0.0.1:0"], { timeout: 20_000 });
  try {
    const [line] = await once(hub.stdout, "data");
    const [at] = JSON.parse(line).endpoints;
    const reply = ariba(pinger, "ping", "hub", "--count", "1", "--bootstrap", at, ...flags, "none");
    assert.equal(JSON.parse(reply).route, "direct");
  } finally {
    hub.kill();
  }
  assert.deepEqual(await once(hub, "exit"), process.platform === "win32" ? [null, "SIGTERM"] : [0, null]);
}

const trials = {
  async tcp() {
    const hub = await member(LOOPBACK);
    assert.equal((await transfer(await member({}, hub), hub)).underlay, "tcp");
  },

  async udp() {
    const hub = await member({ listen_on: ["udp://127.0.0.1:0"] });
    assert.equal((await transfer(await member({}, hub), hub)).underlay, "udp");
  },

  async relayed() {
    const hub = await member(LOOPBACK);
    assert.deepEqual((await transfer(await member({}, hub), await member({}, hub))).relays, [hub.getNodeId()]);
  },

  async secret() {
    const secret = randomBytes(16).toString("hex");
    const hub = await member({ ...LOOPBACK, secret });
    await transfer(await member({ secret }, hub), hub);
    await assert.rejects(member({ secret: `not ${secret}` }, hub), { code: "NOT_AUTHORIZED" });
  },

  async certificates() {
    const dir = mkdtempSync("pki-");
    ariba(thisRuntime, "cert", "init", "--dir", dir);
    const issue = (name) => {
      const { authority, cert, key } = JSON.parse(ariba(thisRuntime, "cert", "issue", name, "--dir", dir, "--json"));
      return { certificates: { authority, cert, key } };
    };
    const hub = await member({ ...LOOPBACK, ...issue("hub") });
    await transfer(await member(issue("guest"), hub), hub);
    await assert.rejects(member({}, hub), { code: "NOT_AUTHORIZED" });
  },

  async files() {
    const dir = mkdtempSync("files-");
    const [key_file, cache_file] = [join(dir, "node.key"), join(dir, "members.json")];
    const hub = await member(LOOPBACK);
    const first = await member({ key_file, bootstrap: { direct: hub.getEndpoints(), cache_file } });
    const id = first.getNodeId();
    await transfer(first, hub);
    await first.leave();
    assert.ok(existsSync(cache_file));
    const second = await member({ key_file, bootstrap: { cache_file } });
    assert.equal(second.getNodeId(), id);
    assert.equal(await second.findResponsibleNode("key"), await hub.findResponsibleNode("key"));
    assert.deepEqual(second.getNeighborNodes(), [hub.getNodeId()]);
  },

  async ports() {
    const { Ports } = await import("ariba/ports");
    const hub = await member(LOOPBACK);
    const [atHub, atGuest] = [new Ports(hub), new Ports(await member({}, hub))];
    const echo = atHub.port((value, reply) => atHub.send(reply, value));
    const value = { text: "grüße ".repeat(500), big: 2n ** 70n, map: new Map([[new Date(0), Uint8Array.of(1)]]) };
    assert.deepEqual(await atGuest.call(echo, [value]), [value]);
  },

  async testing() {
    const { simulate } = await import("ariba/testing");
    await simulate({ nodes: 4, natShare: 0.5, seed: 1 }, ({ members }) => transfer(members[1].node, members[3].node));
  },

  /** Against Node, in both roles. */
  async ping() {
    await ping(thisRuntime, [process.env.TRIAL_NODE]);
    await ping([process.env.TRIAL_NODE], thisRuntime);
  },

  async defaults() {
    const hub = await member({ listen_on: undefined });
    await transfer(await member({ listen_on: undefined }, hub), hub);
  },

  async lan() {
    for (const module of ["broadcast", "mdns"]) {
      const config = { ...LOOPBACK, spovnet_name: module, bootstrap: { [module]: true } };
      await transfer(await member(config), await member(config));
    }
  },
};

await trials[trial]();
for (const node of nodes.reverse()) await node.leave();
console.log("passed");
