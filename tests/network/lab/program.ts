import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";

const MAX_LOG_LINES = 10_000;
/** If nsenter had not stopped yet, it would miss being continued. */
const MIN_FREEZE_MS = 1000;

/** A process in a sandbox. `child` is the nsenter that waits for it; the process writes its own id to descriptor 3. */
export class Program {
  /** The latest 10,000 lines of its stderr. */
  readonly log: string[] = [];
  /** Its exit status, or the signal that ended it. Settles once all its output is read. */
  readonly ended: Promise<number | string>;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #pid: Promise<number | undefined>;

  constructor(child: ChildProcessWithoutNullStreams) {
    this.#child = child;
    // A write to a process that is gone shows in `ended`.
    child.stdin.on("error", () => {});
    child.on("error", (error) => this.log.push(error.message));
    createInterface(child.stderr).on("line", (line) => {
      if (this.log.push(line) > MAX_LOG_LINES) this.log.shift();
    });
    this.ended = new Promise((resolve) => child.once("close", (status, signal) => resolve(status ?? `${signal}`)));
    this.#pid = new Promise((resolve) => {
      createInterface(child.stdio[3] as Readable).once("line", (line) => resolve(Number(line) || undefined));
      this.ended.then(() => resolve(undefined));
    });
  }

  get stdin(): NodeJS.WritableStream {
    return this.#child.stdin;
  }

  get stdout(): Readable {
    return this.#child.stdout;
  }

  /** With SIGKILL. */
  async kill(): Promise<void> {
    await this.#signal("SIGKILL");
    await this.ended;
  }

  /** With SIGSTOP. Resolves when it runs again. */
  async freeze(ms: number): Promise<void> {
    await this.#signal("SIGSTOP");
    await sleep(Math.max(ms, MIN_FREEZE_MS));
    await this.#signal("SIGCONT");
    // nsenter stops when its child does.
    this.#child.kill("SIGCONT");
  }

  async #signal(signal: NodeJS.Signals): Promise<void> {
    const pid = await this.#pid;
    try {
      if (pid && this.#child.exitCode === null && this.#child.signalCode === null) process.kill(pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
    }
  }
}
