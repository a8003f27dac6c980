// All that the UDP underlay asks of a network. udx.ts supplies it on real sockets, and a simulator can do the same.
import type { Duplex } from "node:stream";
import type { Datagrams } from "../../underlay/underlay.ts";

/** A canonical IP address and a port. */
export interface Address {
  readonly addr: string;
  readonly port: number;
}

/** The other end of a packet or a stream. */
export interface Remote extends Address {
  /** The address of this host that it talks to, where a wildcard socket knows that. Packets for it leave from there. */
  readonly via?: string | undefined;
}

/** Under the contract of `ByteStream`. */
export interface ReliableStream {
  readonly duplex: Duplex;
  readonly datagrams: Datagrams;
}

export interface PacketSocket {
  readonly port: number;
  /** Never throws. A packet that the system refuses, as for want of a route, is lost like any other. */
  send(packet: Uint8Array, to: Remote): void;
  /** Sets the one receiver of packets that belong to no stream. It must not throw. */
  onPacket(receiver: (packet: Uint8Array, from: Remote) => void): void;
  /** The stream sends to `remote` alone, and takes what names `localId` from any source. */
  openStream(localId: number, remoteId: number, remote: Remote): ReliableStream;
  /** For when its streams have closed. Frees the port at once, and never rejects. */
  close(): Promise<void>;
}

/** Binds to a port of the system's choice for 0. `::` serves IPv4 too. Throws the system's error. */
export interface BindSocket {
  (addr: string, port: number): PacketSocket;
  /** For a listener on a wildcard: a socket that tells and heeds `via`. Without this, a plain one listens. */
  wildcard?(addr: string, port: number): Promise<PacketSocket>;
}
