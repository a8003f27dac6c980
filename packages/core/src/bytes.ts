// What Node's Buffer offers, for plain Uint8Arrays.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const NOT_ASCII = /[^\0-\x7f]/;

export const toUtf8 = (text: string): Uint8Array => encoder.encode(text);
/** Bytes that are not valid become U+FFFD. */
export const fromUtf8 = (bytes: Uint8Array): string => decoder.decode(bytes);
export const utf8Length = (text: string): number => (NOT_ASCII.test(text) ? toUtf8(text).length : text.length);

export function toHex(bytes: Uint8Array): string {
  // Joined, since a string that is built with `+` stays a tree of its pieces and takes many times the memory.
  const pairs = new Array<string>(bytes.length);
  for (let at = 0; at < bytes.length; at++) pairs[at] = HEX_PAIRS[bytes[at] as number] as string;
  return pairs.join("");
}

/** `hex` must be pairs of hex digits. */
export function fromHex(hex: string): Uint8Array {
  // The low four bits of "0" to "9" are their value, and those of "a" to "f" are 9 less.
  const digit = (at: number): number => (hex.charCodeAt(at) & 15) + 9 * (hex.charCodeAt(at) >> 6);
  const bytes = new Uint8Array(hex.length >> 1);
  for (let at = 0; at < bytes.length; at++) bytes[at] = 16 * digit(2 * at) + digit(2 * at + 1);
  return bytes;
}

export const totalLength = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

export function concatBytes(parts: readonly Uint8Array[], allocate?: (size: number) => Uint8Array): Uint8Array {
  const size = totalLength(parts);
  const whole = allocate ? allocate(size) : new Uint8Array(size);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Negative if `a` sorts first, and 0 if they are equal. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return (a[at] as number) - (b[at] as number);
  return a.length - b.length;
}

/** Its time depends on the lengths alone, so it is fit for comparing MACs. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  let difference = 0;
  for (let at = 0; at < a.length; at++) difference |= (a[at] as number) ^ (b[at] as number);
  return difference === 0;
}
