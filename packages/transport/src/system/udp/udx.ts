import { Alarm, canonicalAddress, messageOf, printable, scopeOf } from "@ariba/core";
import { AddonMissingError } from "../../underlay/socket-errors.ts";
import type { UnderlayHost } from "../../underlay/underlay.ts";
import { needSpareDescriptors } from "../descriptors.ts";
import { noteStream } from "../host-addresses.ts";
import { AddressSockets, WILDCARD_MUST_SHARE, withPortLock } from "./address-sockets.ts";
import type { Address, Remote } from "./addresses.ts";
import type { BindSocket, PacketSocket, ReliableStream } from "./udp-socket.ts";
import { type Udx, UdxDuplex, type UdxSocket } from "./udx-duplex.ts";

/** udx queues without limit while the system's send buffer is full. */
const MAX_QUEUED_PACKETS = 1024;
/** The addon copies an address into 46 bytes, and leaves a longer one unterminated. */
const MAX_ADDRESS_LENGTH = 45;
const AUDIT_MS = 500;

type Host = Pick<UnderlayHost, "clock" | "logger">;

/** Loads the addon, or rejects with an {@link AddonMissingError}. After any other error it may be tried again. */
export async function loadUdx(host: Host): Promise<BindSocket> {
  needSpareDescriptors();
  try {
    // There the addon loads, and its first socket ends the process.
    if (process.versions.bun || process.versions.deno) throw new Error("this runtime lacks the UDP calls of libuv");
    // @ts-expect-error: it has no declarations, and may not be installed.
    const { default: Instance }: { default: new () => Udx } = await import("udx-native");
    // Stream ids belong to an instance, so with one instance each, ports never see each other's streams.
    const bind = (addr: string, port: number): PacketSocket => new UdxPacketSocket(new Instance(), host, addr, port);
    const wildcard = async (addr: string, port: number): Promise<PacketSocket> => {
      const open = (): PacketSocket => new UdxPacketSocket(new Instance(), host, addr, port, true);
      if (!WILDCARD_MUST_SHARE) return open();
      // Only a socket that does not share finds out whether a port is free.
      const probe = (): number => {
        const socket = bind(addr, port);
        void socket.close();
        return socket.port;
      };
      if (port === 0) return wildcard(addr, probe());
      return withPortLock(port, () => {
        probe();
        return open();
      });
    };
    return Object.assign(bind, { wildcard });
  } catch (cause) {
    // The lines after the first list every file that was tried.
    const reason = printable(messageOf(cause).split("\n")[0] ?? "");
    throw new AddonMissingError(`udx-native could not be loaded (${reason})`, { cause });
  }
}

class UdxPacketSocket implements PacketSocket {
  readonly port: number;
  readonly #udx: Udx;
  /** The one on the address that was asked for. */
  readonly #socket: UdxSocket;
  readonly #addressSockets: AddressSockets | undefined;
  /** Each socket until it has closed, and once it is closing, the promise of that. */
  readonly #sockets = new Map<UdxSocket, Promise<void> | undefined>();
  readonly #clock: Host["clock"];
  /** With the socket that each sends through. */
  readonly #streams = new Map<UdxDuplex, UdxSocket>();
  readonly #draining = new Set<UdxDuplex>();
  readonly #audit: Alarm;
  #receiver: ((packet: Uint8Array, from: Remote) => void) | undefined;
  #queued = 0;

  constructor(udx: Udx, { clock, logger }: Host, addr: string, port: number, hasAddressSockets = false) {
    if (addr.length > MAX_ADDRESS_LENGTH) throw new Error("the address and its zone are too long");
    this.#udx = udx;
    this.#clock = clock;
    this.#audit = new Alarm(clock, () => {
      for (const stream of this.#streams.keys()) stream.audit();
      this.#audit.set(AUDIT_MS);
    });
    this.#socket = this.#bind({ addr, port }, hasAddressSockets && WILDCARD_MUST_SHARE);
    this.port = this.#socket.address().port;
    if (!hasAddressSockets) return;
    this.#addressSockets = new AddressSockets(addr, {
      clock,
      logger,
      bind: (via) => this.#bind({ addr: via, port: this.port }, true, via),
      hasStreams: (socket) => [...this.#streams.values()].includes(socket),
      close: (socket) => void this.#close(socket),
    });
  }

  send(packet: Uint8Array, { addr, port, via }: Remote): void {
    if (this.#queued >= MAX_QUEUED_PACKETS) return;
    this.#queued++;
    const sent = (): void => void this.#queued--;
    this.#socketAt(via).send(packet, port, addr).then(sent, sent);
  }

  onPacket(receiver: (packet: Uint8Array, from: Remote) => void): void {
    this.#receiver = receiver;
  }

  openStream(localId: number, remoteId: number, { addr, port, via }: Remote): ReliableStream {
    const socket = this.#socketAt(via);
    // A stream on the wildcard gets its packets by another socket, once its address has one.
    const stream = this.#udx.createStream(localId, { firewall: () => false });
    try {
      // Connected from the start, it never learns an address from a packet.
      stream.connect(socket, remoteId, port, addr);
    } catch (error) {
      stream.destroy();
      throw error;
    }
    if (via !== undefined) noteStream(via, addr);
    const duplex = new UdxDuplex(stream, this.#clock);
    this.#streams.set(duplex, socket);
    this.#audit.setWithin(AUDIT_MS);
    duplex.once("close", () => {
      this.#streams.delete(duplex);
      if (this.#streams.size === 0) this.#audit.cancel();
      this.#keepUntilSent(duplex, socket, { addr, port });
    });
    return { duplex, datagrams: duplex.datagrams };
  }

  async close(): Promise<void> {
    this.#receiver = undefined;
    await Promise.all([...this.#sockets.keys()].map((socket) => this.#close(socket)));
  }

  #socketAt(via: string | undefined): UdxSocket {
    return this.#addressSockets?.get(via) ?? this.#socket;
  }

  #bind({ addr, port }: Address, reuseAddress: boolean, via?: string): UdxSocket {
    const socket = this.#udx.createSocket({ reuseAddress });
    this.#sockets.set(socket, undefined);
    try {
      socket.bind(port, addr);
    } catch (error) {
      void this.#close(socket);
      throw error;
    }
    socket.on("message", (packet, source) => {
      if (!this.#receiver) return;
      const from = { addr: canonicalAddress(source.host), port: source.port, via };
      if (via === undefined && scopeOf(from.addr) !== "host") this.#addressSockets?.update();
      this.#receiver(packet, from);
    });
    return socket;
  }

  #close(socket: UdxSocket): Promise<void> {
    const close = async (): Promise<void> => {
      await socket.close();
      // The addon's state lives in buffers that this object keeps from the collector, and is in use until the turn ends.
      await new Promise<void>((resolve) => this.#clock.defer(resolve));
      this.#sockets.delete(socket);
    };
    const closing = this.#sockets.get(socket) ?? close();
    this.#sockets.set(socket, closing);
    return closing;
  }

  /**
   * Packets in the socket's queue point into their stream's buffers, which udx-native leaves to the collector as soon
   * as the stream closes. An empty packet, which the other end ignores, passes through that queue behind them.
   */
  #keepUntilSent(duplex: UdxDuplex, socket: UdxSocket, { addr, port }: Address): void {
    this.#draining.add(duplex);
    const release = (): void => this.#clock.defer(() => this.#draining.delete(duplex));
    socket.send(new Uint8Array(0), port, addr).then(release, release);
  }
}
