import {
  AribaError,
  deferred,
  type Endpoint,
  formatEndpoint,
  guard,
  pluginError,
  ScopedClock,
  settlesWithin,
} from "@ariba/core";
import type { Memory } from "../../network-environment.ts";
import { expandWildcards } from "../address-discovery.ts";
import type * as Plugin from "../plugin.ts";
import { codeOf, lacksAddress, listenError, reasonOf } from "../socket-errors.ts";
import type { ByteStream, Underlay, UnderlayHost } from "../underlay.ts";
import { HostedStream } from "./hosted-stream.ts";
import { checkAddress, checkStream, checkUnderlay } from "./shapes.ts";

export interface UnderlayPlugin {
  readonly name: string;
  readonly create: Plugin.UnderlayFactory;
  readonly options: unknown;
  readonly listenLimitMs: number;
  readonly memory: Memory;
}

/** Short, since `leave` has a deadline to keep. */
const CLOSE_LIMIT_MS = 500;
const MAX_ENDPOINTS = 16;

/** Runs an outside underlay, and keeps whatever it does wrong within the call or the stream concerned. */
export class HostedUnderlay implements Underlay {
  readonly name: string;
  readonly category: string;
  observe?: Underlay["observe"];
  readonly #host: UnderlayHost;
  readonly #plugin: UnderlayPlugin;
  readonly #timers: ScopedClock;
  readonly #closing = deferred();
  /** Made in `listen`, so that `close` follows whatever it starts. */
  #inner: Plugin.Underlay | undefined;
  #closed: Promise<void> | undefined;
  #isClosed = false;
  #streams = 0;
  #hasEndpointFault = false;

  constructor(host: UnderlayHost, plugin: UnderlayPlugin) {
    this.name = plugin.name;
    this.category = plugin.name;
    this.#host = host;
    this.#plugin = plugin;
    this.#timers = new ScopedClock(host.clock, (error) => this.#log("a timer", error));
  }

