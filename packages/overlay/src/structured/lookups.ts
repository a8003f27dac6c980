import { AribaError, keepNewest, type NodeID, Queue } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import { numberOf } from "../ring.ts";
import type { Geometry } from "./geometry.ts";
import { least } from "./least.ts";
import type { Neighbor } from "./neighbor.ts";
import type { Neighborhood } from "./neighborhood.ts";
import { type Answer, failed, MAX_COUNT, MAX_HOPS, type Question, type Requests } from "./requests.ts";

interface LookupParts {
  readonly host: OverlayHost;
  readonly neighborhood: Neighborhood;
  readonly requests: Requests;
  readonly geometry: Geometry;
  isPlaced(): boolean;
}

interface Result {
  readonly contacts: Contact[];
  readonly hops: number;
}

/** More of a node's own lookups wait their turn, so that a burst of them does not swamp its neighbours. */
const MAX_UNDER_WAY = 256;
const REMEMBERED_RECORDS = 32;
const MAX_WAITING = 100_000;

/** Starts this node's lookups, and takes those of others one step further. */
export class Lookups {
  readonly #parts: LookupParts;
  readonly #turns = new Queue<() => void>();
  /** By the bytes of their records. Checking a signature costs more than the rest of a lookup. */
  readonly #checked = new Map<string, Contact>();
  #underWay = 0;

  constructor(parts: LookupParts) {
    this.#parts = parts;
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    if (this.#turns.length >= MAX_WAITING) throw new AribaError("BUFFER_FULL", `${MAX_WAITING} lookups are waiting.`);
    if (this.#underWay < MAX_UNDER_WAY) this.#underWay++;
    else await new Promise<void>((resolve) => this.#turns.push(resolve));
    try {
      // Who asks for one member wants one that answers. Who asks for more wants the holders of a key, and has spares.
      const question = { key, count: Math.min(count, MAX_COUNT), hopsLeft: MAX_HOPS, withStalled: count > 1 };
      const { contacts, hops } = await this.#inParallel(question);
      this.#parts.host.logger.debug({ key, hops }, "looked a key up");
      return this.#ownViewIfCutOff(key, count) ?? contacts;
    } finally {
      const next = this.#turns.shift();
      if (next) next();
      else this.#underWay--;
    }
  }

  /** What `via` finds without this node's help, or else what this node finds. */
  async find(key: NodeID, count: number, via?: Neighbor): Promise<Contact[]> {
    const { host, requests } = this.#parts;
    const question = { key, count, hopsLeft: MAX_HOPS };
    const answer = await (via ? requests.ask(via, { ...question, avoid: host.self().node }) : this.resolve(question));
    return this.#check(answer).contacts;
  }

  async resolve(question: Question): Promise<Answer> {
    const { key, count, avoid } = question;
    const sought = count === 1 && key !== avoid ? this.#parts.neighborhood.get(key) : undefined;
    if (sought?.works) return { named: [sought.contact], hops: 0 };
    const answer = await this.#route(question);
    // A member that is stalled is passed over as the owner of keys, but it is still a member. It may also have restarted.
    const isStillMember = sought?.state === "placed" && this.#check(answer).contacts[0]?.node !== key;
    return isStillMember ? { named: [sought.contact], hops: 0 } : answer;
  }

  async #route(question: Question): Promise<Answer> {
    const { requests, geometry, isPlaced } = this.#parts;
    for (const guide of isPlaced() ? [] : this.#nearestTo(question.key, 3)) {
      const answer = guide.node === question.avoid ? undefined : await requests.ask(guide, question);
      if (answer) return answer;
    }
    return geometry.resolve(question);
  }

  /** The first two answers are merged, so one way may be slow or one table may have a hole. */
  #inParallel(question: Question): Promise<Result> {
    const { requests } = this.#parts;
    const others = this.#furtherWays(question);
    const ways = [this.resolve(question), ...others.map((neighbor) => requests.ask(neighbor, question))];
    const results: Result[] = [];
    let open = ways.length;
    let failure: unknown;
    return new Promise((resolve, reject) => {
      for (const way of ways) {
        way
          .then((answer) => void results.push(this.#check(answer)))
          .catch((error: unknown) => {
            failure ??= error;
          })
          .then(() => {
            if (--open > 0 && results.length < 2) return;
            if (results.length > 0) resolve(this.#merge(question, results));
            else reject(failure);
          });
      }
    });
  }

  /** None if this node is itself among the nearest that it knows, since all ways would then lead past it. */
  #furtherWays({ key, count }: Question): Neighbor[] {
    const { host, neighborhood, geometry } = this.#parts;
    if (geometry.ways === 1 || (count === 1 && neighborhood.get(key)?.works)) return [];
    const nearest = this.#nearestTo(key, geometry.ways);
    const known = [host.self(), ...nearest.map(({ contact }) => contact)];
    return this.#closest(key, geometry.ways, known).includes(host.self()) ? [] : nearest.slice(1);
  }

  #merge({ key, count }: Question, results: readonly Result[]): Result {
    if (results.length === 1) return results[0] as Result;
    const contacts = this.#closest(
      key,
      count,
      results.flatMap((result) => result.contacts),
    );
    // A member may have named them in any order.
    const first = results.find((result) => result.contacts.some(({ node }) => node === contacts[0]?.node)) as Result;
    return { contacts, hops: first.hops };
  }

  #check(answer: Answer | undefined): Result {
    if (!answer || answer.named.length === 0) throw failed("the member that was asked did not answer");
    const { geometry } = this.#parts;
    const contacts = answer.named.map((named) => ("link" in named ? this.#read(named.record, named.link) : named));
    geometry.onSeen?.(contacts);
    return { contacts, hops: answer.hops };
  }

  #read(record: Uint8Array, link: OverlayLink): Contact {
    const key = Buffer.from(record.buffer, record.byteOffset, record.length).toString("latin1");
    try {
      const contact = this.#checked.get(key) ?? this.#parts.host.readContact(record, link);
      keepNewest(this.#checked.set(key, contact), REMEMBERED_RECORDS);
      return contact;
    } catch (error) {
      // Any hop may have made it up, so the error must not point at the neighbour that brought it.
      const isBroken = error instanceof AribaError && error.code === "PROTOCOL_ERROR";
      throw isBroken ? failed("a member on the way gave a malformed or forged record") : error;
    }
  }

  /** A node that nobody answers must not take all keys for its own before it has given the others up. */
  #ownViewIfCutOff(key: NodeID, count: number): Contact[] | undefined {
    const { host, neighborhood } = this.#parts;
    const placed = neighborhood.placed();
    if (placed.some(({ works }) => works)) return undefined;
    return this.#closest(key, count, [host.self(), ...placed.map(({ contact }) => contact)]);
  }

  #closest(key: NodeID, count: number, contacts: readonly Contact[]): Contact[] {
    const position = numberOf(key);
    const distinct = new Map(contacts.map((contact) => [contact.node, contact])).values();
    return least(distinct, count, ({ node }) => this.#parts.geometry.distance(position, numberOf(node)));
  }

  #nearestTo(key: NodeID, count: number): Neighbor[] {
    const position = numberOf(key);
    const { geometry } = this.#parts;
    return least(this.#parts.neighborhood.working(), count, (other) => geometry.distance(position, other.position));
  }
}
