// The entry point `ariba/ports` on Node.js.
import { setPlatform } from "./platform.ts";
import { systemPortsPlatform } from "./system/index.ts";

setPlatform(systemPortsPlatform);

export * from "./engine.ts";
