import { printable } from "@ariba/core";
import { Counter, Gauge, Registry } from "prom-client";
import { type Member, membersOf } from "../members.ts";
import type { Snapshot } from "./page.ts";

type Sample = readonly [labels: Record<string, string>, value: number];

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

/** A registry is made for each scrape, so that members who have gone leave no series behind. */
export function drawMetrics({ spovnet, inspection }: Snapshot, loggedCount: number): Promise<string> {
  const registry = new Registry();
  const add = (name: string, help: string, given: number | readonly Sample[]): void => {
    const samples = typeof given === "number" ? [[{}, given] as const] : given;
    // Without names for its labels, a metric with no samples would be exported as one sample of 0.
    const labelNames = Object.keys(samples[0]?.[0] ?? { node: "", name: "" });
    const options = { name, help, labelNames, registers: [registry] };
    const metric = name.endsWith("_total") ? new Counter(options) : new Gauge(options);
    for (const [labels, value] of samples) metric.inc(labels, value);
  };
  const { state, node = "", name = "", overlay = "", circuits, dht, counters } = inspection;
  const members = membersOf(inspection);
  const connected = members.filter(({ route }) => route !== "none");
  const byMember = (figureOf: (member: Member) => number | null): Sample[] =>
    connected.flatMap((member): Sample[] => {
      const value = figureOf(member);
      return value === null ? [] : [[{ node: member.node, name: printable(member.name ?? "") }, value]];
    });
  const byRoute = ["direct", "relayed", "none"].map(
    (route): Sample => [{ route }, members.filter((m) => m.route === route).length],
  );

  add("ariba_node_info", "Who this node is.", [
    [{ node, name: printable(name), spovnet: printable(spovnet), overlay }, 1],
  ]);
  add("ariba_joined", "1 while the node is a member, and otherwise 0.", Number(state === "joined"));
  add("ariba_members", "The other members that this node knows, by its route to them.", byRoute);
  add(
    "ariba_member_rtt_seconds",
    "The smoothed round-trip time.",
    byMember(({ rttMs }) => rttMs && rttMs / 1000),
  );
  add(
    "ariba_member_sent_bytes_total",
    "Sent on the present connection.",
    byMember(({ bytesSent }) => bytesSent),
  );
  add(
    "ariba_member_received_bytes_total",
    "Received on the present connection.",
    byMember(({ bytesReceived }) => bytesReceived),
  );
  add("ariba_paths", "Open paths.", inspection.paths.length);
  add("ariba_circuits", "Circuits that this node carries for others.", circuits.length);
  add("ariba_links_total", "Links of applications, and of ports and ping.", counters.links);
  add("ariba_link_failures_total", "Those of them that failed.", counters.linksFailed);
  add("ariba_dht_values", "Values that this node holds of the DHT.", dht.values);
  add("ariba_dht_bytes", "What they count against limits.max_stored_bytes.", dht.bytes);
  add("ariba_log_problems_total", "Warnings and errors in the log.", loggedCount);
  if (inspection.certificateExpiresAt !== undefined) {
    add(
      "ariba_certificate_expiry_timestamp_seconds",
      "When this node's certificate runs out.",
      inspection.certificateExpiresAt / 1000,
    );
  }
  add("process_resident_memory_bytes", "The resident memory of the process.", process.memoryUsage.rss());
  const { user, system } = process.cpuUsage();
  add("process_cpu_seconds_total", "The processor time of the process.", (user + system) / 1e6);
  return registry.metrics();
}
