// The entry point `ariba` on Node.js. Whatever is exported here has to keep working in every later release.
export * from "./api.ts";
export { type LoadOptions, loadConfig, type StartupService, StartupWrapper } from "./system/index.ts";
