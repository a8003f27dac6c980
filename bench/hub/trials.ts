// What leaves cost a hub, and how they fare when it goes. Each trial starts processes of its own, and prints its rows.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { FIXED_YOUNG_HEAP } from "../suites.ts";
import { median } from "../workload.ts";
import type { BareTls } from "./bare-tls.ts";
import type { Hub } from "./hub.ts";
import type { Leaves } from "./leaves.ts";
import { Child, stopAll } from "./process.ts";
import { JOINS_AT_ONCE } from "./spovnet.ts";

export interface HubSettings {
  /** How many leaves idle on one hub. The other trials take a tenth of that, or at least `FEWEST_LEAVES`. */
  readonly leaves: number;
  readonly rounds: number;
}

export const FEWEST_LEAVES = 100;
/** Below the range that the system picks source ports from, so that a hub which restarts finds its port free. */
const [PORT, SECOND_PORT] = [7100, 7101];
const LEAF_PROCESSES = 4;
/** Lets what follows a join come to an end. */
const SETTLE_MS = 1000;
/** Until then, connections are still on their way to rest. */
const BEFORE_IDLE_MS = 15_000;
/** Twice a leaf's `keep_alive_ms`, so that each has the same number of exchanges, wherever the time begins. */
const IDLE_MS = 50_000;
const DAY_MS = 86_400_000;
const DOWN_MS = 2000;
/** More than `failure_timeout_ms`, so that a link which is going to fail has done so. */
const AFTER_KILL_MS = 15_000;

const show = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
const showCount = (count: number): string => count.toLocaleString("en-US");
const secondsSince = (at: number): string => `${show((performance.now() - at) / 1000)} s`;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const report = (work: string, ...results: string[]): void => console.log(`| ${work} | ${results.join("; ")} |`);
const fewer = ({ leaves }: HubSettings): number => Math.max(Math.round(leaves / 10), FEWEST_LEAVES);

/** In both directions, with all headers. Nothing else uses loopback in the benchmark's namespace. */
const wireBytes = (): number => Number(/^\s*lo:\s*(\d+)/m.exec(readFileSync("/proc/net/dev", "latin1"))?.[1]);

async function startHub(flags?: readonly string[]): Promise<Child<Hub>> {
  const hub = new Child<Hub>("hub", flags);
  await hub.call("start", PORT, []);
  return hub;
}

/** Leaves, shared out over a few processes. */
class Crowd {
  readonly processes = Array.from({ length: LEAF_PROCESSES }, () => new Child<Leaves>("leaves"));

  each<Result>(call: (leaves: Child<Leaves>, index: number) => Promise<Result>): Promise<Result[]> {
    return Promise.all(this.processes.map(call));
  }

  async add(count: number, ports = [PORT]): Promise<void> {
    await this.each((leaves, index) => leaves.call("addCrowd", ports, Math.floor((count + index) / LEAF_PROCESSES)));
  }

  async failedJoins(): Promise<number> {
    return sum(await this.each((leaves) => leaves.call("failedJoins")));
  }

  /** For a figure that is divided by the number of leaves. */
  async expectAllJoined(): Promise<void> {
    const failed = await this.failedJoins();
    if (failed > 0) throw new Error(`${failed} leaves could not join.`);
  }
}

async function weighBareTls(count: number): Promise<void> {
  const [server, client] = [new Child<BareTls>("bare-tls", FIXED_YOUNG_HEAP.flags), new Child<BareTls>("bare-tls")];
  await server.call("listen", PORT);
  const weighWithMore = (): Promise<number> => client.call("dial", PORT, count).then(() => server.call("weigh"));
  const before = await weighWithMore();
  report("An idle socket of bare TLS", `${show(((await weighWithMore()) - before) / count / 1000)} KB`);
  await stopAll();
}

async function idle(settings: HubSettings): Promise<void> {
  await weighBareTls(fewer(settings));
  const [hub, crowd] = [await startHub(FIXED_YOUNG_HEAP.flags), new Crowd()];
  // The first leaves also pay for code that is loaded and compiled, so memory counts from after them.
  const first = FEWEST_LEAVES / 2;
  await crowd.add(first);
  const firstBytes = await hub.call("weigh");
  let present = first;
  for (const size of new Set([fewer(settings), settings.leaves])) {
    const [startedAt, added] = [performance.now(), size - present];
    await hub.call("watchTurns");
    await crowd.add(added);
    const [took, turnMs] = [secondsSince(startedAt), await hub.call("longestTurnMs")];
    await crowd.expectAllJoined();
    report(`${showCount(added)} leaves join at once`, `all in after ${took}`, `longest turn ${show(turnMs)} ms`);
    present = size;

    await sleep(BEFORE_IDLE_MS);
    const [cpuBefore, bytesBefore] = [await hub.call("cpuMs"), wireBytes()];
    await sleep(IDLE_MS);
    const [share, bytes] = [((await hub.call("cpuMs")) - cpuBefore) / IDLE_MS, wireBytes() - bytesBefore];
    const leafBytes = ((await hub.call("weigh")) - firstBytes) / (size - first);
    await crowd.each((leaves) => leaves.call("awaitHomes", 1));
    report(
      `${showCount(size)} idle leaves on one hub`,
      `${show(100 * share)}% of a core`,
      `${show((1e6 * share) / size)} µs a second and ${show(leafBytes / 1000)} KB for each`,
    );
    report(`One of those ${showCount(size)}`, `${show((bytes / size) * (DAY_MS / IDLE_MS) * 1e-6)} MB a day`);
  }
}

