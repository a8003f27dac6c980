// LAN discovery by multicast DNS (RFC 6762), in which a node is a DNS-SD service (RFC 6763) that other tools see too.
import { isIPv4, TCP_CATEGORY, tryOr } from "@ariba/core";
import type { DnsCodec, DnsPacket, DnsQuestion, DnsRecord, LanSocket, PacketSource } from "@ariba/transport";
import type { BootstrapModuleFactory } from "../bootstrap-module.ts";
import { LanModule, type LanSettings } from "./lan-module.ts";
import {
  type Audience,
  type LanMessage,
  type LanMessenger,
  type LanProtocol,
  lanTagOf,
  type Presence,
  readPorts,
} from "./protocol.ts";

const SERVICE = "_spovnet._tcp.local";
/** Lists the kinds of service on a network. Its record is the same for all nodes. */
const SERVICE_TYPES = "_services._dns-sd._udp.local";
/** RFC 6762 has this for host records. A run is as short-lived as its address, so it goes for all of them. */
const TTL_SECONDS = 120;
/** RFC 6762, section 17. */
const MAX_PACKET_BYTES = 9000;
const MDNS_PORT = 5353;
/** RFC 6762, section 6.7. */
const ONE_SHOT_TTL_SECONDS = 10;
const AUTHORITATIVE = 1 << 10;
const TRUNCATED = 1 << 9;
/** The opcode and the response code, both of which must be 0 (RFC 6762, section 18). */
const UNUSUAL_FLAGS = 0x780f;

export function mdnsModule(settings: LanSettings): BootstrapModuleFactory {
  return (host) =>
    new LanModule(host, settings, async () =>
      mdnsProtocol(lanTagOf(settings.hashes, host.spovnet), await settings.network.loadDnsCodec()),
    );
}

export function mdnsProtocol(tag: string, codec: DnsCodec): LanProtocol {
  return {
    channels: {
      ipv4: { port: MDNS_PORT, group: "224.0.0.251", isStandard: true },
      ipv6: { port: MDNS_PORT, group: "ff02::fb", isStandard: true },
    },
    // Every device on the network has to read these packets.
    askEveryMs: 10_000,
    // RFC 6762, section 6.
    answerGapMs: 1000,
    createMessenger: (socket, presence) => new MdnsMessenger(tag, codec, socket, presence),
  };
}

class MdnsMessenger implements LanMessenger {
  readonly #tag: string;
  readonly #codec: DnsCodec;
  readonly #socket: LanSocket;
  readonly #records: Record<Audience, DnsRecord[]>;

  constructor(tag: string, codec: DnsCodec, socket: LanSocket, presence: Presence) {
    this.#tag = tag;
    this.#codec = codec;
    this.#socket = socket;
    this.#records = { speakers: recordsOf(tag, presence, true), everyone: recordsOf(tag, presence, false) };
  }

