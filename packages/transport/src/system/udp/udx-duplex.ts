import { Duplex } from "node:stream";
import type { Clock } from "@ariba/core";
import { reasonOf } from "../../underlay/socket-errors.ts";
import type { Datagrams } from "../../underlay/underlay.ts";

/** This interface and the next two are the part of udx-native that is used here. That package ships no types. */
export interface Udx {
  createSocket(options: { reuseAddress: boolean }): UdxSocket;
  /** `firewall` is asked about each packet that comes in by another socket than the stream's, and drops it with true. */
  createStream(id: number, options: { firewall(): boolean }): UdxStream;
}

export interface UdxSocket {
  bind(port: number, host: string): void;
  address(): { port: number };
  /** Resolves with true even if the system refused the packet. */
  send(bytes: Uint8Array, port: number, host: string): Promise<boolean>;
  on(event: "message", listener: (bytes: Uint8Array, from: { host: string; port: number }) => void): void;
  close(): Promise<void>;
}

/** A streamx Duplex. */
export interface UdxStream {
  readonly destroying: boolean;
  readonly bytesReceived: number;
  readonly packetsReceived: number;
  connect(socket: UdxSocket, remoteId: number, port: number, host: string): void;
  write(bytes: Uint8Array): boolean;
  /** Resolves with true once all that was written is acknowledged. May never settle if the stream closes. */
  flush(): Promise<boolean>;
  end(): void;
  destroy(): void;
  /** The hook through which `destroy` resets the native stream. */
  _predestroy(): void;
  send(bytes: Uint8Array): Promise<boolean>;
  on(event: "data" | "message", listener: (bytes: Uint8Array) => void): void;
  on(event: "error", listener: (error: Error) => void): void;
  on(event: "end" | "drain" | "finish" | "close", listener: () => void): void;
}

/** udx cannot slow a sender down for a reader. This is twice what a path leaves unacknowledged. */
export const MAX_UNREAD_BYTES = 16 * 1024 * 1024;
/** udx keeps whatever arrives ahead of a gap, however far ahead. */
export const MAX_STRAY_BYTES = 32 * 1024 * 1024;
const UDX_HEADER_BYTES = 20;
/** udx's base MTU, less the headers of IPv6, UDP and udx. */
const MAX_DATAGRAM_BYTES = 1200 - 40 - 8 - UDX_HEADER_BYTES;
const MAX_QUEUED_DATAGRAMS = 1024;
/** How much may wait in udx. With its own 16 KiB it would run dry while TLS takes a turn to bring more. */
const WRITE_AHEAD_BYTES = 512 * 1024;

type Done = (error?: Error | null) => void;

/**
 * A udx stream as a Node Duplex that behaves like a TCP socket. udx runs its events and their microtasks in the middle
 * of handling a packet, so they are only noted here and passed on later in the turn. That also hands TLS one chunk
 * instead of one for each packet.
 */
export class UdxDuplex extends Duplex {
  readonly datagrams: Datagrams = {
    maxBytes: MAX_DATAGRAM_BYTES,
    send: (bytes) => this.#sendDatagram(bytes),
    onReceive: (receiver) => {
      this.#receiver = receiver;
    },
  };
  readonly #stream: UdxStream;
  readonly #clock: Clock;
  #receiver: ((bytes: Uint8Array) => void) | undefined;
  #queuedDatagrams = 0;
  #arrived: Uint8Array[] = [];
  #bytesSinceDrain = 0;
  /** The write or the end that waits for udx. */
  #waiting: Done | undefined;
  #waitsForRoom = false;
  #hasEnd = false;
  #failure: Error | undefined;
  #isReleased = false;
  #onReleased: (() => void) | undefined;
  /** Grows with honest traffic, to be set against all that udx has received. */
  #allowance = 0;

