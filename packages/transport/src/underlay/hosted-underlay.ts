// Runs an outside underlay: listen, then dials and accepted streams, then close. All that it gives back is checked.

import {
  AribaError,
  canonicalAddress,
  deferred,
  type Endpoint,
  formatEndpoint,
  guard,
  isEndpointPath,
  isIP,
  onAbort,
  PATH_RULE,
  PluginScope,
  quote,
} from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import { HostedStream } from "./hosted-stream.ts";
import type * as Plugin from "./plugin.ts";
import { codeOf, lacksAddress, listenError, reasonOf } from "./socket-errors.ts";
import type { ByteStream, Underlay, UnderlayHost } from "./underlay.ts";
import { expandWildcards } from "./underlays.ts";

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
export const UNDERLAY_METHODS = ["listen", "endpoints", "dial", "close"] as const;

/** Keeps whatever an outside underlay does wrong within the call or the stream concerned. */
export class HostedUnderlay implements Underlay {
  readonly name: string;
  readonly category: string;
  pathScope?: Underlay["pathScope"];
  observe?: Underlay["observe"];
  readonly #host: UnderlayHost;
  readonly #plugin: UnderlayPlugin;
  readonly #scope: PluginScope;
  readonly #closing = deferred();
  /** Made in `listen`, so that `close` follows whatever it starts. */
  #inner: Plugin.Underlay | undefined;
  #hasPaths = false;
  #hasEndpointFault = false;
  #closed: Promise<void> | undefined;
  /** Its open streams, and one for the underlay until that has closed. The plug-in's timers end with the last. */
  #users = 1;

  constructor(host: UnderlayHost, plugin: UnderlayPlugin) {
    this.name = plugin.name;
    this.category = plugin.name;
    this.#host = host;
    this.#plugin = plugin;
    this.#scope = new PluginScope(host, "underlay", plugin.name);
  }

