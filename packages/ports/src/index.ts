// The entry point `ariba/ports`. Whatever is exported here has to keep working in every later release.

export type { CallOptions } from "./calls.ts";
export type { Group } from "./groups/group.ts";
export type { Guard } from "./guard.ts";
export { ANY } from "./local/handlers.ts";
export type { Attachment } from "./monitors.ts";
export { PortID } from "./port-id.ts";
export { Ports, type PortsOptions, type Target } from "./ports.ts";
export type { Handler, MessageOf, TagHandlers } from "./protocol.ts";
export { PORTS_SERVICE } from "./wire/records.ts";
