import { isIP } from "node:net";
import { AribaError, canonicalAddress, quote } from "@ariba/core";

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
