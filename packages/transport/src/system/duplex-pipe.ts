// Between Node's streams and the engine's pipes, in both directions and with no copy.
import { Duplex } from "node:stream";
import type { Pipe, Receiver } from "../pipe.ts";
import type { ByteStream } from "../underlay/underlay.ts";

/** A stream of a built-in underlay. With `duplex` it also meets the contract of a plug-in's. */
export interface DuplexStream extends ByteStream {
  readonly duplex: Duplex;
}

export function withPipe(stream: Omit<DuplexStream, "pipe">): DuplexStream {
  return { ...stream, pipe: new DuplexPipe(stream.duplex) };
}

/** A Duplex as a pipe. It must not allow half-open, and must have an `error` listener already. */
export class DuplexPipe implements Pipe {
  readonly duplex: Duplex;
  #receiver: Receiver | undefined;

  constructor(duplex: Duplex) {
    this.duplex = duplex;
  }

  get isClosed(): boolean {
    return this.duplex.destroyed;
  }

  get isEnded(): boolean {
    return this.duplex.writableEnded || this.duplex.readableEnded;
  }

  get isFull(): boolean {
    return this.duplex.writableNeedDrain;
  }

  get unwrittenBytes(): number {
    return this.duplex.writableLength;
  }

  read(receiver: Receiver): void {
    if (this.#receiver === receiver) return;
    this.pause();
    this.#receiver = receiver;
    this.duplex.on("data", receiver).resume();
  }

  pause(unused?: Uint8Array): void {
    if (this.#receiver) this.duplex.pause().off("data", this.#receiver);
    this.#receiver = undefined;
    if (unused?.length) this.duplex.unshift(unused);
  }

  write(pieces: readonly Uint8Array[]): void {
    const { duplex } = this;
    if (duplex.writableEnded) return;
    if (pieces.length > 1) duplex.cork();
    for (const piece of pieces) duplex.write(piece);
    if (pieces.length > 1) duplex.uncork();
  }

  end(): void {
    this.duplex.end();
  }

  destroy(error?: Error): void {
    this.duplex.destroy(error);
  }

  onDrain(listener: () => void): void {
    this.duplex.on("drain", listener);
  }

  onClose(listener: (error: Error | undefined) => void): void {
    this.duplex.on("close", () => listener(this.duplex.errored ?? undefined));
  }
}

/**
 * A pipe as a Duplex, for node:tls. The pipe keeps what is written, which is safe since Node gives a plain Duplex a
 * copy of what TLS has encrypted.
 */
export function duplexOn(pipe: Pipe): Duplex {
  let waiting: (() => void) | undefined;
  const proceed = (): void => {
    const done = waiting;
    waiting = undefined;
    done?.();
  };
  const receiver: Receiver = (bytes) => {
    if (!duplex.push(bytes)) pipe.pause();
  };
  const duplex: Duplex = new Duplex({
    read: () => pipe.read(receiver),
    writev(chunks, done) {
      pipe.write(chunks.map(({ chunk }) => chunk));
      if (pipe.isFull && !pipe.isClosed) waiting = done;
      else done();
    },
    final(done) {
      pipe.end();
      done();
    },
    destroy(error, done) {
      pipe.destroy(error ?? undefined);
      proceed();
      done(error);
    },
  });
  pipe.onDrain(proceed);
  pipe.onClose((error) => {
    // After an orderly end, the other end's last words may still be in this Duplex.
    if (pipe.isEnded && !error) duplex.push(null);
    else duplex.destroy(error);
    proceed();
  });
  return duplex.on("error", () => {});
}
