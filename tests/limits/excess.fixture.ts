// Goes far past each limit that an application can meet. Each command gives the outcomes, counted by their code.
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { AribaError, loadConfig, Node, ServiceID } from "ariba";
import { Ports } from "ariba/ports";
import { obey } from "./obey.ts";

const MIB = 2 ** 20;
/** Node's own cap covers the heap and not buffers, and only another thread sees a peak within one call. */
const WATCHDOG = `setInterval(() => {
  if (process.memoryUsage.rss() < ${600 * MIB}) return;
  require("node:fs").writeSync(2, "over the cap on memory");
  process.kill(process.pid, "SIGKILL");
}, 10)`;
new Worker(WATCHDOG, { eval: true }).unref();

const SERVICE = ServiceID(111);
/** Zeros take no memory until they are copied. */
const huge = new Uint8Array(1024 * MIB);
const zeros = (size) => huge.subarray(0, size);
const logger = { debug() {}, info() {}, warn() {}, error() {}, child: () => logger };

const limits = { max_links: 1000, max_stored_bytes: MIB };

async function member(name, through) {
  const node = new Node({ logger });
  const ports = new Ports(node);
  const bootstrap = { direct: through?.node.getEndpoints() ?? [] };
  await node.connect({ spovnet_name: "test", node_name: name, listen_on: ["127.0.0.1:0"], bootstrap, limits });
  node.bind({ onMessage() {} }, SERVICE);
  return { node, ports, id: node.getNodeId() };
}

const bob = await member("bob");
const { node, ports, id } = await member("alice", bob);

/** Makes all calls in one turn, heeding nothing that they return. */
async function tally(times, call) {
  const outcomes = {};
  function note(outcome) {
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  const succeed = () => note("ok");
  const fail = (error) => note(error instanceof AribaError ? error.code : String(error));
  const pending = [];
  for (let index = 0; index < times; index++) {
    try {
      const result = call(index);
      if (result instanceof Promise) pending.push(result.then(succeed, fail));
      else succeed();
    } catch (error) {
      fail(error);
    }
  }
  await Promise.all(pending);
  return outcomes;
}

const once = (call) => tally(1, call);
const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 0);
const toPort = (...message) => once(() => ports.send(bob.ports.port(), ...message));

async function floodPort(owner, times, ...message) {
  const port = owner.port(() => {});
  const end = new Promise((resolve) => ports.monitor(port, resolve));
  return { ...(await tally(times, () => ports.send(port, ...message))), end: await end };
}

function load(folder, name, text, size = undefined) {
  writeFileSync(join(folder, name), text);
  if (size) truncateSync(join(folder, name), size);
  return once(() => loadConfig(join(folder, name)));
}

const configWith = (more) => JSON.stringify({ ariba: { spovnet_name: "test", ...more } });
const manyKeys = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, value]));

obey({
  "a message of 1 GiB": () => once(() => node.sendMessage(huge, node.establishLink(bob.id, SERVICE))),
  "a message of 1 GiB on an auto-link": () => once(() => node.sendMessage(huge, bob.id, SERVICE)),
  "a message of 1 GiB on an unreliable link": () =>
    once(() => node.sendMessage(huge, node.establishLink(bob.id, SERVICE, { reliable: false }))),
  "10 GiB on one link": () => tally(10_240, () => node.sendMessage(zeros(MIB), bob.id, SERVICE)),
  async "20,000 links"() {
    const links = Array.from({ length: 20_000 }, () => node.establishLink(bob.id, SERVICE));
    for (const link of links) node.sendMessage("", link);
    const outcomes = await tally(links.length, (index) => node.flush(links[index]));
    await Promise.allSettled(links.map((link) => node.dropLink(link)));
    return outcomes;
  },

  "a broadcast of 1 GiB to the neighbours": () => once(() => node.sendBroadcastMessage(huge, SERVICE)),
  "a broadcast of 1 GiB to the spovnet": () =>
    once(() => node.sendBroadcastMessage(huge, SERVICE, { scope: "spovnet" })),
  "10 GiB of broadcasts": () =>
    tally(10_240, () => node.sendBroadcastMessage(zeros(MIB), SERVICE, { scope: "spovnet" })),

  "a key of 1 GiB": () => once(() => node.dht.get(huge)),
  "a value of 1 GiB": () => once(() => node.dht.put("key", huge)),
  "600 values under a key": () => tally(600, (index) => node.dht.put("crowded", `${index}`)),
  "1 GiB of puts at once": () => tally(16_384, (index) => node.dht.put(`key ${index}`, zeros(65_536))),
  "10,000 meetings": () => tally(10_000, (index) => void node.dht.watch(`key ${index}`, () => {})),

  "a port message of 1 GiB": () => toPort(huge),
  "a port message that holds 1 MiB 10,000 times": () => toPort(Array(10_000).fill(zeros(MIB))),
  "a port message that holds a long text 10,000 times": () => toPort(Array(10_000).fill("x".repeat(MIB))),
  "a port message that holds a long key 10,000 times": () => toPort(Array(10_000).fill({ ["x".repeat(MIB)]: 0 })),
  "a port message nested 100,000 deep": () => toPort(nested(100_000, (inner) => [inner])),
  "a port message that doubles 90 times": () => toPort(nested(90, (inner) => [inner, inner])),
  "a port message with a list of a billion": () => toPort(Array(1e9)),
  "a port message of 50,000 values": () => toPort(...Array(50_000).fill(0)),
  "1 GiB to a remote port": () => floodPort(bob.ports, 1024, zeros(MIB)),
  "1 GiB to a local port": () => floodPort(ports, 1024, zeros(MIB)),
  "1,500,000 empty messages to a local port": () => floodPort(ports, 1_500_000),

  "a config file of 10 GiB": (folder) => load(folder, "a.json", "{", 10_240 * MIB),
  "JSON nested 1,000,000 deep": (folder) => load(folder, "a.json", `{"a":${"[".repeat(1_000_000)}`),
  "XML nested 140,000 deep": (folder) => load(folder, "a.xml", "<a>".repeat(140_000) + "</a>".repeat(140_000)),
  "XML with entities that multiply": (folder) => {
    const entities = Array.from({ length: 30 }, (_, at) => `<!ENTITY e${at + 1} "${`&e${at};`.repeat(10)}">`);
    const body = "<ariba><spovnet_name>&e30;</spovnet_name></ariba>";
    return load(folder, "a.xml", `<!DOCTYPE ariba [<!ENTITY e0 "x">${entities.join("")}]>${body}`);
  },
  "a .cnf key of 500,000 parts": (folder) => load(folder, "a.cnf", `${"a.".repeat(500_000)}a = 1`),
  "a config with 400,000 endpoints": (folder) =>
    load(folder, "a.json", configWith({ listen_on: Array(400_000).fill(0) })),
  "a config with 70,000 unknown keys": (folder) => load(folder, "a.json", configWith(manyKeys(70_000, 0))),
  "a config with 70,000 profiles": (folder) => load(folder, "a.json", configWith({ profiles: manyKeys(70_000, {}) })),

  /** After all that, a link and a call still work. */
  async works() {
    bob.node.sendMessage("hello", id, SERVICE);
    await bob.node.flush(id, SERVICE);
    return ports.call(
      bob.ports.port((reply) => bob.ports.send(reply, "hello")),
      [],
    );
  },
});
