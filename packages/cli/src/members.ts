import { formatEndpoint } from "@ariba/core";
import type { Inspection, NodeID } from "@ariba/node";

/** Another node as this one sees it. Many members have no connection to it, and so no route. */
export interface Member {
  readonly node: NodeID;
  readonly name: string | null;
  readonly endpoints: string[];
  readonly route: "direct" | "relayed" | "none";
  readonly underlay: string | null;
  readonly relays: NodeID[];
  readonly whyNotDirect: string[];
  readonly rttMs: number | null;
  readonly bytesSent: number;
  readonly bytesReceived: number;
}

export const labelOf = ({ node, name }: Pick<Member, "node" | "name">): string => name ?? node.slice(0, 8);

/** The neighbours and whoever else is connected, sorted by label. */
export function membersOf({ neighbors, connections, paths }: Inspection): Member[] {
  const neighborOf = new Map(neighbors.map((neighbor) => [neighbor.node, neighbor]));
  const connectionOf = new Map(connections.map((connection) => [connection.remote, connection]));
  const pathOf = new Map(paths.filter(({ current }) => current).map((path) => [path.remote, path]));
  const members = [...new Set([...neighborOf.keys(), ...connectionOf.keys()])].map((node): Member => {
    const [neighbor, connection, path] = [neighborOf.get(node), connectionOf.get(node), pathOf.get(node)];
    return {
      node,
      name: neighbor?.name ?? connection?.name ?? null,
      endpoints: neighbor?.endpoints.map(formatEndpoint) ?? [],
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

export function describeRoute(
  { route, underlay, relays }: Pick<Member, "route" | "underlay" | "relays">,
  label: (node: NodeID) => string,
): string {
  if (route === "relayed") return `relayed through ${relays.map(label).join(", ")}`;
  return route === "direct" ? `direct (${underlay ?? "this node"})` : "not connected";
}

export const describeTime = (ms: number | null): string => (ms === null ? "" : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`);
