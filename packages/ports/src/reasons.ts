import { type InspectOptions, inspect } from "node:util";

/** Why a port ended. The empty list is a normal end. */
export type Reason = readonly unknown[];
/** Hears of a port's end, once. */
export type Watcher = (reason: Reason) => void;

const MAX_TEXT_LENGTH = 4000;
const HUGE_NUMBER = 2n ** 4096n;
const LEFT_BY_INSPECT = /[\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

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

/** Never throws itself. */
export function textOf(thrown: unknown): string {
  try {
    return String(thrown instanceof Error ? thrown.message : thrown);
  } catch {
    return "a value that cannot be shown";
  }
}

/** For an error message or the log: short, on one line, and with control characters escaped. */
export function oneLine(value: unknown, options: InspectOptions): string {
  if (holdsHugeNumber(value, (options.depth ?? 0) + 1)) return "a value with a number that is too long to show";
  const text = inspect(value, { ...options, breakLength: Infinity, compact: true }).replace(
    LEFT_BY_INSPECT,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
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

export function describe(reason: Reason): string {
  return reason.length === 0 ? "a normal end" : oneLine(reason, { depth: 2, maxArrayLength: 10, maxStringLength: 400 });
}
