import type { AribaError, Endpoint, ErrorCode, LinkID, NodeID, SpoVNetID } from "@ariba/core";
import type { CarriedCircuit } from "@ariba/overlay";
import type { Contact } from "@ariba/transport";
import type { NodeState } from "./life-cycle.ts";
import {
  type Counters,
  type LinkProperties,
  noCounts,
  propertiesOf,
  type RouteProperties,
  routePropertiesOf,
} from "./links/link-properties.ts";
import type { Run } from "./run.ts";

interface InspectedNeighbor {
  node: NodeID;
  name?: string;
  /** Where it says that it listens. None for a private node. */
  endpoints: Endpoint[];
}

interface InspectedPath extends RouteProperties {
  remote: NodeID;
  relays: NodeID[];
  /** As in a link's properties. */
  whyNotDirect: string[];
  /** Whether this node sends on it. */
  current: boolean;
  stalled: boolean;
}

interface InspectedConnection {
  remote: NodeID;
  name?: string;
  /** Of all its reliable links, the SDK's own and circuits included. */
  bytesSent: number;
  bytesReceived: number;
}

interface InspectedDialFailure {
  /** Or the relays that a circuit was to go through. */
  endpoint: string;
  /** The node that was sought. Absent for a bootstrap hint. */
  remote?: NodeID;
  code: ErrorCode;
  reason: string;
  agoMs: number;
}

interface InspectedRefusal {
  /** An IP address, or for a circuit the id that its origin claims. */
  from: string;
  code: ErrorCode;
  reason: string;
  agoMs: number;
}

/** A node at one moment. It survives `JSON.stringify`, and holds no secret. */
export interface Inspection {
  state: NodeState;
  node?: NodeID;
  name?: string;
  spovnet?: SpoVNetID;
  overlay?: string;
  endpoints: Endpoint[];
  neighbors: InspectedNeighbor[];
  connections: InspectedConnection[];
  paths: InspectedPath[];
  links: (LinkProperties & { link: LinkID })[];
  /** What this node relays for others. */
  circuits: CarriedCircuit[];
  /** What this node holds of the DHT. */
  dht: { keys: number; values: number; bytes: number };
  /** Over the application's links since `connect`, those that have ended included. */
  counters: Counters;
  /** The latest failure for each of the last 32 endpoints that had one, oldest first. */
  dialFailures: InspectedDialFailure[];
  /** The same for the nodes that dialled this one and were not let in. */
  refusals: InspectedRefusal[];
  /** With certificates: when this node's own, or its authority's, runs out, in milliseconds since 1970. */
  certificateExpiresAt?: number;
}

export function inspect(state: NodeState, lastRun: Run | undefined): Inspection {
  // Of a run that is over, only the counters and the failed dials are still shown.
  const run = state === "disconnected" ? undefined : lastRun;
  const connections = run?.transport.connections() ?? [];
  const credentials = run?.identity.credentials;
  return {
    state,
    ...(run && {
      node: run.identity.node,
      ...nameOf(run.identity.contact),
      spovnet: run.spovnet,
      overlay: run.config.overlay,
    }),
    endpoints: run?.transport.endpoints() ?? [],
    neighbors: run?.neighbors.all().map(describeNeighbor) ?? [],
    connections: connections.map(({ contact, sent, received }) => ({
      remote: contact.node,
      ...nameOf(contact),
      bytesSent: sent,
      bytesReceived: received,
    })),
    paths: run ? pathsOf(run) : [],
    links: run?.links.all().map((link) => ({ link: link.id, ...propertiesOf(link, run.transport) })) ?? [],
    circuits: run?.membership.relays.circuits.carried() ?? [],
    dht: run?.dht.inspect() ?? { keys: 0, values: 0, bytes: 0 },
    counters: lastRun?.links.counters() ?? noCounts(),
    dialFailures: lastRun ? dialFailuresOf(lastRun) : [],
    refusals: run ? Array.from(run.transport.refusals, ([from, why]) => ({ from, ...describeFailure(run, why) })) : [],
    ...(credentials && { certificateExpiresAt: credentials.lifetime.to }),
  };
}

const nameOf = ({ name }: Contact): { name?: string } => (name === undefined ? {} : { name });

function describeNeighbor(contact: Contact): InspectedNeighbor {
  return { node: contact.node, ...nameOf(contact), endpoints: contact.endpoints.map((endpoint) => ({ ...endpoint })) };
}

function pathsOf({ transport, environment }: Run): InspectedPath[] {
  return transport.connections().flatMap(({ contact, paths }) =>
    paths.all.map((path) => ({
      remote: contact.node,
      relays: [...path.route().relays],
      whyNotDirect: transport.reasons(contact.node),
      ...routePropertiesOf(path.route()),
      current: path === paths.current,
      stalled: environment.clock.now() >= path.liveness.stallAt,
    })),
  );
}

function dialFailuresOf(run: Run): InspectedDialFailure[] {
  return run.transport.dialler.failures().map(({ endpoint, node, ...failure }) => ({
    endpoint,
    ...(node && { remote: node }),
    ...describeFailure(run, failure),
  }));
}

function describeFailure({ environment }: Run, { error, at }: { error: AribaError; at: number }) {
  return { code: error.code, reason: error.message, agoMs: Math.round(environment.clock.now() - at) };
}
