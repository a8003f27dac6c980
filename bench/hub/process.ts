// The processes of the hub benchmark. Each runs one file of this folder, whose functions the parent calls by name.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { profiling } from "../measure.ts";

type Commands = Record<string, (...args: never[]) => unknown>;

/** In a child: answers the parent's calls, which come one at a time. A call that throws ends the process. */
export function serve(commands: Commands): void {
  process.on("disconnect", () => process.exit());
  process.on("message", async ([name, args]: [string, never[]]) => {
    process.send?.({ result: await commands[name]?.(...args) });
  });
}

/** All the processor time that this process has taken, on all its threads and in the kernel. */
export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Resident bytes, so with what OpenSSL and libuv hold. */
export function weigh(): number {
  for (const _ of [1, 2, 3]) globalThis.gc?.();
  return process.memoryUsage.rss();
}

const CALL_LIMIT_MS = 300_000;
const running = new Set<ChildProcess>();
let started = 0;

export class Child<Role extends Commands> {
  readonly #file: string;
  readonly #process: ChildProcess;

  constructor(file: "hub" | "leaves" | "bare-tls", flags: readonly string[] = []) {
    const path = fileURLToPath(new URL(`${file}.js`, import.meta.url));
    const args = ["--expose-gc", ...profiling(`${file} ${++started}`), ...flags, path];
    this.#file = file;
    // Each leaf would warn while its hub is down.
    const env = { ARIBA_LOG: file === "leaves" ? "error" : "warn", ...process.env };
    this.#process = spawn(process.execPath, args, { env, stdio: ["ignore", "inherit", "inherit", "ipc"] });
    running.add(this.#process.once("exit", () => running.delete(this.#process)));
  }

  call<Name extends keyof Role & string>(
    name: Name,
    ...args: Parameters<Role[Name]>
  ): Promise<Awaited<ReturnType<Role[Name]>>> {
    return new Promise((resolve, reject) => {
      const fail = (why: string): void => reject(new Error(`"${name}" in the process "${this.#file}" ${why}.`));
      const limit = setTimeout(fail, CALL_LIMIT_MS, `took over ${CALL_LIMIT_MS / 1000} s`).unref();
      const onExit = (): void => fail("has failed");
      this.#process.once("exit", onExit).once("message", ({ result }: { result: never }) => {
        clearTimeout(limit);
        this.#process.off("exit", onExit);
        resolve(result);
      });
      this.#process.send([name, args]);
    });
  }

  /** As in a crash: the node says no goodbye, and the kernel closes its sockets. */
  async kill(): Promise<void> {
    this.#process.kill("SIGKILL");
    await once(this.#process, "exit");
  }
}

export async function stopAll(): Promise<void> {
  const exits = [...running].map((child) => once(child, "exit"));
  for (const child of running) if (child.connected) child.disconnect();
  await Promise.all(exits);
}
