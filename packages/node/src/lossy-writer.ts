import type { Writable } from "node:stream";

/** How many bytes may wait for a reader that is slow, or has stopped reading. */
const MAX_WAITING_BYTES = 1024 * 1024;

export interface LossListener {
  /** The first line of a gap is lost. */
  onGap?(reason: string): void;
  /** The stream has caught up after a gap. */
  onGapEnd(lostLines: number): void;
}

const ignore = (): void => {};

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
