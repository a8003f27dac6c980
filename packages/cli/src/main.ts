#!/usr/bin/env node
import { fchmodSync, fstatSync } from "node:fs";
import { runCommand } from "./index.ts";

const stopping = new AbortController();
/** Windows has no SIGTERM, and SIGBREAK in its place. */
const SIGNALS = ["SIGINT", "SIGHUP", process.platform === "win32" ? "SIGBREAK" : "SIGTERM"] as const;

/** A second signal has its default effect, which ends the process at once. */
function stop(): void {
  for (const signal of SIGNALS) process.off(signal, stop);
  stopping.abort();
}

for (const signal of SIGNALS) process.on(signal, stop);
// A reader that has had enough, as `head` has, closes the pipe. Windows may call that EOF.
process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
  stop();
  if (code === "EPIPE" || code === "EOF" || process.exitCode) return;
  process.exitCode = 1;
  process.stderr.write(`error: Cannot write the output: ${message}\n`);
});
process.stderr.on("error", () => {});
const status = await runCommand(process.argv.slice(2), {
  stdout: (text) => void process.stdout.write(text),
  stderr: (text) => void process.stderr.write(text),
  signal: stopping.signal,
  keepOutputPrivate: () => process.platform !== "win32" && fstatSync(1).isFile() && fchmodSync(1, 0o600),
});
process.exitCode ||= status;
