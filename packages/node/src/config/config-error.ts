import { AribaError, printable } from "@ariba/core";

const MAX_SHOWN_PATH = 1000;
/** No valid key comes near this length, and the cut bounds the work for a huge one. */
const MAX_COMPARED = 64;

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

/** The valid key that takes the fewest edits to reach from `key`, whatever its letter case. */
export function nearestKey(key: string, validKeys: readonly string[]): string | undefined {
  const typed = key.slice(0, MAX_COMPARED).trim().toLowerCase();
  // Edits count against the length, or a short key such as "name" would be nearest to the shortest valid one.
  const scores = validKeys.map((valid) => editDistance(typed, valid) / Math.max(typed.length, valid.length));
  return validKeys[scores.indexOf(Math.min(...scores))];
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (const character of from) {
    let diagonal = Infinity;
    let left = Infinity;
    row = row.map((above, index) => {
      left = Math.min(above + 1, left + 1, diagonal + (character === to[index - 1] ? 0 : 1));
      diagonal = above;
      return left;
    });
  }
  return row[to.length] ?? 0;
}
