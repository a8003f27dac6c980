// A node as a DNS-SD service (RFC 6763).
import { isIPv4 } from "node:net";
import { TCP_CATEGORY } from "@ariba/core";
import { type Audience, type Heard, type Port, type Presence, readPorts } from "./dialect.ts";
import type { DnsRecord } from "./dns-codec.ts";

const SERVICE = "_spovnet._tcp.local";
/** Lists the kinds of service on a network. Its record is the same for all nodes. */
export const SERVICE_TYPES = "_services._dns-sd._udp.local";
/** RFC 6762 has this for host records. A run is as short-lived as its address, so it goes for all of them. */
export const TTL_SECONDS = 120;

/** The subtype under which the nodes of one spovnet, or their speakers, are found. */
export function subtypeOf(tag: string, audience: Audience): string {
  return `_${tag}${audience === "speakers" ? "-speakers" : ""}._sub.${SERVICE}`;
}

/** A run id is random, so the names need no probing and give nothing away. */
export function recordsOf(tag: string, { run, ports, addresses }: Presence, isSpeaker: boolean): DnsRecord[] {
  const main = ports.find(({ category }) => category === TCP_CATEGORY) ?? ports[0];
  if (!main) return [];
  const label = run.slice(0, 16);
  const [instance, target] = [`${label}.${SERVICE}`, `${label}.local`];
  const shared = { ttl: TTL_SECONDS };
  const unique = { ttl: TTL_SECONDS, flush: true };
  const groups = [SERVICE, subtypeOf(tag, "everyone"), ...(isSpeaker ? [subtypeOf(tag, "speakers")] : [])];
  const text = ["txtvers=1", `tag=${tag}`, `run=${run}`, `ports=${ports.map(formatPort).join(",")}`];
  return [
    ...groups.map((name): DnsRecord => ({ ...shared, type: "PTR", name, data: instance })),
    { ...shared, type: "PTR", name: SERVICE_TYPES, data: SERVICE },
    { ...unique, type: "SRV", name: instance, data: { target, port: main.port, priority: 0, weight: 0 } },
    { ...unique, type: "TXT", name: instance, data: text },
    ...addresses.map((data): DnsRecord => ({ ...unique, type: isIPv4(data) ? "A" : "AAAA", name: target, data })),
  ];
}

/** What a record says of a node of the spovnet with this `tag`. All that another node needs is in the TXT record. */
export function readRecord(record: DnsRecord, tag: string): Heard[] {
  if (record.type !== "TXT" || !record.name.toLowerCase().endsWith(`.${SERVICE}`)) return [];
  const entries = [record.data].flat().map(String);
  const value = (key: string): string =>
    entries.find((entry) => entry.toLowerCase().startsWith(`${key}=`))?.slice(key.length + 1) ?? "";
  const run = value("run");
  if (value("tag") !== tag || !/^[0-9a-f]{48}$/.test(run)) return [];
  if (record.ttl === 0) return [{ kind: "goodbye", run }];
  const ports = value("ports")
    .split(",")
    .map((entry) => entry.split(":"))
    .map(([category, port]) => ({ category, port: Number(port) }));
  return [{ kind: "answer", run, ports: readPorts(ports) }];
}

const formatPort = ({ category, port }: Port): string => `${category}:${port}`;
