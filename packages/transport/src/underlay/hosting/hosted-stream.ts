import { Duplex } from "node:stream";
import { guard, quote } from "@ariba/core";
import type { ByteStream, Datagrams, DuplexLike } from "../plugin.ts";
import { reasonOf } from "../socket-errors.ts";

type Done = (error?: Error | null) => void;

/** An outside underlay's stream behind one of the node's own, which always closes and never throws. */
export class HostedStream extends Duplex {
  readonly datagrams: Datagrams | undefined;
  readonly #inner: DuplexLike;
  readonly #onFault: (error: unknown) => void;
  /** The write or the end that waits for the inner stream. */
  #waiting: Done | undefined;
  #hasEnd = false;
  #isInnerClosed = false;

  /** `onFault` hears what the inner stream throws, which also ends this one. */
  constructor({ duplex, datagrams }: ByteStream, onFault: (error: unknown) => void) {
    super({ allowHalfOpen: false });
    this.#inner = duplex;
    this.#onFault = onFault;
    this.on("error", () => {});
    this.datagrams = datagrams && this.#host(datagrams);
    this.#try(() => {
      duplex.on("error", (error) => this.#fail(error));
      duplex.on("data", (bytes) => this.#try(() => this.#take(bytes)));
      duplex.on("end", () => this.#takeEnd());
      duplex.on("close", () => this.#takeClose());
      if (duplex.destroyed) this.destroy();
    });
  }

  override _read(): void {
    this.#try(() => this.#inner.resume());
  }

  override _writev(chunks: { chunk: Uint8Array }[], done: Done): void {
    // A copy, since the inner stream may keep it after it has called back.
    const bytes = Buffer.concat(chunks.map(({ chunk }) => chunk));
    this.#await(done, (callback) => this.#inner.write(bytes, callback));
  }

  override _final(done: Done): void {
    this.#await(done, (callback) => this.#inner.end(callback));
  }

  override _destroy(error: Error | null, done: Done): void {
    this.#try(() => this.#inner.destroy());
    this.#proceed();
    done(error);
  }

  #take(bytes: Uint8Array): void {
    if (!(bytes instanceof Uint8Array)) throw new Error(`a stream must yield bytes, not ${quote(bytes)}`);
    if (!this.#hasEnd && !this.push(bytes)) this.#inner.pause();
  }

  #takeEnd(): void {
    this.#hasEnd = true;
    this.push(null);
    // Without a read, a stream that nobody listens to would not notice its end.
    this.read(0);
  }

  /** After an orderly end, what has arrived is still to be read. */
  #takeClose(): void {
    this.#isInnerClosed = true;
    if (this.#hasEnd) this.#proceed();
    else this.destroy();
  }

  /** A write fails only when the stream is closing, and its events then tell the cause. */
  #await(done: Done, start: (callback: () => void) => unknown): void {
    this.#waiting = done;
    let isDue = true;
    const callback = (): void => {
      if (!isDue) return;
      isDue = false;
      this.#proceed();
    };
    if (this.#isInnerClosed) callback();
    else this.#try(() => start(callback));
  }

  #proceed(): void {
    const done = this.#waiting;
    this.#waiting = undefined;
    done?.();
  }

  #host(datagrams: Datagrams): Datagrams {
    return {
      maxBytes: datagrams.maxBytes,
      send: (bytes) => void (this.destroyed || this.#try(() => datagrams.send(bytes))),
      onReceive: (receiver) =>
        this.#try(() =>
          datagrams.onReceive((bytes) => {
            if (bytes instanceof Uint8Array && !this.destroyed) receiver(bytes);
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
