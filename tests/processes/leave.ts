// Takes the name of a moment, brings a node to it, and calls `leave`. Prints as JSON how each promise had settled by
// the time that `leave` did, and what then still kept the process alive. It never calls `process.exit`.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer, type Server } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type ConfigInput, Node, ServiceID, Timer } from "ariba";

const SERVICE = ServiceID(111);
/** Far beyond the test's guard, so that any wait for a failure fails the test. */
const AN_HOUR_MS = 3_600_000;
const DROPPING = "127.0.0.1:5000";

const node = new Node();
const others: Node[] = [];
const outcomes: Record<string, string> = {};

function watch(name: string, promise: Promise<unknown>): void {
  outcomes[name] = "pending";
  promise.then(
    () => (outcomes[name] = "resolved"),
    (error) => (outcomes[name] = error.code),
  );
}

function config(rest: Partial<ConfigInput> = {}): ConfigInput {
  return { spovnet_name: "leave", listen_on: ["127.0.0.1:0"], failure_timeout_ms: AN_HOUR_MS, ...rest };
}

const through = (endpoint: string): ConfigInput => config({ bootstrap: { direct: [endpoint] } });

/** Accepts and never answers or closes. Neither it nor its sockets keep the process alive. */
async function silentListener(): Promise<{ server: Server; endpoint: string }> {
  const server = createServer({ pauseOnConnect: true }, (socket) => socket.unref()).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server: server.unref(), endpoint: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

function dropAllPackets(): void {
  if (!process.env.IN_NAMESPACE) throw new Error("This would cut off loopback. Run it in a namespace of its own.");
  execFileSync("tc", ["qdisc", "add", "dev", "lo", "root", "blackhole"]);
}

async function joinMember(): Promise<Node> {
  const member = new Node();
  others.push(member);
  member.bind({}, SERVICE);
  await member.connect(config());
  await node.connect(config({ bootstrap: { direct: member.getEndpoints() } }));
  return member;
}

async function untilSynIsSent(): Promise<void> {
  while (!execFileSync("ss", ["-Htn", "state", "syn-sent"], { encoding: "utf8" }).includes(DROPPING)) await nextTurn();
}

function lookUpNobody(): void {
  const nobody = node.generateNodeId("nobody");
  const link = node.establishLink(nobody, SERVICE);
  node.sendMessage("on a link", link);
  node.sendMessage("on an auto-link", nobody, SERVICE);
  watch("flush", node.flush(link));
  watch("autoFlush", node.flush(nobody, SERVICE));
  node.bind({ onLeaveFailed: (_spovnet, error) => (outcomes.onLeaveFailed = `${error.unconfirmed} unconfirmed`) });
}

const moments: Record<string, () => Promise<void>> = {
  async connectJustCalled() {
    watch("connect", node.connect(config()));
  },

  async firstDialUnanswered() {
    const { server, endpoint } = await silentListener();
    watch("connect", node.connect(through(endpoint)));
    await once(server, "connection");
  },

  async firstDialDropped() {
    dropAllPackets();
    watch("connect", node.connect(through(DROPPING)));
    await untilSynIsSent();
  },

  async laterDialUnanswered() {
    const { server, endpoint } = await silentListener();
    server.once("connection", (socket) => socket.resetAndDestroy());
    await node.connect(through(endpoint));
    await once(server, "connection");
  },

  async laterDialDropped() {
    dropAllPackets();
    await node.connect(through(DROPPING));
    await untilSynIsSent();
  },

  async memberCutOff() {
    const member = await joinMember();
    dropAllPackets();
    node.establishLink(member.getNodeId(), SERVICE);
    await nextTurn();
  },

  async lookupAlone() {
    await node.connect(config());
    lookUpNobody();
  },

  async lookupAmongMembers() {
    await joinMember();
    lookUpNobody();
  },

  async lookupWhileConnecting() {
    await moments.firstDialUnanswered?.();
    lookUpNobody();
    watch("findResponsibleNode", node.findResponsibleNode("key"));
  },

  async callsQueued() {
    await node.connect(config());
    for (const delayMs of [0, AN_HOUR_MS]) node.queue.scheduleCall(() => (outcomes.call = "ran"), delayMs);
    new Timer(() => (outcomes.timer = "fired"), AN_HOUR_MS, { queue: node.queue }).start();
  },
};

/** What keeps the process alive, once the handles that are closing have closed. */
async function activeResources(): Promise<string[]> {
  await nextTurn();
  await nextTurn();
  // Pipes are stdio. A loader that is still writing its cache has file requests under way.
  return process.getActiveResourcesInfo().filter((kind) => !/^(PipeWrap|FSReq|CloseReq)/.test(kind));
}

await (moments[process.argv[2] as string] as () => Promise<void>)();
await node.leave();
for (const other of others) await other.leave();
const resources = await activeResources();
console.log(JSON.stringify({ outcomes, resources }));
