import { Duplex } from "node:stream";
import { Alarm, AribaError, type Clock, type LinkID, type Logger, type Message, type NodeID } from "@ariba/core";
import type { ApplicationLink } from "../links/application-link.ts";
import type { LinkTable } from "../links/link-table.ts";

/** A link as a Node stream. `getLinkProperties`, `getNodeName` and `abortLink` take its `link`. */
export type LinkStream = Duplex & {
  readonly link: LinkID;
  readonly remote: NodeID;
  setTimeout(ms: number, onTimeout?: () => void): LinkStream;
};

export interface StreamHost {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly links: LinkTable;
  readonly maxMessageBytes: number;
}

type Done = (error?: Error | null) => void;

const PIECE_BYTES = 64 * 1024;
/** Well above a piece, so that a reader that keeps up seldom pauses the link. */
const BUFFER_BYTES = 256 * 1024;
const END = new Uint8Array();

/** Each piece that is written is a message, and an empty message ends one direction. */
export class StreamOnLink extends Duplex implements LinkStream {
  readonly link: LinkID;
  readonly remote: NodeID;
  readonly #host: StreamHost;
  readonly #link: ApplicationLink;
  #hasWritten = false;
  #hasSentEnd = false;
  #hasReceivedEnd = false;
  #isDown = false;
  /** Whether a `for await` has begun, and not run to its end. */
  #wasLeftEarly = false;
  #timeout: { readonly ms: number; readonly alarm: Alarm } | undefined;
  #failure: AribaError | undefined;

  constructor(host: StreamHost, link: ApplicationLink) {
    super({ allowHalfOpen: true, highWaterMark: BUFFER_BYTES });
    this.#host = host;
    this.#link = link;
    this.link = link.id;
    this.remote = link.remote;
    // With no listener, an error that came from the network would end the process.
    this.on("error", ({ message }) => {
      const wasOnlyForWriting = this.writableFinished && this.readableFlowing === null;
      if (this.listenerCount("error") > 1 || wasOnlyForWriting) return;
      host.logger.warn({ remote: link.remote }, `a stream failed: ${message}`);
    });
  }

  /** As a socket's: `timeout` is emitted after `ms` without reading or writing, and 0 switches that off. */
  setTimeout(ms: number, onTimeout?: () => void): this {
    this.#timeout?.alarm.cancel();
    this.#timeout = ms > 0 ? { ms, alarm: new Alarm(this.#host.clock, () => this.emit("timeout")) } : undefined;
    if (onTimeout) this[ms > 0 ? "once" : "off"]("timeout", onTimeout);
    this.#noteActivity();
    return this;
  }

  // node:http calls these on whatever it takes for a socket. A link never delays, and keeps itself alive.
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

  onMessage(message: Message): void {
    if (this.destroyed) return;
    this.#noteActivity();
    if (this.#hasReceivedEnd) {
      this.destroy(new AribaError("PROTOCOL_ERROR", "The other end sent data after the end of its stream."));
    } else if (message.size() === 0) {
      this.#hasReceivedEnd = true;
      this.push(null);
    } else if (!this.push(message.bytes())) {
      this.#link.pause();
    }
  }

  onLinkFail(error: AribaError): void {
    this.#failure = error;
  }

  /** What was read up to its end stays readable, whatever becomes of the other direction. */
  onLinkDown(): void {
    this.#isDown = true;
    this.#timeout?.alarm.cancel();
    // Later, so that a `finish` that the link's last words have earned comes first.
    const fail = (): void => this.#host.clock.defer(() => this.destroy(this.#whyDown()));
    if (!this.#hasReceivedEnd) fail();
    else if (!this.#failure || (this.#hasSentEnd && this.#failure.unconfirmed === 0)) return;
    else if (this.readableEnded) fail();
    else this.once("end", fail);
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

  override _read(): void {
    this.#link.resume();
  }

  override _write(chunk: Uint8Array, _encoding: string, done: Done): void {
    this.#hasWritten ||= chunk.length > 0;
    this.#noteActivity();
    this.#writeFrom(0, chunk, done);
  }

  /** `finish` means that the other end has it all. */
  override _final(done: Done): void {
    this.#hasSentEnd = true;
    if (this.#isDown || this.#link.isClosing) {
      // The other end has gone after its own end, so it does not wait for this one.
      this.#host.links.drop(this.#link).then(() => done(this.#failure), done);
      return;
    }
    this.#link.send(END);
    this.#link.flush().then(() => done(), done);
  }

  /** Only if nothing is cut short does the other end see a clean end. */
  override _destroy(error: Error | null, done: Done): void {
    this.#timeout?.alarm.cancel();
    const isWhole = !error && !this.#wasLeftEarly && this.readableEnded && (this.#hasSentEnd || !this.#hasWritten);
    if (!isWhole) {
      this.#host.links.abort(this.link, "its stream was destroyed");
    } else if (!this.#isDown) {
      if (!this.#hasSentEnd && !this.#link.isClosing) this.#link.send(END);
      this.#link.resume();
      void this.#host.links.drop(this.#link);
    }
    done(error);
  }

  #writeFrom(start: number, chunk: Uint8Array, done: Done): void {
    const size = Math.min(PIECE_BYTES, this.#host.maxMessageBytes);
    try {
      if (this.#isDown) throw this.#whyDown();
      for (let at = start; at < chunk.length; at += size) {
        if (this.#link.send(chunk.subarray(at, at + size))) continue;
        this.#link.drain().then(() => this.#writeFrom(at + size, chunk, done), done);
        return;
      }
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  }

  #noteActivity(): void {
    if (!this.#isDown) this.#timeout?.alarm.set(this.#timeout.ms);
  }

  #whyDown(): AribaError {
    return (
      this.#failure ??
      new AribaError("LINK_CLOSED", "The link was closed before the stream had ended: a node has left.")
    );
  }
}
