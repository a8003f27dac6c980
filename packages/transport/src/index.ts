export type { Connection } from "./connection/connection.ts";
export type * from "./discovery.ts";
export { type Credentials, findLifetimeFault } from "./identity/credentials.ts";
export { Identity } from "./identity/identity.ts";
export { type Contact, describeNode, MAX_RECORD_BYTES, newerRecord, type Reach } from "./identity/record.ts";
export { duplicateError, newcomerWins } from "./identity/rivalry.ts";
export { closedError, type Link, type LinkHandler, type Route } from "./link/link.ts";
export { checkedSize, tooLarge } from "./link/outbox.ts";
export type { RouteNeed } from "./local-node.ts";
export type { NetworkEnvironment } from "./network-environment.ts";
export { isRefusal } from "./path/handshake.ts";
export type { Circuit } from "./path/path.ts";
export { type Dialler, isReachedItself } from "./peer/dialler.ts";
export { Race } from "./peer/race.ts";
export { BasePipe, type Pipe } from "./pipe.ts";
export * from "./protocol/typed-link.ts";
export { PROBE_MS } from "./protocol.ts";
export { type Encryption, oppositeOf, type Role, type RunKey, type SecureSession, type Security } from "./security.ts";
export { Transport } from "./transport.ts";
export {
  checkAddress,
  checkStream,
  HostedUnderlay,
  hasPaths,
  UNDERLAY_METHODS,
} from "./underlay/hosted-underlay.ts";
export type * from "./underlay/plugin.ts";
export type {
  ByteStream as InnerStream,
  Underlay as InnerUnderlay,
  UnderlayHost as InnerHost,
} from "./underlay/underlay.ts";
export { covers, expandWildcards } from "./underlay/underlays.ts";
export { decodeOrRefuse } from "./wire/control.ts";
