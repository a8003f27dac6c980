// Makes text from users and peers fit for messages and logs: printable, short, and free of keys and secrets.
import { utf8Length } from "./bytes.ts";

const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;
/** How keys start: PEM, PEM in base64, and a private key in DER (a sequence, then version 0 or 1) in base64 or hex. */
const KEY =
  /-----(BEGIN|END) |LS0tLS1CRUdJT|(M[A-H].CAQ[AE]|MI[GH].AgE[AB]|MII...IBA[AD])[\w+/\\-]{40}|302e020100300506032b65/;

/** Stands in a message for text that may be a key or a secret. */
export const HIDDEN = "(hidden)";

/** Whether the text is, or holds, the content of a key file or a certificate file. */
export function holdsKey(text: string): boolean {
  return KEY.test(text);
}

/** Makes text from a user or a peer safe for one line of a terminal or a log: escaped, and cut to `maxLength`. */
export function printable(text: string, maxLength = 400): string {
  const cut = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return cut.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Shows a value in an error message: a string in quotes, an object by its kind, and a key not at all. */
export function quote(value: unknown): string {
  if (typeof value === "string") return holdsKey(value) ? HIDDEN : `"${printable(value, 100)}"`;
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return printable(String(value));
}

// People put keys and secrets in the wrong place: under another config key, or where a path belongs. So a message
// repeats a setting only if it cannot be a secret, or plainly is something else.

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
  if (utf8Length(text) < MIN_SECRET_BYTES) return false;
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
