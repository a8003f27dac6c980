// People put keys and secrets in the wrong place: under another config key, or where a path belongs. So a message
// repeats a setting only if it cannot be a secret, or plainly is something else.
import { HIDDEN, holdsKey, printable, quote } from "./text.ts";

export const MIN_SECRET_BYTES = 16;

const MAX_PLAIN_LENGTH = 100;
const MAX_SHOWN_PATH = 1000;
/** As in `max_queued_bytes`, `maxQueuedBytes` or `gate.example.org`. */
const WORDS = /^[a-z]{1,15}([_.][a-z]{2,15}|[A-Z][a-z]{1,15})+$/;
/** Has a colon, or is an IPv4 address with or without a mask. */
const ADDRESS = /^(?!.*[a-z0-9]{16})([\w.%[\]-]*:[\w.:%/[\]-]*|[\d.]+\.[\d/]+)$/i;
/** A path that ends in an extension, or in a short word. */
const FILE = /^[^\n={<]*(\.[a-z]{2,6}|(^|[/\\])[a-z_-]{3,15})$/;
/** The folders that a path starts with, as far as they are unlike base64, which has slashes too. */
const FOLDERS = /^((?=[^/\\]*[_.:-])[\w.:-]+[/\\]|(?![^/\\]*[_.:-])[A-Z]?[a-z0-9]{0,14}[/\\])*/;

/** Any text of 16 bytes can be a secret, so this goes by what the text does not look like. */
export function mayBeSecret(text: string): boolean {
  if (text.length > MAX_PLAIN_LENGTH) return true;
  if (new TextEncoder().encode(text).length < MIN_SECRET_BYTES) return false;
  return !WORDS.test(text.trim()) && !ADDRESS.test(text.trim());
}

/** Like {@link quote}, for the value or the key of a setting. */
export function quoteSetting(value: unknown): string {
  const isText = typeof value === "string" || typeof value === "number" || typeof value === "bigint";
  return isText && mayBeSecret(String(value)) ? HIDDEN : quote(value);
}

/** Like {@link printable}, for a path that could not be opened, and so may not be one. */
export function printablePath(path: string): string {
  const folders = FOLDERS.exec(path.slice(0, MAX_SHOWN_PATH))?.[0] ?? "";
  const isPath = !mayBeSecret(path.slice(folders.length)) || (FILE.test(path) && !holdsKey(path));
  return isPath ? printable(path, MAX_SHOWN_PATH) : folders + HIDDEN;
}

/** The system's errors repeat the path. If that may be a secret, this gives an error with only the code. */
export function withoutSecretPath(error: unknown, path: string): unknown {
  if (!printablePath(path).endsWith(HIDDEN)) return error;
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? Object.assign(new Error(code), { code }) : error;
}
