import { isIP } from "node:net";
import {
  type AddressScope,
  AribaError,
  canonicalAddress,
  type Endpoint,
  formatEndpoint,
  keepNewest,
  messageOf,
  type NodeID,
  printable,
  scopeOf,
  toAribaError,
} from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import type { NetworkEnvironment } from "../network-environment.ts";
import type { ByteStream, Underlay } from "../underlay/underlay.ts";

/** Why one endpoint did not lead to a path. */
export interface DialFailure {
  readonly endpoint: string;
  readonly node: NodeID | undefined;
  readonly error: AribaError;
  readonly at: number;
}

/** An endpoint that may lead to a node, and the scope of whoever named it. */
export interface Candidate {
  readonly endpoint: Endpoint;
  readonly scope: AddressScope;
}

export interface DiallerHost {
  readonly environment: NetworkEnvironment;
  readonly underlays: readonly Underlay[];
  shakeHands(stream: ByteStream, underlay: Underlay, expected: NodeID | undefined): Promise<Contact>;
}

const CONNECT_LIMIT_MS = 10_000;
/** The head start of each candidate over the next, as in Happy Eyeballs (RFC 8305). */
const STAGGER_MS = 250;
const MAX_ADDRESSES_PER_NAME = 16;
const REMEMBERED_FAILURES = 32;
const WIDTH: Record<AddressScope, number> = { host: 0, link: 1, global: 2 };

export function candidatesOf({ endpoints, scope }: Contact): Candidate[] {
  return endpoints.map((endpoint) => ({ endpoint, scope }));
}

/** Turns endpoints into attached paths, and remembers why that failed. */
export class Dialler {
  readonly #host: DiallerHost;
  /** The latest failure for each endpoint, oldest first. */
  readonly #failures = new Map<string, DialFailure>();

  constructor(host: DiallerHost) {
    this.#host = host;
  }

  failures(): DialFailure[] {
    return [...this.#failures.values()];
  }

  /** The IP endpoints that an endpoint stands for. A host name is looked up anew each time. */
  async resolve(endpoint: Endpoint): Promise<Endpoint[]> {
    try {
      const addresses = isIP(endpoint.addr) ? [endpoint.addr] : await this.#host.environment.lookup(endpoint.addr);
      const distinct = [...new Set(addresses.map(canonicalAddress))];
      return distinct.slice(0, MAX_ADDRESSES_PER_NAME).map((addr) => ({ ...endpoint, addr }));
    } catch (cause) {
      const error = new AribaError("NODE_UNREACHABLE", `the name does not resolve: ${messageOf(cause)}`, { cause });
      throw this.#remember(endpoint, undefined, error);
    }
  }

  /**
   * Dials one IP endpoint. `signal` ends only the wait for the socket: a handshake that has begun runs on, because
   * the other end may already rely on that path.
   */
  async dial(endpoint: Endpoint, expected: NodeID | undefined, signal: AbortSignal): Promise<Contact> {
    try {
      const underlay = this.#host.underlays.find(({ category }) => category === endpoint.category);
      if (!underlay) throw new Error(`this node has no underlay for ${endpoint.category}`);
      const isOwn = underlay.endpoints().some(({ addr, port }) => addr === endpoint.addr && port === endpoint.port);
      if (isOwn) throw reachedItself();
      return await this.#host.shakeHands(await this.#connect(underlay, endpoint, signal), underlay, expected);
    } catch (thrown) {
      const error = toAribaError(thrown, "NODE_UNREACHABLE");
      throw signal.aborted ? error : this.#remember(endpoint, expected, error);
    }
  }

  /**
   * Races the candidates to `node`, and resolves with the first that works. One that fails only lets the next start
   * sooner. Rejects with what became of each.
   */
  race(node: NodeID, candidates: readonly Candidate[], signal: AbortSignal): Promise<Contact> {
    const { clock } = this.#host.environment;
    const losers = new AbortController();
    const stop = (): void => losers.abort();
    signal.addEventListener("abort", stop, { signal: losers.signal });
    if (signal.aborted) stop();
    const reasons: string[] = [];
    const queue: Endpoint[] = [];
    const seen = new Set<string>();
    let unsettled = candidates.length;
    let stagger: { cancel(): void } | undefined;
    losers.signal.addEventListener("abort", () => stagger?.cancel());

    return new Promise<Contact>((resolve, reject) => {
      const startNext = (): void => {
        stagger?.cancel();
        stagger = undefined;
        const endpoint = losers.signal.aborted ? undefined : queue.shift();
        if (endpoint) {
          unsettled++;
          stagger = clock.after(STAGGER_MS, startNext);
          this.dial(endpoint, node, losers.signal).then(resolve, (error) => failed(endpoint, error));
        } else if (unsettled === 0) {
          reject(new AribaError("NODE_UNREACHABLE", reasons.join("; ") || "it has no address that can be dialled"));
        }
      };
      const failed = (endpoint: Endpoint, error: unknown): void => {
        reasons.push(`${formatEndpoint(endpoint)}: ${printable(messageOf(error))}`);
        unsettled--;
        startNext();
      };
      const enter = (endpoints: Endpoint[], scope: AddressScope): void => {
        for (const endpoint of endpoints) {
          // A far node's loopback address would lead to some service of this host.
          if (WIDTH[scopeOf(endpoint.addr)] < WIDTH[scope] || seen.has(formatEndpoint(endpoint))) continue;
          seen.add(formatEndpoint(endpoint));
          queue.push(endpoint);
        }
        unsettled--;
        if (!stagger) startNext();
      };
      for (const { endpoint, scope } of candidates) {
        this.resolve(endpoint).then(
          (endpoints) => enter(endpoints, scope),
          (error) => failed(endpoint, error),
        );
      }
      if (candidates.length === 0) startNext();
    }).finally(stop);
  }

  async #connect(underlay: Underlay, endpoint: Endpoint, signal: AbortSignal): Promise<ByteStream> {
    signal.throwIfAborted();
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const limit = this.#host.environment.clock.after(CONNECT_LIMIT_MS, abort);
    signal.addEventListener("abort", abort);
    try {
      return await underlay.dial(endpoint, attempt.signal);
    } catch (error) {
      throw attempt.signal.aborted ? new AribaError("NODE_UNREACHABLE", "no answer") : error;
    } finally {
      limit.cancel();
      signal.removeEventListener("abort", abort);
    }
  }

  #remember(target: Endpoint, node: NodeID | undefined, error: AribaError): AribaError {
    const endpoint = formatEndpoint(target);
    this.#failures.delete(endpoint);
    this.#failures.set(endpoint, { endpoint, node, error, at: this.#host.environment.clock.now() });
    keepNewest(this.#failures, REMEMBERED_FAILURES);
    return error;
  }
}

const ITSELF = "that is this node itself";

export function reachedItself(): AribaError {
  return new AribaError("NODE_UNREACHABLE", ITSELF);
}

export function isReachedItself(error: AribaError): boolean {
  return error.message === ITSELF;
}
