import { Duplex } from "node:stream";
import {
  Alarm,
  AribaError,
  type Cancellable,
  type Clock,
  deferred,
  type LinkID,
  type Message,
  type NodeID,
} from "@ariba/core";
import type { Link } from "@ariba/transport";
import type { StreamEvents, StreamRun } from "../../streams.ts";
import { addressOf, portOfChannel, type StreamAddress } from "./addresses.ts";
import type { LinkStream } from "./link-stream.ts";
import { callingWrapper, isClosedByHttp, isHttpClient, lendAddresses, type Wrapper } from "./node-internals.ts";

type Done = (error?: Error | null) => void;

const PIECE_BYTES = 64 * 1024;
/** Well above a piece, so that a reader that keeps up seldom pauses the link. */
const BUFFER_BYTES = 256 * 1024;
/** How long a destroyed stream waits for its reader to take more. It is nginx's `send_timeout`. */
const LINGER_MS = 60_000;
const END = new Uint8Array();

// The reasons with which a destroyed stream aborts its link after the last byte. They are part of the protocol.
/** The stream is cut short. */
const DESTROYED = "The other end aborted the link: its stream was destroyed";
/** The stream ends here, and reads no more. */
const CLOSED = "The other end closed its socket.";

/**
 * Each piece that is written is a message, and an empty message ends one direction. The methods come in four groups:
 * the members of a socket, reading, writing and closing.
 */
export class StreamOnLink extends Duplex implements LinkStream, StreamEvents {
  readonly link: LinkID;
  readonly remote: NodeID;
  readonly remoteFamily = "IPv6";
  readonly localFamily = "IPv6";
  bytesRead = 0;
  timeout: number | undefined;
  readonly #run: StreamRun;
  readonly #link: Link;
  readonly #isOpener: boolean;
  readonly #down = deferred();
  /** The callbacks of writes that wait for `connect`. */
  readonly #earlyWrites: Done[] = [];
  /** Bytes of the writes that have completed. */
  #bytesSent = 0;
  /** Nothing that was written is lost once this many messages are confirmed. */
  #messagesOfData = 0;
  #isConnected: boolean;
  #isWaitingForRoom = false;
  #hasSentEnd = false;
  #hasReceivedEnd = false;
  #isDown = false;
  /** Whether a `for await` has begun, and not run to its end. */
  #wasLeftEarly = false;
  /** Whether the stream is to fail as soon as what it holds has been read. */
  #failsWhenRead = false;
  #wrapper: Wrapper | undefined;
  /** Whether the other end has shown, after its own end, that it still reads. */
  #isKnownHalfOpen = false;
  /** For `timeout`, and after `destroy` for the delivery of the rest. */
  #idle: IdleTimer | undefined;
  #failure: AribaError | undefined;

  constructor(link: Link, run: StreamRun) {
    super({ allowHalfOpen: true, highWaterMark: BUFFER_BYTES });
    this.#run = run;
    this.#link = link;
    this.link = link.id;
    this.remote = link.remote;
    this.#isConnected = link.state === "accepting";
    this.#isOpener = !this.#isConnected;
    link.inbox.deliverInPieces();
    // With no listener, an error that came from the network would end the process.
    this.on("error", ({ message }) => {
      const wasOnlyForWriting = this.writableFinished && this.readableFlowing === null;
      if (this.listenerCount("error") > 1 || wasOnlyForWriting) return;
      run.logger.warn({ remote: link.remote }, `a stream failed: ${message}`);
    });
  }

  // The members of a socket.

