// The part of a node's environment that only bootstrapping uses. `@ariba/overlay/system` and the simulator supply it.
import type { Endpoint } from "@ariba/core";

/** One address of this host, and the subnet that it lies in. */
export interface LanAddress {
  readonly device: string;
  /** Canonical. An IPv6 link-local address has its zone. */
  readonly addr: string;
  readonly prefixLength: number;
}

/** A UDP port that all who take part share, also on one host. */
export interface LanChannel {
  readonly port: number;
  /** A multicast address. Without one, packets go to the broadcast address of the IPv4 subnet. */
  readonly group?: string;
  /** Other programs use the port too, and the packets that are sent to this host alone are theirs first. */
  readonly isStandard?: boolean;
}

export type PacketSource = Pick<Endpoint, "addr" | "port">;

export interface LanSocket {
  /** To all on the channel, this socket included, or else to one source. Never throws: a packet may be lost anyway. */
  send(bytes: Uint8Array, to?: PacketSource): void;
  /** Lets what was sent leave first. Never rejects. */
  close(): Promise<void>;
}

export interface DnsQuestion {
  readonly name: string;
  readonly type: string;
}

export type DnsRecord = { readonly name: string; readonly ttl?: number; readonly flush?: boolean } & (
  | { readonly type: "A" | "AAAA" | "PTR"; readonly data: string }
  | { readonly type: "SRV"; readonly data: { target: string; port: number; priority: number; weight: number } }
  | { readonly type: "TXT"; readonly data: readonly { toString(): string }[] }
);

/** As the library dns-packet has it, as far as mDNS needs. A decoded one may hold records of other types too. */
export interface DnsPacket {
  readonly type?: "query" | "response";
  readonly id?: number;
  readonly flags?: number;
  readonly questions?: readonly DnsQuestion[];
  readonly answers?: readonly DnsRecord[];
  readonly additionals?: readonly DnsRecord[];
}

export interface DnsCodec {
  encode(packet: DnsPacket): Uint8Array;
  /** Throws if the packet is malformed. */
  decode(bytes: Uint8Array): DnsPacket;
}

export interface SrvRecord {
  /** The target. Empty if the service is declared to be absent. */
  readonly name: string;
  readonly port: number;
  readonly priority: number;
  readonly weight: number;
}

/** What the built-in bootstrap modules touch outside the node. Each call rejects with a short reason. */
export interface Discovery {
  /** Those of the interfaces that are up, with loopback, best first. Throws if the system will not tell. */
  addresses(): LanAddress[];
  /**
   * Sends from `local` and the channel's port. `onPacket` may also get what came in on other interfaces. Gives
   * undefined if the address is not usable yet, or no longer.
   */
  openLan(
    local: LanAddress,
    channel: LanChannel,
    onPacket: (bytes: Uint8Array, source: PacketSource) => void,
  ): Promise<LanSocket | undefined>;
  /** Loaded on demand, since only mDNS needs it. */
  loadDnsCodec(): Promise<DnsCodec>;
  resolveSrv(name: string, signal: AbortSignal): Promise<SrvRecord[]>;
  /** Asks the servers that `resolveSrv` asks, and no other source. Gives `[]` if DNS says that there is none. */
  resolveAddresses(name: string, signal: AbortSignal): Promise<string[]>;
  /** The first `maxBytes` of a regular file, or undefined if there is no such file. */
  readFile(path: string, maxBytes: number): Promise<Uint8Array | undefined>;
  /** Whatever happens meanwhile, the file holds either its old bytes or the new ones. */
  replaceFile(path: string, bytes: Uint8Array): Promise<void>;
}
