// One node of the soak. It keeps streams going to random members, and tells the judge of each message and each end.
import { randomInt, randomUUID } from "node:crypto";
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { CountedStream, numbered } from "@ariba/testing";
import { Node, ServiceID } from "ariba";
import { Ports } from "ariba/ports";
import { notify, serve } from "../lab/calls.ts";

const SERVICE = ServiceID(1);
const STREAMS_AT_ONCE = 2;
const SIZES = [8, 100, 100, 1500, 5000, 70_000];

const pick = (items) => items[randomInt(items.length)];
const node = new Node();
const ports = new Ports(node);
/** By link. */
const [outgoing, incoming] = [new Map(), new Map()];
let isStopping = false;
let work = [];

node.bind({ onJoinFailed: (_, { message }) => notify({ fault: `it dropped out: ${message}` }) });
node.bind(
  {
    // The first message names the stream. Notices are written at once, so the judge hears of all that is confirmed.
    onMessage(message, _, link) {
      const known = incoming.get(link);
      if (known) known.counted.take(message.bytes());
      else incoming.set(link, { stream: message.text(), counted: new CountedStream() });
      const { stream, counted } = incoming.get(link);
      notify({ stream, arrived: 1 + counted.count, fault: counted.faults.shift() });
    },
    onLinkFail: (link, _, { unconfirmed, code }) => Object.assign(outgoing.get(link) ?? {}, { unconfirmed, code }),
    onLinkDown(link) {
      if (outgoing.has(link)) notify(outgoing.get(link));
      outgoing.delete(link);
      incoming.delete(link);
    },
  },
  SERVICE,
);
ports.register(
  ports.port((text, reply) => ports.send(reply, text)),
  "echo",
);

/** Resolves with the code that the link failed with, if it did. */
async function sendStream(to, length = randomInt(100)) {
  const link = node.establishLink(to, SERVICE);
  const ending = { stream: randomUUID(), sent: 1, unconfirmed: 0, code: undefined };
  outgoing.set(link, ending);
  notify({ stream: ending.stream, isOpened: true });
  node.sendMessage(ending.stream, link);
  for (let left = length; left > 0 && outgoing.has(link); left--) {
    node.sendMessage(numbered(ending.sent++ - 1, pick(SIZES)), link);
    if (!isStopping) await sleep(randomInt(500));
  }
  await node.dropLink(link).catch(() => {});
  return ending.code;
}

/** These may fail while a member is away. */
async function useServices(to) {
  const key = `key ${randomInt(50)}`;
  const echo = ports.lookup(to, "echo").then((port) => port && ports.call(port, [key], { timeoutMs: 5000 }));
  const read = node.dht.put(key, key, { ttlSeconds: 60 }).then(() => node.dht.get(key));
  const [answer, values] = await Promise.allSettled([echo, read, sleep(3000)]);
  notify({ service: "Port calls", hasWorked: answer.value?.[0] === key });
  notify({
    service: "DHT writes that were read back",
    hasWorked: String(values.value?.map((bytes) => Buffer.from(bytes))) === key,
  });
}

serve({
  async start(config, names) {
    await node.connect(config);
    const keepDoing = async (job) => {
      while (!isStopping) await job(node.generateNodeId(pick(names)));
    };
    work = [useServices, ...Array(STREAMS_AT_ONCE).fill(sendStream)].map(keepDoing);
  },
  async stop() {
    isStopping = true;
    await Promise.all(work);
  },
  streamTo: (name) => sendStream(node.generateNodeId(name), 20),
  leave: () => node.leave(),
  countNeighbors: () => node.getNeighborNodes().length,
  weigh() {
    // Buffers that one collection finds dead are counted until the next.
    globalThis.gc();
    globalThis.gc();
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    return {
      "Heap and buffers, MB": (heapUsed + arrayBuffers) / 1e6,
      "Resident, MB": rss / 1e6,
      "File descriptors": readdirSync("/proc/self/fd").length,
      Timers: process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length,
    };
  },
});
