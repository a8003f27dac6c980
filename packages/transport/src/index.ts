export type { NetworkEnvironment } from "./network-environment.ts";
export type { Role, RunKey, SecureStream, Security } from "./security/security.ts";
export type { ByteStream, Underlay, UnderlayFactory, UnderlayHost } from "./underlay/underlay.ts";
