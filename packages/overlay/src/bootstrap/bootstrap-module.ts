import type { Clock, Endpoint, Logger, Random, SpoVNetID } from "@ariba/core";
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
