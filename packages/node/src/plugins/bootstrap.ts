import type { Logger } from "@ariba/core";
import {
  Bootstrap,
  broadcastModule,
  cacheModule,
  directModule,
  type HintSource,
  type HostedOverlay,
  mdnsModule,
  srvModule,
} from "@ariba/overlay";
import type { Discovery, Identity, NetworkEnvironment, Transport } from "@ariba/transport";
import { type Config, optionsOf } from "../config/config.ts";
import { configError } from "../config/config-error.ts";
import type { Plugins } from "./plugins.ts";

interface BootstrapParts {
  readonly environment: NetworkEnvironment;
  readonly logger: Logger;
  readonly config: Config;
  readonly plugins: Plugins;
  readonly identity: Identity;
  readonly transport: Transport;
  readonly overlay: HostedOverlay;
}

/** Bootstrapping with the modules that the config switches on, and all that the node was given. */
export function createBootstrap(parts: BootstrapParts): Bootstrap {
  const { environment, logger, config, plugins, identity, transport, overlay } = parts;
  const { clock, random } = environment;
  const given = [...plugins.bootstrapModules].map(([name, create]) => ({
    name,
    create,
    options: optionsOf(config, name),
  }));
  const outlastsRefusals = config.bootstrap.fail_if_refused === false;
  const context = { clock, random, logger, identity, dialler: transport.dialler, overlay, outlastsRefusals };
  return new Bootstrap(context, [...builtInSources(config, environment), ...given]);
}

function builtInSources({ bootstrap, listen_on: listenOn }: Config, { discovery }: NetworkEnvironment): HintSource[] {
  const { direct, broadcast, mdns, srv, cache_file } = bootstrap;
  const sources: HintSource[] = [];
  const add = (name: string, make: (world: Discovery) => HintSource["create"], namedBy?: "members"): void => {
    if (discovery) sources.push({ name, create: make(discovery), namedBy });
    else
      throw configError(
        undefined,
        `bootstrap.${name} is on, but this node runs without a LAN, DNS or files. Remove it.`,
      );
  };
  if (direct.length > 0) sources.push({ name: "direct", create: directModule(direct), namedBy: "config" });
  if (broadcast) add("broadcast", (network) => broadcastModule({ network, listenOn }));
  if (mdns) add("mdns", (network) => mdnsModule({ network, listenOn }));
  if (srv.length > 0) add("srv", (resolver) => srvModule(resolver, srv));
  if (cache_file !== undefined) add("cache_file", (files) => cacheModule(files, cache_file), "members");
  return sources;
}
