// The figures and the checks that a module is held to, by the node and by the compliance suite alike.
import { AribaError, PATH_RULE, quote, readEndpoint } from "@ariba/core";
import type { BootstrapHint } from "./bootstrap-module.ts";

export const MODULE_LIMITS = {
  /** How long `connect` waits for a module's first `seek`. */
  firstSeekMs: 3000,
  /** When a `seek` counts as failed, so that the next may begin. */
  seekMs: 30_000,
  /** Lets a process end within a second of `leave`. */
  stopMs: 800,
  /** Hints of one module that may cost a dial or a lookup. */
  hintsPerSecond: 20,
  hintBurst: 64,
} as const;

const MAX_ENDPOINTS = 32;
const MAX_RUN_LENGTH = 64;

/** A copy that the module cannot change any more. Throws `INVALID_ARGUMENT` for what is no hint. */
export function readHint(hint: BootstrapHint): BootstrapHint {
  const { endpoints, run } = hint ?? {};
  if (!Array.isArray(endpoints) || endpoints.length === 0 || endpoints.length > MAX_ENDPOINTS) {
    throw invalid(`a hint is an object with a list of 1 to ${MAX_ENDPOINTS} endpoints`);
  }
  if (run !== undefined && (typeof run !== "string" || run.length > MAX_RUN_LENGTH)) {
    throw invalid(`the run of a hint is a Contact's, not ${quote(run)}`);
  }
  return { endpoints: endpoints.map((endpoint) => readEndpoint(endpoint) ?? refuseEndpoint()), run };
}

function refuseEndpoint(): never {
  throw invalid(
    'an endpoint has a category such as "TCPIP", an IP address or a host name, and a port from 1 to 65535, ' +
      `or in place of those two a path of ${PATH_RULE}`,
  );
}

const invalid = (why: string): AribaError => new AribaError("INVALID_ARGUMENT", why);
