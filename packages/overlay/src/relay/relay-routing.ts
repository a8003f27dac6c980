import type { Contact, Link, RouteNeed } from "@ariba/transport";
import { type CarriedCircuit, Circuits } from "./circuits.ts";
import { HomeRelays } from "./home-relays.ts";
import { CIRCUIT_SERVICE, type RelayHost, ROUTE_SERVICE } from "./relay-host.ts";
import { RouteSearch } from "./route-search.ts";
import { Router } from "./router.ts";

/**
 * Reaches members through other members, under any overlay. The router picks routes, from a record or from the route
 * search; circuits splice a byte stream along one; and the transport secures that from end to end, like any other.
 */
export class RelayRouting {
  readonly #circuits: Circuits;
  readonly #search: RouteSearch;
  readonly #router: Router;
  readonly #homeRelays: HomeRelays;

  constructor(host: RelayHost) {
    this.#circuits = new Circuits(host, (origin, circuit) => this.#router.arrive(origin, circuit));
    this.#search = new RouteSearch(host, () => this.#circuits.refusal());
    this.#router = new Router(host, this.#circuits, this.#search);
    this.#homeRelays = new HomeRelays(host, this.#search.links);
  }

  /** Call it once the node has joined. */
  start(): void {
    this.#homeRelays.start();
  }

  /** Circuits carry on until the transport closes, since the node's last messages may need them. */
  stop(): void {
    this.#homeRelays.stop();
  }

  reach(contact: Contact, signal: AbortSignal, need: RouteNeed): Promise<Contact> {
    this.#homeRelays.urge();
    return this.#router.reach(contact, signal, need);
  }

  /** Takes a requested link if it is for relay routing, and says whether it was. */
  accept(link: Link): boolean {
    if (link.service === CIRCUIT_SERVICE) this.#circuits.accept(link);
    else if (link.service === ROUTE_SERVICE) this.#search.links.accept(link);
    else return false;
    return true;
  }

  carried(): CarriedCircuit[] {
    return this.#circuits.carried();
  }
}
