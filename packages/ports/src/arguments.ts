import { AribaError } from "@ariba/node";
import { MAX_DELAY_MS, MAX_NAME_LENGTH } from "./limits.ts";
import { oneLine } from "./reasons.ts";

/** Shows a value in an error message: short, on one line, with control characters escaped. */
export function show(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return oneLine(value, { maxStringLength: 100 });
}

export function invalid(what: string, expected: string, given: unknown): AribaError {
  return new AribaError("INVALID_ARGUMENT", `${what} must be ${expected}, but is ${show(given)}.`);
}

export function checkFunction(what: string, given: unknown): void {
  if (typeof given !== "function") throw invalid(what, "a function", given);
}

export function checkName(what: string, given: unknown): void {
  if (typeof given === "string" && given.length > 0 && given.length <= MAX_NAME_LENGTH) return;
  throw invalid(what, `text of 1 to ${MAX_NAME_LENGTH} characters`, given);
}

export function checkDelay(what: string, given: unknown): void {
  if (typeof given === "number" && given >= 0 && given <= MAX_DELAY_MS) return;
  throw invalid(what, `0 to ${MAX_DELAY_MS} milliseconds`, given);
}

/** So that a misspelt option is not ignored in silence. */
export function checkKeys(call: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) throw invalid(`The options of ${call}`, "an object", options);
  const odd = Object.keys(options).find((key) => !known.includes(key));
  if (odd !== undefined) throw invalid(`An option of ${call}`, known.join(" or "), odd);
}
