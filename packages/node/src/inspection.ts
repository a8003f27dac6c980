import type { Endpoint, ErrorCode, LinkID, NodeID, SpoVNetID } from "@ariba/core";
import type { CarriedCircuit } from "@ariba/overlay";
import type { Connection, Contact, DialFailure } from "@ariba/transport";
import { chooseLeaves, matcherOf } from "./leaf-list.ts";
import type { NodeState } from "./life-cycle.ts";
import {
  type Counters,
  type LinkProperties,
  noCounts,
  propertiesOf,
  type RouteProperties,
  routePropertiesOf,
} from "./links/link-properties.ts";
import type { InspectOptions } from "./options.ts";
import type { Run } from "./run.ts";

interface InspectedNeighbor {
  node: NodeID;
  name?: string;
  /** Where it says that it listens. None for a private node. */
  endpoints: Endpoint[];
  /** Whether the overlay has found it silent, and drops it unless it shows life soon. */
  suspect: boolean;
}

interface InspectedLeaf {
  node: NodeID;
  name?: string;
  /** Whether this node is one of its homes. */
  atHome: boolean;
}

interface InspectedTotals {
  /** Those that are connected to this node. */
  leaves: number;
  leavesAtHome: number;
  /** Those that have no path, or a stalled one. */
  silentLeaves: number;
  /** Those that pass `leafFilter`. */
  matchingLeaves: number;
  paths: number;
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
  /** Where it says that it listens. */
  endpoints: Endpoint[];
  /** Of all its reliable links, the SDK's own and circuits included. */
  bytesSent: number;
  bytesReceived: number;
}

interface InspectedDialFailure {
  /** Or the relays that a circuit was to go through. */
  endpoint: string;
  /** The node that was sought. Absent for a bootstrap hint. */
  remote?: NodeID;
  name?: string;
  code: ErrorCode;
  reason: string;
  agoMs: number;
  /** How often it has failed. The other keys describe the last time. */
  count: number;
}

interface InspectedRefusal {
  /** An IP address, or for a circuit the id that its origin claims. */
  from: string;
  /** What the node called itself. It was not let in, so that may be untrue. */
  name?: string;
  code: ErrorCode;
  reason: string;
  /** Since the last time. */
  agoMs: number;
  count: number;
}

/** A node at one moment. It survives `JSON.stringify`, and holds no secret. */
export interface Inspection {
  state: NodeState;
  node?: NodeID;
  name?: string;
  spovnet?: SpoVNetID;
  spovnetName?: string;
  overlay?: string;
  endpoints: Endpoint[];
  /** Whether this node is a leaf. Its `neighbors` are then its homes. */
  leaf: boolean;
  neighbors: InspectedNeighbor[];
  /** The leaves that are connected to this node. */
  leaves: InspectedLeaf[];
  /** These also count what the options leave out of the lists. */
  totals: InspectedTotals;
  connections: InspectedConnection[];
  paths: InspectedPath[];
  links: (LinkProperties & { link: LinkID })[];
  /** What this node relays for others. */
  circuits: CarriedCircuit[];
  /** What this node holds of the DHT. */
  dht: { keys: number; values: number; bytes: number };
  /** How much of `limits.max_receive_bytes` is in use, and how many links wait for room for a message. */
  receiveBudget: { maxBytes: number; usedBytes: number; waitingLinks: number };
  /** Over the application's links since `connect`, those that have ended included. */
  counters: Counters;
  /** Up to 32 endpoints at which a dial has failed, oldest first. */
  dialFailures: InspectedDialFailure[];
  /** Up to 32 nodes that were not let in, oldest first: one entry for each address, name and reason. */
  refusals: InspectedRefusal[];
  /** All refusals since `connect`, by their code. */
  refusalCounts: Partial<Record<ErrorCode, number>>;
  /** With certificates: when this node's own, or its authority's, runs out, in milliseconds since 1970. */
  certificateExpiresAt?: number;
}

