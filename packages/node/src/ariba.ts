// The entry point `ariba` on Node.js. Whatever is exported here has to keep working in every later release.
export * from "./api.ts";
// Named again, or the built declarations would offer this class as a value.
export type { Dht } from "./dht.ts";
export { type LoadOptions, loadConfig, type StartupService, StartupWrapper } from "./system/index.ts";
