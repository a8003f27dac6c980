import { runCommand } from "@ariba/cli";
import { onTestFinished, vi } from "vitest";
import { realMember } from "./spovnet.ts";

/** Starts the `ariba` command in this process. Words are split at spaces, except within a list. */
export function start(...parts) {
  const stopping = new AbortController();
  const output = { stdout: "", stderr: "" };
  /** Apart from the rest, since a busy machine can cause them anywhere. */
  const signsOfLife = [];
  const args = parts.flatMap((part) => (Array.isArray(part) ? part : part.split(" ")));
  const ended = runCommand(args, {
    stdout: (text) => (output.stdout += text),
    stderr: (text) => {
      if (/^(waiting for|delivering) /.test(text)) signsOfLife.push(text);
      else output.stderr += text;
    },
    signal: stopping.signal,
  }).then((status) => ({ status, ...output }));
  const stop = () => {
    stopping.abort();
    return ended;
  };
  onTestFinished(stop);
  /** The first match in what it has printed or will print. */
  const printed = (pattern) =>
    vi.waitFor(() => pattern.exec(output.stdout + output.stderr) ?? Promise.reject(new Error(JSON.stringify(output))), {
      timeout: 60_000,
      interval: 10,
    });
  return { ended, stop, printed, signsOfLife };
}

export const ariba = (...parts) => start(...parts).ended;

/** A node on loopback, and the flags with which a private node of the command joins through it. */
export async function startHub(config = {}) {
  const hub = realMember("hub", config);
  await hub.connect();
  const [{ port }] = hub.node.getEndpoints();
  const bootstrap = { direct: [`127.0.0.1:${port}`] };
  return { hub, port, bootstrap, flags: `--spovnet test --listen none --bootstrap 127.0.0.1:${port}` };
}
