import type { NetworkEnvironment } from "@ariba/transport";
import type { Config } from "../config/config.ts";
import type { Plugins } from "./plugins.ts";

/** The environment with the plug-in underlays after its own. */
export function withUnderlays(environment: NetworkEnvironment, plugins: Plugins, _config: Config): NetworkEnvironment {
  return { ...environment, underlays: [...environment.underlays, ...plugins.underlays.values()] };
}
