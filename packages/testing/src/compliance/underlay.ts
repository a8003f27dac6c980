import { isWildcardAddress, MAX_DELAY_MS } from "@ariba/core";
import type { UnderlayFactory } from "@ariba/transport";
import { checkAddresses, checkFunction, checkKeys, invalid } from "../arguments.ts";
import type { ComplianceCheck } from "./check.ts";
import { UNDERLAY_CHECKS } from "./underlay-checks.ts";
import { UnderlayTrial } from "./underlay-trial.ts";

export interface UnderlayComplianceOptions {
  /** The IP address to listen on and to dial. Default `"127.0.0.1"`. */
  addr?: string;
  /** What the underlay gets as `host.options`. */
  options?: unknown;
  /** How long each step of a check may take. Default 3000. */
  limitMs?: number;
}

/**
 * What a node expects of an underlay, as checks that run on the real clock.
 *
 * @example
 * for (const { name, run } of underlayCompliance(httpUnderlay)) test(name, run);
 */
export function underlayCompliance(
  factory: UnderlayFactory,
  options: UnderlayComplianceOptions = {},
): ComplianceCheck[] {
  checkFunction("The factory of an underlay", factory);
  checkKeys("underlayCompliance", options, ["addr", "options", "limitMs"]);
  const { addr: given = "127.0.0.1", limitMs = 3000 } = options;
  const [addr = ""] = checkAddresses([given]);
  if (isWildcardAddress(addr)) throw invalid("addr", "an address that can be dialled", given);
  if (typeof limitMs !== "number" || !(limitMs > 0 && limitMs <= MAX_DELAY_MS)) {
    throw invalid("limitMs", `above 0 and at most ${MAX_DELAY_MS}`, limitMs);
  }
  const settings = { addr, limitMs, options: options.options };
  return Object.entries(UNDERLAY_CHECKS).map(([name, check]) => ({
    name,
    run: () => new UnderlayTrial(factory, settings).run(check),
  }));
}
