// One bound UDP socket: its dials, its answers to the dials of others, and the streams that come of both.
import type { Duplex } from "node:stream";
import { deferred, type Endpoint, guard, isWildcardAddress, onAbort, remember, toHex, UDP_CATEGORY } from "@ariba/core";
import { type ByteStream, type Datagrams, handOver, type UnderlayHost } from "../../underlay/underlay.ts";
import { withPipe } from "../duplex-pipe.ts";
import { type Address, isAlike, type Remote } from "./addresses.ts";
import { type Answer, Cookies, UdpDial } from "./handshake.ts";
import { type Connect, DIAL_ID_BYTES, decodePacket, encodePacket, type Knock, type Packet } from "./packets.ts";

/** Under the contract of `ByteStream`. */
export interface ReliableStream {
  readonly duplex: Duplex;
  readonly datagrams: Datagrams;
}

/** All that the UDP underlay asks of a network. udx.ts supplies it on real sockets, and the simulator on its own. */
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

export const CLOSED = "the UDP socket was closed";
/** A Connect that is repeated after this many newer dials makes a second stream, which its owner finds silent. */
const MAX_REMEMBERED_DIALS = 4096;

interface Attempt {
  readonly dial: UdpDial;
  succeed(answer: Answer): void;
  fail(error: unknown): void;
}

/** One bound socket with its dials and streams. Once retired, it closes with the last of them. */
export class UdpSocket {
  /** As bound, so perhaps a wildcard. */
  readonly addr: string;
  readonly port: number;
  readonly closed = deferred();
  readonly #socket: PacketSocket;
  readonly #host: UnderlayHost;
  readonly #ownAddresses: () => readonly string[];
  readonly #dials = new Map<string, Attempt>();
  readonly #streams = new Map<number, Duplex>();
  /** The stream id that each accepted dial was given. It outlasts the stream, so that a late Connect opens no other. */
  readonly #accepted = new Map<string, number>();
  /** Only a socket that listens has them. */
  #cookies: Cookies | undefined;
  #state: "open" | "retired" | "closed" = "open";

  /** `ownAddresses` lists this host's addresses, and is asked only for a wildcard. */
  constructor(socket: PacketSocket, addr: string, host: UnderlayHost, ownAddresses: () => readonly string[]) {
    this.addr = addr;
    this.port = socket.port;
    this.#socket = socket;
    this.#host = host;
    this.#ownAddresses = ownAddresses;
    socket.onPacket((bytes, from) =>
      guard(
        () => this.#receive(bytes, from),
        (error) => host.logger.error({ err: error }, "could not handle a UDP packet"),
      ),
    );
  }

  /** Whether `closed` is about to resolve with no further help from the owners of its streams. */
  get isClosing(): boolean {
    return this.#state !== "open" && this.#dials.size === 0 && [...this.#streams.values()].every((s) => s.destroyed);
  }

  listen(): void {
    this.#cookies = new Cookies(this.#host);
  }

