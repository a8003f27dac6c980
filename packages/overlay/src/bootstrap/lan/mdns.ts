import type { LanSocket, PacketSource } from "@ariba/transport";
import type { BootstrapModuleFactory } from "../bootstrap-module.ts";
import { type Audience, type Dialect, type Heard, lanTagOf, type Presence, type Voice } from "./dialect.ts";
import { DnsCodec, type DnsPacket, type DnsQuestion, type DnsRecord } from "./dns-codec.ts";
import { LanModule, type LanSettings } from "./lan-module.ts";
import { readRecord, recordsOf, SERVICE_TYPES, subtypeOf, TTL_SECONDS } from "./service-records.ts";

const MDNS_PORT = 5353;
/** RFC 6762, section 6.7. */
const ONE_SHOT_TTL_SECONDS = 10;
const TRUNCATED = 1 << 9;
/** The opcode and the response code, both of which must be 0 (RFC 6762, section 18). */
const UNUSUAL_FLAGS = 0x780f;

/** Finds members by multicast DNS (RFC 6762), and shows this node to any DNS-SD browser. */
export function mdnsModule(settings: LanSettings): BootstrapModuleFactory {
  return (host) =>
    new LanModule(host, settings, async () =>
      mdnsDialect(lanTagOf(host.spovnet), new DnsCodec(await settings.network.loadMdns())),
    );
}

export function mdnsDialect(tag: string, codec: DnsCodec): Dialect {
  return {
    channels: {
      ipv4: { port: MDNS_PORT, group: "224.0.0.251", isStandard: true },
      ipv6: { port: MDNS_PORT, group: "ff02::fb", isStandard: true },
    },
    // Every device on the network has to read these packets.
    askEveryMs: 10_000,
    // RFC 6762, section 6.
    answerGapMs: 1000,
    createVoice: (socket, presence) => new MdnsVoice(tag, codec, socket, presence),
  };
}

class MdnsVoice implements Voice {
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
    void this.#send(this.#codec.encodeQuery([{ type: "PTR", name: subtypeOf(this.#tag, audience) }]));
  }

  answer(isSpeaker: boolean): void {
    void this.#send(this.#codec.encodeResponse({ answers: this.#records[isSpeaker ? "speakers" : "everyone"] }));
  }

  sayGoodbye(): Promise<void> {
    const own = this.#records.speakers.filter(({ name }) => name !== SERVICE_TYPES);
    return this.#send(this.#codec.encodeResponse({ answers: own.map((record) => ({ ...record, ttl: 0 })) }));
  }

  hear(bytes: Uint8Array, source: PacketSource): Heard[] {
    const packet = this.#codec.decode(bytes);
    if (!packet || packet.flags & UNUSUAL_FLAGS) return [];
    if (source.port !== MDNS_PORT) {
      if (packet.type === "query") void this.#answerOneShot(packet, bytes.length, source);
      return [];
    }
    if (packet.type === "query") return this.#readQuery(packet);
    return [...packet.answers, ...packet.additionals].flatMap((record) => readRecord(record, this.#tag));
  }

  #readQuery({ questions, answers: known }: DnsPacket): Heard[] {
    const isWanted = (record: DnsRecord): boolean =>
      questions.some((question) => matches(question, record)) && !known.some((other) => repeats(other, record));
    // A node that has no records, or none that is wanted, still counts a question as asked.
    const isFor = (audience: Audience): boolean =>
      known.length === 0 && questions.some(({ name }) => name.toLowerCase() === subtypeOf(this.#tag, audience));
    if (isFor("everyone")) return [{ kind: "question", audience: "everyone" }];
    const heard: Heard[] = isFor("speakers") ? [{ kind: "question", audience: "speakers" }] : [];
    return this.#records.everyone.some(isWanted) ? [...heard, { kind: "browse" }] : heard;
  }

  /**
   * A plain resolver, such as dig, is answered directly (RFC 6762, section 6.7). Nothing proves its address, so it gets
   * the fullest answer that is no longer than its query.
   */
  async #answerOneShot({ id, questions: [asked] }: DnsPacket, maxBytes: number, source: PacketSource): Promise<void> {
    const records = this.#records.everyone.map((record) => ({ ...record, ttl: ONE_SHOT_TTL_SECONDS, flush: false }));
    const answers = records.filter((record) => asked && matches(asked, record));
    if (!asked || answers.length === 0) return;
    const more = records.filter((record) => record.type !== "PTR" && !answers.includes(record));
    const questions = [{ name: asked.name, type: asked.type }];
    const fullestFirst = more.map((_, dropped) => ({ answers, additionals: more.slice(0, more.length - dropped) }));
    for (const content of [...fullestFirst, { answers }, { answers: [], flags: TRUNCATED }]) {
      const bytes = await this.#codec.encodeResponse({ id, questions, ...content });
      if (bytes.length <= maxBytes) return this.#socket.send(bytes, source);
    }
  }

  async #send(encoded: Promise<Uint8Array>): Promise<void> {
    this.#socket.send(await encoded);
  }
}

function matches({ name, type }: DnsQuestion, record: DnsRecord): boolean {
  return (type === record.type || (type as string) === "ANY") && name.toLowerCase() === record.name;
}

/** Whether the asker has a record already, and will for a good while (RFC 6762, section 7.1). */
function repeats(known: DnsRecord, record: DnsRecord): boolean {
  if (known.type !== "PTR" || record.type !== "PTR" || (known.ttl ?? 0) < TTL_SECONDS / 2) return false;
  return known.name.toLowerCase() === record.name && known.data.toLowerCase() === record.data;
}
