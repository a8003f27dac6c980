// One process of one measurement. It gets its job as JSON, and reports to its parent.
import type { Place, Relay } from "./contender.ts";
import { CONTENDERS, type ContenderName } from "./contenders/index.ts";
import type { Workload } from "./workload.ts";
import { MESSAGES } from "./workloads/messages.ts";

export interface Job extends Place {
  readonly role: "relay" | "receiver" | "delay" | "sender";
  readonly contender: ContenderName;
  readonly workload: string;
  readonly address?: string | undefined;
}

/** A relay's resident memory, and how much it had passed on by then. */
export interface MemorySample {
  readonly passedBytes: number;
  readonly rssBytes: number;
}

const SAMPLE_MS = 50;

function reportMemory(relay: Relay): void {
  setInterval(() => {
    const sample: MemorySample = { passedBytes: relay.passedBytes?.() ?? NaN, rssBytes: process.memoryUsage.rss() };
    process.send?.(sample);
  }, SAMPLE_MS);
}

/** The others load ariba, which a peer's process must not pay for. */
async function workloadOf(name: string): Promise<Workload> {
  const workload = MESSAGES[name] ?? (await import("./workloads/growth.ts")).GROWTH[name];
  return workload ?? ((await import("./workloads/ports.ts")).PORTS[name] as Workload);
}

async function perform(job: Job): Promise<string | number> {
  const { role, address = "" } = job;
  if (role === "delay") return (await import("./delay.ts")).delayTo(address);
  const [contender, workload] = [await CONTENDERS[job.contender](), await workloadOf(job.workload)];
  if (role === "receiver") return workload.serve(contender, job);
  if (role === "sender") return workload.measure(contender, address);
  const relay = (await contender.relay?.()) as Relay;
  if (job.workload === "gigabyte") reportMemory(relay);
  return relay.address;
}

process.on("disconnect", () => process.exit());
process.send?.(await perform(JSON.parse(process.argv[2] ?? "")));