  dial(target: Address, signal: AbortSignal): Promise<ByteStream> {
    const id = this.#newStreamId();
    return this.#attempt(target, id, signal, ({ seen, via, remoteId = 0 }) =>
      this.#open(id, remoteId, { ...target, via }, seen.addr),
    );
  }

  observe(target: Address, signal: AbortSignal): Promise<Endpoint> {
    return this.#attempt(target, undefined, signal, ({ seen }) => ({ category: UDP_CATEGORY, ...seen }));
  }

  /** Accepts no more, and closes once its dials and streams are gone. */
  retire(): void {
    if (this.#state === "open") this.#state = "retired";
    this.#closeIfUnused();
  }

  failDials(): void {
    for (const { fail } of [...this.#dials.values()]) fail(new Error(CLOSED));
  }

  #attempt<T>(
    target: Address,
    streamId: number | undefined,
    signal: AbortSignal,
    toResult: (answer: Answer) => T,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const dialId = toHex(this.#host.random.bytes(DIAL_ID_BYTES));
      const dial = new UdpDial(this.#host, dialId, target, streamId, (packet) => this.#send(packet, target));
      const end = (settle: () => void): void => {
        guard(settle, reject);
        dial.stop();
        wait.cancel();
        this.#dials.delete(dialId);
        this.#closeIfUnused();
      };
      const fail = (error: unknown): void => end(() => reject(error));
      const wait = onAbort(signal, () => fail(signal.reason));
      this.#dials.set(dialId, { dial, fail, succeed: (answer) => end(() => resolve(toResult(answer))) });
      dial.start();
    });
  }

  #send(packet: Packet, to: Remote): void {
    this.#socket.send(encodePacket(packet), to);
  }

  #receive(bytes: Uint8Array, from: Remote): void {
    // Nothing can be sent to port 0.
    const packet = from.port === 0 ? undefined : decodePacket(bytes);
    if (packet?.type === "knock" || packet?.type === "connect") this.#answer(packet, from);
    else if (packet) {
      const attempt = this.#dials.get(packet.dialId);
      const answer = attempt?.dial.receive(packet, from);
      if (answer) attempt?.succeed(answer);
    }
  }

  /** A listener sends one answer to a packet, never a larger one, and has no timer. So it is no use as a reflector. */
  #answer(packet: Knock | Connect, from: Remote): void {
    const { dialId } = packet;
    const cookies = this.#cookies;
    if (packet.type === "connect" && cookies?.isValid(packet.cookie, from, dialId)) this.#accept(packet, from);
    // A Connect gets a fresh cookie too: its own may have aged, or be from before a restart or a new NAT mapping.
    else if (cookies && this.#state === "open") {
      this.#send({ type: "cookie", dialId, cookie: cookies.issue(from, dialId), seen: from }, from);
    }
  }

  /** A retired socket only repeats its answers to the dials that it has accepted. */
  #accept({ dialId, streamId: remoteId, dialled }: Connect, from: Remote): void {
    const key = `${from.addr} ${from.port} ${dialId}`;
    const known = this.#accepted.get(key);
    if (known === undefined && this.#state !== "open") return;
    const streamId = known ?? this.#newStreamId();
    // The answer goes first, so that it is ahead of whatever the stream sends.
    this.#send({ type: "connected", dialId, streamId }, from);
    if (known !== undefined) return;
    remember(this.#accepted, key, streamId, MAX_REMEMBERED_DIALS);
    handOver(this.#host, this.#open(streamId, remoteId, from, dialled), "a UDP stream");
  }

  #newStreamId(): number {
    for (;;) {
      const id = Buffer.from(this.#host.random.bytes(4)).readUInt32BE();
      if (!this.#streams.has(id) && ![...this.#dials.values()].some(({ dial }) => dial.streamId === id)) return id;
    }
  }

  /** `claimed` is this end's address according to the other end. */
  #open(id: number, remoteId: number, remote: Remote, claimed: string): ByteStream {
    const isOwn = (): boolean =>
      isWildcardAddress(this.addr) && isAlike(claimed, remote.addr) && this.#ownAddresses().includes(claimed);
    const addr = remote.via ?? (isOwn() ? claimed : this.addr);
    const { duplex, datagrams } = this.#socket.openStream(id, remoteId, remote);
    this.#streams.set(id, duplex);
    duplex.once("close", () => {
      this.#streams.delete(id);
      this.#closeIfUnused();
    });
    return withPipe({
      duplex,
      datagrams,
      local: { category: UDP_CATEGORY, addr, port: this.port },
      remote: { category: UDP_CATEGORY, addr: remote.addr, port: remote.port },
    });
  }

  #closeIfUnused(): void {
    if (this.#state !== "retired" || this.#dials.size > 0 || this.#streams.size > 0) return;
    this.#state = "closed";
    void this.#socket.close().then(this.closed.resolve);
  }
}
