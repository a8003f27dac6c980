import type { Logger } from "@ariba/core";
import { Bootstrap, type HostedOverlay } from "@ariba/overlay";
import type { Identity, NetworkEnvironment, Transport } from "@ariba/transport";
import type { Config } from "../config/config.ts";
import type { Plugins } from "./plugins.ts";

export interface BootstrapParts {
  readonly environment: NetworkEnvironment;
  readonly logger: Logger;
  readonly config: Config;
  readonly plugins: Plugins;
  readonly identity: Identity;
  readonly transport: Transport;
  readonly overlay: HostedOverlay;
}

/** Bootstrapping with the modules that the config switches on. */
export function createBootstrap({ environment, logger, config, transport, overlay }: BootstrapParts): Bootstrap {
  const { clock, random } = environment;
  return new Bootstrap({ clock, random, logger, dialler: transport.dialler, overlay }, config.bootstrap.direct);
}
