// Dialling: from the endpoints that a node lists to a path that is attached.
//
//   candidatesOf -> race -> resolve names -> check scope, nearness and budget -> dial -> open a socket -> handshake
//
// A TCP handshake that stalls is tried again over UDP. Each failure is kept for `inspect`.

import {
  type AddressScope,
  Alarm,
  AribaError,
  canonicalAddress,
  deferred,
  type Endpoint,
  formatEndpoint,
  isIP,
  keepNewest,
  messageOf,
  type NodeID,
  onAbort,
  originOf,
  type RunID,
  remember,
  SCOPES,
  sample,
  scopeOf,
  TCP_CATEGORY,
  TokenBucket,
  toAribaError,
  UDP_CATEGORY,
  unhurried,
} from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import type { NetworkEnvironment } from "../network-environment.ts";
import { type HandshakeOptions, type HandshakeStep, isRefusal } from "../path/handshake.ts";
import type { ByteStream, Underlay } from "../underlay/underlay.ts";
import type { Nearness } from "./own-addresses.ts";
import { Race } from "./race.ts";

/** Why one endpoint did not lead to a path. */
export interface DialFailure {
  readonly endpoint: string;
  readonly node: NodeID | undefined;
  readonly error: AribaError;
  readonly at: number;
}

/** An endpoint that may lead to a node. `scope` is that of the path over which this node heard of it. */
export interface Candidate {
  readonly endpoint: Endpoint;
  readonly scope: AddressScope;
  /** Whether that node has found that it cannot be dialled. */
  readonly isHidden?: boolean | undefined;
}

export interface DiallerHost {
  readonly environment: NetworkEnvironment;
  readonly underlays: readonly Underlay[];
  readonly nearness: Nearness;
  /** Whether this node has found that it cannot be dialled. */
  isHidden(): boolean;
  shakeHands(
    stream: ByteStream,
    underlay: Underlay,
    options: Pick<HandshakeOptions, "expected" | "onStep">,
  ): Promise<Contact>;
}

export interface DialOptions {
  /** How long to wait for the socket. */
  readonly limitMs?: number;
  /** A socket is open, and its handshake begins. */
  onSocket?(): void;
  /** The handshake has taken a step. `reason` is what to report if it takes no other. */
  onWait?(reason: string): void;
  /** Whether a TCP handshake that stalls is followed by a dial over UDP to the same place. Default true. */
  readonly udpFallback?: boolean;
}

export interface RaceOptions extends DialOptions {
  readonly staggerMs?: number;
  /** The candidates come from the operator and not from a member, so private addresses are dialled wherever they are. */
  readonly isVouchedFor?: boolean;
  /** Hears why one dial failed, since the race's own error has no code but `NODE_UNREACHABLE`. */
  onFailure?(endpoint: Endpoint, error: AribaError): void;
}

/** One dial to one address. */
interface Dial extends RaceOptions {
  readonly endpoint: Endpoint;
  readonly expected: NodeID | undefined;
  readonly signal: AbortSignal;
}

type DialStep = "socket" | HandshakeStep;

const CONNECT_LIMIT_MS = 10_000;
const STAGGER_MS = 250;
const MAX_ADDRESSES_PER_NAME = 16;
const REMEMBERED_FAILURES = 32;
const REMEMBERED_RUNS = 1024;
const NOT_NEAR = "not dialled, since that private address is in no network of this host's";
/** What it means if a dial gets no further than this. */
const SILENCE_AFTER: Record<DialStep, string> = {
  socket: "it took the dial, but has not answered the handshake: it is busy or frozen, or the line drops large packets",
  secured:
    "the handshake stopped at its first large packet, so the line probably drops those (an MTU black hole). " +
    "Lower the MTU or clamp the MSS on that line, or let that node listen on UDP at the same port",
  greeted: "it has answered the handshake, but has not taken the path yet",
};
/** A lost packet is sent again well within this. */
const STALL_MS = 1000;
/** A dial that fails after this much silence had stalled: an acceptor waits longer, and other servers hang up sooner. */
const LONG_SILENCE_MS = 5000;

export class Dialler {
  readonly #host: DiallerHost;
  /** The latest failure for each endpoint and node, oldest first. */
  readonly #failures = new Map<string, DialFailure>();
  /** Where each run was last dialled with success. */
  readonly #worked = new Map<RunID, Endpoint>();
  readonly #budget = new DialBudget();

  constructor(host: DiallerHost) {
    this.#host = host;
  }

  /** Where a run may be dialled: first where that has worked before, and then what its record says. */
  candidatesOf({ run, endpoints, scope, isHidden }: Contact): Candidate[] {
    const worked = this.#worked.get(run);
    const listed = endpoints.map((endpoint) => ({ endpoint, scope, isHidden }));
    return worked ? [{ endpoint: worked, scope: "host" }, ...listed] : listed;
  }

  /** Lower is better. Infinity for an endpoint that this node has no underlay for. */
  rankOf({ category }: Endpoint): number {
    const rank = this.#host.underlays.findIndex((underlay) => underlay.category === category);
    return rank < 0 ? Infinity : rank;
  }

