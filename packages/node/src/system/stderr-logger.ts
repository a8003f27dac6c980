import type { Writable } from "node:stream";
import type { Logger } from "@ariba/core";
import { levels, pino } from "pino";

/** How many bytes may wait for a reader that is slow, or has stopped reading. */
const MAX_WAITING_BYTES = 1024 * 1024;

export interface LossListener {
  /** The first line of a gap is lost. */
  onGap?(reason: string): void;
  /** The stream has caught up after a gap. */
  onGapEnd(lostLines: number): void;
}

const ignore = (): void => {};

/** Writes JSON lines to stderr, from the level in `ARIBA_LOG` up, or else warnings and errors. */
export function stderrLogger(): Logger {
  const known = [...Object.keys(levels.values), "silent"];
  const wanted = process.env.ARIBA_LOG?.trim().toLowerCase() || "warn";
  const logger = pino({ name: "ariba", level: known.includes(wanted) ? wanted : "warn" }, { write: writeToStderr });
  if (!known.includes(wanted)) logger.warn({ ARIBA_LOG: wanted }, `ARIBA_LOG must be one of ${known.join(", ")}`);
  return logger;
}

/** One for all the nodes of a process, as stderr is. */
let stderrWriter: ((line: string) => void) | undefined;

function writeToStderr(line: string): void {
  stderrWriter ??= lossyWriter(process.stderr, {
    onGapEnd: (lines) => stderrLogger().warn({ lines }, "log lines were lost, since stderr did not take them"),
  });
  stderrWriter(line);
}

/**
 * Gives a function that writes a line to stdout or stderr, for a process whose job is more important than its output.
 * A line that the stream refuses, or has no room for, is dropped and counted.
 */
export function lossyWriter(stream: Writable, listener: LossListener): (line: string) => void {
  let lost = 0;
  const lose = (reason: string): void => {
    if (lost++ === 0) listener.onGap?.(reason);
  };
  const onWritten = (error: Error | null | undefined): void => {
    if (error) {
      // The stream emits the error next, and with no listener that would end the process.
      if (!stream.listeners("error").includes(ignore)) stream.once("error", ignore);
      lose(error.message);
    } else if (lost > 0 && stream.writableLength === 0) {
      const count = lost;
      lost = 0;
      listener.onGapEnd(count);
    }
  };
  return (line) => {
    if (stream.writableLength < MAX_WAITING_BYTES) stream.write(line, onWritten);
    else lose("nothing reads it");
  };
}
