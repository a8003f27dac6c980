export { covers, expandWildcards } from "./address-discovery.ts";
export { HostedUnderlay } from "./hosting/hosted-underlay.ts";
export { checkAddress, checkStream, checkUnderlay } from "./hosting/shapes.ts";
export type * from "./plugin.ts";
export type { ByteStream as InnerStream, Underlay as InnerUnderlay, UnderlayHost as InnerHost } from "./underlay.ts";
