// Between the values of port messages and the JSON that a shell passes and reads.

/** A word is JSON if it can be read as that, and otherwise text. */
export function readValue(word: string): unknown {
  if (/^-?[1-9]\d*$/.test(word) && !Number.isSafeInteger(Number(word))) return BigInt(word);
  try {
    return JSON.parse(word);
  } catch {
    return word;
  }
}

/** JSON has no bigint, binary, Map or Set. They become digits, base64, a list of pairs and a list. */
export function plainValue(value: unknown): unknown {
  if (typeof value === "bigint") return value.toString();
  if (typeof value !== "object" || value === null || value instanceof Date) return value ?? null;
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return [...value].map(plainValue);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainValue(item)]));
}

/** For people: words as `readValue` would read them back. */
export function showValues(values: readonly unknown[]): string {
  const show = (value: unknown): string =>
    typeof value === "string" && /^\S+$/.test(value) && readValue(value) === value ? value : JSON.stringify(value);
  return values.map((value) => (typeof value === "bigint" ? value.toString() : show(plainValue(value)))).join(" ");
}