  // A program may give a stream its own `remoteAddress` or the like, and assigning to a mere getter would throw.
  static {
    const { prototype } = StreamOnLink;
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (!get) continue;
      Object.defineProperty(prototype, name, {
        set(this: StreamOnLink, value: unknown) {
          Object.defineProperty(this, name, { value, writable: true, configurable: true, enumerable: true });
        },
      });
    }
  }

  get remoteAddress(): string {
    return this.#remoteEnd().address;
  }

  get remotePort(): number {
    return this.#isOpener ? this.#link.service : this.#openersPort();
  }

  get localAddress(): string {
    return this.address().address;
  }

  get localPort(): number {
    return this.#isOpener ? this.#openersPort() : this.#link.service;
  }

  get bytesWritten(): number {
    return this.#bytesSent + this.writableLength;
  }

  get connecting(): boolean {
    return !this.#isConnected && !this.destroyed;
  }

  get pending(): boolean {
    return this.connecting || this.destroyed;
  }

  get readyState(): LinkStream["readyState"] {
    if (this.connecting) return "opening";
    if (this.readable) return this.writable ? "open" : "readOnly";
    return this.writable ? "writeOnly" : "closed";
  }

  address(): StreamAddress {
    return addressOf(this.#run.identity.node, this.localPort);
  }

  setTimeout(ms: number, onTimeout?: () => void): this {
    if (this.destroyed) return this;
    this.timeout = ms;
    this.#watchIdleness(ms, () => this.emit("timeout"));
    if (onTimeout) this[ms > 0 ? "once" : "off"]("timeout", onTimeout);
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }

  /** A socket's `close` says whether there was an error. */
  override emit(event: string | symbol, ...values: unknown[]): boolean {
    return event === "close" ? super.emit(event, Boolean(this.errored)) : super.emit(event, ...values);
  }

  onLinkUp(): void {
    this.#isConnected = true;
    this.#idle?.touch();
    for (const done of this.#earlyWrites.splice(0)) done(null);
    this.emit("connect");
    this.emit("ready");
  }

  #remoteEnd(): StreamAddress {
    return addressOf(this.remote, this.remotePort);
  }

  #openersPort(): number {
    const channel = this.#link.channelNumber;
    return this.#isConnected && channel !== undefined ? portOfChannel(channel) : 0;
  }

  #watchIdleness(ms: number, onIdle: () => void): void {
    this.#idle?.cancel();
    const { clock } = this.#run.environment;
    this.#idle = ms > 0 && !this.#isDown ? idleTimer(clock, this.#link, ms, onIdle) : undefined;
  }

  // Reading.

  onMessage(message: Message): void {
    const size = message.size();
    if (this.destroyed) {
      if (size > 0) this.#refuseMessage();
      return;
    }
    this.#idle?.touch();
    if (this.#hasReceivedEnd) {
      this.destroy(new AribaError("PROTOCOL_ERROR", "The other end sent data after the end of its stream."));
    } else if (size === 0) {
      this.#receiveEnd();
    } else {
      this.#receiveData(message.bytes());
    }
  }

  override _read(): void {
    this.#link.resume();
  }

  override read(size?: number): ReturnType<Duplex["read"]> {
    const chunk = super.read(size);
    // A reader that asks for more than there is would wait for ever.
    const isStarved = chunk === null && size !== 0;
    if (this.#failsWhenRead && (this.readableLength === 0 || isStarved)) this.#failSoon();
    return chunk;
  }

  override resume(): this {
    if (!this.#wrapper) this.#noteWrapper(callingWrapper(this));
    return super.resume();
  }

  /** Node's own would destroy the stream at the end of the input, and with it the answer that is to follow. */
  override async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    this.#wasLeftEarly = true;
    try {
      yield* this.iterator({ destroyOnReturn: false });
      this.#wasLeftEarly = false;
    } finally {
      if (this.#wasLeftEarly) this.destroy();
    }
  }

  #receiveData(bytes: Uint8Array): void {
    const sentBefore = this.#bytesSent;
    this.bytesRead += bytes.length;
    const hasRoom = this.push(bytes);
    // A wrapper takes a turn of the event loop to complete a write, and TLS holds further writes back until then. So
    // the next piece waits for that turn: an answer to it would be lost if destroy() followed at once.
    const isWrapperBusy = this.#wrapper !== undefined && this.#bytesSent > sentBefore;
    if ((!hasRoom || isWrapperBusy) && !this.destroyed) this.#link.pause();
  }

  #receiveEnd(): void {
    this.#hasReceivedEnd = true;
    // An agent's sockets are not half-open. Otherwise it would keep one in its pool that the server has closed.
    if (isHttpClient(this)) this.allowHalfOpen = false;
    this.push(null);
    // A socket emits `end` unread if it holds nothing. This does so only if somebody listens, or they would miss it.
    if (this.listenerCount("end") + this.listenerCount("close") > 0) this.read(0);
  }

  /** Nobody will read this message or any later one, so they fail at their sender. */
  #refuseMessage(): void {
    this.#link.inbox.retract();
    this.#link.pause();
    this.#link.drop();
  }

  #noteWrapper(wrapper: Wrapper | undefined): void {
    if (!wrapper) return;
    this.#wrapper = wrapper;
    lendAddresses(
      wrapper,
      () => this.address(),
      () => this.#remoteEnd(),
    );
    // A TLS socket copies this while it is built, and would never close if it were half-open. The stream itself stays
    // so, since TLS has more to write after the end has come.
    this.allowHalfOpen = false;
    queueMicrotask(() => {
      this.allowHalfOpen = true;
    });
  }

  // Writing.

  override write(chunk: unknown, encodingOrDone?: BufferEncoding | Done, lastDone?: Done): boolean {
    const [encoding, done] =
      typeof encodingOrDone === "function" ? [undefined, encodingOrDone] : [encodingOrDone, lastDone];
    return super.write(chunk, encoding as BufferEncoding, typeof done === "function" ? this.#callbackFor(done) : done);
  }

  override _write(chunk: Uint8Array, _encoding: string, done: Done): void {
    this.#idle?.touch();
    const mayBeGoodbye = this.#mayBeGoodbye();
    this.#writeFrom(0, chunk, !mayBeGoodbye, (error) => {
      this.#isWaitingForRoom = false;
      this.#bytesSent += chunk.length;
      done(mayBeGoodbye ? null : error);
    });
  }

  /** `finish` means that the other end has it all. */
  override _final(done: Done): void {
    this.#hasSentEnd = true;
    const settleWithLink = (): unknown => this.#down.promise.then(() => done(this.#failure));
    if (this.#link.isClosing) {
      // The other end is going, and does not wait for this end.
      settleWithLink();
      return;
    }
    this.#link.send(END);
    this.#link.flush().then(() => done(), settleWithLink);
  }

  /** A write is handed to the link at once. In two cases it is too early to tell its caller that it went well. */
  #callbackFor(done: Done): Done {
    if (!this.#isConnected) {
      // The caller may go on to destroy the stream, and then nothing is sent unless it has connected.
      return (error) => {
        if (!error && !this.#isConnected && !this.destroyed) this.#earlyWrites.push(done);
        else done(error ?? (this.#isConnected ? null : neverConnected()));
      };
    }
    if (!this.#mayBeGoodbye()) return done;
    return (error) => {
      if (error || this.#link.isClosing) return done(error ?? this.#whyDown());
      this.#link.flush().then(() => {
        this.#isKnownHalfOpen = true;
        done();
      }, done);
    };
  }

  /**
   * TLS and HTTP/2 answer an end with a goodbye of their own, which the other end need not wait for. So the stream does
   * not fail if such a write is lost. Only the write's callback gets the error, and they decide, as they do with `EPIPE`.
   */
  #mayBeGoodbye(): boolean {
    return this.#wrapper !== undefined && this.#hasReceivedEnd && (!this.#isKnownHalfOpen || this.#link.isClosing);
  }

  #writeFrom(start: number, chunk: Uint8Array, mustArrive: boolean, done: Done): void {
    const size = Math.min(PIECE_BYTES, this.#run.config.limits.max_message_bytes);
    try {
      if (this.#isDown) throw this.#whyDown();
      for (let at = start; at < chunk.length; at += size) {
        const hasRoom = this.#link.send(chunk.subarray(at, at + size));
        if (mustArrive) this.#messagesOfData = this.#link.outbox.messages;
        if (hasRoom) continue;
        this.#isWaitingForRoom = true;
        this.#link.drain().then(() => this.#writeFrom(at + size, chunk, mustArrive, done), done);
        return;
      }
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  }

  // Closing.

  destroySoon(): void {
    if (this.writable) this.end();
    if (this.writableFinished) this.destroy();
    else this.once("finish", () => this.destroy());
  }

  resetAndDestroy(): this {
    if (!this.destroyed) this.#reset();
    return this.destroy();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.#watchIdleness(0, () => {});
    if (this.#link.state !== "down") this.#closeLink(error);
    for (const early of this.#earlyWrites.splice(0)) queueMicrotask(() => early(error ?? neverConnected()));
    // A TLS socket is destroyed with the stream, so the stream waits until that has been read to its end too.
    const isOver = !error && this.readableEnded && this.writableFinished;
    if (isOver && this.#wrapper?.destroyed === false) this.#wrapper.once("close", () => done(null));
    else done(error);
  }

  onLinkFail(error: AribaError): void {
    const isClosed = error.code === "ABORTED" && error.message === CLOSED;
    const isByPeer = isClosed || error.code === "LINK_CLOSED";
    const hasLostData = this.#link.outbox.messages - error.unconfirmed < this.#messagesOfData;
    if (this.destroyed && hasLostData && !isByPeer && error.code !== "ABORTED") {
      this.#run.logger.warn({ remote: this.remote }, `a stream failed after it was destroyed: ${error.message}`);
    }
    if (isClosed && !this.#hasReceivedEnd && !this.destroyed) this.#receiveEnd();
    // No failure if the other end had ended and then closed, and nothing but this end's own end marker was lost.
    if (!(isByPeer && this.#hasReceivedEnd && !hasLostData)) this.#failure = error;
  }

  /** What the other end has delivered stays readable, whatever becomes of the other direction. */
  onLinkDown(): void {
    this.#isDown = true;
    this.#watchIdleness(0, () => {});
    this.#down.resolve();
    if (!this.#hasReceivedEnd) {
      const hasDeliveredAll = this.#failure ? this.#failure.message === DESTROYED : !this.#link.isDropped;
      if (hasDeliveredAll && this.readableLength > 0) this.#failsWhenRead = true;
      else this.#failSoon();
    } else if (!this.#failure || (this.#hasSentEnd && this.#failure.unconfirmed === 0)) return;
    else if (this.readableEnded) this.#failSoon();
    else this.once("end", () => this.#failSoon());
  }

  /** What was written is still delivered, as by a socket. Only if nothing is cut short does an end follow it. */
  #closeLink(error: Error | null): void {
    // As with a socket, nothing is sent before it connects. And a writer that gives up on a slow reader frees all at once.
    if (!this.#isConnected || this.#isWaitingForRoom) {
      this.#reset();
      return;
    }
    this.#watchIdleness(LINGER_MS, () => this.#link.abort(lingeredTooLong()));
    const isSettled = this.writableLength === 0 && this.readableLength === 0 && !this.#wasLeftEarly;
    const hasSaidAll = this.#hasSentEnd || (this.readableEnded && this.#messagesOfData === 0);
    if (isSettled && hasSaidAll && !error) {
      if (!this.#hasSentEnd && !this.#link.isClosing) this.#link.send(END);
      this.#link.resume();
      this.#link.drop();
    } else {
      const isClosed = isSettled && (this.#wrapper?.destroyed || isClosedByHttp(this, error));
      this.#link.abortWhenDelivered(new AribaError("ABORTED", isClosed ? CLOSED : DESTROYED));
    }
  }

  #reset(): void {
    this.#run.links.abort(this.link, "its stream was reset");
  }

  /** Deferred, since the link's last acknowledgement may have made `finish` due, and that has to come first. */
  #failSoon(): void {
    this.#failsWhenRead = false;
    this.#run.environment.clock.defer(() => this.destroy(this.#whyDown()));
  }

  #whyDown(): AribaError {
    const cause = this.#hasReceivedEnd ? "the other end has closed it, or a node has left" : "a node has left";
    return this.#failure ?? new AribaError("LINK_CLOSED", `The link was closed before the stream had ended: ${cause}.`);
  }
}

function neverConnected(): AribaError {
  return new AribaError("ABORTED", "The stream was destroyed before it had connected, so nothing was sent.");
}

function lingeredTooLong(): AribaError {
  return new AribaError(
    "TIMEOUT",
    `The stream was destroyed, and its reader then took none of the rest for ${LINGER_MS} ms. ` +
      "Call end() and wait for finish to let a reader take as long as it likes.",
  );
}

interface IdleTimer extends Cancellable {
  /** Starts the wait anew, also after the timer has called back. */
  touch(): void;
}

/** Calls back after `ms` in which it was not touched, and the other end of the link took none of what was sent. */
function idleTimer(clock: Clock, link: Link, ms: number, onIdle: () => void): IdleTimer {
  let touchedAt = clock.now();
  const alarm: Alarm = new Alarm(clock, () => {
    const leftMs = Math.max(touchedAt, link.takenAt) + ms - clock.now();
    if (leftMs >= 1) alarm.set(leftMs);
    else onIdle();
  });
  alarm.set(ms);
  const touch = (): void => {
    touchedAt = clock.now();
    if (!alarm.isSet) alarm.set(ms);
  };
  return { touch, cancel: () => alarm.cancel() };
}
