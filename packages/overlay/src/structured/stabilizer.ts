import { Alarm, Backoff, messageOf, pick } from "@ariba/core";
import { isEasyToDial, type OverlayHost } from "../overlay.ts";
import type { Geometry, TableLookup } from "./geometry.ts";
import type { Introductions } from "./introductions.ts";
import type { Lookups } from "./lookups.ts";
import type { Neighbor, RoutingTable } from "./routing-table.ts";

/** Changes are collected for this long, so that a burst of them costs one review. */
const REVIEW_DELAY_MS = 30;
/** Rounds come quickly while they find something to repair, and then ever more slowly. */
const FIRST_ROUND_MS = 1000;
const ROUND_GROWTH = 3;
const MAX_ROUND_MS = 10_000;
/** How long a link is kept after the last use for it, so that what replaces it has time to prove itself. */
const SURPLUS_MS = 2000;
const MAX_REFRESHES = 8;

/**
 * Keeps the routing table right. A review follows each change, and opens the links that the geometry wants. A round
 * comes at intervals: it also closes surplus links, checks this node's place, and refreshes one entry of the table.
 */
export class Stabilizer {
  readonly #host: OverlayHost;
  readonly #table: RoutingTable;
  readonly #geometry: Geometry;
  readonly #introductions: Introductions;
  readonly #lookUp: TableLookup;
  readonly #review: Alarm;
  readonly #round: Alarm;
  readonly #roundGaps: Backoff;
  #wanted: readonly Neighbor[] = [];
  #hasLostWanted = false;
  #isStopped = false;

  constructor(
    host: OverlayHost,
    table: RoutingTable,
    geometry: Geometry,
    lookups: Lookups,
    introductions: Introductions,
  ) {
    this.#host = host;
    this.#table = table;
    this.#geometry = geometry;
    this.#introductions = introductions;
    this.#lookUp = (key, count, via) =>
      lookups.findForTable(key, count, via).then(
        (found) => (this.#isStopped ? [] : found),
        (error: unknown) => {
          host.logger.debug({ reason: messageOf(error) }, "a lookup for the routing table failed");
          return [];
        },
      );
    this.#review = new Alarm(host.clock, () => this.#reviewNow());
    this.#round = new Alarm(host.clock, () => void this.#runRound());
    this.#roundGaps = new Backoff(host.random, ROUND_GROWTH * FIRST_ROUND_MS, MAX_ROUND_MS, { factor: ROUND_GROWTH });
  }

  reviewSoon(): void {
    if (!this.#isStopped) this.#review.setWithin(REVIEW_DELAY_MS);
  }

  /** Makes the rounds frequent again. */
  hurry(): void {
    this.#roundGaps.reset();
    if (!this.#isStopped) this.#round.setWithin(FIRST_ROUND_MS);
  }

  onLoss(neighbor: Neighbor): void {
    this.#geometry.onLoss?.(neighbor);
    if (this.#wanted.includes(neighbor)) {
      this.#hasLostWanted = true;
      this.hurry();
    }
    this.reviewSoon();
  }

  stop(): void {
    this.#isStopped = true;
    this.#review.cancel();
    this.#round.cancel();
  }

  #reviewNow(): void {
    this.#geometry.repair(this.#lookUp);
    this.#wanted = this.#geometry.wanted();
    for (const { contact } of this.#wanted) this.#table.connect(contact);
    // Introductions that were of no use before a loss may be now, so it asks for all of them again.
    if (this.#hasLostWanted) for (const neighbor of this.#wanted) this.#introductions.greet(neighbor, true);
    else this.#introductions.sendUrgent(this.#wanted);
    this.#hasLostWanted = false;
    if (this.#wanted.length > 0 && !this.#round.isSet) this.hurry();
  }

  async #runRound(): Promise<void> {
    if (this.#table.all().length === 0) return;
    this.#round.set(this.#roundGaps.next());
    this.#reviewNow();
    this.#pruneSurplus();
    const [toAsk, toGreet] = [this.#table.usable(), this.#wanted].map((some) => pick(some, this.#host.random));
    if (toAsk) void this.#checkPlace(toAsk);
    if (toGreet) this.#introductions.greet(toGreet);
    // Where one entry of the table was out of date, the next probably is too.
    for (let left = MAX_REFRESHES; left > 0 && !this.#isStopped; left--) {
      if (!(await this.#geometry.refresh(this.#lookUp))) break;
    }
  }

  /**
   * A link is closed only while no other is being opened, and its other end is first introduced to those that replace
   * it. A bootstrap link may be all that joins two parts, so its far end must first find the way back without it.
   */
  #pruneSurplus(): void {
    const table = this.#table;
    const isSurplus = ({ outbound, wantedAt, isUsable }: Neighbor): boolean =>
      outbound !== undefined &&
      isUsable &&
      this.#host.clock.now() - wantedAt >= SURPLUS_MS &&
      table.opening().length === 0;
    for (const neighbor of table.all().filter(isSurplus)) {
      if (!neighbor.isBootstrap) {
        this.#introductions.greet(neighbor);
        table.release(neighbor);
      } else if (!this.#needsBootstrapLinks()) {
        void this.#checkPlace(neighbor).then((isRight) => isRight && isSurplus(neighbor) && table.release(neighbor));
      }
    }
  }

  /** Where members cannot all dial each other, a bootstrap node may be the shortest way for circuits. */
  #needsBootstrapLinks(): boolean {
    const relayed = this.#wanted.filter(({ link }) => link?.isRelayed);
    return relayed.length === this.#wanted.length || relayed.some(({ contact }) => isEasyToDial(contact));
  }

  /**
   * Asks `via` who is next to this node, and links to that member if it is a stranger. That finds another ring, or a
   * ring that winds round twice, neither of which shows among the nearest neighbours. Says whether all was right.
   */
  async #checkPlace(via: Neighbor): Promise<boolean> {
    const [next] = await this.#lookUp(this.#host.self().node, 1, via);
    if (!next || this.#isStopped) return false;
    if (this.#table.get(next.node)) return true;
    this.#table.connect(next);
    this.hurry();
    return false;
  }
}
