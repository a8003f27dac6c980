import { concatBytes, guard, quote, totalLength } from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import { BasePipe } from "../pipe.ts";
import type { ByteStream, Datagrams, DuplexLike } from "./plugin.ts";
import { reasonOf } from "./socket-errors.ts";

/** With this much unwritten, the writer is asked to wait. */
const HIGH_WATER_BYTES = 64 * 1024;

/** A plug-in's stream as a pipe, which always closes and never throws, whatever the plug-in does. */
export class HostedStream extends BasePipe {
  readonly datagrams: Datagrams | undefined;
  readonly #inner: DuplexLike;
  readonly #memory: Memory;
  readonly #onFault: (error: unknown) => void;
  /** The plug-in gets one write at a time. These pieces wait for the next. */
  readonly #queued: Uint8Array[] = [];
  #isWriting = false;

  /** `onFault` hears what the plug-in's stream throws, which also ends this pipe. */
  constructor({ duplex, datagrams }: ByteStream, memory: Memory, onFault: (error: unknown) => void) {
    super();
    this.#inner = duplex;
    this.#memory = memory;
    this.#onFault = onFault;
    this.datagrams = datagrams && this.#host(datagrams);
    this.#try(() => {
      duplex.on("error", (error) => this.#fail(error));
      duplex.on("data", (bytes) => this.#try(() => this.received(checkBytes(bytes))));
      duplex.on("end", () => this.receivedEnd());
      // After an orderly end, what has arrived is still to be read.
      duplex.on("close", () => this.hasRemoteEnd || this.destroy());
      if (duplex.destroyed) this.destroy();
    });
  }

  protected send(pieces: readonly Uint8Array[]): void {
    for (const piece of pieces) this.#queued.push(piece);
    this.unwrittenBytes += totalLength(pieces);
    this.#writeNext();
    this.isFull ||= this.unwrittenBytes >= HIGH_WATER_BYTES;
  }

  protected sendEnd(): void {
    this.#writeNext();
  }

  protected pauseSource(): void {
    this.#try(() => this.#inner.pause());
  }

  protected resumeSource(): void {
    this.#try(() => this.#inner.resume());
  }

  protected closeSource(): void {
    this.#try(() => this.#inner.destroy());
  }

  /** The callbacks ignore errors: a write fails only when the stream is closing, and its events then tell the cause. */
  #writeNext(): void {
    if (this.#isWriting || this.isClosed || this.hasRemoteEnd) return;
    if (this.#queued.length > 0) {
      // Always a copy, since the plug-in may keep it after it has called back.
      const bytes = concatBytes(this.#queued.splice(0), this.#memory.allocate);
      let isDue = true;
      const written = (): void => {
        if (!isDue) return;
        isDue = this.#isWriting = false;
        this.unwrittenBytes -= bytes.length;
        this.#writeNext();
      };
      this.#isWriting = true;
      this.#try(() => this.#inner.write(bytes, written));
    } else if (this.isEnded) {
      this.#try(() => this.#inner.end(() => {}));
    } else if (this.isFull) {
      this.drained();
    }
  }

  #host(datagrams: Datagrams): Datagrams {
    return {
      maxBytes: datagrams.maxBytes,
      send: (bytes) => void (this.isClosed || this.#try(() => datagrams.send(bytes))),
      onReceive: (receiver) =>
        this.#try(() =>
          datagrams.onReceive((bytes) => {
            if (bytes instanceof Uint8Array && !this.isClosed) receiver(bytes);
          }),
        ),
    };
  }

  #try(call: () => unknown): void {
    guard(call, (error) => {
      this.#onFault(error);
      this.#fail(error);
    });
  }

  #fail(cause: unknown): void {
    this.destroy(new Error(reasonOf(cause), { cause }));
  }
}

function checkBytes(bytes: unknown): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  throw new Error(`a stream must yield bytes, not ${quote(bytes)}`);
}
