import { type InspectOptions, inspect } from "node:util";

/** Why a port ended. The empty list is a normal end. */
export type Reason = readonly unknown[];
/** Hears of a port's end, once. */
export type Watcher = (reason: Reason) => void;

const MAX_TEXT_LENGTH = 4000;
const LEFT_BY_INSPECT = /[\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

export const NORMAL: Reason = [];
export const NO_SUCH_PORT: Reason = ["no_such_port"];
export const transportError = (text: string): Reason => ["transport_error", text];
export const die = (text: string): Reason => ["die", text.slice(0, MAX_TEXT_LENGTH)];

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
  const text = inspect(value, { ...options, breakLength: Infinity, compact: true }).replace(
    LEFT_BY_INSPECT,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text;
}

export function describe(reason: Reason): string {
  return reason.length === 0 ? "a normal end" : oneLine(reason, { depth: 2, maxArrayLength: 10, maxStringLength: 400 });
}
