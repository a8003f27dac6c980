// The entry point `ariba/status`. Whatever is exported here has to keep working in every later release.
export { type StatusHandler, type StatusOptions, statusHandler } from "./handler.ts";
