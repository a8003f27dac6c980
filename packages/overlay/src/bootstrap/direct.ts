import type { Endpoint } from "@ariba/core";
import type { BootstrapModuleFactory } from "./bootstrap-module.ts";

/** Names the same endpoints in every round. */
export function directModule(endpoints: readonly Endpoint[]): BootstrapModuleFactory {
  return (host) => ({
    seek() {
      for (const endpoint of endpoints) void host.suggest({ endpoints: [endpoint] });
    },
  });
}
