import { closeSync, openSync } from "node:fs";
import { devNull } from "node:os";
import type { AribaError } from "@ariba/core";

/** A loader holds one or two at a time, and sockets may take some meanwhile. */
const SPARE_DESCRIPTORS = 8;

export const TOO_MANY_FILES = "The process has too many open files. Close some, or raise the limit (ulimit -n).";

export const isOutOfDescriptors = (error: unknown): boolean =>
  ["EMFILE", "ENFILE"].includes((error as NodeJS.ErrnoException).code ?? "");

/**
 * Calls `load`, unless the process is nearly out of file descriptors: Node takes a package that it could not open for
 * missing, and never looks for it again. After a refusal it may be tried again.
 */
export async function loadLazily<Module>(
  load: () => Promise<Module>,
  refuse: (problem: string, cause: unknown) => AribaError,
): Promise<Module> {
  const open: number[] = [];
  try {
    while (open.length < SPARE_DESCRIPTORS) open.push(openSync(devNull, "r"));
  } catch (cause) {
    if (isOutOfDescriptors(cause)) throw refuse(TOO_MANY_FILES, cause);
  } finally {
    for (const descriptor of open) closeSync(descriptor);
  }
  return load();
}
