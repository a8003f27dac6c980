import { AsyncLocalStorage } from "node:async_hooks";
import type { Clock } from "@ariba/node";
import type { Callback } from "./protocol.ts";

/** Emptied when its handler has settled, since timers and sockets that the handler started still carry it. */
interface Frame<Self> {
  self: Self | undefined;
}

const isAsync = (call: Callback): boolean =>
  (call as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === "AsyncFunction";

/**
 * Calls the application's code, knows on whose behalf, and catches what it throws. AsyncLocalStorage slows every
 * `await` in the process on Node 20, so it is on only while an `async` handler is under way.
 */
export class Context<Self> {
  readonly #clock: Clock;
  readonly #onError: (self: Self | undefined, error: unknown) => void;
  readonly #storage = new AsyncLocalStorage<Frame<Self> | undefined>();
  /** Of the call that is on the stack: null if it is on nobody's behalf, and undefined if there is none. */
  #current: Self | null | undefined;
  #unsettled = 0;
  #isCheckDue = false;

  constructor(clock: Clock, onError: (self: Self | undefined, error: unknown) => void) {
    this.#clock = clock;
    this.#onError = onError;
  }

  get self(): Self | undefined {
    if (this.#current !== undefined) return this.#current ?? undefined;
    return this.#unsettled > 0 ? this.#storage.getStore()?.self : undefined;
  }

  /** Gives the call's result, or undefined if it failed. A promise that it gives never rejects. */
  run(self: Self | undefined, call: Callback, args: readonly unknown[]): unknown {
    const outer = this.#current;
    this.#current = self ?? null;
    try {
      if (self !== undefined && isAsync(call)) return this.#runAsync(self, call, args);
      // The stack may carry the frame of another port, which this call must not inherit.
      const result = this.#unsettled > 0 ? this.#storage.run(undefined, call, ...args) : call(...args);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
      return Promise.resolve(result).catch((error: unknown) => this.#onError(self, error));
    } catch (error) {
      this.#onError(self, error);
      return undefined;
    } finally {
      this.#current = outer;
    }
  }

  #runAsync(self: Self, call: Callback, args: readonly unknown[]): Promise<unknown> {
    const frame: Frame<Self> = { self };
    this.#unsettled++;
    return (this.#storage.run(frame, call, ...args) as Promise<unknown>).then(
      (result) => {
        this.#settle(frame);
        return result;
      },
      (error: unknown) => {
        this.#settle(frame);
        this.#onError(self, error);
      },
    );
  }

  /** Switching the storage off and on is costly too, so that waits for the end of the turn. */
  #settle(frame: Frame<Self>): void {
    frame.self = undefined;
    if (--this.#unsettled > 0 || this.#isCheckDue) return;
    this.#isCheckDue = true;
    this.#clock.defer(() => {
      this.#isCheckDue = false;
      if (this.#unsettled === 0) this.#storage.disable();
    });
  }
}
