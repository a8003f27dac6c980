import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { LOOPBACK } from "./contender.ts";
import { type ContenderName, RELAYED } from "./contenders/index.ts";
import type { Job, MemorySample } from "./end.ts";
import { FAR } from "./network.ts";

export interface Setting {
  /** The receiver is behind the shaped wire, and with `"distant"` behind 100 ms of round trip too. */
  readonly wire?: "shaped" | "distant";
  /** For the Node of the receiver and the relay. */
  readonly flags?: readonly string[];
  readonly onSample?: (sample: MemorySample) => void;
  /** The copy of the benchmark to run, which decides what "ariba" is. By default this one. */
  readonly copy?: URL | undefined;
}

const END_LIMIT_MS = 120_000;
/** With a folder in `BENCH_PROFILE`, each process leaves a CPU profile and a heap profile there. */
function profiling({ contender, workload, role }: Job): string[] {
  const folder = process.env.BENCH_PROFILE;
  const name = `${contender} ${workload} ${role}`.replace(/\W+/g, "-");
  return (folder ? ["cpu", "heap"] : []).flatMap((kind) => [
    `--${kind}-prof`,
    `--${kind}-prof-dir=${folder}`,
    `--${kind}-prof-name=${name}.${kind}profile`,
  ]);
}

/** Runs one workload once, in fresh processes. */
export async function measure(
  contender: ContenderName,
  workload: string,
  { wire, flags = [], onSample, copy }: Setting = {},
): Promise<number> {
  const ends: ChildProcess[] = [];
  const start = <Result>(role: Job["role"], more: Partial<Job>): Promise<Result> =>
    new Promise((resolve, reject) => {
      const job: Job = { role, contender, workload, host: wire ? FAR.host : LOOPBACK, ...more };
      const place = wire && role === "receiver" ? ["ip", "netns", "exec", FAR.namespace] : [];
      const [command = "", ...args] = [
        ...place,
        process.execPath,
        "--expose-gc",
        ...profiling(job),
        ...(role !== "sender" ? flags : []),
        fileURLToPath(new URL("end.js", copy ?? import.meta.url)),
        JSON.stringify(job),
      ];
      const end = spawn(command, args, { timeout: END_LIMIT_MS, stdio: ["ignore", "inherit", "pipe", "ipc"] });
      let complaints = "";
      ends.push(end);
      end.stderr?.on("data", (text) => (complaints += text));
      end.on("message", (value) =>
        typeof value === "object" ? onSample?.(value as MemorySample) : resolve(value as Result),
      );
      end.once("exit", () => failed(new Error(`The ${role} of "${contender}" stopped.\n${complaints}`)));
      failure.catch(reject);
    });
  let failed = (_: Error): void => {};
  const failure = new Promise<never>((_, reject) => {
    failed = reject;
  });
  try {
    const relay = RELAYED.includes(contender) ? await start<string>("relay", {}) : undefined;
    const receiver = await start<string>("receiver", { relay });
    const address = wire === "distant" ? await start<string>("delay", { address: receiver }) : receiver;
    return await start<number>("sender", { address });
  } finally {
    const running = ends.filter(({ connected, exitCode }) => connected && exitCode === null);
    for (const end of running) end.disconnect();
    await Promise.all(running.map((end) => once(end, "exit")));
  }
}
