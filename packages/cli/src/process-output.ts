import { fchmodSync, fstatSync } from "node:fs";
import type { Writable } from "node:stream";
import { type LossListener, lossyWriter } from "@ariba/node/system";
import type { Console } from "./terminal.ts";

/** How long a node that has left waits for its last lines to be read. */
const LAST_LINES_MS = 1000;

/**
 * The stdout and stderr of this process. The output of a short command is its job, so it waits for its reader and
 * stops when that has gone. Once a command serves others, its output may fail in any way and only lines are lost.
 */
export class ProcessOutput implements Omit<Console, "signal"> {
  #isServing = false;
  #out = (text: string): void => void process.stdout.write(text);
  #err = (text: string): void => void process.stderr.write(text);

  constructor(stop: () => void) {
    process.stderr.on("error", () => {});
    process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      if (this.#isServing) return;
      stop();
      // A reader that has had enough, as `head` has, closes the pipe. Windows may call that EOF.
      if (code === "EPIPE" || code === "EOF" || process.exitCode) return;
      process.exitCode = 1;
      this.#err(`error: Cannot write the output: ${message}\n`);
    });
  }

  readonly stdout = (text: string): void => this.#out(text);
  readonly stderr = (text: string): void => this.#err(text);

  readonly keepOutputPrivate = (): void => {
    if (process.platform !== "win32" && fstatSync(1).isFile()) fchmodSync(1, 0o600);
  };

  readonly outliveOutput = (): void => {
    const warn = (text: string): void => this.#err(`warning: ${text}\n`);
    this.#isServing = true;
    this.#err = neverBlocking(process.stderr, { onGapEnd: (count) => warn(`${count} lines of stderr were lost.`) });
    this.#out = neverBlocking(process.stdout, {
      onGap: (reason) => warn(`cannot write to stdout (${reason}). The node goes on without it.`),
      onGapEnd: (count) => warn(`${count} lines of stdout were lost.`),
    });
  };

  /** Call it when the command is over. Lines that nobody reads would keep the process for ever. */
  finish(): void {
    if (this.#isServing) setTimeout(() => process.exit(), LAST_LINES_MS).unref();
  }
}

/**
 * Node waits for each write to a terminal, and for one to a pipe that another process has since inherited. So Ctrl+S, a
 * stalled SSH session or a stuck collector would freeze the node. There is no public way to change that.
 */
function neverBlocking(stream: Writable, listener: LossListener): (line: string) => void {
  const { _handle: handle } = stream as { _handle?: { setBlocking?(blocks: boolean): void } };
  const write = lossyWriter(stream, listener);
  return (line) => {
    if (process.platform !== "win32") handle?.setBlocking?.(false);
    write(line);
  };
}
