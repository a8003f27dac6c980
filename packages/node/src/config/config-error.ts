import { AribaError, printable } from "@ariba/core";

const MAX_SHOWN_PATH = 1000;

/** A file that the configuration stands on, as error messages name it. */
export interface SourceFile {
  /** Such as "config file", or the key that names it. */
  readonly role: string;
  readonly path: string;
}

/** `problem` is one or more whole sentences, which give the place, the cause and the cure. */
export function configError(file: SourceFile | undefined, problem: string, cause?: unknown): AribaError {
  const subject = file ? `${file.role} "${printable(file.path, MAX_SHOWN_PATH)}"` : "config";
  return new AribaError("INVALID_CONFIG", `Cannot use the ${subject}: ${problem}`, { cause });
}

/** Says what kind of value this is and never what it holds, for values that may hold a secret. */
export function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "an object";
  return typeof value === "string" ? "text" : `a ${typeof value}`;
}
