import type { NodeID } from "@ariba/core";
import type { OverlayFactory } from "../overlay.ts";
import { advance, arc, numberOf, RING_BITS } from "../ring.ts";
import type { Geometry, GeometryParts } from "../structured/geometry.ts";
import { least, type Neighbor } from "../structured/neighbor.ts";
import type { Answer, Question } from "../structured/requests.ts";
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

  /** Each further member is asked in turn, so an answer names only members that were alive a moment ago. */
  async #answerAsOwner(question: Question): Promise<Answer> {
    const self = this.#parts.host.self();
    const last = question.last ?? advance(question.key, -1n);
    const room = arc(this.#position, numberOf(last));
    const rest = { ...question, key: advance(self.node, 1n), count: question.count - 1, last, descending: true };
    for (const next of rest.count > 0 ? successors(this.#position, this.#ways(question)) : []) {
      if (arc(this.#position, next.position) > room) break;
      const answer = await this.#parts.requests.ask(next, rest);
      if (answer) return { named: [self, ...answer.named], hops: 0 };
    }
    return { named: [self], hops: 0 };
  }

  #ways({ avoid }: Question): Set<Neighbor> {
    return new Set(this.#parts.neighborhood.working().filter(({ node }) => node !== avoid));
  }
}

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
