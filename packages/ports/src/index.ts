// The entry point `ariba/ports` on Node.js.
import { setPlatform } from "./platform.ts";
import { nodePlatform } from "./system/index.ts";

setPlatform(nodePlatform);

export * from "./engine.ts";
