import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { type AribaError, HIDDEN, messageOf, printable, printablePath, withoutSecretPath } from "@ariba/core";
import { isOutOfDescriptors } from "@ariba/transport/system";
import { TOO_MANY_FILES } from "../load-lazily.ts";
import { configError, type SourceFile } from "./config-error.ts";
import { decodeText } from "./decode-text.ts";

/** Reading stops one byte past this. The size on record would not do: a pipe or a device has none. */
const MAX_FILE_BYTES = 1024 * 1024;

const MISSING = "There is no such file. Check the path, or create the file.";
const FORBIDDEN = "This process may not read it. Check its owner and its permissions.";
const NO_PATH = "If that is the content of a file, give the path of the file in its place.";
const READ_PROBLEMS: ReadonlyMap<unknown, string> = new Map([
  ["ENOENT", MISSING],
  ["ENOTDIR", MISSING],
  ["EACCES", FORBIDDEN],
  ["EPERM", FORBIDDEN],
  ["EISDIR", "It is a directory. Give the path of a file."],
]);

export async function readTextFile(file: SourceFile): Promise<string> {
  let bytes: Uint8Array;
  try {
    bytes = await buffer(createReadStream(file.path, { end: MAX_FILE_BYTES }));
  } catch (cause) {
    throw unreadable(file, cause);
  }
  return toText(bytes, file);
}

export function readTextFileSync(file: SourceFile): string {
  let bytes: Uint8Array;
  try {
    bytes = readStart(file.path, MAX_FILE_BYTES + 1);
  } catch (cause) {
    throw unreadable(file, cause);
  }
  return toText(bytes, file);
}

function readStart(path: string, maxBytes: number): Uint8Array {
  const bytes = new Uint8Array(maxBytes);
  const descriptor = openSync(path, "r");
  try {
    for (let size = 0; ; ) {
      const count = readSync(descriptor, bytes, size, maxBytes - size, null);
      size += count;
      if (count === 0 || size === maxBytes) return bytes.subarray(0, size);
    }
  } finally {
    closeSync(descriptor);
  }
}

function toText(bytes: Uint8Array, file: SourceFile): string {
  if (bytes.length <= MAX_FILE_BYTES) return decodeText(bytes, file);
  throw configError(file, "It is larger than 1 MiB. Check the path, or move bulk data to a file of its own.");
}

function unreadable({ role, path }: SourceFile, error: unknown): AribaError {
  const file = { role, path: printablePath(path) };
  const cause = withoutSecretPath(error, path);
  if (isOutOfDescriptors(cause)) return configError(file, TOO_MANY_FILES, cause);
  const known = READ_PROBLEMS.get((cause as NodeJS.ErrnoException).code);
  const problem = known ?? `It cannot be read (${printable(messageOf(cause))}). Check the path.`;
  return configError(file, file.path.endsWith(HIDDEN) ? `${problem} ${NO_PATH}` : problem, cause);
}
