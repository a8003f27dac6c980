#!/usr/bin/env node
import { runCommand } from "./index.ts";

const stopping = new AbortController();
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** A second signal has its default effect, which ends the process at once. */
function stop(): void {
  for (const signal of SIGNALS) process.off(signal, stop);
  stopping.abort();
}

for (const signal of SIGNALS) process.on(signal, stop);
// A reader that has had enough, as `head` has, closes the pipe.
process.stdout.on("error", stop);
process.stderr.on("error", () => {});
process.exitCode = await runCommand(process.argv.slice(2), {
  stdout: (text) => void process.stdout.write(text),
  stderr: (text) => void process.stderr.write(text),
  signal: stopping.signal,
});
