// One process of one measurement: `end.ts ROLE CONTENDER WORKLOAD [PORT]`. It reports numbers to its parent.
import type { Relay } from "./contender.ts";
import { CONTENDERS, type ContenderName } from "./contenders/index.ts";
import { WORKLOADS, type WorkloadName } from "./workloads.ts";

export type Role = "relay" | "receiver" | "sender";

/** A relay's resident memory, and how much it had passed on by then. */
export interface MemorySample {
  readonly passedBytes: number;
  readonly rssBytes: number;
}

const SAMPLE_MS = 50;

function reportMemory(relay: Relay): void {
  setInterval(() => {
    const sample: MemorySample = { passedBytes: relay.passedBytes(), rssBytes: process.memoryUsage.rss() };
    process.send?.(sample);
  }, SAMPLE_MS);
}

const [role, name, work, portText] = process.argv.slice(2) as [Role, ContenderName, WorkloadName, string?];
const port = portText === undefined ? undefined : Number(portText);
process.on("disconnect", () => process.exit());
const contender = await CONTENDERS[name]();
const workload = WORKLOADS[work];
if (role === "relay") {
  const relay = (await contender.relay?.()) as Relay;
  process.send?.(relay.port);
  if (work === "gigabyte") reportMemory(relay);
} else {
  process.send?.(
    await (role === "receiver" ? workload.serve(contender, port) : workload.measure(contender, Number(port))),
  );
}
