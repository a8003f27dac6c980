import type { Duplex } from "node:stream";
import { type AddressScope, type NodeID, scopeOf } from "@ariba/core";
import type { Route } from "../link/route.ts";
import type { ByteStream } from "../underlay/underlay.ts";

/** A byte stream that is spliced through relaying members. */
export interface Circuit {
  readonly duplex: Duplex;
  /** In order from this node. */
  readonly relays: readonly NodeID[];
  /** That of its farthest hop. */
  readonly scope: AddressScope;
  readonly firstHop: Route;
}

/** Where a path runs, and how good that is. */
export interface Way extends Omit<Route, "rttMs"> {
  /** Lower is better: the underlays in their order, and then circuits. */
  readonly rank: number;
}

const CIRCUIT_RANK = 1000;

export function wayOfStream({ local, remote }: ByteStream, underlay: string, rank: number): Way {
  const scope = local.addr === remote.addr ? "host" : scopeOf(remote.addr);
  return { relays: [], underlay, local, remote, scope, rank };
}

export function wayOfCircuit({ relays, scope, firstHop: { underlay, local, remote } }: Circuit): Way {
  return { relays, underlay, local, remote, scope, rank: CIRCUIT_RANK };
}
