import { isIP } from "node:net";
import { AribaError, type Clock, canonicalAddress, isHost, quote } from "@ariba/core";

export function invalid(name: string, expected: string, value: unknown): AribaError {
  return new AribaError("INVALID_ARGUMENT", `${name} must be ${expected}, but got ${quote(value)}.`);
}

export function checkDuration(name: string, ms: number): void {
  if (!Number.isFinite(ms) || ms < 0) throw invalid(name, "0 or more milliseconds", ms);
}

export function checkLoss(loss: number): void {
  if (typeof loss !== "number" || !(loss >= 0 && loss < 1)) throw invalid("loss", "a fraction from 0 to below 1", loss);
}

/** Gives the addresses in their canonical spelling. */
export function checkAddresses(addresses: readonly string[]): string[] {
  if (!Array.isArray(addresses)) throw invalid("addresses", "a list of IP addresses", addresses);
  return addresses.map((address) => {
    if (isIP(address) === 0) throw invalid("An address", "an IPv4 or IPv6 address", address);
    return canonicalAddress(address);
  });
}

export function checkHostName(what: string, name: string): void {
  if (typeof name !== "string" || !isHost(name) || isIP(name) !== 0) throw invalid(what, "a host name", name);
}

/** Refuses options that `call` does not have, so that a misspelt one is not ignored in silence. */
export function checkKeys<Options>(call: string, options: Options, known: readonly (keyof Options & string)[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw invalid(`The options of ${call}`, "an object", options);
  }
  const unknown = Object.keys(options).find((key) => !known.some((name) => name === key));
  if (unknown === undefined) return;
  throw new AribaError("INVALID_ARGUMENT", `${call} has no option ${quote(unknown)}, only ${known.join(", ")}.`);
}

export function checkBoolean(name: string, value: boolean): void {
  if (typeof value !== "boolean") throw invalid(name, "true or false", value);
}

export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== "function") throw invalid(name, "a function", value);
}

/** A clock for users: it checks its arguments, and `cancel` works apart from its timer. */
export function checkedClock(clock: Clock): Clock {
  return {
    now: clock.now,
    after(delayMs, callback) {
      checkDuration("A delay", delayMs);
      checkFunction("A callback", callback);
      const timer = clock.after(delayMs, callback);
      return { cancel: () => timer.cancel() };
    },
    defer(callback) {
      checkFunction("A callback", callback);
      clock.defer(callback);
    },
  };
}