  /** From how far away an endpoint means the same. A path whose underlay this node lacks is taken for a local one. */
  scopeOf({ category, addr, path }: Endpoint): AddressScope {
    if (path === undefined) return scopeOf(addr);
    return this.#host.underlays.find((underlay) => underlay.category === category)?.pathScope ?? "host";
  }

  /** Whether an endpoint that was learned over a path of `scope` may be dialled. A far node's loopback would lead here. */
  isWithinScope(endpoint: Endpoint, scope: AddressScope): boolean {
    return SCOPES.indexOf(this.scopeOf(endpoint)) >= SCOPES.indexOf(scope);
  }

  /**
   * Races the candidates to `node`, or else to any member, and resolves with the first that works. Rejects with what
   * became of each.
   */
  race(
    node: NodeID | undefined,
    candidates: readonly Candidate[],
    signal: AbortSignal,
    options: RaceOptions = {},
  ): Promise<Contact> {
    const race = new Race<Contact>(this.#host.environment.clock, options.staggerMs ?? STAGGER_MS, signal);
    const hasUdp = candidates.some(({ endpoint }) => endpoint.category === UDP_CATEGORY);
    const each = hasUdp ? { ...options, udpFallback: false } : options;
    for (const { endpoint, scope, isHidden } of candidates) {
      const enter = (resolved: Endpoint): void => {
        if (!this.isWithinScope(resolved, scope)) return;
        race.enter(formatEndpoint(resolved), async (over) => {
          if (!options.isVouchedFor && !(await this.#mayBeNear(resolved, isHidden))) throw new Error(NOT_NEAR);
          return this.#dialOnBudget({ ...each, endpoint: resolved, expected: node, signal: over });
        });
      };
      if (race.signal.aborted) break;
      const resolving = this.resolve(endpoint, race.signal).then((all) => all.forEach(enter));
      race.waitFor(formatEndpoint(endpoint), resolving);
    }
    return race.result("it has no address that can be dialled");
  }

  /** Replaces a host name with its IP addresses, which are looked up anew each time. */
  async resolve(endpoint: Endpoint, signal?: AbortSignal): Promise<Endpoint[]> {
    if (endpoint.path !== undefined) return [endpoint];
    try {
      const { environment } = this.#host;
      const addresses = isIP(endpoint.addr) ? [endpoint.addr] : await environment.lookup(endpoint.addr, signal);
      const distinct = [...new Set(addresses.map(canonicalAddress))];
      return sample(distinct, MAX_ADDRESSES_PER_NAME, environment.random).map((addr) => ({ ...endpoint, addr }));
    } catch (cause) {
      const error = new AribaError("NODE_UNREACHABLE", `the name does not resolve: ${messageOf(cause)}`, { cause });
      throw signal?.aborted ? error : this.remember(formatEndpoint(endpoint), undefined, error);
    }
  }

  async #mayBeNear({ category, addr }: Endpoint, isHidden = false): Promise<boolean> {
    // The addresses of a plug-in may be of its own making.
    if (category !== TCP_CATEGORY && category !== UDP_CATEGORY) return true;
    // A hidden node is left to dial this one, unless this one is hidden too and neither would dial.
    return this.#host.nearness.mayBeNear(addr, isHidden && !this.#host.isHidden());
  }

  async #dialOnBudget({ endpoint, expected, signal, ...options }: Dial): Promise<Contact> {
    const { clock } = this.#host.environment;
    if (!this.#budget.take(originOf(endpoint), clock.now()))
      throw new Error("not dialled, after too many failed dials");
    try {
      const contact = await this.dial(endpoint, expected, signal, options);
      this.#budget.giveBack(originOf(endpoint), clock.now());
      return contact;
    } catch (error) {
      // Hosts with containers share a bridge address, so a member's may lead here. That dial has bothered nobody.
      if (isReachedItself(error as AribaError)) this.#budget.giveBack(originOf(endpoint), clock.now());
      options.onFailure?.(endpoint, error as AribaError);
      throw error;
    }
  }

  /**
   * Dials one IP endpoint. `signal` ends only the wait for the socket: a handshake that has begun runs on, because
   * the other end may already rely on that path.
   */
  async dial(
    endpoint: Endpoint,
    expected: NodeID | undefined,
    signal: AbortSignal,
    options: DialOptions = {},
  ): Promise<Contact> {
    const stalled = deferred();
    const first = this.#dialOnce({ ...options, endpoint, expected, signal }, stalled.resolve);
    const overUdp = { ...endpoint, category: UDP_CATEGORY };
    const mayFallBack = endpoint.category === TCP_CATEGORY && options.udpFallback !== false;
    if (!mayFallBack || this.rankOf(overUdp) === Infinity) return first;
    const early = await Promise.race([stalled.promise, first]);
    if (early || signal.aborted) return first;
    // Streams over UDP keep to small packets until larger ones are seen to pass.
    const second = this.#dialOnce({ endpoint: overUdp, expected, signal, limitMs: options.limitMs }, () => {});
    // A refusal over UDP is the node's answer, so it does not wait for the stalled dial.
    return Promise.any([first, second.catch((error) => (isRefusal(error) ? error : Promise.reject(error)))]).then(
      (outcome) => (outcome instanceof AribaError ? Promise.reject(outcome) : outcome),
      ({ errors: [error, other] }: { errors: [AribaError, AribaError] }) => {
        throw new AribaError(error.code, `${error.message}; over UDP: ${other.message}`, { cause: error });
      },
    );
  }

  /** Calls `onStall` if the handshake gets stuck in a way that a line which drops large packets would explain. */
  async #dialOnce({ endpoint, expected, signal, ...options }: Dial, onStall: () => void): Promise<Contact> {
    const { clock } = this.#host.environment;
    const startedAt = clock.now();
    const stall = new Alarm(unhurried(clock), onStall);
    let last: { step: DialStep; at: number } | undefined;
    const onStep = (step: DialStep): void => {
      last = { step, at: clock.now() };
      options.onWait?.(SILENCE_AFTER[step]);
      // The steps so far show how slow the line is, or how busy the other end.
      if (step === "secured") stall.set(STALL_MS + 2 * (last.at - startedAt));
      else stall.cancel();
    };
    try {
      const underlay = this.#host.underlays.find(({ category }) => category === endpoint.category);
      if (!underlay) throw new Error(`this node has no underlay for ${endpoint.category}`);
      const isOwn = underlay
        .endpoints()
        .some((own) => own.addr === endpoint.addr && own.port === endpoint.port && own.path === endpoint.path);
      if (isOwn) throw reachedItself();
      const stream = await this.#openSocket(underlay, endpoint, signal, options.limitMs ?? CONNECT_LIMIT_MS);
      options.onSocket?.();
      onStep("socket");
      const contact = await this.#host.shakeHands(stream, underlay, { expected, onStep });
      remember(this.#worked, contact.run, endpoint, REMEMBERED_RUNS);
      return contact;
    } catch (thrown) {
      stall.cancel();
      let error = toAribaError(thrown, "NODE_UNREACHABLE");
      if (last && last.step !== "greeted" && !isRefusal(error) && clock.now() - last.at >= LONG_SILENCE_MS) {
        onStall();
        error = new AribaError(error.code, `${error.message}: ${SILENCE_AFTER[last.step]}`, { cause: error });
      }
      // Bootstrap nodes that share a list dial themselves, which is no failure.
      if (signal.aborted || isReachedItself(error)) throw error;
      throw this.remember(formatEndpoint(endpoint), expected, error);
    }
  }

  async #openSocket(underlay: Underlay, endpoint: Endpoint, signal: AbortSignal, limitMs: number): Promise<ByteStream> {
    signal.throwIfAborted();
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const waits = [this.#host.environment.clock.after(limitMs, abort), onAbort(signal, abort)];
    try {
      return await underlay.dial(endpoint, attempt.signal);
    } catch (error) {
      throw attempt.signal.aborted ? new AribaError("NODE_UNREACHABLE", "no answer") : error;
    } finally {
      for (const wait of waits) wait.cancel();
    }
  }

  /** Keeps a failure for `inspect`. `endpoint` may also be a route through relays. */
  remember(endpoint: string, node: NodeID | undefined, error: AribaError): AribaError {
    const at = this.#host.environment.clock.now();
    remember(this.#failures, `${endpoint} ${node}`, { endpoint, node, error, at }, REMEMBERED_FAILURES);
    return error;
  }

  failures(): DialFailure[] {
    return [...this.#failures.values()];
  }
}

class ReachedItself extends AribaError {}

export function reachedItself(): AribaError {
  return new ReachedItself("NODE_UNREACHABLE", "that is this node itself");
}

/** Goes by the error's class, since another node can send any code and text. */
export function isReachedItself(error: AribaError): boolean {
  return error instanceof ReachedItself;
}

const PER_ADDRESS = { perSecond: 10, burst: 64 };
const OVERALL = { perSecond: 200, burst: 1000 };
const REMEMBERED_ADDRESSES = 4096;

/**
 * Keeps a node from being a reflector: limits its dials to addresses that peers name. A dial that reaches a member
 * gets its token back, so only dials that bother strangers are held back.
 */
export class DialBudget {
  readonly #overall = new TokenBucket(OVERALL.perSecond, OVERALL.burst);
  readonly #byAddress = new Map<string, TokenBucket>();

  take(addr: string, now: number): boolean {
    const bucket = this.#byAddress.get(addr) ?? new TokenBucket(PER_ADDRESS.perSecond, PER_ADDRESS.burst);
    this.#byAddress.set(addr, bucket);
    keepNewest(this.#byAddress, REMEMBERED_ADDRESSES);
    return bucket.take(now) && this.#overall.take(now);
  }

  giveBack(addr: string, now: number): void {
    this.#byAddress.get(addr)?.charge(-1, now);
    this.#overall.charge(-1, now);
  }
}
