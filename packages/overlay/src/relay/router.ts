import { AribaError, type NodeID, remember, toAribaError } from "@ariba/core";
import { type Circuit, type Contact, describeNode, Race, type RouteNeed } from "@ariba/transport";
import type { Circuits } from "./circuits.ts";
import { MAX_RELAYS, type RelayHost } from "./relay-host.ts";
import { RouteHistory } from "./route-history.ts";
import type { QueryOptions, RouteSearch } from "./route-search.ts";

const STAGGER_MS = 400;
/** How long each ring of the search has before the next, wider one starts. */
const RING_MS = 150;
const PATIENCE_MS = 1000;
const MIDDLE_RING_RELAYS = 3;
const ANSWERS_MS = 2000;
const DEEP_ANSWERS_MS = 10_000;
/** How long a suspect route waits for a better one to turn up. The latest waits twice as long. */
const SUSPECT_DELAY_MS = 250;
const REMEMBERED_TARGETS = 1024;
/**
 * Every neighbour of a member that has died looks for it, so a search for the SDK's own links asks only this many. In
 * a sparse network, where long routes are needed, that is everybody.
 */
const UPKEEP_BUDGET = 256;
const MANY_CONNECTIONS = 8;
const NO_ROUTE = `no member within ${MAX_RELAYS} relays has said that it has a direct path to it`;

/** Makes a path to a node through other members: through the relays that its record names, or else those it finds. */
export class Router {
  readonly #host: RelayHost;
  readonly #circuits: Pick<Circuits, "open">;
  readonly #search: Pick<RouteSearch, "ask">;
  readonly #histories = new Map<NodeID, RouteHistory>();

  constructor(host: RelayHost, circuits: Pick<Circuits, "open">, search: Pick<RouteSearch, "ask">) {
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
    const suspects = history.suspects();
    const onRoute = (relays: NodeID[]): void => {
      const enter = (): void => race.enter(this.#label(relays), (over) => this.#try(relays, target, over));
      const place = suspects.findIndex((suspect) => suspect.join() === relays.join());
      if (place < 0) enter();
      else race.after((place === suspects.length - 1 ? 2 : 1) * SUSPECT_DELAY_MS, enter);
    };
    const ask = (options: Omit<QueryOptions, "target">): void =>
      this.#search.ask(
        { target, budget, ...options },
        { onRoute, onRefusal: (reason) => race.note(reason) },
        race.signal,
      );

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
        widen(RING_MS, () => this.#goDeep(race, history, suspects.at(-1), ask));
        return;
      }
      // Mostly the node has died, and all its neighbours look for it. If it has not, the overlay tries a new link later.
      const isFirst = history.isFresh;
      if (history.mayGoDeep()) ask({ maxRelays: 1 });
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

  #goDeep(
    race: Race<Contact>,
    history: RouteHistory,
    suspect: readonly NodeID[] | undefined,
    ask: (options: Omit<QueryOptions, "target">) => void,
  ): void {
    const isFirst = history.isFresh;
    if (!history.mayGoDeep()) return;
    // Over seven slow hops an answer takes long.
    race.after(DEEP_ANSWERS_MS, () => race.note(NO_ROUTE));
    // Once the whole depth has been needed, a narrower ring before it only adds traffic.
    if (isFirst) ask({ maxRelays: MIDDLE_RING_RELAYS });
    race.after(isFirst ? RING_MS : 0, () => {
      ask({ maxRelays: MAX_RELAYS });
      // A search finds only the quickest way to each member, which may be the one that has just failed.
      const avoid = suspect?.[Math.floor(this.#host.random.fraction() * suspect.length)];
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
    const history = this.#histories.get(target) ?? new RouteHistory(this.#host.clock);
    remember(this.#histories, target, history, REMEMBERED_TARGETS);
    return history;
  }
}
