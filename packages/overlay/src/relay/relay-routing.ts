import { BUILT_IN_SERVICES } from "@ariba/core";
import type { Contact, Link, RouteNeed } from "@ariba/transport";
import { Circuits } from "./circuits.ts";
import type { RelayHost } from "./relay-host.ts";
import { Reservations } from "./reservations.ts";
import { RouteSearch } from "./route-search.ts";
import { Router } from "./router.ts";

/**
 * Reaches members through other members, under any overlay. The router picks routes: through the relays at which the
 * target has reservations, or from a route search. A circuit is a byte stream along a route, and the transport secures
 * it from end to end like any other.
 */
export class RelayRouting {
  readonly circuits: Circuits;
  readonly #search: RouteSearch;
  readonly #router: Router;
  readonly #reservations: Reservations;

  constructor(host: RelayHost) {
    this.circuits = new Circuits(host, (origin, circuit) => this.#router.arrive(origin, circuit));
    this.#search = new RouteSearch(host, () => this.circuits.refusal());
    this.#router = new Router(host, this.circuits, this.#search);
    this.#reservations = new Reservations(host, this.#search.links);
  }

  /** Call it once the node has joined. */
  start(): void {
    this.#reservations.start();
  }

  /** Circuits carry on until the transport closes, since the node's last messages may need them. */
  stop(): void {
    this.#reservations.stop();
  }

  reach(contact: Contact, signal: AbortSignal, need: RouteNeed): Promise<Contact> {
    this.#reservations.hurry();
    return this.#router.reach(contact, signal, need);
  }

  /** Takes a requested link if it is for relay routing, and says whether it was. */
  accept(link: Link): boolean {
    if (link.service === BUILT_IN_SERVICES.circuit) this.circuits.accept(link);
    else if (link.service === BUILT_IN_SERVICES.route) this.#search.links.accept(link);
    else return false;
    return true;
  }
}
