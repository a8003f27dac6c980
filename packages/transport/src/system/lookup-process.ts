// The system's lookup (getaddrinfo) cannot be cancelled. It occupies a thread of the pool that the application's own
// lookups need, and a process cannot exit, even by `process.exit`, until it returns. So it runs in a child process.
import { type ChildProcess, spawn } from "node:child_process";
import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { basename } from "node:path";
import { type Deferred, deferred } from "@ariba/core";

export const MAX_SYSTEM_LOOKUPS = 32;
/** Longer than a round of bootstrapping, so that a hint does not start a new child each time. */
const IDLE_MS = 30_000;

/** It kills itself when its parent is gone, since an orderly exit would wait for the lookups. */
const PROGRAM = `// ariba looks up host names here
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
process.on("message", (name) =>
  require("dns").lookup(name, { all: true }, (error, found) =>
    process.send({ name, found, code: error?.code }, () => {})));`;

interface Answer {
  readonly name?: string;
  readonly found?: LookupAddress[];
  readonly code?: string;
}

/** Starts the child when it is needed, and ends it when it is idle. The child never keeps this process alive. */
export class LookupProcess {
  readonly #pending = new Map<string, Deferred<LookupAddress[] | undefined>>();
  #child: ChildProcess | undefined;
  #idle: NodeJS.Timeout | undefined;

  /** Takes one lookup of a name at a time. Where no child can run, this process does the lookup after all. */
  async lookUp(name: string): Promise<string[]> {
    const found = (await this.#ask(name)) ?? (await lookup(name, { all: true }));
    return found.map(({ address }) => address);
  }

  async #ask(name: string): Promise<LookupAddress[] | undefined> {
    this.#child ??= this.#start();
    if (!this.#child) return undefined;
    clearTimeout(this.#idle);
    const answer = deferred<LookupAddress[] | undefined>();
    this.#pending.set(name, answer);
    // A message is lost only if the child has ended, and that settles all that is pending.
    if (this.#child.connected) this.#child.send(name, () => {});
    return answer.promise;
  }

  #start(): ChildProcess | undefined {
    if (!isPlainNode()) return undefined;
    try {
      const child = spawn(process.execPath, ["-e", PROGRAM], {
        // NODE_OPTIONS may load the application's agents. libuv gives lookups half of its threads.
        env: { ...process.env, NODE_OPTIONS: "", UV_THREADPOOL_SIZE: String(2 * MAX_SYSTEM_LOOKUPS) },
        stdio: ["ignore", "ignore", "ignore", "ipc"],
        // Out of the reach of Ctrl+C.
        detached: true,
        windowsHide: true,
      });
      child.on("message", (answer) => this.#onAnswer(answer as Answer));
      child.on("error", () => this.#onEnd(child, null));
      child.on("exit", (_, signal) => this.#onEnd(child, signal));
      child.unref();
      child.channel?.unref();
      return child;
    } catch {
      // Node's permission model forbids child processes, for one.
      return undefined;
    }
  }

  #onAnswer({ name = "", found, code }: Answer): void {
    const answer = this.#pending.get(name);
    if (!answer) return;
    this.#pending.delete(name);
    if (code === undefined) answer.resolve(found);
    else answer.reject(Object.assign(new Error(`getaddrinfo ${code}`), { code }));
    if (this.#pending.size === 0) this.#idle = setTimeout(() => this.#stop(), IDLE_MS).unref();
  }

  #stop(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }

  #onEnd(child: ChildProcess, signal: NodeJS.Signals | null): void {
    if (child !== this.#child) return;
    this.#child = undefined;
    clearTimeout(this.#idle);
    for (const answer of this.#pending.values()) {
      // systemd stops a service by sending this to all its processes. A lookup here would then delay the exit.
      if (signal === "SIGTERM") answer.reject(new Error("its lookup was stopped"));
      else answer.resolve(undefined);
    }
    this.#pending.clear();
  }
}

/** In Electron and in single executables, `process.execPath` would start the whole application again. */
function isPlainNode(): boolean {
  return (
    /^node(js)?[-\d.]*(\.exe)?$/i.test(basename(process.execPath)) && !process.getBuiltinModule("node:sea")?.isSea()
  );
}
