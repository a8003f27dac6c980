import type { Logger } from "@ariba/core";

export interface BootstrapHost {
  readonly logger: Logger;
}

export interface BootstrapModule {
  close?(): void;
}

export type BootstrapModuleFactory = (host: BootstrapHost) => BootstrapModule;
