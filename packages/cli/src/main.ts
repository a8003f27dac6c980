#!/usr/bin/env node
import { fchmodSync, fstatSync } from "node:fs";
import { runCommand } from "./index.ts";

const stopping = new AbortController();
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A second signal has its default effect, which ends the process at once. */
function stop(): void {
  for (const signal of SIGNALS) process.off(signal, stop);
  stopping.abort();
}

for (const signal of SIGNALS) process.on(signal, stop);
// A reader that has had enough, as `head` has, closes the pipe.
process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
  stop();
  if (code === "EPIPE" || process.exitCode) return;
  process.exitCode = 1;
  process.stderr.write(`error: Cannot write the output: ${message}\n`);
});
process.stderr.on("error", () => {});
const status = await runCommand(process.argv.slice(2), {
  stdout: (text) => void process.stdout.write(text),
  stderr: (text) => void process.stderr.write(text),
  signal: stopping.signal,
  keepOutputPrivate: () => fstatSync(1).isFile() && fchmodSync(1, 0o600),
});
process.exitCode ||= status;