  ask(audience: Audience): void {
    const questions = [{ type: "PTR", name: subtypeOf(this.#tag, audience) }];
    this.#socket.send(this.#codec.encode({ type: "query", questions }));
  }

  answer(isSpeaker: boolean): void {
    this.#socket.send(this.#encodeResponse({ answers: this.#records[isSpeaker ? "speakers" : "everyone"] }));
  }

  sayGoodbye(): void {
    const own = this.#records.speakers.filter(({ name }) => name !== SERVICE_TYPES);
    this.#socket.send(this.#encodeResponse({ answers: own.map((record) => ({ ...record, ttl: 0 })) }));
  }

  hear(bytes: Uint8Array, source: PacketSource): LanMessage[] {
    const packet = bytes.length <= MAX_PACKET_BYTES && tryOr(() => this.#codec.decode(bytes), undefined);
    if (!packet || (packet.flags ?? 0) & UNUSUAL_FLAGS) return [];
    if (source.port !== MDNS_PORT) {
      if (packet.type === "query") this.#answerOneShot(packet, bytes.length, source);
      return [];
    }
    if (packet.type === "query") return this.#readQuery(packet);
    const { answers = [], additionals = [] } = packet;
    return [...answers, ...additionals].flatMap((record) => readRecord(record, this.#tag));
  }

  #readQuery({ questions = [], answers: known = [] }: DnsPacket): LanMessage[] {
    const isWanted = (record: DnsRecord): boolean =>
      questions.some((question) => matches(question, record)) && !known.some((other) => repeats(other, record));
    // A node that has no records, or none that is wanted, still counts a question as asked.
    const isFor = (audience: Audience): boolean =>
      known.length === 0 && questions.some(({ name }) => name.toLowerCase() === subtypeOf(this.#tag, audience));
    if (isFor("everyone")) return [{ kind: "question", audience: "everyone" }];
    const heard: LanMessage[] = isFor("speakers") ? [{ kind: "question", audience: "speakers" }] : [];
    return this.#records.everyone.some(isWanted) ? [...heard, { kind: "browse" }] : heard;
  }

  /**
   * A plain resolver, such as dig, is answered directly (RFC 6762, section 6.7). Nothing proves its address, so it gets
   * the fullest answer that is no longer than its query.
   */
  #answerOneShot({ id, questions: [asked] = [] }: DnsPacket, maxBytes: number, source: PacketSource): void {
    const records = this.#records.everyone.map((record) => ({ ...record, ttl: ONE_SHOT_TTL_SECONDS, flush: false }));
    const answers = records.filter((record) => asked && matches(asked, record));
    if (!asked || answers.length === 0) return;
    const more = records.filter((record) => record.type !== "PTR" && !answers.includes(record));
    const questions = [{ name: asked.name, type: asked.type }];
    const fullestFirst = more.map((_, dropped) => ({ answers, additionals: more.slice(0, more.length - dropped) }));
    for (const content of [...fullestFirst, { answers }, { answers: [], flags: TRUNCATED }]) {
      const bytes = this.#encodeResponse({ id, questions, ...content });
      if (bytes.length <= maxBytes) {
        this.#socket.send(bytes, source);
        return;
      }
    }
  }

  #encodeResponse({ flags = 0, ...content }: DnsPacket): Uint8Array {
    return this.#codec.encode({ type: "response", flags: flags | AUTHORITATIVE, ...content });
  }
}

function matches({ name, type }: DnsQuestion, record: DnsRecord): boolean {
  return (type === record.type || type === "ANY") && name.toLowerCase() === record.name;
}

/** Whether the asker has a record already, and will for a good while (RFC 6762, section 7.1). */
function repeats(known: DnsRecord, record: DnsRecord): boolean {
  if (known.type !== "PTR" || record.type !== "PTR" || (known.ttl ?? 0) < TTL_SECONDS / 2) return false;
  return known.name.toLowerCase() === record.name && known.data.toLowerCase() === record.data;
}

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
  const portList = ports.map(({ category, port }) => `${category}:${port}`).join(",");
  const text = ["txtvers=1", `tag=${tag}`, `run=${run}`, `ports=${portList}`];
  return [
    ...groups.map((name): DnsRecord => ({ ...shared, type: "PTR", name, data: instance })),
    { ...shared, type: "PTR", name: SERVICE_TYPES, data: SERVICE },
    { ...unique, type: "SRV", name: instance, data: { target, port: main.port, priority: 0, weight: 0 } },
    { ...unique, type: "TXT", name: instance, data: text },
    ...addresses.map((data): DnsRecord => ({ ...unique, type: isIPv4(data) ? "A" : "AAAA", name: target, data })),
  ];
}

/** What a record says of a node of the spovnet with this `tag`. All that another node needs is in the TXT record. */
function readRecord(record: DnsRecord, tag: string): LanMessage[] {
  if (record.type !== "TXT" || !record.name.toLowerCase().endsWith(`.${SERVICE}`)) return [];
  const entries = record.data.map(String);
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
