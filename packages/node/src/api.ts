// The public API that every platform has. Whatever is exported here has to keep working in every later release.

export {
  AribaError,
  type Cancellable,
  type Clock,
  type Codec,
  type Endpoint,
  type ErrorCode,
  type Guard,
  LinkID,
  type Logger,
  Message,
  NodeID,
  type Payload,
  type Random,
  type RunID,
  type ScheduledCall,
  ServiceID,
  SharedBuffer,
  SpoVNetID,
  SystemQueue,
  Timer,
  type TimerOptions,
} from "@ariba/core";
export type {
  BootstrapHint,
  BootstrapHost,
  BootstrapModule,
  BootstrapModuleFactory,
  Overlay,
  OverlayFactory,
  OverlayHost,
  OverlayLink,
} from "@ariba/overlay";
export type {
  ByteStream,
  Contact,
  Datagrams,
  DuplexLike,
  Underlay,
  UnderlayAddress,
  UnderlayFactory,
  UnderlayHost,
} from "@ariba/transport";
export type { Config, ConfigFile, ConfigInput, EndpointInput } from "./config/config.ts";
export type { Dht, PutOptions } from "./dht.ts";
export type { Inspection } from "./inspection.ts";
export type { NodeState } from "./life-cycle.ts";
export type { LinkProperties } from "./links/link-properties.ts";
export { type CommunicationListener, type NodeListener, PING_SERVICE } from "./listeners.ts";
export { Node } from "./node.ts";
export type { BroadcastOptions, ConnectOptions, LinkOptions, NodeOptions } from "./options.ts";
export type { LinkStream } from "./streams.ts";
