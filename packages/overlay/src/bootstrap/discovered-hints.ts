import { isIP } from "node:net";
import {
  type AddressScope,
  type AribaError,
  type Endpoint,
  formatEndpoint,
  messageOf,
  remember,
  settlesWithin,
  type TokenBucket,
} from "@ariba/core";
import { type Contact, isRefusal } from "@ariba/transport";
import { Answerer } from "./answerer.ts";
import type { BootstrapHint } from "./bootstrap-module.ts";
import type { Entrance } from "./entrance.ts";
import { HintQueue } from "./hint-queue.ts";

/** The module that a hint comes from. */
export interface Finder {
  readonly name: string;
  readonly budget: TokenBucket;
  /** The narrowest scope that its host names may lead to. */
  readonly nameScope: AddressScope;
}

/** One look at the place that a hint names. */
interface Visit {
  /** When it began. -Infinity once its outcome is in doubt. */
  at: number;
  outcome: Promise<boolean>;
  state: "open" | "member" | "failed" | "refused";
  /** Who answered there last. */
  answerer: Answerer | undefined;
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

/** Follows the hints that modules find. They come again and again, and from anybody, so most must cost nothing. */
export class DiscoveredHints {
  readonly #entrance: Entrance;
  readonly #isAlone: () => boolean;
  readonly #visits = new Map<string, Visit>();
  /** A run may be heard of on several networks and by several modules. This is the latest visit that counts for all. */
  readonly #visitsByRun = new Map<string, Visit>();
  /** One for each module. */
  readonly #queues = new Map<TokenBucket, HintQueue>();
  readonly #warned = new Map<string, true>();

  constructor(entrance: Entrance, isAlone: () => boolean) {
    this.#entrance = entrance;
    this.#isAlone = isAlone;
  }

  /** Says whether a fellow member is there. `onSocket` tells that somebody is, and a handshake has begun. */
  follow(hint: BootstrapHint, finder: Finder, onSocket: () => void): Promise<boolean> {
    const { run } = hint;
    const place = `${run} ${hint.endpoints.map(formatEndpoint)}`;
    const last = this.#visits.get(place);
    if (last && this.#stands(last, hint)) return last.outcome;
    const other = run === undefined ? undefined : this.#visitsByRun.get(run);
    if (other?.state === "member" && this.#stands(other, hint)) return other.outcome;
    const queue = this.#queues.get(finder.budget) ?? new HintQueue(this.#entrance, finder.budget);
    this.#queues.set(finder.budget, queue);
    return queue.run(place, () => this.#begin(place, hint, finder, onSocket));
  }

  /** This run may be no member any more. */
  doubt({ run }: Contact): void {
    for (const visit of this.#visits.values()) {
      if (visit.state === "member" && visit.answerer?.contact.run === run) visit.at = -Infinity;
    }
  }

  #begin(place: string, hint: BootstrapHint, finder: Finder, onSocket: () => void): Promise<boolean> {
    const { run } = hint;
    const other = run === undefined ? undefined : this.#visitsByRun.get(run);
    const answerer = this.#visits.get(place)?.answerer ?? other?.answerer;
    const visit: Visit = { at: this.#entrance.clock.now(), outcome: Promise.resolve(false), state: "open", answerer };
    visit.outcome = this.#visit(visit, other, hint, finder, onSocket);
    remember(this.#visits, place, visit, MAX_VISITS);
    if (run !== undefined) remember(this.#visitsByRun, run, visit, MAX_VISITS);
    return visit.outcome;
  }

  #stands({ at, state }: Visit, { run }: BootstrapHint): boolean {
    if (state === "open") return true;
    const age = this.#entrance.clock.now() - at;
    if (run !== undefined && state === "refused") return age < RUN_REST_MS.refused;
    if (this.#isAlone()) return age < REST_MS.alone;
    return age < (run !== undefined && state === "member" ? RUN_REST_MS.member : REST_MS.joined);
  }

  async #visit(
    visit: Visit,
    other: Visit | undefined,
    hint: BootstrapHint,
    finder: Finder,
    onSocket: () => void,
  ): Promise<boolean> {
    const { clock, dialler, signal, logger, isMember } = this.#entrance;
    let wasRefused = false;
    const onFailure = (endpoint: Endpoint, error: AribaError): void => {
      wasRefused ||= isRefusal(error);
      if (isRefusal(error)) this.#warnOnce(hint, finder, endpoint, error);
    };
    try {
      if (other?.state === "open") await settlesWithin(clock, HEAD_START_MS, other.outcome);
      visit.answerer ??= other?.answerer;
      const hasJustJoined = other?.state === "member" && this.#stands(other, hint);
      if (!hasJustJoined && visit.answerer && !(await isMember(visit.answerer.contact))) visit.answerer = undefined;
      // A hint that names its run stands for nobody else.
      if (!hasJustJoined && (!visit.answerer || (hint.run === undefined && visit.answerer.isStale))) {
        const candidates = hint.endpoints.map((endpoint) => ({
          endpoint,
          scope: endpoint.path || isIP(endpoint.addr) ? "host" : finder.nameScope,
        }));
        const options = { limitMs: CONNECT_LIMIT_MS, onSocket, onFailure, isVouchedFor: finder.nameScope === "host" };
        const contact = await dialler.race(undefined, candidates, signal, options);
        visit.answerer = await Answerer.meet(this.#entrance, contact, hint.endpoints, visit.answerer);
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
    this.#entrance.logger.warn(fields, "a discovered node refuses this one");
  }
}
