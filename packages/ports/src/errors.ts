// How ports say what went wrong: the reasons for which a port ends, errors for bad arguments, and values shown safely.
import { invalidArgument, MAX_DELAY_MS, printable } from "@ariba/core";
import { AribaError } from "@ariba/node";
import { type InspectLimits, platform } from "./platform.ts";

/** Why a port ended. The empty list is a normal end. */
export type Reason = readonly unknown[];
/** Hears of a port's end, once. */
export type Watcher = (reason: Reason) => void;

/** The longest name of a function, a port or a group. */
const MAX_NAME_LENGTH = 255;
const MAX_TEXT_LENGTH = 4000;
const HUGE_NUMBER = 2n ** 4096n;

export const NORMAL: Reason = [];
export const NO_SUCH_PORT: Reason = ["no_such_port"];
export const transportError = (text: string): Reason => ["transport_error", text];
export const die = (text: string): Reason => ["die", text.slice(0, MAX_TEXT_LENGTH)];

export const TOO_LARGE: Reason = die("The port ended with a reason that is too large to pass on.");

/**
 * Gives `pass` the reason, or a short one if it throws. A reason that has fitted the message that brought it may not
 * fit the next, with another name or on a link with a lower limit, and whoever waits for the news must still get it.
 */
export function withReason<T>(reason: Reason, pass: (reason: Reason) => T): T {
  try {
    return pass(reason);
  } catch {
    return pass(TOO_LARGE);
  }
}

export const closedError = (): AribaError => new AribaError("ABORTED", "These ports are closed.");

export function invalid(what: string, expected: string, given: unknown): AribaError {
  return invalidArgument(`${what} must be ${expected}, but is ${show(given)}.`);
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

/** Shows a value in an error message: short, on one line, with control characters escaped. */
export function show(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return oneLine(value, { maxStringLength: 100 });
}

export function describe(reason: Reason): string {
  return reason.length === 0 ? "a normal end" : oneLine(reason, { depth: 2, maxArrayLength: 10, maxStringLength: 400 });
}

/** For an error message or the log: short, on one line, and with control characters escaped. */
function oneLine(value: unknown, limits: InspectLimits): string {
  if (holdsHugeNumber(value, (limits.depth ?? 0) + 1)) return "a value with a number that is too long to show";
  // `inspect` leaves line separators and bidirectional controls as they are.
  const text = printable(platform.inspect(value, limits), Infinity);
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text;
}

/** Writing a bigint of some megabytes in decimal would hold the process up for many seconds. */
function holdsHugeNumber(value: unknown, depth: number): boolean {
  if (typeof value === "bigint") return value > HUGE_NUMBER || value < -HUGE_NUMBER;
  if (typeof value !== "object" || value === null || depth === 0 || ArrayBuffer.isView(value)) return false;
  const items =
    value instanceof Map || value instanceof Set ? [...value.keys(), ...value.values()] : Object.values(value);
  return items.some((item) => holdsHugeNumber(item, depth - 1));
}
