import { deferred } from "@ariba/core";

export type Receiver = (bytes: Uint8Array) => void;

/**
 * An ordered stream of bytes in both directions: a socket, a circuit, a plug-in's stream, or the plaintext above one of
 * those. It is never half-open: when the other end has ended it and all is read, it closes. No method throws, and none
 * calls a listener from within.
 */
export interface Pipe {
  /** True at once after `destroy`, while `onClose` is still to come. */
  readonly isClosed: boolean;
  /** Whether either end has ended it in order. */
  readonly isEnded: boolean;
  /** Whether the writer should wait for `onDrain`. */
  readonly isFull: boolean;
  /** What was written and could not be passed on yet. */
  readonly unwrittenBytes: number;
  /** Hands what arrives to `receiver`, which may keep it. Until this is called, the bytes wait. */
  read(receiver: Receiver): void;
  /** Makes the bytes wait for the next `read` again. `unused` is the end of the last chunk, which is read first then. */
  pause(unused?: Uint8Array): void;
  /** Sends the pieces together. They must not change until the other end has read them. */
  write(pieces: readonly Uint8Array[]): void;
  /** Tells the other end, after all that was written, that nothing follows. */
  end(): void;
  /** Closes now, and drops what is unread or unwritten. */
  destroy(error?: Error): void;
  /** Names the one listener. Call it once. */
  onDrain(listener: () => void): void;
  /** Adds a listener to a pipe that is open. It is called once, however the pipe ends, with the error if it failed. */
  onClose(listener: (error: Error | undefined) => void): void;
}

/** The reading and closing of a pipe. A subclass writes, keeps `isFull` and `unwrittenBytes`, and feeds in what comes. */
export abstract class BasePipe implements Pipe {
  isClosed = false;
  isEnded = false;
  isFull = false;
  unwrittenBytes = 0;
  protected hasRemoteEnd = false;
  readonly #unread: Uint8Array[] = [];
  readonly #closed = deferred<Error | undefined>();
  #receiver: Receiver | undefined;
  #drainListener: (() => void) | undefined;

  protected abstract send(pieces: readonly Uint8Array[]): void;
  protected abstract sendEnd(): void;
  protected abstract pauseSource(): void;
  protected abstract resumeSource(): void;
  protected abstract closeSource(): void;

  read(receiver: Receiver): void {
    if (this.#receiver === receiver) return;
    this.#receiver = receiver;
    queueMicrotask(() => {
      while (this.#receiver && this.#unread.length > 0) this.#receiver(this.#unread.shift() as Uint8Array);
      this.#closeIfAllRead();
      if (this.#receiver && !this.isClosed) this.resumeSource();
    });
  }

  pause(unused?: Uint8Array): void {
    this.#receiver = undefined;
    if (unused?.length) this.#unread.unshift(unused);
  }

  write(pieces: readonly Uint8Array[]): void {
    if (!this.isEnded && !this.isClosed) this.send(pieces);
  }

  end(): void {
    if (this.isEnded || this.isClosed) return;
    this.isEnded = true;
    this.sendEnd();
  }

  destroy(error?: Error): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.#unread.length = 0;
    this.closeSource();
    this.#closed.resolve(error);
  }

  onDrain(listener: () => void): void {
    this.#drainListener = listener;
  }

  onClose(listener: (error: Error | undefined) => void): void {
    void this.#closed.promise.then(listener);
  }

  protected received(bytes: Uint8Array): void {
    if (this.isClosed || this.hasRemoteEnd) return;
    if (this.#receiver && this.#unread.length === 0) {
      this.#receiver(bytes);
    } else {
      this.#unread.push(bytes);
      if (!this.#receiver) this.pauseSource();
    }
  }

  protected receivedEnd(): void {
    this.hasRemoteEnd = true;
    this.#closeIfAllRead();
  }

  protected drained(): void {
    this.isFull = false;
    this.unwrittenBytes = 0;
    if (!this.isClosed) this.#drainListener?.();
  }

  #closeIfAllRead(): void {
    if (!this.hasRemoteEnd || this.#unread.length > 0) return;
    this.end();
    this.destroy();
  }
}