  constructor(stream: UdxStream, clock: Clock) {
    super({ allowHalfOpen: false });
    this.#stream = stream;
    this.#clock = clock;
    this.on("error", () => {});
    stream.on("data", (chunk) => {
      if (this.#arrived.push(chunk) === 1) this.#later(() => this.#deliver());
    });
    stream.on("message", (bytes) => {
      this.#allowance += bytes.length;
      if (this.#receiver) this.#later(() => this.#receiver?.(bytes));
    });
    stream.on("end", () => this.#later(() => this.#deliverEnd()));
    stream.on("drain", () => {
      this.#bytesSinceDrain = 0;
      if (this.#waitsForRoom) this.#later(() => this.#proceed());
      this.#waitsForRoom = false;
    });
    stream.on("finish", () => this.#proceedWhenAcknowledged());
    stream.on("error", (error) => {
      this.#failure = new Error(reasonOf(error), { cause: error });
    });
    stream.on("close", () => clock.defer(() => this.#released()));
  }

  /**
   * Ends a stream on which far more has arrived than came out in order. udx does not tell how much it holds, and its
   * count includes repeats and selective acknowledgements, so each byte read or written excuses one more.
   */
  audit(): void {
    const received = this.#stream.bytesReceived - UDX_HEADER_BYTES * this.#stream.packetsReceived;
    this.#allowance = Math.min(this.#allowance, received);
    if (received - this.#allowance > MAX_STRAY_BYTES) this.destroy(new Error("too much arrived out of order"));
  }

  override _read(): void {}

  override _writev(chunks: { chunk: Uint8Array }[], done: Done): void {
    // Always a copy: udx resends from these bytes after `done` has given the caller's back.
    const bytes = Buffer.concat(chunks.map(({ chunk }) => chunk));
    this.#allowance += bytes.length;
    if (bytes.length > 0 && !this.#stream.write(bytes)) this.#bytesSinceDrain += bytes.length;
    const hasRoom = this.#bytesSinceDrain < WRITE_AHEAD_BYTES;
    if (hasRoom && bytes.length !== 1) {
      done();
      return;
    }
    this.#waiting = done;
    this.#waitsForRoom = !hasRoom;
    // udx gathers a packet from any number of writes, but can send at most 1000 of them as one.
    if (hasRoom) this.#proceedWhenAcknowledged();
  }

  /** `finish` means that the other end has everything, so destroying the stream then loses nothing. */
  override _final(done: Done): void {
    this.#waiting = done;
    this.#stream.end();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.#arrived = [];
    this.#onReleased = () => {
      this.#proceed(error ?? new Error("connection closed"));
      done(error);
    };
    if (this.#isReleased) this.#onReleased();
    // Once both ends have ended, streamx ignores `destroy`, and udx would go on waiting for acknowledgements.
    else if (this.#stream.destroying) this.#stream._predestroy();
    else this.#stream.destroy();
  }

  #later(step: () => void): void {
    this.#clock.defer(() => {
      if (!this.destroyed) step();
    });
  }

  #deliver(): void {
    for (const bytes of joinAdjacent(this.#arrived.splice(0))) {
      this.#allowance += 2 * bytes.length;
      if (this.readableLength + bytes.length > MAX_UNREAD_BYTES) this.destroy(new Error("too much was left unread"));
      else if (bytes.length > 0 && !this.#hasEnd && !this.destroyed) this.push(bytes);
    }
  }

  #deliverEnd(): void {
    this.#hasEnd = true;
    this.push(null);
    // Without a read, a stream that nobody listens to would not notice its end.
    this.read(0);
  }

  #proceed(error?: Error): void {
    const done = this.#waiting;
    this.#waiting = undefined;
    done?.(error);
  }

  #proceedWhenAcknowledged(): void {
    void this.#stream.flush().then((isFlushed) => {
      // udx also reports the writes that a failure cancelled as acknowledged.
      if (isFlushed && !this.#stream.destroying) this.#later(() => this.#proceed());
    });
  }

  #released(): void {
    this.#isReleased = true;
    const failure = this.#failure;
    if (this.destroyed) this.#onReleased?.();
    else if (!failure) this.#proceed();
    else if (!this.#hasEnd || this.readableEnded) this.destroy(failure);
    // The other end sent all that it had, and that is still to be read.
    else if (!this.writableFinished) this.once("end", () => this.destroy(failure));
  }

  #sendDatagram(bytes: Uint8Array): void {
    if (this.destroyed || bytes.length > MAX_DATAGRAM_BYTES || this.#queuedDatagrams >= MAX_QUEUED_DATAGRAMS) return;
    this.#queuedDatagrams++;
    const sent = (): void => void this.#queuedDatagrams--;
    this.#stream.send(bytes).then(sent, sent);
  }
}

/** udx reads one packet after another into the same buffer, so they are joined without a copy. */
function joinAdjacent(packets: readonly Uint8Array[]): Buffer[] {
  const runs: { memory: ArrayBufferLike; start: number; end: number }[] = [];
  for (const { buffer: memory, byteOffset: start, length } of packets) {
    const last = runs.at(-1);
    if (last?.memory === memory && last.end === start) last.end += length;
    else runs.push({ memory, start, end: start + length });
  }
  return runs.map(({ memory, start, end }) => Buffer.from(memory, start, end - start));
}
