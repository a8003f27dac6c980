import type { AribaError } from "@ariba/core";
import { needSpareDescriptors } from "@ariba/transport/system";

export const TOO_MANY_FILES = "The process has too many open files. Close some, or raise the limit (ulimit -n).";

/** Calls `load`, unless the process is nearly out of file descriptors. After a refusal it may be tried again. */
export async function loadLazily<Module>(
  load: () => Promise<Module>,
  refuse: (problem: string, cause: unknown) => AribaError,
): Promise<Module> {
  try {
    needSpareDescriptors();
  } catch (cause) {
    throw refuse(TOO_MANY_FILES, cause);
  }
  return load();
}
