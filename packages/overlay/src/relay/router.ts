import { AribaError, Backoff, type Clock, type NodeID, pick, remember, toAribaError } from "@ariba/core";
import { type Circuit, type Contact, describeNode, type Pipe, Race, type RouteNeed } from "@ariba/transport";
import type { Circuits } from "./circuits.ts";
import { MAX_RELAYS, type RelayHost } from "./relay-host.ts";
import type { RouteQuery, RouteSearch } from "./route-search.ts";

const STAGGER_MS = 400;
/** How long each ring of the search has before the next, wider one starts. */
const RING_MS = 150;
/** How long a circuit that is being set up keeps the search from widening. */
const PATIENCE_MS = 1000;
const MIDDLE_RING_RELAYS = 3;
const ANSWERS_MS = 2000;
const DEEP_ANSWERS_MS = 10_000;
/** How long a doubtful route waits for a better one to turn up. The latest waits twice as long. */
const DOUBT_DELAY_MS = 250;
const DOUBT_MS = 30_000;
const REMEMBERED_ROUTES = 8;
const REMEMBERED_TARGETS = 1024;
/** A deep search is costly for everybody, so for one target they get rarer. */
const FIRST_DEEP_GAP_MS = 1000;
const MAX_DEEP_GAP_MS = 8000;
/**
 * Every neighbour of a member that has died looks for it, so a search for the SDK's own links asks only this many. In
 * a sparse network, where long routes are needed, that is everybody.
 */
const UPKEEP_BUDGET = 256;
const MANY_CONNECTIONS = 8;
const NO_ROUTE = `no member within ${MAX_RELAYS} relays has said that it has a direct path to it`;

type Ask = (query: Omit<RouteQuery, "target">) => void;

/**
 * Makes a relayed path to a node. It races circuits along the routes that it learns of: first through the relays that
 * the node's record names, and then along those that an expanding-ring search finds, with 1, 3 and at last 7 relays.
 */
export class Router {
  readonly #host: RelayHost;
  readonly #circuits: Circuits;
  readonly #search: RouteSearch;
  readonly #histories = new Map<NodeID, RouteHistory>();

  constructor(host: RelayHost, circuits: Circuits, search: RouteSearch) {
    this.#host = host;
    this.#circuits = circuits;
    this.#search = search;
  }

