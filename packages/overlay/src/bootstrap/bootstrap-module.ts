// The contract of a bootstrap module: its interface, and the limits that the node and the compliance suite hold it to.
import {
  type Clock,
  deferred,
  type Endpoint,
  invalidArgument,
  type Logger,
  PATH_RULE,
  quote,
  type Random,
  readEndpoint,
  type SpoVNetID,
  settlesWithin,
} from "@ariba/core";
import type { Contact } from "@ariba/transport";

/** Where one member may be. */
export interface BootstrapHint {
  /** 1 to 32 ways to it, best first. Each has an IP address or a host name and a port, or else a `path`. */
  readonly endpoints: readonly Endpoint[];
  /**
   * Its `Contact.run`, if the module knows that. It spares the node a dial to a member that it has already. It is plain
   * text and no `RunID`, since a module reads it from a packet or a registry, and the node only compares it.
   */
  readonly run?: string;
}

/** What a node hands to a bootstrap module. */
export interface BootstrapHost {
  /** Use it for all timers: they end when the node leaves, and run on virtual time in the simulator. */
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  /** This module's entry under `plugins` in the config, unchecked. */
  readonly options: unknown;
  /** Whoever knows it can join an open spovnet, so publish only a hash of it. */
  readonly spovnet: SpoVNetID;
  /** This node's current record. A private node's has no endpoints. */
  self(): Contact;
  /** The overlay's neighbours, each with only those endpoints that mean the same to this node. None while it is alone. */
  neighbors(): Contact[];
  /**
   * Names a place, at any time and as often as the module likes: the node decides whether to dial it. Resolves with
   * whether a fellow member is there, or has just become one. Never throws or rejects.
   */
  suggest(hint: BootstrapHint): Promise<boolean>;
}

/**
 * Finds places where members may be, and nothing else: the node dials, joins and merges. What a method throws fails
 * that one call, and is logged.
 *
 * @example
 * const gate: BootstrapModuleFactory = (host) => ({
 *   seek: () => void host.suggest({ endpoints: [{ category: "TCPIP", addr: "gate.example", port: 7100 }] }),
 * });
 */
export interface BootstrapModule {
  /**
   * Suggests what can be found now, and then resolves. `connect` waits up to 3 s for the first call. Further ones come
   * every 2 s for the first minute that the node is alone, and otherwise at most 15 s apart. A call that is under way
   * puts off the next for up to 30 s.
   */
  seek(): void | Promise<void>;
  /** `host.neighbors()` has changed. */
  onNeighborsChanged?(): void;
  /** Frees all that would keep the process alive. Comes once, perhaps during a `seek`. The node waits up to 800 ms. */
  stop?(): void | Promise<void>;
}

/** Called once for each `connect`, when the node listens. */
export type BootstrapModuleFactory = (host: BootstrapHost) => BootstrapModule;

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
    throw invalidArgument(`a hint is an object with a list of 1 to ${MAX_ENDPOINTS} endpoints`);
  }
  if (run !== undefined && (typeof run !== "string" || run.length > MAX_RUN_LENGTH)) {
    throw invalidArgument(`the run of a hint is a Contact's, not ${quote(run)}`);
  }
  return { endpoints: endpoints.map((endpoint) => readEndpoint(endpoint) ?? refuseEndpoint()), run };
}

function refuseEndpoint(): never {
  throw invalidArgument(
    'an endpoint has a category such as "TCPIP", an IP address or a host name, and a port from 1 to 65535, ' +
      `or in place of those two a path of ${PATH_RULE}`,
  );
}

/**
 * For modules with a ranked list of places. Starts each try when the one before has failed or has had `patienceMs`,
 * and no more once any has succeeded. Resolves when none is left to start or to wait for. Tries never reject.
 */
export async function inTurn(clock: Clock, patienceMs: number, tries: Iterable<() => Promise<boolean>>): Promise<void> {
  const success = deferred();
  let hasSucceeded = false;
  for (const start of tries) {
    const outcome = start().then((isSuccess) => {
      hasSucceeded ||= isSuccess;
      if (isSuccess) success.resolve();
    });
    await settlesWithin(clock, patienceMs, Promise.race([outcome, success.promise]));
    if (hasSucceeded) return;
  }
}
