import { messageOf, printable } from "@ariba/core";
import type { Logger } from "@ariba/node";

/** What a command has of its process. */
export interface Console {
  stdout(text: string): void;
  stderr(text: string): void;
  /** If stdout is a file, lets only its owner read it. */
  keepOutputPrivate?(): void;
  /** From now on, output that cannot be written is dropped, and the command goes on. */
  outliveOutput?(): void;
  /** Aborted on a signal that asks the process to stop. */
  readonly signal: AbortSignal;
}

export class UsageError extends Error {}

/** What `ARIBA_LOG` may be, as for a node's default logger. */
const ALL_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"];
type Level = Exclude<keyof Logger, "child">;

const MAX_LINE = 100_000;
const FIRST_SIGN_MS = 1500;
const NEXT_SIGN_MS = 5000;

/** JSON escapes only some of the characters that can steer a terminal. The escapes of the others are JSON too. */
export function jsonText(value: unknown, indent?: number): string {
  const lines = JSON.stringify(value, undefined, indent).split("\n");
  return lines.map((line) => printable(line, Infinity)).join("\n");
}

/** Results go to stdout, and all else to stderr. Whatever a line holds stays text on that line. */
export class Terminal {
  readonly console: Console;
  readonly signal: AbortSignal;
  readonly logger: Logger;
  /** Hears of each warning and error in the log, whatever the level. */
  onTrouble: (text: string) => void = () => {};
  readonly #isJson: boolean;

  constructor(console: Console, isJson: boolean) {
    const wanted = process.env.ARIBA_LOG?.trim().toLowerCase() || "warn";
    const lowest = ALL_LEVELS.indexOf(ALL_LEVELS.includes(wanted) ? wanted : "warn");
    const method = (level: Level) => (fields: object, message: string) => {
      this.#log(level, ALL_LEVELS.indexOf(level) >= lowest, fields, message);
    };
    this.console = console;
    this.#isJson = isJson;
    this.signal = console.signal;
    this.logger = {
      debug: method("debug"),
      info: method("info"),
      warn: method("warn"),
      error: method("error"),
      child: () => this.logger,
    };
  }

  /** With `--json`, the value on one line, and otherwise the lines. */
  result(value: unknown, ...lines: string[]): void {
    if (this.#isJson) this.console.stdout(`${jsonText(value)}\n`);
    else for (const line of lines) this.console.stdout(`${printable(line, MAX_LINE)}\n`);
  }

  note(text: string): void {
    this.console.stderr(`${printable(text, MAX_LINE)}\n`);
  }

  /** Gives a sign of life while `work` takes long, and gives up on it when the command is stopped. */
  async wait<Result>(what: string, work: Promise<Result>): Promise<Result> {
    const start = performance.now();
    const sign = (): void => {
      this.note(`waiting for ${what} (${Math.round((performance.now() - start) / 1000)} s)`);
      timer = setTimeout(sign, NEXT_SIGN_MS);
    };
    let timer = setTimeout(sign, FIRST_SIGN_MS);
    try {
      const outcome = await this.unlessStopped(work.then((value) => ({ value })));
      if (outcome) return outcome.value;
      throw new Error(`Stopped while waiting for ${what}.`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Gives undefined if the command is stopped first. */
  unlessStopped<Result>(work: Promise<Result>): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const onStop = (): void => resolve(undefined);
      if (this.signal.aborted) onStop();
      this.signal.addEventListener("abort", onStop);
      void work.then(resolve, reject).finally(() => this.signal.removeEventListener("abort", onStop));
    });
  }

  #log(level: Level, isShown: boolean, fields: object, message: string): void {
    const isTrouble = level === "warn" || level === "error";
    if (!isShown && !isTrouble) return;
    const details = Object.entries(fields)
      .filter(([, value]) => value !== undefined)
      .map(
        ([key, value]) =>
          `${key}: ${value instanceof Error || typeof value === "string" ? messageOf(value) : JSON.stringify(value)}`,
      );
    const text = details.length > 0 ? `${message} (${details.join(", ")})` : message;
    if (isTrouble) this.onTrouble(text);
    if (isShown) this.note(`${level === "warn" ? "warning" : level}: ${text}`);
  }
}

/** Pads each column to its widest cell. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(cell)));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((max, row) => Math.max(max, row[column]?.length ?? 0), 0),
  );
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