/** The processor time that each of `count` arrivals takes a server, once as many have warmed it up. */
async function costOf(count: number, cpuMs: () => Promise<number>, arrive: () => Promise<void>): Promise<number> {
  const cpuAfterArrivals = (): Promise<number> =>
    arrive()
      .then(() => sleep(SETTLE_MS))
      .then(cpuMs);
  const before = await cpuAfterArrivals();
  return ((await cpuAfterArrivals()) - before) / count;
}

async function join(settings: HubSettings): Promise<void> {
  const count = fewer(settings);
  const [joins, handshakes]: [number[], number[]] = [[], []];
  for (let round = 0; round < settings.rounds; round++) {
    const [server, client] = [new Child<BareTls>("bare-tls"), new Child<BareTls>("bare-tls")];
    await server.call("listen", PORT);
    const dial = (): Promise<void> => client.call("dial", PORT, count);
    handshakes.push(await costOf(count, () => server.call("cpuMs"), dial));
    await stopAll();

    const [hub, leaves] = [await startHub(), new Child<Leaves>("leaves")];
    const add = (): Promise<void> => leaves.call("add", [PORT], count, JOINS_AT_ONCE);
    joins.push(await costOf(count, () => hub.call("cpuMs"), add));
    if ((await leaves.call("failedJoins")) > 0) throw new Error("Some leaves could not join.");
    await stopAll();
  }
  const [joinMs, bareMs] = [median(joins), median(handshakes)];
  const bare = `${show(joinMs / bareMs)} times the ${show(bareMs)} ms of a bare TLS handshake`;
  report("The hub's processor time for a join", `${show(joinMs)} ms, ${bare}`);
}

async function restart(settings: HubSettings): Promise<void> {
  const size = fewer(settings);
  const [before, crowd] = [await startHub(), new Crowd()];
  await crowd.add(size);
  await sleep(BEFORE_IDLE_MS);
  await crowd.each((leaves) => leaves.call("forgetHomecomings"));
  await before.kill();
  const newcomers = Math.round(size / 10);
  const back = crowd.add(newcomers).then(() => crowd.each((leaves) => leaves.call("awaitHomecomings")));
  await sleep(DOWN_MS);
  const startedAt = performance.now();
  const hub = await startHub();
  await hub.call("watchTurns");
  await back;
  report(
    `The hub of ${showCount(size)} leaves restarts, while ${showCount(newcomers)} more join`,
    `all in after ${secondsSince(startedAt)}`,
    `${await crowd.failedJoins()} failed to connect`,
    `${show((await hub.call("cpuMs")) / 1000)} s of processor time`,
    `longest turn ${show(await hub.call("longestTurnMs"))} ms`,
  );
}

async function failover(settings: HubSettings): Promise<void> {
  const size = fewer(settings);
  const [first, second, crowd] = [new Child<Hub>("hub"), new Child<Hub>("hub"), new Crowd()];
  const firstId = await first.call("start", PORT, []);
  await second.call("start", SECOND_PORT, [PORT]);
  await crowd.add(size, [PORT, SECOND_PORT]);
  await crowd.expectAllJoined();
  await crowd.each((leaves) => leaves.call("awaitHomes", 2));
  const ids = await crowd.each((leaves) => leaves.call("ids"));
  // From the first leaves of each process to the last ones of the next.
  const linksEach = Math.ceil(size / 10 / LEAF_PROCESSES);
  const partnersOf = (index: number): (typeof ids)[number] => ids.at(index - 1)?.slice(-linksEach) ?? [];
  const relays = (await crowd.each((leaves, index) => leaves.call("startTalking", partnersOf(index)))).flat();
  const throughFirst = relays.filter((relay) => relay === firstId).length;
  const [busier, through] =
    2 * throughFirst >= relays.length ? [first, throughFirst] : [second, relays.length - throughFirst];
  if (relays.includes(undefined)) throw new Error("A link between leaves runs through no hub.");
  await sleep(BEFORE_IDLE_MS);
  await busier.kill();
  await sleep(AFTER_KILL_MS);
  const links = (await crowd.each((leaves) => leaves.call("stopTalking", AFTER_KILL_MS))).flat();
  report(
    `One of two hubs is killed under ${showCount(size)} leaves`,
    `${links.filter(({ isWhole }) => isWhole).length} of ${links.length} links whole, ${through} had run through it`,
    `longest stall ${show(Math.max(...links.map(({ stallMs }) => stallMs)) / 1000)} s`,
  );
}

async function read(settings: HubSettings): Promise<void> {
  const size = fewer(settings);
  const [hub, crowd] = [await startHub(), new Crowd()];
  await crowd.add(size);
  await hub.call("put", "key", "value");
  await sleep(SETTLE_MS);
  const startedAt = performance.now();
  const right = sum(await crowd.each((leaves) => leaves.call("read", "key", "value")));
  report(
    `${showCount(size)} leaves read one DHT key at once`,
    `${showCount(right)} have the value after ${secondsSince(startedAt)}`,
    `${await hub.call("circuits")} circuits`,
  );
}

export const HUB_TRIALS: Record<string, (settings: HubSettings) => Promise<void>> = {
  "hub-idle": idle,
  "hub-join": join,
  "hub-restart": restart,
  "hub-failover": failover,
  "hub-read": read,
};

export async function runHubTrials(names: readonly string[], settings: HubSettings): Promise<void> {
  console.log("| Work | Result |\n| --- | --- |");
  for (const name of names) await HUB_TRIALS[name]?.(settings).finally(stopAll);
}
