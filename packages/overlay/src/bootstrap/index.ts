export { Bootstrap, type HintSource } from "./bootstrap.ts";
export type * from "./bootstrap-module.ts";
export { cacheModule } from "./cache/member-cache.ts";
export { MODULE_LIMITS, readHint } from "./contract.ts";
export { directModule } from "./direct.ts";
export { broadcastModule } from "./lan/broadcast.ts";
export { mdnsModule } from "./lan/mdns.ts";
export { srvModule } from "./srv.ts";
