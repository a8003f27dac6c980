import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** What to give Node for it to run `file`. Only TypeScript gets tsx, which costs a second at each start. */
export function argumentsToRun(file: URL | string): string[] {
  const path = file instanceof URL ? fileURLToPath(file) : file;
  return path.endsWith(".ts") ? ["--import", "tsx", path] : [path];
}

/** A program in a process of its own, driven as a person at a terminal would. */
export class Program {
  /** What it has printed so far, on stdout and stderr. */
  readonly lines: string[] = [];
  /** Its exit status, or the signal that ended it, once all its output is in `lines`. */
  readonly ended: Promise<number | string>;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #changes = new EventEmitter().setMaxListeners(0);
  #hasEnded = false;

  constructor(file: URL | string, args: readonly string[] = [], onLine: (line: string) => void = () => {}) {
    this.#child = spawn(process.execPath, [...argumentsToRun(file), ...args], { cwd: ROOT });
    // Enter may come too late, and `ended` tells of that.
    this.#child.stdin.on("error", () => {});
    for (const input of [this.#child.stdout, this.#child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        this.lines.push(line);
        onLine(line);
        this.#changes.emit("change");
      });
    }
    this.ended = once(this.#child, "close").then(([status, signal]) => {
      this.#hasEnded = true;
      this.#changes.emit("change");
      return status ?? signal;
    });
  }

  /** The `count`th line that matches, past or future. Rejects if the process ends without printing it. */
  async line(pattern: RegExp, count = 1): Promise<RegExpExecArray> {
    for (;;) {
      const match = this.lines.map((line) => pattern.exec(line)).filter(Boolean)[count - 1];
      if (match) return match;
      if (this.#hasEnded) throw new Error(`It ended before it printed ${pattern}:\n${this.lines.join("\n")}`);
      await once(this.#changes, "change");
    }
  }

  type(line: string): void {
    this.#child.stdin.write(`${line}\n`);
  }

  endInput(): Promise<number | string> {
    this.#child.stdin.end();
    return this.ended;
  }

  pressEnter(): Promise<number | string> {
    this.type("");
    return this.ended;
  }

  kill(signal: NodeJS.Signals = "SIGKILL"): Promise<number | string> {
    this.#child.kill(signal);
    return this.ended;
  }
}