  async listen(endpoints: readonly Endpoint[]): Promise<void> {
    const inner = this.#create();
    const { listenLimitMs } = this.#plugin;
    const listening = (async () => {
      await inner.listen(endpoints.map(({ addr, port }) => ({ addr, port })));
      this.#readEndpoints();
    })().catch((error: unknown) => Promise.reject(this.#explain(error, endpoints)));
    const outcome = Promise.race([listening, this.#closing.promise]);
    if (await settlesWithin(this.#host.clock, listenLimitMs, outcome)) return outcome;
    throw new AribaError("TIMEOUT", `The underlay "${this.name}" did not finish listen in ${listenLimitMs} ms.`);
  }

  /** It is asked often, so a fault is logged once for as long as it lasts. */
  endpoints(): Endpoint[] {
    try {
      const endpoints = this.#readEndpoints();
      this.#hasEndpointFault = false;
      return endpoints;
    } catch (error) {
      if (!this.#hasEndpointFault) this.#log("endpoints", error);
      this.#hasEndpointFault = true;
      return [];
    }
  }

  dial({ addr, port }: Endpoint, signal: AbortSignal): Promise<ByteStream> {
    const start = (inner: Plugin.Underlay): Promise<Plugin.ByteStream> => inner.dial({ addr, port }, signal);
    return this.#attempt("dial", signal, start, (stream) => this.#adopt(stream), discard);
  }

  close(): Promise<void> {
    this.#closing.resolve();
    this.#closed ??= Promise.resolve().then(() => this.#close());
    return this.#closed;
  }

  #create(): Plugin.Underlay {
    const { random, logger } = this.#host;
    const { create, options } = this.#plugin;
    const accept = (stream: Plugin.ByteStream): void =>
      guard(
        () => (this.#closed ? discard(stream) : this.#host.accept(this.#adopt(stream))),
        (error) => {
          discard(stream);
          this.#log("accept", error);
        },
      );
    try {
      const made = create({ clock: this.#timers.clock, random, logger, options, accept });
      // An async factory gives no underlay, and its rejection must not end the process.
      if (made instanceof Promise) made.catch(() => {});
      this.#inner = checkUnderlay(made);
      if (typeof made.observe === "function") this.observe = (...request) => this.#observe(...request);
      return made;
    } catch (error) {
      throw pluginError("underlay", this.name, "its factory", error);
    }
  }

  #observe({ addr, port }: Endpoint, signal: AbortSignal): Promise<Endpoint> {
    const start = (inner: Plugin.Underlay): Promise<Plugin.UnderlayAddress> =>
      inner.observe?.({ addr, port }, signal) as Promise<Plugin.UnderlayAddress>;
    return this.#attempt("observe", signal, start, (seen) => this.#label(checkAddress("its answer", seen)));
  }

  /** Ends with `signal` whether the plug-in heeds it or not. What comes after that goes to `onUnused`. */
  #attempt<Given, Result>(
    method: string,
    signal: AbortSignal,
    start: (inner: Plugin.Underlay) => Promise<Given>,
    read: (given: Given) => Result,
    onUnused?: (given: Given) => void,
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const inner = this.#inner;
      if (!inner || this.#closed) throw new Error(`the underlay "${this.name}" is not running`);
      const abort = (): void => reject(signal.reason);
      const take = (given: Given): void => {
        try {
          signal.throwIfAborted();
          resolve(read(given));
        } catch (error) {
          onUnused?.(given);
          reject(pluginError("underlay", this.name, method, error));
        }
      };
      signal.addEventListener("abort", abort);
      void (async () => start(inner))()
        .then(take, (cause: unknown) => reject(new Error(reasonOf(cause), { cause })))
        .finally(() => signal.removeEventListener("abort", abort));
    });
  }

  #adopt(given: Plugin.ByteStream): ByteStream {
    const stream = checkStream(given);
    const pipe = new HostedStream(stream, this.#plugin.memory, (error) => this.#log("a stream", error));
    this.#streams++;
    pipe.onClose(() => {
      this.#streams--;
      this.#stopIfIdle();
    });
    return {
      pipe,
      datagrams: pipe.datagrams,
      local: this.#label(stream.local),
      remote: this.#label(stream.remote),
    };
  }

  #readEndpoints(): Endpoint[] {
    const given = this.#inner && !this.#closed ? this.#inner.endpoints() : [];
    if (given instanceof Promise) given.catch(() => {});
    if (!Array.isArray(given)) throw new Error("endpoints must return a list");
    const bound = given.slice(0, MAX_ENDPOINTS).map((address) => this.#label(checkAddress("an endpoint", address)));
    return expandWildcards(bound, this.#host.hostAddresses);
  }

  /** A system error does not say which of several endpoints it is about. */
  #explain(error: unknown, endpoints: readonly Endpoint[]): AribaError {
    if (error instanceof AribaError) return error;
    const isSystemError = ["EADDRINUSE", "EACCES"].includes(codeOf(error)) || lacksAddress(error);
    if (!isSystemError || endpoints.length === 0) return pluginError("underlay", this.name, "listen", error);
    return listenError(endpoints.map(formatEndpoint).join(" or "), error, this.#host.platform);
  }

  async #close(): Promise<void> {
    const closing = (async () => this.#inner?.close())().catch((error: unknown) => this.#log("close", error));
    if (!(await settlesWithin(this.#host.clock, CLOSE_LIMIT_MS, closing))) {
      this.#log("close", new Error(`it did not finish in ${CLOSE_LIMIT_MS} ms`));
    }
    this.#isClosed = true;
    this.#stopIfIdle();
  }

  #stopIfIdle(): void {
    if (this.#isClosed && this.#streams === 0) this.#timers.stop();
  }

  #label(address: Plugin.UnderlayAddress): Endpoint {
    return { category: this.category, ...address };
  }

  #log(where: string, err: unknown): void {
    this.#host.logger.error({ err, underlay: this.name }, `the underlay failed in ${where}`);
  }
}

/** Closes what may or may not be a stream. */
function discard(stream: Plugin.ByteStream): void {
  const ignore = (): void => {};
  guard(() => stream.duplex.on("error", ignore), ignore);
  guard(() => stream.duplex.destroy(), ignore);
}
