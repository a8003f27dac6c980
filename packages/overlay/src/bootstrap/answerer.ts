import { type Endpoint, formatEndpoint } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { Entrance } from "./entrance.ts";

const LEAST_PAUSE_MS = 5000;
const MAX_PAUSE_MS = 3_600_000;
/** In a larger part of a spovnet each member looks less often, so that together they look as often as this many. */
const LOOKOUTS = 8;

/**
 * Who answered at the place that a hint names. That place may be a load balancer's, with members of several parts of
 * the spovnet behind it. So unless it is one member's own, it is dialled again from time to time, ever more rarely.
 */
export class Answerer {
  readonly contact: Contact;
  readonly #entrance: Entrance;
  readonly #isSole: boolean;
  /** Since when nobody but fellow members has answered there. */
  readonly #since: number;
  readonly #at: number;

  private constructor(entrance: Entrance, contact: Contact, place: readonly Endpoint[], since: number) {
    const names = new Set(place.map(formatEndpoint));
    const isAt = ({ endpoints }: Contact): boolean => endpoints.some((endpoint) => names.has(formatEndpoint(endpoint)));
    this.contact = contact;
    this.#entrance = entrance;
    this.#isSole = isAt(contact) && !isAt(entrance.self());
    this.#since = since;
    this.#at = entrance.clock.now();
  }

  /** Joins through `contact`, which has answered at `place`, unless it is a fellow member like the one before. */
  static async meet(
    entrance: Entrance,
    contact: Contact,
    place: readonly Endpoint[],
    before?: Answerer,
  ): Promise<Answerer> {
    if (before && (await entrance.isMember(contact))) return new Answerer(entrance, contact, place, before.#since);
    await entrance.join(contact);
    return new Answerer(entrance, contact, place, entrance.clock.now());
  }

  /** Whether it is time to see if somebody else answers there. */
  get isStale(): boolean {
    const { clock, neighborCount } = this.#entrance;
    const pauseMs = Math.min((this.#at - this.#since) / 2, MAX_PAUSE_MS);
    const share = Math.max(neighborCount() / LOOKOUTS, 1);
    return !this.#isSole && clock.now() - this.#at >= Math.max(pauseMs, LEAST_PAUSE_MS) * share;
  }
}
