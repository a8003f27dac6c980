import { inspect } from "node:util";

/** Why a port ended. The empty list is a normal end. */
export type Reason = readonly unknown[];
/** Hears of a port's end, once. */
export type Watcher = (reason: Reason) => void;

const MAX_TEXT_LENGTH = 4000;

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

/** For an error message: on one line, with control characters escaped. */
export function describe(reason: Reason): string {
  if (reason.length === 0) return "a normal end";
  const options = { breakLength: Infinity, compact: true, depth: 2, maxArrayLength: 10, maxStringLength: 400 };
  return inspect(reason, options);
}
