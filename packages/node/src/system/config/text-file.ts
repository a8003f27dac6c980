// Reading a small file as text, with errors that name the cure: read its bytes, then decode them.
import { isAscii, isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import {
  type AribaError,
  HIDDEN,
  messageOf,
  printable,
  printablePath,
  quoteSetting,
  tryOr,
  withoutSecretPath,
} from "@ariba/core";
import { isOutOfDescriptors, needSpareDescriptors, readStart } from "@ariba/transport/system";
import { configError, type SourceFile } from "../../config/config-error.ts";

/** Reading stops one byte past this. The size on record would not do: a pipe or a device has none. */
const MAX_FILE_BYTES = 1024 * 1024;

const TOO_MANY_FILES = "The process has too many open files. Close some, or raise the limit (ulimit -n).";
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
    bytes = readStart(file.path, Buffer.alloc(MAX_FILE_BYTES + 1));
  } catch (cause) {
    throw unreadable(file, cause);
  }
  return toText(bytes, file);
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

const LINE_END = /\r\n?/g;
const XML_ENCODING = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/;
const CURE = "Save the file as UTF-8 text.";

/**
 * The one place where the bytes of a file become text: UTF-8 or UTF-16, with no byte-order mark and with `\n` line
 * ends. A legacy code page is refused unless XML declares it, because a wrong guess would give a name another id.
 */
export function decodeText(bytes: Uint8Array, file: SourceFile): string {
  const encoding = declaredEncoding(bytes, file) ?? encodingOf(bytes);
  const text = decode(bytes, encoding, false);
  if (text === undefined) {
    throw configError(file, `Line ${firstBadLine(bytes, encoding)} is not valid ${encoding.toUpperCase()}. ${CURE}`);
  }
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    const line = lastLineOf(text.slice(0, nul));
    throw configError(file, `Line ${line} holds a zero byte, so the file is binary or in UTF-32. ${CURE}`);
  }
  return text.replace(/^\ufeff+/, "");
}

/** A declaration that can be read as ASCII is not in UTF-16, whatever it says. */
function declaredEncoding(bytes: Uint8Array, file: SourceFile): string | undefined {
  const label = XML_ENCODING.exec(Buffer.from(bytes.subarray(0, 200)).toString("latin1"))?.[1];
  if (label === undefined || /^(utf-?(8|16.*)|(us-)?ascii)$/i.test(label)) return undefined;
  let encoding: string;
  try {
    encoding = new TextDecoder(label).encoding;
  } catch {
    throw configError(file, `It declares the unknown encoding ${quoteSetting(label)}. ${CURE}`);
  }
  // An editor that saves as UTF-8 leaves the declaration as it was.
  if (isAscii(bytes) || !isUtf8(bytes)) return encoding;
  throw configError(file, `It declares the encoding ${label}, but looks like UTF-8. Declare encoding="utf-8".`);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

/** With `isPrefix`, the bytes may stop in the middle of a character. */
function decode(bytes: Uint8Array, encoding: string, isPrefix: boolean): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return tryOr(() => decoder.decode(bytes, { stream: isPrefix }).replace(LINE_END, "\n"), undefined);
}

/** The decoder does not say where it failed, so this bisects for the longest prefix that it takes. */
function firstBadLine(bytes: Uint8Array, encoding: string): number {
  let goodText = "";
  for (let good = 0, bad = bytes.length + 1; bad - good > 1; ) {
    const middle = (good + bad) >> 1;
    const text = decode(bytes.subarray(0, middle), encoding, true);
    if (text === undefined) bad = middle;
    else [good, goodText] = [middle, text];
  }
  return lastLineOf(goodText);
}

function lastLineOf(text: string): number {
  return text.split("\n").length;
}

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