  async listen(endpoints: readonly Endpoint[]): Promise<void> {
    const { random, logger } = this.#host;
    const { create, options, listenLimitMs } = this.#plugin;
    const accept = (stream: Plugin.ByteStream): void => this.#accept(stream);
    const host = { clock: this.#scope.clock, random, logger, options, accept };
    const inner = this.#scope.create(() => create(host), UNDERLAY_METHODS);
    this.#inner = inner;
    const listening = this.#scope.call("listen", listenLimitMs, () => this.#listen(inner, endpoints));
    await Promise.race([listening, this.#closing.promise]);
  }

  /** It is asked often, so a fault is logged once for as long as it lasts. */
  endpoints(): Endpoint[] {
    const wasFaulty = this.#hasEndpointFault;
    try {
      this.#hasEndpointFault = false;
      return this.#readEndpoints();
    } catch (error) {
      this.#hasEndpointFault = true;
      if (!wasFaulty) this.#scope.log("endpoints", error);
      return [];
    }
  }

  dial(endpoint: Endpoint, signal: AbortSignal): Promise<ByteStream> {
    const start = (inner: Plugin.Underlay): Promise<Plugin.ByteStream> => inner.dial(this.#addressOf(endpoint), signal);
    return this.#attempt("dial", signal, start, (stream) => this.#adopt(stream), discard);
  }

  close(): Promise<void> {
    this.#closing.resolve();
    this.#closed ??= Promise.resolve()
      .then(() => this.#inner && this.#scope.call("close", CLOSE_LIMIT_MS, () => this.#inner?.close()))
      .catch((error: AribaError) => this.#scope.log("close", error.code === "PLUGIN_FAILED" ? error.cause : error))
      .then(() => this.#release());
    return this.#closed;
  }

  async #listen(inner: Plugin.Underlay, endpoints: readonly Endpoint[]): Promise<void> {
    this.#hasPaths = hasPaths(inner);
    this.pathScope = inner.pathScope;
    if (typeof inner.observe === "function") this.observe = (...request) => this.#observe(...request);
    const addresses = endpoints.map((endpoint) => this.#addressOf(endpoint));
    try {
      await inner.listen(addresses);
    } catch (error) {
      const isSystemError = ["EADDRINUSE", "EACCES"].includes(codeOf(error)) || lacksAddress(error);
      // A system error does not say which of several endpoints it is about.
      throw isSystemError && endpoints.length > 0 ? listenError(endpoints, error, this.#host.platform) : error;
    }
    this.#readEndpoints();
  }

  #accept(stream: Plugin.ByteStream): void {
    try {
      if (this.#closed) discard(stream);
      else this.#host.accept(this.#adopt(stream));
    } catch (error) {
      discard(stream);
      this.#scope.log("accept", error);
    }
  }

  #observe(endpoint: Endpoint, signal: AbortSignal): Promise<Endpoint> {
    const start = (inner: Plugin.Underlay): Promise<Plugin.UnderlayAddress> =>
      inner.observe?.(this.#addressOf(endpoint), signal) as Promise<Plugin.UnderlayAddress>;
    return this.#attempt("observe", signal, start, (seen) => this.#label(checkAddress("its answer", seen, false)));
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
      const take = (given: Given): void => {
        try {
          signal.throwIfAborted();
          resolve(read(given));
        } catch (error) {
          onUnused?.(given);
          reject(this.#scope.error(method, error));
        }
      };
      const wait = onAbort(signal, () => reject(signal.reason));
      void (async () => start(inner))()
        .then(take, (cause: unknown) => reject(new Error(reasonOf(cause), { cause })))
        .finally(() => wait.cancel());
    });
  }

  #adopt(given: Plugin.ByteStream): ByteStream {
    const stream = checkStream(given, this.#hasPaths);
    const pipe = new HostedStream(stream, this.#plugin.memory, (error) => this.#scope.log("a stream", error));
    this.#users++;
    pipe.onClose(() => this.#release());
    return {
      pipe,
      isSameHost: stream.isSameHost,
      datagrams: pipe.datagrams,
      local: this.#label(stream.local),
      remote: this.#label(stream.remote),
    };
  }

  #release(): void {
    if (--this.#users === 0) this.#scope.stop();
  }

  #readEndpoints(): Endpoint[] {
    const given = this.#inner && !this.#closed ? this.#inner.endpoints() : [];
    if (given instanceof Promise) given.catch(() => {});
    if (!Array.isArray(given)) throw new Error("endpoints must return a list");
    const bound = given
      .slice(0, MAX_ENDPOINTS)
      .map((each) => this.#label(checkAddress("an endpoint", each, this.#hasPaths)));
    return expandWildcards(bound, this.#host.hostAddresses);
  }

  /** Whatever a config or a peer names, a plug-in is handed only its own kind of address. */
  #addressOf(endpoint: Endpoint): Plugin.UnderlayAddress {
    const { addr, port, path } = endpoint;
    if (this.#hasPaths === (path !== undefined)) return path === undefined ? { addr, port } : { addr, port, path };
    const kind = this.#hasPaths ? `a path, as in "${this.name}:PATH"` : "an addr and a port";
    throw new AribaError(
      "ADDRESS_NOT_AVAILABLE",
      `The underlay "${this.name}" takes ${kind}, not ${formatEndpoint(endpoint)}.`,
    );
  }

  #label(address: Plugin.UnderlayAddress): Endpoint {
    return { category: this.category, ...address };
  }
}

/** Closes what may or may not be a stream. */
function discard(stream: Plugin.ByteStream): void {
  const ignore = (): void => {};
  guard(() => stream.duplex.on("error", ignore), ignore);
  guard(() => stream.duplex.destroy(), ignore);
}

const hasMethods = (value: unknown, names: readonly string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown> | undefined)?.[name] === "function");

/** Whether the addresses of `underlay` are paths. Throws for a `pathScope` that is none. */
export function hasPaths({ pathScope }: Plugin.Underlay): boolean {
  if (pathScope === undefined || pathScope === "host" || pathScope === "global") return pathScope !== undefined;
  throw new Error(`its pathScope must be "host" or "global", not ${quote(pathScope)}`);
}

/** Gives a copy, in the canonical spelling. The end of a stream that has no port may say 0. */
export function checkAddress(
  what: string,
  address: Plugin.UnderlayAddress,
  isPath: boolean,
  lowestPort = 1,
): Plugin.UnderlayAddress {
  const { addr, port, path } = address ?? {};
  if (isPath) {
    if (isEndpointPath(path)) return { addr: "", port: 0, path };
    throw new Error(`${what} must have a path of ${PATH_RULE}, not ${quote(path)}`);
  }
  if (typeof addr !== "string" || isIP(addr) === 0) {
    throw new Error(`${what} must have an IP address as addr, not ${quote(addr)}`);
  }
  if (!Number.isInteger(port) || port < lowestPort || port > 65535) {
    throw new Error(`${what} must have a port from ${lowestPort} to 65535, not ${quote(port)}`);
  }
  return { addr: canonicalAddress(addr), port };
}

/** Gives a copy, with canonical addresses. */
export function checkStream(stream: Plugin.ByteStream, isPath: boolean): Plugin.ByteStream {
  const { duplex, local, remote, datagrams } = stream ?? {};
  if (!hasMethods(duplex, ["on", "write", "end", "pause", "resume", "destroy"])) {
    throw new Error(`a stream must have a Duplex as duplex, not ${quote(duplex)}`);
  }
  if (datagrams !== undefined && !(hasMethods(datagrams, ["send", "onReceive"]) && datagrams.maxBytes > 0)) {
    throw new Error("the datagrams of a stream must have send, onReceive and a maxBytes above 0");
  }
  return {
    duplex,
    datagrams,
    local: checkAddress("the local end of a stream", local, isPath, 0),
    remote: checkAddress("the remote end of a stream", remote, isPath, 0),
    ...(isPath && { isSameHost: stream.isSameHost === true }),
  };
}
