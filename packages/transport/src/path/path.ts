import {
  type AddressScope,
  AribaError,
  type Cancellable,
  deferred,
  messageOf,
  type NodeID,
  readUint64,
  scopeOf,
  toAribaError,
  violation,
} from "@ariba/core";
import type { Route } from "../link/link.ts";
import type { NetworkEnvironment } from "../network-environment.ts";
import type { Pipe } from "../pipe.ts";
import { DATAGRAM_CHANNEL, LINGER_MS, PATH_CHANNEL, type Timing } from "../protocol.ts";
import type { Role } from "../security.ts";
import type { ByteStream } from "../underlay/underlay.ts";
import { decodePathMessage, encodePathMessage, type PathMessage } from "../wire/control.ts";
import { type Frame, FrameBatch, FrameReader } from "../wire/frames.ts";
import { Liveness } from "./liveness.ts";
import type { SealedDatagrams } from "./sealed-datagrams.ts";

/** A byte stream that is spliced through relaying members. */
export interface Circuit {
  readonly pipe: Pipe;
  /** In order from this node. */
  readonly relays: readonly NodeID[];
  /** The widest address scope among its hops. */
  readonly scope: AddressScope;
  readonly firstHop: Route;
}

/** Where a path runs, and how good that is. */
export interface Way extends Omit<Route, "rttMs"> {
  /** Lower is better: the underlays in their order, and then circuits. */
  readonly rank: number;
}

const CIRCUIT_RANK = 1000;

export function wayOfStream({ local, remote, isSameHost }: ByteStream, underlay: string, rank: number): Way {
  const scope = (isSameHost ?? local.addr === remote.addr) ? "host" : scopeOf(remote.addr);
  return { relays: [], underlay, local, remote, scope, rank };
}

export function wayOfCircuit({ relays, scope, firstHop: { underlay, local, remote } }: Circuit): Way {
  return { relays, underlay, local, remote, scope, rank: CIRCUIT_RANK };
}

/** Whoever has the path at present: first its handshake, then the peer, then the connection. */
export interface PathOwner {
  onMessage(path: Path, message: PathMessage): void;
  /** Counted bytes, which start at `position` of the connection. Only a connection takes them. */
  onCounted?(position: number, channel: number, chunk: Uint8Array, start: number, end: number): void;
  /** A message of an unreliable link, with its tag. */
  onDatagram?(bytes: Uint8Array): void;
  onWritable?(): void;
  onClose(path: Path, error: AribaError): void;
}

export interface PathOptions {
  /** The secured pipe. */
  readonly pipe: Pipe;
  readonly datagrams: SealedDatagrams | undefined;
  readonly way: Way;
  readonly role: Role;
  readonly environment: Pick<NetworkEnvironment, "clock" | "memory">;
  readonly timing: Timing;
  /** A first guess at the round trip, from how long the handshake took. */
  readonly rttMs?: number;
}

/** About what IP, UDP, udx and the seal add. */
const PACKET_OVERHEAD_BYTES = 80;
const MAX_UNWRITTEN_BYTES = 1024 * 1024;

/** One secured byte stream to another node, in frames. Whatever goes wrong on it closes this path and no more. */
export class Path {
  owner: PathOwner;
  readonly role: Role;
  readonly scope: AddressScope;
  readonly rank: number;
  readonly isRelayed: boolean;
  readonly liveness: Liveness;
  /** This node's IP address as the other end sees it. */
  seenAs: string | undefined;
  /** Resolved by the connection that takes the path, and rejected if it closes first. */
  readonly attached = deferred();
  /** Resolves when the stream is gone, which after `end` takes at most `LINGER_MS`. */
  readonly closed = deferred();
  isOpen = true;
  readonly #options: PathOptions;
  readonly #batch: FrameBatch;
  #linger: Cancellable | undefined;
  /** The connection's position of the next counted byte to arrive. -1 until the first Resume. */
  #position = -1;
  #receivedBytes = 0;
  #receivedPings = 0;
  #owesAck = false;
  #ackDue = false;
  #pingDue = false;

  constructor(options: PathOptions, owner: PathOwner) {
    const { pipe, datagrams, way } = options;
    const { clock, memory } = options.environment;
    this.#options = options;
    this.#batch = new FrameBatch(memory);
    this.owner = owner;
    this.role = options.role;
    this.scope = way.scope;
    this.rank = way.rank;
    this.isRelayed = way.relays.length > 0;
    this.liveness = new Liveness(options.timing, clock.now(), this.isRelayed, options.rttMs);
    const reader = new FrameReader({
      isStranger: () => !this.owner.onCounted,
      onControl: (channel, bytes) => {
        if (channel === PATH_CHANNEL) this.#receiveMessage(bytes);
        else if (channel === DATAGRAM_CHANNEL) this.#receiveDatagram(bytes);
        else this.#receiveCounted(channel, bytes, 0, bytes.length);
      },
      onData: (channel, chunk, start, end) => this.#receiveCounted(channel, chunk, start, end),
    });
    pipe.read((chunk) => this.handle(() => reader.read(chunk)));
    datagrams?.onReceive((bytes) => this.handle(() => this.owner.onDatagram?.(bytes)));
    pipe.onDrain(() => this.isOpen && this.owner.onWritable?.());
    pipe.onClose((cause) => {
      this.#linger?.cancel();
      this.closed.resolve();
      if (!this.isOpen) return;
      const reason = cause ? messageOf(cause) : "the other end closed the socket";
      this.#finish(new AribaError("PEER_LOST", reason, cause && { cause }));
    });
  }

