import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { bundle } from "../support/bundle.ts";

export interface ChildOptions {
  /** For Node itself. */
  flags?: readonly string[];
  /** A hard limit on file descriptors. */
  descriptors?: number;
  /** A hard limit on processor time, which a busy machine does not use up. */
  cpuSeconds?: number;
  /** Gives it a network namespace of its own, in which this command runs first. */
  namespace?: string;
}

/**
 * Starts `NAME.fixture.ts`, which calls `obey`, and kills it when the test is over. `ask` runs one of its commands, and
 * rejects with the child's stderr if it dies meanwhile.
 */
export async function startChild(name: string, options: ChildOptions = {}) {
  const { flags = [], descriptors, cpuSeconds, namespace } = options;
  const script = await bundle(new URL(`${name}.fixture.ts`, import.meta.url));
  const limits = [descriptors && `ulimit -n ${descriptors}`, cpuSeconds && `ulimit -t ${cpuSeconds}`];
  const setup = namespace ? ['PATH="$PATH:/usr/sbin:/sbin"', "ip link set lo up", namespace] : [];
  const line = [...setup, ...limits.filter(Boolean), 'exec "$@"'].join("; ");
  const [program, ...args] = [...(namespace ? ["unshare", "-rn"] : []), "sh", "-ec", line, "sh", process.execPath];
  const child = spawn(program, [...args, ...flags, script], {
    stdio: ["ignore", "inherit", "pipe", "ipc"],
  });
  let stderr = "";
  child.stderr?.on("data", (text) => {
    stderr += text;
  });
  const ended = once(child, "close").then(([status, signal]) => ({ status: signal ?? status, stderr }));
  async function kill() {
    child.kill("SIGKILL");
    await ended;
  }
  onTestFinished(kill);

  const waiting = new Map();
  child.on("message", ({ id, ...outcome }) => waiting.get(id)(outcome));
  async function ask(command: string, ...args: unknown[]) {
    const id = waiting.size;
    const answer = new Promise((resolve) => waiting.set(id, resolve));
    child.send({ id, command, args }, () => {});
    const death = ended.then(({ status }) => ({ error: { message: `${name} ended with ${status}: ${stderr}` } }));
    const { value, error } = await Promise.race([answer, death]);
    if (error) throw Object.assign(new Error(), error);
    return value;
  }
  return { ask, kill };
}
