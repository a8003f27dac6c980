import { randomInt } from "node:crypto";
import { messageOf } from "@ariba/core";
import { invalid } from "../arguments.ts";
import { SimulationError } from "../virtual-time.ts";

/** That of `ARIBA_SEED`, else the one given, else a new one. */
export function chooseSeed(given: number | undefined): number {
  if (given !== undefined && !Number.isSafeInteger(given)) throw invalid("seed", "a whole number", given);
  const text = process.env.ARIBA_SEED?.trim();
  if (!text) return given ?? randomInt(1, 1e9);
  if (!/^-?\d+$/.test(text) || !Number.isSafeInteger(Number(text))) throw invalid("ARIBA_SEED", "a whole number", text);
  return Number(text);
}

/**
 * Adds the seed to what a scenario threw. An error stays the same object where it can, so that a test runner still
 * shows its diff. Some runners print the message and others the stack, so both get it.
 */
export function withSeed(thrown: unknown, seed: number, at: number): Error {
  const note = `\nTo replay this simulation, set ARIBA_SEED=${seed}`;
  if (thrown instanceof Error) {
    const { message, stack } = thrown;
    const redefine = (key: string, value: string): boolean =>
      Reflect.defineProperty(thrown, key, { value, writable: true, configurable: true });
    if (redefine("message", `${message}${note}`)) {
      if (typeof stack === "string") redefine("stack", insertAfter(stack, String(message), note));
      return thrown;
    }
  }
  return new SimulationError(seed, at, `the scenario threw: ${messageOf(thrown)}${note}`, { cause: thrown });
}

function insertAfter(stack: string, message: string, note: string): string {
  const start = message === "" ? -1 : stack.indexOf(message);
  const end = start < 0 ? stack.length : start + message.length;
  return `${stack.slice(0, end)}${note}${stack.slice(end)}`;
}
