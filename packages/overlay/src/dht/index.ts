export { DhtService } from "./dht-service.ts";
export { DEFAULT_TTL_SECONDS, MAX_KEY_LENGTH, MAX_TTL_SECONDS, MAX_VALUE_BYTES } from "./limits.ts";