  /** One round. Resolves when a path is attached, and rejects with what became of each route. */
  reach(contact: Contact, signal: AbortSignal, need: RouteNeed): Promise<Contact> {
    const { clock, transport } = this.#host;
    const target = contact.node;
    const history = this.#historyOf(target);
    const race = new Race<Contact>(clock, STAGGER_MS, signal);
    const budget = need === "application" ? undefined : UPKEEP_BUDGET;
    const doubtful = history.doubtful();
    const onRoute = (relays: NodeID[]): void => {
      const enter = (): void => race.enter(this.#label(relays), (over) => this.#try(relays, target, over));
      const place = doubtful.findIndex((route) => route.join() === relays.join());
      if (place < 0) enter();
      else race.after((place === doubtful.length - 1 ? 2 : 1) * DOUBT_DELAY_MS, enter);
    };
    const onRefusal = (reason: string): void => race.note(reason);
    const ask: Ask = (query) => this.#search.ask({ target, budget, ...query }, { onRoute, onRefusal }, race.signal);

    const named = contact.relays.filter((relay) => relay !== this.#host.self().node && relay !== target);
    const isNear = (relay: NodeID): number => Number(transport.directConnection(relay) !== undefined);
    // A search troubles many members, so it does not widen while a route is being tried that may well work.
    const patienceMs = Math.min(PATIENCE_MS, this.#host.failureTimeoutMs / 8);
    const widen = (delayMs: number, step: () => void, until = clock.now() + patienceMs): void =>
      race.after(delayMs, () => {
        if (clock.now() < until && history.hasTrySince(clock.now() - patienceMs)) widen(RING_MS, step, until);
        else step();
      });
    widen(named.length > 0 ? RING_MS : 0, () => {
      race.after(ANSWERS_MS, () => race.note(NO_ROUTE));
      const isSparse = transport.directConnections().length < MANY_CONNECTIONS;
      if (need === "application" || (need === "upkeep" && isSparse)) {
        ask({ maxRelays: 1 });
        widen(RING_MS, () => this.#searchDeep(race, history, doubtful.at(-1), ask));
        return;
      }
      // This is for one of the SDK's own links. Mostly the node has died and all its neighbours look for it, so each
      // searches little. If it is alive, the overlay tries a new link later.
      const isFirst = history.isNextDeepSearchFirst;
      if (history.startDeepSearch()) ask({ maxRelays: 1 });
      if (need === "upkeep" && isFirst) widen(RING_MS, () => ask({ maxRelays: MAX_RELAYS }));
    });
    for (const relay of named.sort((a, b) => isNear(b) - isNear(a))) onRoute([relay]);
    return race.result(NO_ROUTE);
  }

  /** Takes a circuit that another node has made to this one. */
  arrive(origin: NodeID, circuit: Circuit): void {
    this.#historyOf(origin).use(circuit.relays, circuit.pipe);
    this.#host.transport.addCircuit(circuit, "acceptor", origin).catch(() => {});
  }

  #searchDeep(race: Race<Contact>, history: RouteHistory, doubtful: readonly NodeID[] | undefined, ask: Ask): void {
    const isFirst = history.isNextDeepSearchFirst;
    if (!history.startDeepSearch()) return;
    // Over seven slow hops an answer takes long.
    race.after(DEEP_ANSWERS_MS, () => race.note(NO_ROUTE));
    // Once the whole depth has been needed, a narrower ring before it only adds traffic.
    if (isFirst) ask({ maxRelays: MIDDLE_RING_RELAYS });
    race.after(isFirst ? RING_MS : 0, () => {
      ask({ maxRelays: MAX_RELAYS });
      // A search finds only the quickest route, which may be the doubtful one. So a second avoids one of its relays.
      const avoid = doubtful && pick(doubtful, this.#host.random);
      if (avoid) ask({ maxRelays: MAX_RELAYS, avoid });
    });
  }

  async #try(relays: NodeID[], target: NodeID, signal: AbortSignal): Promise<Contact> {
    const { transport } = this.#host;
    const history = this.#historyOf(target);
    if (history.underWay.has(relays.join())) throw new AribaError("NODE_UNREACHABLE", "no answer");
    history.underWay.set(relays.join(), this.#host.clock.now());
    try {
      await this.#reachDirectly(relays[0] as NodeID, signal);
      const circuit = await this.#circuits.open(relays, target, signal);
      history.use(relays, circuit.pipe);
      const contact = await transport.addCircuit(circuit, "dialler", target);
      history.succeeded();
      return contact;
    } catch (thrown) {
      const error = toAribaError(thrown, "NODE_UNREACHABLE");
      if (!signal.aborted) transport.dialler.remember(this.#label(relays), target, error);
      throw error;
    } finally {
      history.underWay.delete(relays.join());
    }
  }

  async #reachDirectly(relay: NodeID, signal: AbortSignal): Promise<void> {
    const { transport, locate } = this.#host;
    if (transport.directConnection(relay)) return;
    const contact = await locate(relay);
    if (!contact) throw new AribaError("NODE_UNREACHABLE", "that relay is not a member");
    await transport.dialler.race(relay, transport.dialler.candidatesOf(contact), signal);
  }

  #label(relays: readonly NodeID[]): string {
    const describe = (node: NodeID): string => describeNode({ node, name: this.#host.nameOf(node) });
    return `through ${relays.map(describe).join(", ")}`;
  }

  #historyOf(target: NodeID): RouteHistory {
    const history = this.#histories.get(target) ?? new RouteHistory(this.#host);
    remember(this.#histories, target, history, REMEMBERED_TARGETS);
    return history;
  }
}

/** What this node has lately tried in order to reach one target. */
class RouteHistory {
  /** The routes on which a circuit is being made now, and since when. */
  readonly underWay = new Map<string, number>();
  readonly #clock: Clock;
  /** The routes that have carried a circuit, oldest first. Each is doubtful until the given time. */
  readonly #uses = new Map<string, { readonly relays: readonly NodeID[]; until: number }>();
  readonly #deepGaps: Backoff;
  #deepAt = -Infinity;
  #deepGapMs = 0;

  constructor({ clock, random }: RelayHost) {
    this.#clock = clock;
    this.#deepGaps = new Backoff(random, FIRST_DEEP_GAP_MS, MAX_DEEP_GAP_MS, { factor: 1.5 });
  }

  /**
   * A route that is in use, or has just broken, is doubtful when another is sought: a relay on it may drop or alter
   * bytes, which looks like any other failure. Oldest first.
   */
  doubtful(): (readonly NodeID[])[] {
    const now = this.#clock.now();
    return [...this.#uses.values()].filter(({ until }) => until > now).map(({ relays }) => relays);
  }

  hasTrySince(time: number): boolean {
    return [...this.underWay.values()].some((since) => since >= time);
  }

  /** Notes that a circuit runs along `relays` until `pipe` closes. */
  use(relays: readonly NodeID[], pipe: Pipe): void {
    const use = { relays, until: Infinity };
    remember(this.#uses, relays.join(), use, REMEMBERED_ROUTES);
    pipe.onClose(() => {
      use.until = this.#clock.now() + (pipe.isEnded ? 0 : DOUBT_MS);
    });
  }

  /** Whether there has been no deep search since the last success, or for long. */
  get isNextDeepSearchFirst(): boolean {
    return this.#clock.now() - this.#deepAt > 2 * MAX_DEEP_GAP_MS;
  }

  /** Counts a deep search as started, or returns false if it is too soon for another. */
  startDeepSearch(): boolean {
    if (this.#clock.now() - this.#deepAt < this.#deepGapMs) return false;
    if (this.isNextDeepSearchFirst) this.#deepGaps.reset();
    this.#deepGapMs = this.#deepGaps.next();
    this.#deepAt = this.#clock.now();
    return true;
  }

  succeeded(): void {
    this.#deepAt = -Infinity;
  }
}
