import { randomBytes } from "node:crypto";

export interface Cancellable {
  /** Does nothing once the call has run or was cancelled. */
  cancel(): void;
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

export interface Environment {
  readonly clock: Clock;
  readonly random: Random;
}

/** The longest delay that Node's timers take; a longer one would fire at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

export const systemEnvironment: Environment = {
  clock: {
    now: () => performance.now(),
    after(delayMs, callback) {
      const timeout = setTimeout(callback, Math.min(Math.max(Math.ceil(delayMs), 0), MAX_DELAY_MS));
      return { cancel: () => clearTimeout(timeout) };
    },
    defer: (callback) => void setImmediate(callback),
  },
  random: { bytes: randomBytes, fraction: Math.random },
};
