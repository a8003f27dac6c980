import type { Environment, Logger } from "@ariba/core";
import type { Discovery } from "./discovery.ts";
import type { Security } from "./security.ts";
import type { UnderlayFactory } from "./underlay/underlay.ts";

/** Everything outside a node that its protocol code touches. The real one and the simulator both supply this. */
export interface NetworkEnvironment extends Environment {
  /** Best first. */
  readonly underlays: readonly UnderlayFactory[];
  readonly security: Security;
  /** All IP addresses of a host name. Rejects with a short reason if it has none, and at once when `signal` aborts. */
  lookup(hostName: string, signal?: AbortSignal): Promise<string[]>;
  /** As `process.platform` names it. Systems differ in which sockets may share a port. */
  readonly platform: string;
  /** This host's IP addresses, best first. If the system will not tell, `logger` hears why. */
  hostAddresses(logger: Logger): readonly string[];
  /** The address of this host that packets to an IP address would leave from. Undefined if there is no route. */
  sourceFor(addr: string): Promise<string | undefined>;
  /** @internal Without it, `direct` is the only built-in bootstrap module that can be switched on. */
  readonly discovery?: Discovery;
}
