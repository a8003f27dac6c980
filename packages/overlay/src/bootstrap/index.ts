export { Bootstrap } from "./bootstrap.ts";
export * from "./bootstrap-module.ts";
export { cacheModule } from "./cache/member-cache.ts";
export { directModule } from "./configured-hints.ts";
export type { HintSource } from "./hosted-module.ts";
export { broadcastModule } from "./lan/broadcast.ts";
export { mdnsModule } from "./lan/mdns.ts";
export { srvModule } from "./srv.ts";
