// Runs three pingpong nodes on loopback, each in its own process, until all have had pongs from each other.
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { ConfigInput } from "ariba";
import { Program } from "./program.ts";

const PINGPONG = new URL("../samples/pingpong/main.ts", import.meta.url);
const PONGS_FROM_EACH = 2;
const PONG_LIMIT_MS = 7000;
/** Only a guard against hangs: on a busy machine a process can take long to start or to end. */
const PROCESS_LIMIT_MS = 30_000;

const folder = mkdtempSync(join(tmpdir(), "ariba-demo-"));
const secret = randomBytes(16).toString("hex");
const nodes = new Map<string, Program>();

/** Free ports and a secret of its own keep the demo apart from whatever else runs here. Resolves to the endpoint. */
async function start(name: string, direct: string[]): Promise<string> {
  const file = join(folder, `${name}.json`);
  const ariba: ConfigInput = {
    spovnet_name: "pingpong",
    node_name: name,
    listen_on: [{ category: "TCPIP", addr: "127.0.0.1", port: 0 }],
    bootstrap: { direct },
    secret,
  };
  writeFileSync(file, JSON.stringify({ ariba }));
  const node = new Program(PINGPONG, [file], (line) => console.log(`${name} | ${line}`));
  nodes.set(name, node);
  const [, port] = await within(PROCESS_LIMIT_MS, `${name} did not start`, node.line(/^listening on .* port (\d+)$/));
  return `127.0.0.1:${port}`;
}

async function awaitPongs(name: string, node: Program): Promise<void> {
  const others = [...nodes.keys()].filter((other) => other !== name);
  const pongs = others.map((other) => node.line(new RegExp(`^pong from ${other} `), PONGS_FROM_EACH));
  await within(PONG_LIMIT_MS, `${name} did not get its pongs from ${others.join(" and ")}`, Promise.all(pongs));
}

async function stop(name: string, node: Program): Promise<void> {
  console.log(`Pressing Enter for ${name}`);
  const status = await within(PROCESS_LIMIT_MS, `${name} did not stop`, node.pressEnter());
  if (status !== 0) throw new Error(`${name} ended with ${status}.`);
}

function within<T>(limitMs: number, failure: string, work: Promise<T>): Promise<T> {
  const timeUp = sleep(limitMs, undefined, { ref: false });
  return Promise.race([work, timeUp.then(() => Promise.reject(new Error(`${failure} within ${limitMs / 1000} s.`)))]);
}

function cleanUp(): void {
  for (const node of nodes.values()) void node.kill();
  rmSync(folder, { recursive: true, force: true });
}

// Pingpong outlives the end of its input, so no way out may leave a node running.
process.on("exit", cleanUp);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

try {
  const first = await start("Node1", []);
  await Promise.all([start("Node2", [first]), start("Node3", [first])]);
  await Promise.all([...nodes].map(([name, node]) => awaitPongs(name, node)));
  for (const [name, node] of [...nodes].reverse()) await stop(name, node);
} catch (error) {
  console.error(`The demo failed. ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
  cleanUp();
}
