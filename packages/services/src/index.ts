export { Broadcast } from "./broadcast/broadcast.ts";
export { DhtService } from "./dht/dht-service.ts";
export { DEFAULT_TTL_SECONDS, MAX_KEY_LENGTH, MAX_TTL_SECONDS, MAX_VALUE_BYTES } from "./dht/limits.ts";
export type { MemberHost, MemberService } from "./member-service.ts";
