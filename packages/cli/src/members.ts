import { formatEndpoint } from "@ariba/core";
import type { Inspection, NodeID } from "@ariba/node";

/** Another node as this one sees it. Many members have no connection to it, and so no route. */
export interface Member {
  readonly node: NodeID;
  readonly name: string | null;
  readonly endpoints: string[];
  /** An idle member is in good standing, and has no connection since none is needed. A silent one may be dead. */
  readonly state: "connected" | "idle" | "silent";
  readonly route: "direct" | "relayed" | "none";
  readonly underlay: string | null;
  readonly relays: NodeID[];
  readonly whyNotDirect: string[];
  readonly rttMs: number | null;
  readonly bytesSent: number;
  readonly bytesReceived: number;
}

/** An id is never cut short here, so that a label can be given to `ariba ping`. */
export const labelOf = ({ node, name }: Pick<Member, "node" | "name">): string => name ?? node;

/** The neighbours and whoever else is connected, but for leaves, sorted by label. */
export function membersOf(inspection: Inspection): Member[] {
  const ids = new Set([
    ...inspection.neighbors.map(({ node }) => node),
    ...inspection.connections.map(({ remote }) => remote),
  ]);
  for (const { node } of inspection.leaves) ids.delete(node);
  return describeNodes(inspection, [...ids]);
}

/** The leaves that `inspection` lists, in the same form. */
export function leavesOf(inspection: Inspection): Member[] {
  return describeNodes(
    inspection,
    inspection.leaves.map(({ node }) => node),
  );
}

function describeNodes({ neighbors, connections, paths }: Inspection, ids: readonly NodeID[]): Member[] {
  const neighborOf = new Map(neighbors.map((neighbor) => [neighbor.node, neighbor]));
  const connectionOf = new Map(connections.map((connection) => [connection.remote, connection]));
  const pathOf = new Map(paths.filter(({ current }) => current).map((path) => [path.remote, path]));
  const members = ids.map((node): Member => {
    const [neighbor, connection, path] = [neighborOf.get(node), connectionOf.get(node), pathOf.get(node)];
    const isSilent = connection ? !path || path.stalled : neighbor?.suspect;
    return {
      node,
      name: neighbor?.name ?? connection?.name ?? null,
      endpoints: (neighbor ?? connection)?.endpoints.map(formatEndpoint) ?? [],
      state: isSilent ? "silent" : path ? "connected" : "idle",
      route: !path ? "none" : path.relays.length > 0 ? "relayed" : "direct",
      underlay: path?.underlay ?? null,
      relays: path?.relays ?? [],
      whyNotDirect: path?.whyNotDirect ?? [],
      rttMs: path?.rttMs ?? null,
      bytesSent: connection?.bytesSent ?? 0,
      bytesReceived: connection?.bytesReceived ?? 0,
    };
  });
  const collator = new Intl.Collator("en", { numeric: true });
  return members.sort((a, b) => collator.compare(labelOf(a), labelOf(b)));
}

/** Gives a function that shows an id by its member's label. */
export function labelsOf(members: readonly Member[]): (node: NodeID) => string {
  const names = new Map(members.map(({ node, name }) => [node, name]));
  return (node) => labelOf({ node, name: names.get(node) ?? null });
}

/** How a node is reached, or else why it is not. */
export const conditionOf = ({ state, route }: Member): string => (state === "connected" ? route : state);

export function describeRoute(
  { state, route, underlay, relays }: Pick<Member, "state" | "route" | "underlay" | "relays">,
  label: (node: NodeID) => string,
): string {
  if (state !== "connected") return state === "idle" ? "idle" : "not answering";
  return route === "relayed"
    ? `relayed through ${relays.map(label).join(", ")}`
    : `direct (${underlay ?? "this node"})`;
}

export const describeTime = (ms: number | null): string => (ms === null ? "" : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`);
