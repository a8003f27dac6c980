import type { Logger } from "@ariba/core";
import type { Credentials, NetworkEnvironment } from "@ariba/transport";
import type { Config } from "./config/config.ts";
import type { CreateStream } from "./streams.ts";

/** What a node needs besides a network, and what differs between a server and a web page: logs, files and streams. */
export interface NodePlatform {
  /** For a node that is given no logger. */
  defaultLogger(): Logger;
  /** Chooses the config's profile if nothing else does. */
  hostName(): string;
  /** From `secret` or `secret_file`, if either is set. Throws `INVALID_CONFIG`. */
  readSecret(config: Config): string | undefined;
  /** From `certificates`, if that is set. Throws `INVALID_CONFIG`. */
  readCredentials(config: Config): Credentials | undefined;
  /** Wraps a link in the platform's own kind of stream. */
  readonly createStream: CreateStream;
}

/** Everything outside a node. An entry point picks one for `new Node()`, and the simulator has one for each host. */
export interface NodeEnvironment extends NetworkEnvironment, NodePlatform {}
