// Two nodes that go through many links and calls, while other members and silent clients come and go.
import { getEventListeners, once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { getHeapSpaceStatistics } from "node:v8";
import { Node, ServiceID } from "ariba";
import { Ports } from "ariba/ports";
import { obey } from "./obey.ts";

const ECHO = ServiceID(111);
const LANES = 250;
const CYCLES_PER_GUEST = 5000;
const { signal } = new AbortController();
const silentClients: Promise<unknown>[] = [];
const turnedAway: Record<string, number> = {};
let guests = 0;

function debug({ reason }, message) {
  if (message === "turned a dialler away" && /handshake within/.test(reason))
    turnedAway[reason] = (turnedAway[reason] ?? 0) + 1;
}
const logger = { debug, info() {}, warn() {}, error: console.error, child: () => logger };

async function join(name, through) {
  const node = new Node({ logger });
  const ports = new Ports(node);
  node.bind({ onMessage() {}, onLinkFail() {} }, ECHO);
  const bootstrap = { direct: through?.node.getEndpoints() ?? [] };
  await node.connect({ spovnet_name: "test", node_name: name, listen_on: ["127.0.0.1:0"], bootstrap }, { signal });
  return { node, ports, id: node.getNodeId(), doubler: ports.port((number, reply) => ports.send(reply, 2 * number)) };
}

const bob = await join("bob");
const alice = await join("alice", bob);

async function cycle(from, to, index, aborts = false) {
  const link = from.node.establishLink(to.id, ECHO);
  from.node.sendMessage(`message ${index}`, link);
  const [double] = await from.ports.call(to.doubler, [index], { signal, timeoutMs: 60_000 });
  if (double !== 2 * index) throw new Error(`Twice ${index} is not ${double}.`);
  if (aborts) from.node.abortLink(link);
  else await from.node.dropLink(link);
}

async function visit() {
  const guest = await join(`guest ${guests++}`, bob);
  await Promise.all([cycle(guest, bob, 1), cycle(alice, guest, 2)]);
  // This link and this monitor are still there when the guest leaves.
  alice.node.establishLink(guest.id, ECHO);
  alice.ports.monitor(guest.doubler, () => {});
  await guest.node.leave();
}

/** Resolves when the node has closed the socket. */
function staySilent() {
  const [{ addr, port }] = bob.node.getEndpoints();
  return once(connect(port, addr).resume(), "close");
}

const kept: unknown[] = [];
/** What a careless program might leave behind: a little heap in each cycle, and one of everything else. */
function leak(index) {
  kept.push(Array(200).fill(index));
  if (index > 0) return;
  signal.addEventListener("abort", () => {});
  alice.node.clock.after(3_600_000, () => {});
  createServer().listen(0, "127.0.0.1");
}

async function cycles(count, { isLeaky = false, abortEvery = 10 } = {}) {
  const visits = [];
  let [next, done] = [0, 0];
  const lanes = Array.from({ length: LANES }, async () => {
    while (next < count) {
      const index = next++;
      if (index % CYCLES_PER_GUEST === CYCLES_PER_GUEST / 2) visits.push(visit());
      if (isLeaky) leak(index);
      await cycle(alice, bob, index, index % abortEvery === 0);
      done++;
    }
  });
  await Promise.all(lanes);
  await Promise.all(visits);
  return { cycles: done, guests: visits.length };
}

obey({
  cycles,

  /** Compiles the code, and fills the table of the 4,096 latest failures at both ends. */
  async warmUp() {
    await cycles(5000, { abortEvery: 1 });
    await cycles(5000);
  },

  addSilentClients: (count) => void silentClients.push(...Array.from({ length: count }, staySilent)),
  async whySilentClientsWent() {
    const { length } = await Promise.all(silentClients.splice(0));
    // A client may see its socket close before the node has seen its own end close, and logged why.
    const logged = () => Object.values(turnedAway).reduce((sum, count) => sum + count, 0);
    for (let tries = 0; tries < 100 && logged() < length; tries++) await sleep(10);
    return turnedAway;
  },

  /** The least of several looks, since timers and buffers come and go with each keep-alive. */
  async usage() {
    const looks = [];
    while (looks.length < 10) {
      await sleep(30);
      globalThis.gc();
      // Not the spaces for code, which the compiler keeps adding to.
      const spaces = getHeapSpaceStatistics().filter(({ space_name }) => /^(new|old|large)_/.test(space_name));
      const count = (kind) => process.getActiveResourcesInfo().filter((name) => kind.test(name)).length;
      looks.push({
        heapBytes: spaces.reduce((sum, space) => sum + space.space_used_size, process.memoryUsage().arrayBuffers),
        listeners: getEventListeners(signal, "abort").length,
        timers: count(/Timeout/),
        sockets: count(/TCP/),
      });
    }
    return Object.fromEntries(Object.keys(looks[0]).map((key) => [key, Math.min(...looks.map((look) => look[key]))]));
  },
});
