import type { AddressScope, Endpoint, NodeID } from "@ariba/core";

/** The way that a link's messages take at present. */
export interface Route {
  /** The members in between, in order from this node. With any, the next three fields describe the first hop. */
  readonly relays: readonly NodeID[];
  readonly underlay: string;
  readonly local: Endpoint;
  readonly remote: Endpoint;
  /** How near the other end is, which decides whether its loopback or link-local addresses may be dialled. */
  readonly scope: AddressScope;
  /** Undefined until the first round trip is measured. */
  readonly rttMs: number | undefined;
}