export function inspect(state: NodeState, lastRun: Run | undefined, options: InspectOptions): Inspection {
  // Of a run that is over, only the counters and the failed dials are still shown.
  const run = state === "disconnected" ? undefined : lastRun;
  const all = run?.transport.connections() ?? [];
  const leaves = all.map(({ contact }) => contact).filter(({ isLeaf }) => isLeaf);
  const matching = options.leafFilter ? leaves.filter(matcherOf(options.leafFilter)) : leaves;
  const silent = new Set(
    all.filter(({ contact, paths }) => contact.isLeaf && paths.needsPath).map(({ contact }) => contact),
  );
  const listed = chooseLeaves(matching, silent, options.maxLeaves ?? Infinity);
  const isListed = (contact: Contact | undefined): boolean => !contact?.isLeaf || listed.has(contact);
  const connections = all.filter(({ contact }) => isListed(contact));
  const links = run?.links.all().filter(({ remote }) => isListed(run.transport.connectionTo(remote)?.contact)) ?? [];
  const isAtHome = ({ node }: Contact): boolean => run?.membership.hasLeaf(node) ?? false;
  const credentials = run?.identity.credentials;
  return {
    state,
    ...(run && {
      node: run.identity.node,
      ...nameOf(run.identity.contact),
      spovnet: run.spovnet,
      spovnetName: run.config.spovnet_name,
      overlay: run.config.overlay,
    }),
    endpoints: run?.transport.endpoints() ?? [],
    leaf: run?.identity.contact.isLeaf ?? false,
    neighbors: run?.neighbors.all().map((contact) => describeNeighbor(run, contact)) ?? [],
    leaves: Array.from(listed, (contact) => ({ node: contact.node, ...nameOf(contact), atHome: isAtHome(contact) })),
    totals: {
      leaves: leaves.length,
      leavesAtHome: leaves.filter(isAtHome).length,
      silentLeaves: silent.size,
      matchingLeaves: matching.length,
      paths: all.reduce((sum, { paths }) => sum + paths.all.length, 0),
    },
    connections: connections.map(({ contact, sent, received }) => ({
      remote: contact.node,
      ...nameOf(contact),
      endpoints: endpointsOf(contact),
      bytesSent: sent,
      bytesReceived: received,
    })),
    paths: run ? pathsOf(run, connections) : [],
    links: run ? links.map((link) => ({ link: link.id, ...propertiesOf(link, run.transport) })) : [],
    circuits: run?.membership.relays.circuits.carried() ?? [],
    dht: run?.dht.inspect() ?? { keys: 0, values: 0, bytes: 0 },
    receiveBudget: run?.transport.receiveBudget.use() ?? { maxBytes: 0, usedBytes: 0, waitingLinks: 0 },
    counters: lastRun?.links.counters() ?? noCounts(),
    dialFailures: lastRun ? dialFailuresOf(lastRun) : [],
    refusals: run?.transport.refusals.all().map((each) => ({ from: each.from, ...describeFailure(run, each) })) ?? [],
    refusalCounts: { ...run?.transport.refusalCounts },
    ...(credentials && { certificateExpiresAt: credentials.lifetime.to }),
  };
}

const nameOf = ({ name }: Pick<Contact, "name">): { name?: string } => (name === undefined ? {} : { name });
const endpointsOf = ({ endpoints }: Contact): Endpoint[] => endpoints.map((endpoint) => ({ ...endpoint }));

function describeNeighbor({ membership }: Run, contact: Contact): InspectedNeighbor {
  const suspect = membership.overlay?.isUnderSuspicion(contact.node) ?? false;
  return { node: contact.node, ...nameOf(contact), endpoints: endpointsOf(contact), suspect };
}

function pathsOf({ transport, environment }: Run, connections: readonly Connection[]): InspectedPath[] {
  return connections.flatMap(({ contact, paths }) =>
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

function describeFailure({ environment }: Run, failure: Omit<DialFailure, "endpoint" | "node">) {
  const { error, at, count } = failure;
  const agoMs = Math.round(environment.clock.now() - at);
  return { ...nameOf(failure), code: error.code, reason: error.message, agoMs, count };
}
