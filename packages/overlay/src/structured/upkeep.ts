import { Alarm } from "@ariba/core";
import { isEasyToDial } from "../reachable.ts";
import type { Geometry, GeometryParts } from "./geometry.ts";
import type { Greetings } from "./greetings.ts";
import type { Neighbor } from "./neighbor.ts";

/** Changes are collected for this long, so that a burst of them costs one review. */
const REVIEW_DELAY_MS = 30;
/** Rounds come quickly while they find something to mend, and then ever more slowly. */
const FIRST_ROUND_MS = 1000;
const MAX_ROUND_MS = 10_000;
/** How long a link is kept after the last use for it, so that what replaces it has time to prove itself. */
const SURPLUS_MS = 2000;
const MAX_REFRESHES = 8;

/** Keeps the links that the geometry wants, checks that this node is in its right place, and sheds the other links. */
export class Upkeep {
  readonly #parts: GeometryParts;
  readonly #geometry: Geometry;
  readonly #greetings: Greetings;
  readonly #review: Alarm;
  readonly #round: Alarm;
  #roundMs = FIRST_ROUND_MS;
  #wanted: readonly Neighbor[] = [];
  #hasLoss = false;
  #stopped = false;

  constructor(parts: GeometryParts, geometry: Geometry, greetings: Greetings) {
    this.#parts = parts;
    this.#geometry = geometry;
    this.#greetings = greetings;
    this.#review = new Alarm(parts.host.clock, () => this.#reviewNow());
    this.#round = new Alarm(parts.host.clock, () => void this.#goRound());
  }

  reviewSoon(): void {
    if (!this.#stopped) this.#review.setWithin(REVIEW_DELAY_MS);
  }

  onLoss(neighbor: Neighbor): void {
    this.#geometry.onLoss?.(neighbor);
    if (this.#wanted.includes(neighbor)) {
      this.#hasLoss = true;
      this.hurry();
    }
    this.reviewSoon();
  }

  hurry(): void {
    this.#roundMs = FIRST_ROUND_MS;
    if (!this.#stopped) this.#round.setWithin(FIRST_ROUND_MS);
  }

  stop(): void {
    this.#stopped = true;
    this.#review.cancel();
    this.#round.cancel();
  }

  /**
   * Asks `via` who is next to this node, and links to that member if it is a stranger. So it finds another ring, or a
   * ring that winds round twice, neither of which shows among the nearest neighbours. Says whether all was in order.
   */
  async #checkPlace(via: Neighbor): Promise<boolean> {
    const { host, neighborhood, find } = this.#parts;
    const [next] = await find(host.self().node, 1, via);
    if (!next || this.#stopped) return false;
    if (neighborhood.get(next.node)) return true;
    neighborhood.hold(next);
    this.hurry();
    return false;
  }

  #reviewNow(): void {
    this.#geometry.mend();
    this.#wanted = this.#geometry.wanted();
    for (const { contact } of this.#wanted) this.#parts.neighborhood.hold(contact);
    // Introductions that were of no use before the loss may be now.
    if (this.#hasLoss) for (const neighbor of this.#wanted) this.#greetings.greet(neighbor, true);
    else this.#greetings.tellNews(this.#wanted);
    this.#hasLoss = false;
    if (this.#wanted.length > 0 && !this.#round.isSet) this.hurry();
  }

  async #goRound(): Promise<void> {
    const { host, neighborhood } = this.#parts;
    if (neighborhood.all().length === 0) return;
    this.#roundMs = Math.min(3 * this.#roundMs, MAX_ROUND_MS);
    this.#round.set(this.#roundMs * (1 - host.random.fraction() / 4));
    this.#reviewNow();
    this.#shedSurplus();
    const pick = (some: readonly Neighbor[]): Neighbor | undefined =>
      some[Math.floor(host.random.fraction() * some.length)];
    const [witness, partner] = [pick(neighborhood.working()), pick(this.#wanted)];
    if (witness) void this.#checkPlace(witness);
    if (partner) this.#greetings.greet(partner);
    // Where one place in the table was out of date, the next probably is too.
    for (let left = MAX_REFRESHES; left > 0 && !this.#stopped && (await this.#geometry.refresh()); left--);
  }

  /**
   * A link goes only while no other is being opened, and its other end is first introduced to those that take its place.
   * A bridge may be the only link between two parts, so a lookup from its far end must find the way back without it.
   */
  #shedSurplus(): void {
    const { host, neighborhood } = this.#parts;
    const isSurplus = ({ own, wantedAt, works }: Neighbor): boolean =>
      own !== undefined && works && host.clock.now() - wantedAt >= SURPLUS_MS && neighborhood.opening().length === 0;
    for (const neighbor of neighborhood.all().filter(isSurplus)) {
      if (!neighbor.isBridge) {
        this.#greetings.greet(neighbor);
        neighborhood.release(neighbor);
      } else if (!this.#needsBridges()) {
        void this.#checkPlace(neighbor).then(
          (isInOrder) => isInOrder && isSurplus(neighbor) && neighborhood.release(neighbor),
        );
      }
    }
  }

  /** Where members cannot all dial each other, a bootstrap node may be the shortest way for circuits. */
  #needsBridges(): boolean {
    const relayed = this.#wanted.filter(({ link }) => link?.isRelayed);
    return relayed.length === this.#wanted.length || relayed.some(({ contact }) => isEasyToDial(contact));
  }
}
