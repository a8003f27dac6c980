import { AribaError, keepNewest, type NodeID, Semaphore, toHex } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import { nearest, numberOf } from "../ring.ts";
import { type FindAnswer, type FindQuery, type FindRpc, LookupFailure, MAX_COUNT, MAX_HOPS } from "./find-rpc.ts";
import type { Geometry } from "./geometry.ts";
import type { Neighbor, RoutingTable } from "./routing-table.ts";

/** More of a node's own lookups wait their turn, so that a burst of them does not swamp its neighbours. */
const MAX_UNDER_WAY = 256;
const MAX_WAITING = 100_000;
const REMEMBERED_RECORDS = 32;
/** How many neighbours a node that is still joining tries to pass a query to. */
const GUIDES = 3;

interface VerifiedAnswer {
  readonly contacts: Contact[];
  readonly hops: number;
}

/**
 * Recursive lookups. One of this node's own waits its turn, starts at one or more neighbours, and ends with the records
 * in the answers being verified and merged. At each hop, `resolve` answers it or has the geometry pass it on.
 */
export class Lookups {
  readonly #host: OverlayHost;
  readonly #table: RoutingTable;
  readonly #rpc: FindRpc;
  readonly #geometry: Geometry;
  readonly #turns = new Semaphore(MAX_UNDER_WAY);
  /** By the bytes of their records. Checking a signature costs more than the rest of a lookup. */
  readonly #verified = new Map<string, Contact>();

  constructor(host: OverlayHost, table: RoutingTable, rpc: FindRpc, geometry: Geometry) {
    this.#host = host;
    this.#table = table;
    this.#rpc = rpc;
    this.#geometry = geometry;
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    if (this.#turns.waiting >= MAX_WAITING) throw new AribaError("BUFFER_FULL", `${MAX_WAITING} lookups are waiting.`);
    // Who asks for one member wants one that answers. Who asks for more wants a key's replicas, stalled or not.
    const query = { key, count: Math.min(count, MAX_COUNT), hopsLeft: MAX_HOPS, withStalled: count > 1 };
    const { contacts, hops } = await this.#turns.run(() => this.#askInParallel(query));
    this.#host.logger.debug({ key, hops }, "looked a key up");
    // A node that nobody answers must not take all keys for its own before it has given its neighbours up.
    const placed = this.#table.placed();
    if (placed.some(({ isUsable }) => isUsable)) return contacts;
    return this.#closest(key, count, [this.#host.self(), ...placed.map(({ contact }) => contact)]);
  }

  /** What `via` finds without this node's help, or else what this node finds. */
  async findForTable(key: NodeID, count: number, via?: Neighbor): Promise<Contact[]> {
    const query = { key, count, hopsLeft: MAX_HOPS };
    const answer = await (via ? this.#rpc.ask(via, { ...query, avoid: this.#host.self().node }) : this.resolve(query));
    return this.#verify(answer).contacts;
  }

  /** The first two answers are merged, so one route may be slow or one routing table may have a hole. */
  #askInParallel(query: FindQuery): Promise<VerifiedAnswer> {
    const others = this.#furtherStarts(query);
    const asked = [this.resolve(query), ...others.map((neighbor) => this.#rpc.ask(neighbor, query))];
    const answers: VerifiedAnswer[] = [];
    let open = asked.length;
    let failure: unknown;
    return new Promise((resolve, reject) => {
      for (const outcome of asked) {
        outcome
          .then((answer) => void answers.push(this.#verify(answer)))
          .catch((error: unknown) => {
            failure ??= error;
          })
          .then(() => {
            if (--open > 0 && answers.length < 2) return;
            if (answers.length > 0) resolve(this.#merge(query, answers));
            else reject(failure);
          });
      }
    });
  }

  /** None if this node is itself among the nearest that it knows, since all routes would then lead past it. */
  #furtherStarts({ key, count }: FindQuery): Neighbor[] {
    const { parallelism } = this.#geometry;
    if (parallelism === 1 || (count === 1 && this.#table.get(key)?.isUsable)) return [];
    const self = this.#host.self();
    const starts = this.#nearestUsable(key, parallelism);
    const known = [self, ...starts.map(({ contact }) => contact)];
    return this.#closest(key, parallelism, known).includes(self) ? [] : starts.slice(1);
  }

  /** One hop of a lookup, this node's or another's. */
  async resolve(query: FindQuery): Promise<FindAnswer> {
    const { key, count, avoid } = query;
    const sought = count === 1 && key !== avoid ? this.#table.get(key) : undefined;
    if (sought?.isUsable) return { members: [sought.contact], hops: 0 };
    const answer = await this.#route(query);
    // A stalled neighbour owns no keys, but a lookup of its own id still finds it, unless others know of a newer run.
    const isStillMember = sought?.state === "placed" && this.#verify(answer).contacts[0]?.node !== key;
    return isStillMember ? { members: [sought.contact], hops: 0 } : answer;
  }

  /** A node that is still joining cannot trust its own table, so it leaves the query to its neighbours if it can. */
  async #route(query: FindQuery): Promise<FindAnswer> {
    for (const guide of this.#table.ownState === "joining" ? this.#nearestUsable(query.key, GUIDES) : []) {
      const answer = guide.node === query.avoid ? undefined : await this.#rpc.ask(guide, query);
      if (answer) return answer;
    }
    return this.#geometry.resolve(query);
  }

  #verify(answer: FindAnswer | undefined): VerifiedAnswer {
    if (!answer || answer.members.length === 0) throw new LookupFailure("the member that was asked did not answer");
    const contacts = answer.members.map((member) =>
      "link" in member ? this.#read(member.record, member.link) : member,
    );
    this.#geometry.onSeen?.(contacts);
    return { contacts, hops: answer.hops };
  }

  #read(record: Uint8Array, link: OverlayLink): Contact {
    const key = toHex(record);
    try {
      const contact = this.#verified.get(key) ?? this.#host.readContact(record, link);
      keepNewest(this.#verified.set(key, contact), REMEMBERED_RECORDS);
      return contact;
    } catch (error) {
      // Any hop may have made it up, so the error must not point at the neighbour that brought it.
      const isBroken = error instanceof AribaError && error.code === "PROTOCOL_ERROR";
      throw isBroken ? new LookupFailure("a member on the way gave a malformed or forged record") : error;
    }
  }

  #merge({ key, count }: FindQuery, answers: readonly VerifiedAnswer[]): VerifiedAnswer {
    if (answers.length === 1) return answers[0] as VerifiedAnswer;
    const all = answers.flatMap(({ contacts }) => contacts);
    const contacts = this.#closest(key, count, all);
    // The hops are those of an answer that has the closest member, in whatever place.
    const best = answers.find((answer) => answer.contacts.some(({ node }) => node === contacts[0]?.node));
    return { contacts, hops: (best as VerifiedAnswer).hops };
  }

  #closest(key: NodeID, count: number, contacts: readonly Contact[]): Contact[] {
    const position = numberOf(key);
    const distinct = new Map(contacts.map((contact) => [contact.node, contact])).values();
    return nearest(distinct, count, ({ node }) => this.#geometry.distance(position, numberOf(node)));
  }

  #nearestUsable(key: NodeID, count: number): Neighbor[] {
    const position = numberOf(key);
    return nearest(this.#table.usable(), count, (other) => this.#geometry.distance(position, other.position));
  }
}
