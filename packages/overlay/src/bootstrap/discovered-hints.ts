// Follows the hints that modules find. They come again and again, and from anybody, so most must cost nothing: a hint
// gets the outcome of a recent visit if there is one, and otherwise waits in its module's queue for a visit of its own.
import {
  type AddressScope,
  type AribaError,
  type Deferred,
  deferred,
  type Endpoint,
  formatEndpoint,
  isIP,
  messageOf,
  onAbort,
  pick,
  remember,
  settlesWithin,
  TokenBucket,
} from "@ariba/core";
import { type Contact, isRefusal } from "@ariba/transport";
import { type BootstrapHint, MODULE_LIMITS } from "./bootstrap-module.ts";
import type { Joiner, Responder } from "./joiner.ts";

/** The module that a hint comes from. */
export interface Finder {
  readonly name: string;
  readonly queue: HintQueue;
  /** The narrowest scope that its host names may lead to. */
  readonly nameScope: AddressScope;
}

/** One look at the place that a hint names. */
interface Visit {
  /** When it began. -Infinity once its outcome is in doubt. */
  at: number;
  outcome: Promise<boolean>;
  state: "open" | "member" | "failed" | "refused";
  responder: Responder | undefined;
}

/** For how long the outcome of a visit stands. Shorter than a round, so that each round looks again. */
const REST_MS = { alone: 1000, joined: 10_000 };
/** For a hint that names its run, which would be another after a restart or a change of config. */
const RUN_REST_MS = { member: 30_000, refused: 60_000 };
/** Enough for a SYN to be sent three times, and for a dial over UDP where a round trip takes 2 s. */
const CONNECT_LIMIT_MS = 4500;
/** How long another way to the same run may take before this one is tried as well. */
const HEAD_START_MS = 250;
const MAX_VISITS = 1024;
const MAX_REFUSALS = 256;
/** The budget lets this many through in less time than there is between two rounds of a node that has joined. */
const MAX_WAITING = 200;

export class DiscoveredHints {
  readonly #joiner: Joiner;
  readonly #visits = new Map<string, Visit>();
  /** A run may be heard of on several networks and by several modules. This is the latest visit that counts for all. */
  readonly #visitsByRun = new Map<string, Visit>();
  readonly #warned = new Map<string, true>();

  constructor(joiner: Joiner) {
    this.#joiner = joiner;
  }

