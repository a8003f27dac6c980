// The live ports of this node, and the running of the application's code on their behalf.
import { messageOf, oncePerTurn } from "@ariba/core";
import type { Clock, Logger } from "@ariba/node";
import { die, type Reason, show } from "../errors.ts";
import { platform } from "../platform.ts";
import type { Callback, PortID } from "../port-id.ts";
import { Port } from "./port.ts";

export class PortTable {
  readonly context: HandlerContext;
  /** The functions that can be spawned here. */
  readonly definitions = new Map<string, Callback>();
  readonly #logger: Logger;
  readonly #ports = new Map<string, Port>();
  readonly #unstarted = new Map<Port, Parameters<PortTable["start"]>>();

  constructor(clock: Clock, logger: Logger) {
    this.#logger = logger;
    this.context = new HandlerContext(clock, (port, error) => this.#onError(port, error));
  }

  add(name: string, id: PortID | undefined): Port {
    const port = new Port(name, id);
    this.#ports.set(name, port);
    return port;
  }

  get(name: string): Port | undefined {
    return this.#ports.get(name);
  }

  all(): Port[] {
    return [...this.#ports.values()];
  }

  deliver(port: Port, message: unknown[]): void {
    if (this.#unstarted.size > 0) this.startIfDue(port);
    if (port.state === "dead") return;
    const handler = port.choose(message);
    if (handler) this.context.run(port, handler, message);
    else this.fail(port, `No handler of the port takes a message that begins with ${show(message[0])}.`);
  }

  /** Runs a defined function as `port`. */
  start(port: Port, name: string, args: readonly unknown[]): void {
    if (port.state === "dead") return;
    const init = this.definitions.get(name);
    if (init) this.context.run(port, init, args);
    else this.fail(port, `${show(name)} is not defined on the node where it was spawned. Call define there first.`);
  }

  /** The function runs at `startIfDue`, or before a message from another node that comes sooner. */
  startLater(port: Port, name: string, args: readonly unknown[]): void {
    this.#unstarted.set(port, [port, name, args]);
  }

  startIfDue(port: Port): void {
    const due = this.#unstarted.get(port);
    this.#unstarted.delete(port);
    if (due) this.start(...due);
  }

  /** The node port cannot be killed. */
  kill(port: Port, reason: Reason): void {
    if (port.state === "dead" || port.name === "") return;
    this.#ports.delete(port.name);
    port.die(reason);
  }

  fail(port: Port, text: string): void {
    this.#logger.warn({ port: port.id }, `a port died: ${text}`);
    this.kill(port, die(text));
  }

  /** Runs a callback on no port's behalf. What it throws is logged. */
  runCallback(callback: Callback, args: readonly unknown[] = []): void {
    this.context.run(undefined, callback, args);
  }

  #onError(port: Port | undefined, err: unknown): void {
    if (!port) {
      this.#logger.error({ err }, "a callback that was given to ports failed");
      return;
    }
    this.#logger.warn({ port: port.id, err }, "a port's handler failed");
    this.kill(port, die(messageOf(err)));
  }
}

/** Tells an `async` handler its port. Emptied when the handler settles, since its timers still carry it. */
interface AsyncContext {
  self: Port | undefined;
}

const isAsync = (call: Callback): boolean =>
  (call as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === "AsyncFunction";

/**
 * Calls the application's code, knows on whose behalf, and catches what it throws. AsyncLocalStorage slows every
 * `await` in the process on Node 20, so it is on only while an `async` handler is under way.
 */
class HandlerContext {
  readonly #onError: (self: Port | undefined, error: unknown) => void;
  readonly #storage = platform.createAsyncStorage<AsyncContext | undefined>();
  /** The port of the call that is on the stack: null if that call has no port, and undefined if there is no call. */
  #current: Port | null | undefined;
  #unsettled = 0;
  readonly #disableIfUnused: () => void;

  constructor(clock: Clock, onError: (self: Port | undefined, error: unknown) => void) {
    this.#onError = onError;
    // Switching the storage off and on is costly too, so that waits for the end of the turn.
    this.#disableIfUnused = oncePerTurn(clock, () => this.#unsettled === 0 && this.#storage.disable());
  }

  get self(): Port | undefined {
    if (this.#current !== undefined) return this.#current ?? undefined;
    return this.#unsettled > 0 ? this.#storage.getStore()?.self : undefined;
  }

  /** Gives the call's result, or undefined if it failed. A promise that it gives never rejects. */
  run(self: Port | undefined, call: Callback, args: readonly unknown[]): unknown {
    const outer = this.#current;
    this.#current = self ?? null;
    try {
      if (self !== undefined && isAsync(call)) return this.#runAsync(self, call, args);
      // The stack may carry the context of another port, which this call must not inherit.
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

  #runAsync(self: Port, call: Callback, args: readonly unknown[]): Promise<unknown> {
    const context: AsyncContext = { self };
    this.#unsettled++;
    return (this.#storage.run(context, call, ...args) as Promise<unknown>).then(
      (result) => {
        this.#settle(context);
        return result;
      },
      (error: unknown) => {
        this.#settle(context);
        this.#onError(self, error);
      },
    );
  }

  #settle(context: AsyncContext): void {
    context.self = undefined;
    if (--this.#unsettled === 0) this.#disableIfUnused();
  }
}
