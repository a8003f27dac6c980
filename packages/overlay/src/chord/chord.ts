import type { NodeID } from "@ariba/core";
import type { OverlayFactory } from "../overlay.ts";
import { advance, arc, numberOf, RING_BITS } from "../ring.ts";
import type { Geometry, GeometryParts } from "../structured/geometry.ts";
import { least } from "../structured/least.ts";
import type { Neighbor } from "../structured/neighbor.ts";
import type { Answer, Named, Question } from "../structured/requests.ts";
import { StructuredOverlay } from "../structured/structured-overlay.ts";
import { Fingers } from "./fingers.ts";

/** The length of the successor list, and of the predecessor list. The ring survives one fewer failing side by side. */
const RING_NEIGHBORS = 3;

const HALF_WAY = 1n << (RING_BITS - 1n);

export const chord: OverlayFactory = (host) => new StructuredOverlay(host, (parts) => new Chord(parts));

/**
 * A key belongs to the first member at or after it on the ring of ids. Each node links to its nearest members on both
 * sides, which makes lookups right, and to its fingers, which makes them short.
 */
class Chord implements Geometry {
  readonly ways = 1;
  readonly distance = arc;
  readonly #parts: GeometryParts;
  readonly #position: bigint;
  readonly #fingers: Fingers;

  constructor(parts: GeometryParts) {
    this.#parts = parts;
    this.#position = numberOf(parts.host.self().node);
    this.#fingers = new Fingers(parts, () => {
      const last = successors(this.#position, parts.neighborhood.placed())[RING_NEIGHBORS - 1];
      return last && arc(this.#position, last.position);
    });
  }

  /** Links work both ways, so a lookup goes to whoever is nearest to the key on either side, and at last just past it. */
  async resolve(question: Question): Promise<Answer> {
    const key = numberOf(question.key);
    const gapTo = (position: bigint): bigint => {
      const ahead = arc(key, position);
      return ahead < HALF_WAY ? ahead : arc(position, key);
    };
    for (const ways = this.#ways(question); ; ) {
      const [owner] = least(ways, 1, ({ position }) => arc(key, position));
      if (!owner || arc(key, this.#position) < arc(key, owner.position)) return this.#answerAsOwner(question);
      const [nearest] = least(ways, 1, ({ position }) => gapTo(position)) as [Neighbor];
      const descending = question.descending || gapTo(nearest.position) >= gapTo(this.#position);
      const next = descending ? owner : nearest;
      const answer = await this.#parts.requests.ask(next, { ...question, descending });
      if (answer) return answer;
      ways.delete(next);
    }
  }

  wanted(): Neighbor[] {
    return [...new Set([...around(this.#position, this.#parts.neighborhood.placed()), ...this.#fingers.placed()])];
  }

  needs(node: NodeID, others: readonly Neighbor[]): boolean {
    const candidate = { position: numberOf(node) };
    return around(this.#position, [...others, candidate]).includes(candidate);
  }

  introductions({ position }: Neighbor, others: readonly Neighbor[]): Neighbor[] {
    return around(position, others);
  }

  /** The two next to this node hear all, and pass on to the next what concerns those. */
  urgentNews(): (neighbor: Neighbor) => boolean {
    const nearest = around(this.#position, this.#parts.neighborhood.placed(), 1);
    return (neighbor) => nearest.includes(neighbor);
  }

  mend(): void {
    this.#fingers.mend();
  }

  refresh(): Promise<boolean> {
    return this.#fingers.refreshNext();
  }

  /**
   * Names the members from the key on, as far as this node is sure that none is missing between them, and asks a
   * successor for the rest. If none answers, its own view of the rest has to do.
   */
  async #answerAsOwner(question: Question): Promise<Answer> {
    const { count, withStalled } = question;
    const last = question.last ?? advance(question.key, -1n);
    const { sure, unsure } = this.#viewUpTo(last, question);
    const contactsOf = (members: readonly Known[]): Named[] =>
      members.flatMap(({ contact, works }) => (works || withStalled ? contact : []));
    const named = contactsOf(sure).slice(0, count);
    if (named.length === count) return { named, hops: 0 };

    const key = advance((sure.at(-1) as Known).contact.node, 1n);
    const rest = { ...question, key, count: count - named.length, last, descending: true };
    const working = unsure.filter(({ works }) => works);
    for (const next of successors(this.#position, working)) {
      const answer = await this.#parts.requests.ask(next, rest);
      if (answer) return { named: [...named, ...answer.named], hops: 0 };
    }
    return { named: [...named, ...contactsOf(successors(this.#position, unsure))].slice(0, count), hops: 0 };
  }

  /**
   * This node and the neighbours from the key to `last`, in the ring's order. It is sure of them up to itself, and also
   * of most of its successor list, unless a recent loss or the member to avoid may have left a hole in that.
   */
  #viewUpTo(last: NodeID, { key, avoid }: Question): { sure: Known[]; unsure: Neighbor[] } {
    const { host, neighborhood } = this.#parts;
    const [from, to] = [numberOf(key), numberOf(last)];
    const self: Known = { contact: host.self(), position: this.#position, works: true };
    const others = neighborhood
      .placed()
      .filter(({ node, position }) => node !== avoid && arc(from, position) <= arc(from, to));
    const inOrder = successors(from, [self, ...others], others.length + 1);
    const sure = inOrder.slice(0, inOrder.indexOf(self) + (neighborhood.isCalm && !avoid ? RING_NEIGHBORS : 1));
    return { sure, unsure: others.filter((other) => !sure.includes(other)) };
  }

  #ways({ avoid }: Question): Set<Neighbor> {
    return new Set(this.#parts.neighborhood.working().filter(({ node }) => node !== avoid));
  }
}

/** A neighbour, or this node itself. */
type Known = Pick<Neighbor, "contact" | "position" | "works">;

interface Positioned {
  readonly position: bigint;
}

function successors<Member extends Positioned>(
  position: bigint,
  members: Iterable<Member>,
  count = RING_NEIGHBORS,
): Member[] {
  return least(members, count, (member) => arc(position, member.position));
}

function around<Member extends Positioned>(
  position: bigint,
  members: readonly Member[],
  count = RING_NEIGHBORS,
): Member[] {
  return [
    ...successors(position, members, count),
    ...least(members, count, (member) => arc(member.position, position)),
  ];
}
