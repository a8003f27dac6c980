export interface Cancellable {
  /** Does nothing once the call has run or was cancelled. */
  cancel(): void;
}

/** Something that is set up until it is cancelled. `using` cancels it at the end of the block. */
export interface Guard extends Disposable {
  /** Does nothing the second time, or once the thing is over. */
  cancel(): void;
}

export function guardOf(cancel: () => void): Guard {
  return { cancel, [Symbol.dispose]: cancel };
}

/** All that protocol code knows of time, so that a simulator can supply it. */
export interface Clock {
  /** Milliseconds on a monotonic scale with an arbitrary zero. */
  now(): number;
  /** Calls back once, after about `delayMs`. A waiting call keeps the process alive. */
  after(delayMs: number, callback: () => void): Cancellable;
  /** Calls back when the current turn of the event loop has read its input. Calls run in order. */
  defer(callback: () => void): void;
}

export interface Random {
  /** Fit for keys and nonces, except in the simulator. */
  bytes(size: number): Uint8Array;
  /** From 0 up to but not including 1. Not for secrets. */
  fraction(): number;
}

/** Strings are hashed as UTF-8, and the parts as if they were joined. */
export interface Hashes {
  sha256(...parts: (string | Uint8Array)[]): Uint8Array;
  hmacSha256(key: Uint8Array, ...parts: (string | Uint8Array)[]): Uint8Array;
}

/** What the engine gets from the platform that it runs on. Node supplies one, and so does the simulator. */
export interface Environment {
  readonly clock: Clock;
  readonly random: Random;
  readonly hashes: Hashes;
  /** Milliseconds since 1970. It can jump, so it serves for dates and never for intervals. */
  wallTime(): number;
}

/** The longest delay that timers take; a longer one would fire at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

/** A clock from the timers that every JavaScript platform has. */
export const standardClock: Clock = {
  now: () => performance.now(),
  after(delayMs, callback) {
    const timeout = setTimeout(callback, Math.min(Math.max(Math.ceil(delayMs), 0), MAX_DELAY_MS));
    return { cancel: () => clearTimeout(timeout) };
  },
  defer: (callback) => void setTimeout(callback, 0),
};

type LogMethod = (fields: object, message: string) => void;

/** The part of a pino logger that ariba uses. */
export interface Logger {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  child(bindings: Record<string, unknown>): Logger;
}