  /** Whether the stream takes another write now. `onWritable` follows when it does again. */
  get isWritable(): boolean {
    return this.isOpen && !this.#options.pipe.isFull;
  }

  /** Whether a message that can be done without may go behind what is waiting to be written. */
  get takesControl(): boolean {
    return this.isOpen && this.#options.pipe.unwrittenBytes < MAX_UNWRITTEN_BYTES;
  }

  get batchedBytes(): number {
    return this.#batch.size;
  }

  route(): Route {
    return { ...this.#options.way, rttMs: this.liveness.rttMs };
  }

  /** Acts on what the other end has sent, unless the path is closed. Whatever that throws closes it. */
  handle(act: () => void): void {
    try {
      if (this.isOpen) act();
    } catch (error) {
      this.close(toAribaError(error, "PROTOCOL_ERROR"));
    }
  }

  /** Writes a message at once, behind whatever is batched. */
  send(message: PathMessage): void {
    this.addMessage(message);
    this.#write();
  }

  addMessage(message: PathMessage): void {
    this.#batch.add({ channel: PATH_CHANNEL, bytes: encodePathMessage(message) });
  }

  addCounted(frame: Frame, now: number): void {
    this.#batch.add(frame);
    this.liveness.sentBytes(frame.bytes.length, now);
    if (this.liveness.wantsPing(now)) this.#addPing(now);
  }

  /** Sends a message of an unreliable link as a packet if it can, and else in the stream. Drops it if the path is full. */
  addDatagram(frame: Frame, now: number): void {
    const { datagrams } = this.#options;
    if (datagrams?.takes(frame.bytes)) {
      if (!this.liveness.hasRoomForPacket) return;
      datagrams.send(frame.bytes);
      this.liveness.sentPacket(frame.bytes.length + PACKET_OVERHEAD_BYTES);
      if (this.liveness.wantsPing(now)) this.#addPing(now);
    } else if (this.liveness.hasRoomForDatagram && this.takesControl && this.#batch.size < MAX_UNWRITTEN_BYTES) {
      this.addCounted(frame, now);
    }
  }

  /** Has the next `flush` send a Ping. */
  ping(): void {
    this.#pingDue = true;
  }

  /** Has the next `flush` acknowledge whatever has arrived. */
  acknowledge(): void {
    if (this.#owesAck) this.liveness.heard(this.#options.environment.clock.now());
    this.#ackDue ||= this.#owesAck;
  }

  /** Writes the batch, with the Ack and the Ping that are due. `position` is how far the connection has received. */
  flush(position: number, joined: boolean, now: number): void {
    if (this.#ackDue) {
      this.#ackDue = this.#owesAck = false;
      const ack = { pings: this.#receivedPings, pathBytes: this.#receivedBytes, position, joining: !joined };
      this.addMessage({ ack });
    }
    if (this.#pingDue) this.#addPing(now);
    this.#write();
  }

  /** Says goodbye, and closes once the other end has had time to read it. */
  end(goodbye: PathMessage["goodbye"], error: AribaError): void {
    if (!this.isOpen) return;
    const { pipe, environment } = this.#options;
    this.send({ goodbye });
    pipe.end();
    if (!pipe.isClosed) this.#linger = environment.clock.after(LINGER_MS, () => pipe.destroy());
    this.#finish(error);
  }

  close(error: AribaError): void {
    this.#options.pipe.destroy();
    if (this.isOpen) this.#finish(error);
  }

  #finish(error: AribaError): void {
    this.isOpen = false;
    this.attached.reject(error);
    this.owner.onClose(this, error);
  }

  #addPing(now: number): void {
    this.#pingDue = false;
    this.addMessage({ ping: {} });
    this.liveness.sentPing(now);
  }

  #write(): void {
    if (this.#batch.size === 0) return;
    const pieces = this.#batch.take();
    if (this.isOpen) this.#options.pipe.write(pieces);
  }

  #receiveMessage(bytes: Uint8Array): void {
    if (!this.isOpen) return;
    const message = decodePathMessage(bytes);
    // A message of no known kind is from a later release, and is skipped.
    if (!message.kind) return;
    if (message.resume) this.#position = readUint64(message.resume.position);
    if (message.ping) {
      this.#receivedPings++;
      this.#ackDue = true;
    }
    this.owner.onMessage(this, message);
  }

  #receiveDatagram(bytes: Uint8Array): void {
    if (!this.isOpen) return;
    if (!this.owner.onDatagram) throw violation("data before the handshake was over");
    this.#receivedBytes += bytes.length;
    this.#owesAck = true;
    this.owner.onDatagram(bytes);
  }

  #receiveCounted(channel: number, chunk: Uint8Array, start: number, end: number): void {
    if (!this.isOpen) return;
    const position = this.#position;
    if (position < 0 || !this.owner.onCounted) throw violation("data before the handshake was over");
    this.#position += end - start;
    this.#receivedBytes += end - start;
    this.#owesAck = true;
    this.owner.onCounted(position, channel, chunk, start, end);
  }
}
