import { HostedUnderlay, type InnerHost, type NetworkEnvironment } from "@ariba/transport";
import { type Config, optionsOf } from "../config/config.ts";
import type { Plugins } from "./plugins.ts";

/** The environment with the plug-in underlays after its own. */
export function withUnderlays(environment: NetworkEnvironment, plugins: Plugins, config: Config): NetworkEnvironment {
  const hosted = [...plugins.underlays].map(([name, create]) => {
    const plugin = { name, create, options: optionsOf(config, name), listenLimitMs: config.failure_timeout_ms };
    return (host: InnerHost) => new HostedUnderlay(host, plugin);
  });
  return hosted.length === 0 ? environment : { ...environment, underlays: [...environment.underlays, ...hosted] };
}
