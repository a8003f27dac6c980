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