  /** Says whether a fellow member is there. `onSocket` tells that somebody is, and a handshake has begun. */
  follow(hint: BootstrapHint, finder: Finder, onSocket: () => void): Promise<boolean> {
    const { run } = hint;
    const place = `${run} ${hint.endpoints.map(formatEndpoint)}`;
    const last = this.#visits.get(place);
    if (last && this.#stands(last, hint)) return last.outcome;
    const other = run === undefined ? undefined : this.#visitsByRun.get(run);
    if (other?.state === "member" && this.#stands(other, hint)) return other.outcome;
    return finder.queue.run(place, () => this.#begin(place, hint, finder, onSocket));
  }

  /** This run may have left, so the next hint that leads to it is followed afresh. */
  doubt({ run }: Contact): void {
    for (const visit of this.#visits.values()) {
      if (visit.state === "member" && visit.responder?.contact.run === run) visit.at = -Infinity;
    }
  }

  #begin(place: string, hint: BootstrapHint, finder: Finder, onSocket: () => void): Promise<boolean> {
    const { run } = hint;
    const other = run === undefined ? undefined : this.#visitsByRun.get(run);
    const responder = this.#visits.get(place)?.responder ?? other?.responder;
    const visit: Visit = {
      at: this.#joiner.node.clock.now(),
      outcome: Promise.resolve(false),
      state: "open",
      responder,
    };
    visit.outcome = this.#visit(visit, other, hint, finder, onSocket);
    remember(this.#visits, place, visit, MAX_VISITS);
    if (run !== undefined) remember(this.#visitsByRun, run, visit, MAX_VISITS);
    return visit.outcome;
  }

  #stands({ at, state }: Visit, { run }: BootstrapHint): boolean {
    if (state === "open") return true;
    const age = this.#joiner.node.clock.now() - at;
    if (run !== undefined && state === "refused") return age < RUN_REST_MS.refused;
    if (this.#joiner.neighbors.size === 0) return age < REST_MS.alone;
    return age < (run !== undefined && state === "member" ? RUN_REST_MS.member : REST_MS.joined);
  }

  async #visit(
    visit: Visit,
    other: Visit | undefined,
    hint: BootstrapHint,
    finder: Finder,
    onSocket: () => void,
  ): Promise<boolean> {
    const joiner = this.#joiner;
    const { clock, dialler, logger } = joiner.node;
    let wasRefused = false;
    const onFailure = (endpoint: Endpoint, error: AribaError): void => {
      wasRefused ||= isRefusal(error);
      if (isRefusal(error)) this.#warnOnce(hint, finder, endpoint, error);
    };
    try {
      if (other?.state === "open") await settlesWithin(clock, HEAD_START_MS, other.outcome);
      visit.responder ??= other?.responder;
      const hasJustJoined = other?.state === "member" && this.#stands(other, hint);
      if (!hasJustJoined && visit.responder && !(await joiner.isMember(visit.responder.contact))) {
        visit.responder = undefined;
      }
      // A hint that names its run is no load balancer's, so there is nobody else to find there.
      if (!hasJustJoined && (!visit.responder || (hint.run === undefined && joiner.isRedialDue(visit.responder)))) {
        const candidates = hint.endpoints.map((endpoint) => ({
          endpoint,
          scope: endpoint.path || isIP(endpoint.addr) ? "host" : finder.nameScope,
        }));
        const options = { limitMs: CONNECT_LIMIT_MS, onSocket, onFailure, isVouchedFor: finder.nameScope === "host" };
        const contact = await dialler.race(undefined, candidates, joiner.signal, options);
        visit.responder = await joiner.onAnswer(contact, hint.endpoints, visit.responder);
      }
      visit.state = "member";
    } catch (error) {
      visit.state = wasRefused ? "refused" : "failed";
      logger.debug({ module: finder.name, reason: messageOf(error) }, "no member is where a module said");
    }
    return visit.state === "member";
  }

  #warnOnce({ run, endpoints }: BootstrapHint, { name }: Finder, endpoint: Endpoint, error: AribaError): void {
    const key = `${run ?? endpoints.map(formatEndpoint)} ${error.code}`;
    if (this.#warned.has(key)) return;
    remember(this.#warned, key, true, MAX_REFUSALS);
    const fields = { module: name, endpoint: formatEndpoint(endpoint), code: error.code, reason: error.message };
    this.#joiner.node.logger.warn(fields, "a discovered node refuses this one");
  }
}

/**
 * Holds the hints of one module to its budget. Those beyond it wait their turn: a module names its places in the same
 * order in each round, so dropping them would hide the end of a long list for ever.
 */
export class HintQueue {
  readonly #joiner: Joiner;
  readonly #budget = new TokenBucket(MODULE_LIMITS.hintsPerSecond, MODULE_LIMITS.hintBurst);
  /** By place, oldest first. */
  readonly #waiting = new Map<string, { visit: () => Promise<boolean>; outcome: Deferred<boolean> }>();

  constructor(joiner: Joiner) {
    this.#joiner = joiner;
  }

  /** Gives the outcome of `visit`, or `false` if it is dropped. */
  run(place: string, visit: () => Promise<boolean>): Promise<boolean> {
    const { clock, random } = this.#joiner.node;
    if (this.#waiting.size === 0) {
      if (this.#budget.take(clock.now())) return visit();
      if (this.#joiner.signal.aborted) return Promise.resolve(false);
      this.#serveSoon();
    }
    const waiting = this.#waiting.get(place) ?? { visit, outcome: deferred<boolean>() };
    this.#waiting.set(place, waiting);
    // A random one is dropped, so that every place in a list has a chance.
    if (this.#waiting.size > MAX_WAITING) this.#drop(pick([...this.#waiting.keys()], random) as string);
    return waiting.outcome.promise;
  }

  #serveSoon(): void {
    const { clock } = this.#joiner.node;
    const abort = onAbort(this.#joiner.signal, () => {
      timer.cancel();
      for (const place of this.#waiting.keys()) this.#drop(place);
    });
    const timer = clock.after(1000 / MODULE_LIMITS.hintsPerSecond, () => {
      abort.cancel();
      for (const [place, { visit, outcome }] of this.#waiting) {
        if (!this.#budget.take(clock.now())) return this.#serveSoon();
        this.#waiting.delete(place);
        visit().then(outcome.resolve, outcome.reject);
      }
    });
  }

  #drop(place: string): void {
    this.#waiting.get(place)?.outcome.resolve(false);
    this.#waiting.delete(place);
  }
}
