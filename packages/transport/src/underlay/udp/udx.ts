import { Alarm, type Clock, canonicalAddress, messageOf, printable } from "@ariba/core";
import { needSpareDescriptors } from "../../descriptors.ts";
import type { Address, BindSocket, PacketSocket, ReliableStream } from "./packet-socket.ts";
import { UdxDuplex } from "./udx-duplex.ts";
import type { Udx, UdxSocket } from "./udx-types.ts";

/** udx queues without limit while the system's send buffer is full. */
const MAX_QUEUED_PACKETS = 1024;
/** The addon copies an address into 46 bytes, and leaves a longer one unterminated. */
const MAX_ADDRESS_LENGTH = 45;
const AUDIT_MS = 500;

export class AddonMissingError extends Error {
  constructor(cause: unknown) {
    // The lines after the first list every file that was tried.
    super(`udx-native could not be loaded (${printable(messageOf(cause).split("\n")[0] ?? "")})`, { cause });
  }
}

/** Loads the addon, or rejects with an {@link AddonMissingError}. After any other error it may be tried again. */
export async function loadUdx(clock: Clock): Promise<BindSocket> {
  needSpareDescriptors();
  try {
    // There the addon loads, and its first socket ends the process.
    if (process.versions.bun || process.versions.deno) throw new Error("this runtime lacks the UDP calls of libuv");
    // @ts-expect-error: it has no declarations, and may not be installed.
    const { default: Instance }: { default: new () => Udx } = await import("udx-native");
    // Stream ids belong to an instance, so with one instance each, sockets never see each other's streams.
    return (addr, port) => new UdxPacketSocket(new Instance(), clock, addr, port);
  } catch (error) {
    throw new AddonMissingError(error);
  }
}

class UdxPacketSocket implements PacketSocket {
  readonly port: number;
  readonly #udx: Udx;
  readonly #socket: UdxSocket;
  readonly #clock: Clock;
  readonly #streams = new Set<UdxDuplex>();
  readonly #draining = new Set<UdxDuplex>();
  readonly #audit: Alarm;
  #queued = 0;

  constructor(udx: Udx, clock: Clock, addr: string, port: number) {
    if (addr.length > MAX_ADDRESS_LENGTH) throw new Error("the address and its zone are too long");
    this.#udx = udx;
    this.#clock = clock;
    this.#socket = udx.createSocket();
    this.#audit = new Alarm(clock, () => {
      for (const stream of this.#streams) stream.audit();
      this.#audit.set(AUDIT_MS);
    });
    try {
      this.#socket.bind(port, addr);
    } catch (error) {
      void this.close();
      throw error;
    }
    this.port = this.#socket.address().port;
  }

  send(packet: Uint8Array, { addr, port }: Address): void {
    if (this.#queued >= MAX_QUEUED_PACKETS) return;
    this.#queued++;
    const sent = (): void => void this.#queued--;
    this.#socket.send(packet, port, addr).then(sent, sent);
  }

  onPacket(receiver: (packet: Uint8Array, from: Address) => void): void {
    this.#socket.on("message", (packet, { host, port }) => receiver(packet, { addr: canonicalAddress(host), port }));
  }

  openStream(localId: number, remoteId: number, { addr, port }: Address): ReliableStream {
    const stream = this.#udx.createStream(localId);
    try {
      // Connected from the start, it never asks udx's firewall and never learns an address from a packet.
      stream.connect(this.#socket, remoteId, port, addr);
    } catch (error) {
      stream.destroy();
      throw error;
    }
    const duplex = new UdxDuplex(stream, this.#clock);
    this.#streams.add(duplex);
    this.#audit.setWithin(AUDIT_MS);
    duplex.once("close", () => {
      this.#streams.delete(duplex);
      if (this.#streams.size === 0) this.#audit.cancel();
      this.#keepUntilSent(duplex, { addr, port });
    });
    return { duplex, datagrams: duplex.datagrams };
  }

  async close(): Promise<void> {
    await this.#socket.close();
    // The addon's state lives in buffers that this object keeps from the collector, and is in use until the turn ends.
    await new Promise((resolve) => this.#clock.defer(() => resolve(this)));
  }

  /**
   * Packets in the socket's queue point into their stream's buffers, which udx-native leaves to the collector as soon
   * as the stream closes. An empty packet, which the other end ignores, passes through that queue behind them.
   */
  #keepUntilSent(duplex: UdxDuplex, { addr, port }: Address): void {
    this.#draining.add(duplex);
    const release = (): void => this.#clock.defer(() => this.#draining.delete(duplex));
    this.#socket.send(new Uint8Array(0), port, addr).then(release, release);
  }
}
