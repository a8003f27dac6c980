// What the two LAN protocols, broadcast.ts and mdns.ts, have in common: the messages, whatever their form on the wire.
import { type Endpoint, type Hashes, readEndpoint, type SpoVNetID, toHex } from "@ariba/core";
import type { LanChannel, LanSocket, PacketSource } from "@ariba/transport";

export const MAX_PORTS = 4;

export type ListeningPort = Pick<Endpoint, "category" | "port">;

/** What a node tells one segment of itself. */
export interface Presence {
  readonly run: string;
  /** Where it listens at the address that it sends from. None if it cannot be dialled there. */
  readonly ports: readonly ListeningPort[];
  /** All addresses of that interface at which it listens. */
  readonly addresses: readonly string[];
}

/** Whom a question is for: the one node that speaks for each part of the spovnet, or all its nodes. */
export type Audience = "speakers" | "everyone";

export type LanMessage =
  | { readonly kind: "question"; readonly audience: Audience }
  /** Some other program asks for this node. Other nodes may not have been asked. */
  | { readonly kind: "browse" }
  | { readonly kind: "answer"; readonly run: string; readonly ports: readonly ListeningPort[] }
  | { readonly kind: "goodbye"; readonly run: string };

/** Writes and reads the packets of one node on one socket. */
export interface LanMessenger {
  ask(audience: Audience): void;
  answer(isSpeaker: boolean): void;
  sayGoodbye(): void;
  /** What a packet from an on-link source means to this node. Never throws. */
  hear(bytes: Uint8Array, source: PacketSource): LanMessage[];
}

export interface LanProtocol {
  readonly channels: { readonly ipv4: LanChannel; readonly ipv6: LanChannel };
  /** How long a segment may go without a question. */
  readonly askEveryMs: number;
  /** The least time between two answers of one node. */
  readonly answerGapMs: number;
  createMessenger(socket: LanSocket, presence: Presence): LanMessenger;
}

/** Stands for a spovnet on the LAN, in 32 hex digits. Its id would let an eavesdropper join it, if it is open. */
export function lanTagOf(hashes: Hashes, spovnet: SpoVNetID): string {
  return toHex(hashes.sha256(`ariba lan\0${spovnet}`).subarray(0, 16));
}

/** Skips what makes no sense, which may be from a later release. */
export function readPorts(given: readonly { category?: unknown; port?: unknown }[]): ListeningPort[] {
  return given
    .slice(0, MAX_PORTS)
    .flatMap(({ category, port }) => readEndpoint({ category, addr: "::", port }) ?? [])
    .map(({ category, port }) => ({ category, port }));
}
