import { type AribaError, invalidArgument, quote, TCP_CATEGORY, UDP_CATEGORY } from "@ariba/core";
import { type BootstrapModuleFactory, BUILT_IN_OVERLAYS, type OverlayFactory } from "@ariba/overlay";
import { HostedUnderlay, type InnerHost, type UnderlayFactory } from "@ariba/transport";
import { type Config, optionsOf } from "./config/config.ts";
import type { PluginNames } from "./config/config-schema.ts";
import type { NodeEnvironment } from "./environment.ts";
import type { NodeOptions } from "./options.ts";

/** The plug-ins that a node was given, by name. */
export interface Plugins {
  readonly overlays: ReadonlyMap<string, OverlayFactory>;
  readonly underlays: ReadonlyMap<string, UnderlayFactory>;
  readonly bootstrapModules: ReadonlyMap<string, BootstrapModuleFactory>;
}

/** A name goes into records and handshakes, and is a key in the config. */
const PLUGIN_NAME = /^[a-z][a-z0-9_-]{0,31}$/i;

/** Throws `INVALID_ARGUMENT` for a plug-in that has an unfit name or is no factory. */
export function readPlugins({ overlays, underlays, bootstrapModules }: NodeOptions): Plugins {
  return {
    overlays: read("overlays", overlays, [...BUILT_IN_OVERLAYS.keys()]),
    underlays: read("underlays", underlays, [TCP_CATEGORY, UDP_CATEGORY, "tcp", "udp"]),
    bootstrapModules: read("bootstrapModules", bootstrapModules, ["direct", "broadcast", "mdns", "srv", "cache_file"]),
  };
}

export function namesOf({ overlays, underlays, bootstrapModules }: Plugins): PluginNames {
  return {
    overlays: [...overlays.keys()],
    underlays: [...underlays.keys()],
    bootstrapModules: [...bootstrapModules.keys()],
  };
}

function read<Factory>(
  option: string,
  given: Readonly<Record<string, Factory>> | undefined,
  builtIn: readonly string[],
): Map<string, Factory> {
  const taken = builtIn.map((name) => name.toLowerCase());
  for (const [name, factory] of Object.entries(given ?? {})) {
    const refuse = (why: string): AribaError =>
      invalidArgument(`new Node cannot take ${quote(name)} in ${option}: ${why}.`);
    if (!PLUGIN_NAME.test(name)) throw refuse("a name is a letter, and then up to 31 letters, digits, - or _");
    if (taken.includes(name.toLowerCase())) throw refuse("another one has that name, if letter case is ignored");
    if (typeof factory !== "function") throw refuse(`it must be a function that takes the host, not ${quote(factory)}`);
    taken.push(name.toLowerCase());
  }
  return new Map(Object.entries(given ?? {}));
}

/** The environment with the plug-in underlays after its own. */
export function withUnderlays(environment: NodeEnvironment, plugins: Plugins, config: Config): NodeEnvironment {
  const hosted = [...plugins.underlays].map(([name, create]) => {
    const plugin = { name, create, options: optionsOf(config, name), listenLimitMs: config.failure_timeout_ms };
    return (host: InnerHost) => new HostedUnderlay(host, { ...plugin, memory: environment.memory });
  });
  return hosted.length === 0 ? environment : { ...environment, underlays: [...environment.underlays, ...hosted] };
}
