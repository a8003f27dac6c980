#!/usr/bin/env node
import { onFirstSignal, STOP_SIGNALS } from "@ariba/node/system";
import { runCommand } from "./index.ts";
import { ProcessOutput } from "./process-output.ts";

const stopping = new AbortController();
const releaseSignals = onFirstSignal([...STOP_SIGNALS, "SIGHUP"], () => stopping.abort());
const output = new ProcessOutput(() => {
  releaseSignals();
  stopping.abort();
});
const status = await runCommand(process.argv.slice(2), { ...output, signal: stopping.signal });
process.exitCode ||= status;
output.finish();
