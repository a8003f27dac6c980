import type { Socket } from "node:dgram";
import { EventEmitter } from "node:events";
import type createMdns from "multicast-dns";

export type DnsPacket = createMdns.FullPacket;
export type DnsRecord = DnsPacket["answers"][number];
export type DnsQuestion = DnsPacket["questions"][number];

/** RFC 6762, section 17. */
const MAX_PACKET_BYTES = 9000;

/** Lets multicast-dns read and write packets, with a stand-in for its socket, so that it has no sockets or timers. */
export class DnsCodec {
  readonly #socket = Object.assign(new EventEmitter(), {
    send: (bytes: Uint8Array, ...rest: unknown[]) =>
      (rest.at(-1) as (error: null, sent: Uint8Array) => void)(null, bytes),
  });
  readonly #mdns: createMdns.MulticastDNS;
  #decoded: DnsPacket | undefined;

  constructor(create: typeof createMdns) {
    this.#mdns = create({ socket: this.#socket as unknown as Socket, bind: false, multicast: false });
    this.#mdns.on("packet", (packet: DnsPacket) => {
      this.#decoded = packet;
    });
  }

  /** Undefined for what is malformed. */
  decode(bytes: Uint8Array): DnsPacket | undefined {
    this.#decoded = undefined;
    if (bytes.length <= MAX_PACKET_BYTES) this.#socket.emit("message", Buffer.from(bytes), {});
    return this.#decoded;
  }

  encodeQuery(questions: DnsQuestion[]): Promise<Uint8Array> {
    return new Promise((resolve) => this.#mdns.query(questions, (_, sent: unknown) => resolve(sent as Uint8Array)));
  }

  encodeResponse(packet: createMdns.ResponseOutgoingPacket): Promise<Uint8Array> {
    return new Promise((resolve) => this.#mdns.respond(packet, (_, sent: unknown) => resolve(sent as Uint8Array)));
  }
}
