#!/usr/bin/env node
import { runCommand } from "./index.ts";
import { ProcessOutput } from "./process-output.ts";

const stopping = new AbortController();
/** Windows has no SIGTERM, and SIGBREAK in its place. */
const SIGNALS = ["SIGINT", "SIGHUP", process.platform === "win32" ? "SIGBREAK" : "SIGTERM"] as const;

/** A second signal has its default effect, which ends the process at once. */
function stop(): void {
  for (const signal of SIGNALS) process.off(signal, stop);
  stopping.abort();
}

for (const signal of SIGNALS) process.on(signal, stop);
const output = new ProcessOutput(stop);
const status = await runCommand(process.argv.slice(2), { ...output, signal: stopping.signal });
process.exitCode ||= status;
output.finish();
