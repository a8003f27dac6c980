import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import type { ContenderName } from "./contenders/index.ts";
import type { MemorySample, Role } from "./end.ts";
import type { WorkloadName } from "./workloads.ts";

const END_LIMIT_MS = 120_000;

/** Runs one workload once, in fresh processes. */
export async function measure(
  contender: ContenderName,
  workload: WorkloadName,
  onSample: (sample: MemorySample) => void = () => {},
): Promise<number> {
  const ends: ChildProcess[] = [];
  const start = (role: Role, port: number | undefined): Promise<number> =>
    new Promise((resolve, reject) => {
      const args = [role, contender, workload, ...(port === undefined ? [] : [String(port)])];
      const end = fork(new URL("end.ts", import.meta.url), args, { timeout: END_LIMIT_MS });
      ends.push(end);
      end.on("message", (value) => (typeof value === "number" ? resolve(value) : onSample(value as MemorySample)));
      end.once("exit", () => reject(new Error(`The ${role} of "${contender}" stopped before it had a result.`)));
    });
  try {
    const relayPort = contender === "relayed" ? await start("relay", undefined) : undefined;
    return await start("sender", await start("receiver", relayPort));
  } finally {
    await Promise.all(ends.filter((end) => end.kill()).map((end) => once(end, "exit")));
  }
}
