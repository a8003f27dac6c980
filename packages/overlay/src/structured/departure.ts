import { idFromBytes, type NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import type { Introduction, Talk } from "./generated/structured.js";
import { introduce, MAX_INTRODUCTIONS, readIntroduction } from "./greetings.ts";
import type { Neighbor } from "./neighbor.ts";
import type { Neighborhood } from "./neighborhood.ts";

const STEP_MS = 10;
const MAX_LINGER_MS = 300;

/**
 * Says farewell, and introduces those who stay to each other. When many leave at once, two that stay may have no
 * neighbour in common, so those who leave pass the introductions on among themselves until there are no new ones.
 */
export class Departure {
  readonly #host: OverlayHost;
  readonly #neighborhood: Neighborhood;
  readonly #answered = new Set<Neighbor>();
  readonly #staying = new Set<NodeID>();
  readonly #news: Introduction.$Properties[] = [];
  #othersLeave = false;

  constructor(host: OverlayHost, neighborhood: Neighborhood) {
    this.#host = host;
    this.#neighborhood = neighborhood;
  }

  async run(): Promise<void> {
    const { clock } = this.#host;
    const neighbors = this.#neighborhood.all().filter(({ link }) => link?.isStalled === false);
    const quietMs = 2 * STEP_MS + Math.max(0, ...neighbors.map(({ link }) => link?.rttMs ?? 0));
    const startedAt = clock.now();
    this.#tell([]);
    for (let newsAt = startedAt; clock.now() - startedAt < MAX_LINGER_MS; ) {
      const allAnswered = neighbors.every((neighbor) => this.#answered.has(neighbor) || !neighbor.link);
      if (allAnswered && (!this.#othersLeave || clock.now() - newsAt >= quietMs)) return;
      await new Promise<void>((resolve) => clock.after(STEP_MS, resolve));
      if (this.#news.length === 0) continue;
      this.#tell(this.#news.splice(0));
      newsAt = clock.now();
    }
  }

  /** A neighbour that stays answers with a greeting. Throws at a bad introduction, which others would blame on this node. */
  receive(neighbor: Neighbor, { greeting, farewell }: Talk, link: OverlayLink): void {
    if (!greeting && !farewell) return;
    this.#answered.add(neighbor);
    this.#othersLeave ||= Boolean(farewell);
    if (greeting && this.#isNews(neighbor.node)) this.#note(neighbor.contact);
    for (const other of (farewell?.staying ?? []) as Introduction[]) {
      if (this.#isNews(idFromBytes(other.node))) this.#note(readIntroduction(this.#host, other, link));
    }
  }

  #isNews(node: NodeID): boolean {
    return !this.#staying.has(node) && this.#staying.size < MAX_INTRODUCTIONS;
  }

  #note(contact: Contact): void {
    this.#staying.add(contact.node);
    this.#news.push(introduce(contact));
  }

  #tell(staying: Introduction.$Properties[]): void {
    for (const neighbor of this.#neighborhood.all()) neighbor.send({ farewell: { staying } });
  }
}
