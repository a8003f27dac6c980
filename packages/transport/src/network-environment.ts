import type { Environment, Logger } from "@ariba/core";
import type { Discovery } from "./discovery.ts";
import type { Encryption, Security } from "./security.ts";
import type { UnderlayFactory } from "./underlay/underlay.ts";

/** What the path of a message needs, and standard JavaScript does slowly. */
export interface Memory {
  /** Its content is arbitrary, and small ones may share an ArrayBuffer. */
  allocate(size: number): Uint8Array;
  utf8Length(text: string): number;
  /** Writes `text`, whose `utf8Length` is `size`, into something that `allocate` gave. Returns `size`. */
  writeUtf8(text: string, target: Uint8Array, offset: number, size: number): number;
}

/** Everything outside a node that its protocol code touches. The real one and the simulator both supply this. */
export interface NetworkEnvironment extends Environment {
  /** Best first. */
  readonly underlays: readonly UnderlayFactory[];
  readonly security: Security;
  readonly encryption: Encryption;
  readonly memory: Memory;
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
