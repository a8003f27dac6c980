import { closeSync, openSync, readSync } from "node:fs";
import { devNull } from "node:os";
import { codeOf, reasonOf } from "../underlay/socket-errors.ts";

/** A loader holds one or two at a time, and sockets may take some meanwhile. */
const SPARE = 8;

export const isOutOfDescriptors = (error: unknown): boolean => ["EMFILE", "ENFILE"].includes(codeOf(error));

/**
 * Throws if the process is nearly out of file descriptors. Call it before loading a package: Node takes one that it
 * could not open for missing, and never looks for it again.
 */
export function needSpareDescriptors(): void {
  const open: number[] = [];
  try {
    while (open.length < SPARE) open.push(openSync(devNull, "r"));
  } catch (cause) {
    if (isOutOfDescriptors(cause)) throw new Error(reasonOf(cause), { cause });
  } finally {
    for (const descriptor of open) closeSync(descriptor);
  }
}

/** Reads as much of a file as fits `target`. It takes several reads, since a pipe or /proc gives a page at a time. */
export function readStart(path: string, target: Buffer): Buffer {
  const descriptor = openSync(path, "r");
  try {
    for (let size = 0; ; ) {
      const count = readSync(descriptor, target, size, target.length - size, null);
      size += count;
      if (count === 0 || size === target.length) return target.subarray(0, size);
    }
  } finally {
    closeSync(descriptor);
  }
}
