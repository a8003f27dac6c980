import { Alarm, type Endpoint, remember } from "@ariba/core";
import type { BootstrapHost } from "../bootstrap-module.ts";

interface Sighting {
  readonly run: string;
  endpoints: readonly Endpoint[];
  heardAt: number;
  /** Whether it was heard again since it was last suggested. */
  isDue: boolean;
  /** When the suggestion that is under way was made. */
  triedAt?: number | undefined;
  /** Undefined until the first suggestion has an outcome. */
  isMember?: boolean;
}

/** Answers to one question come spread out, and only the lowest is wanted. */
const GATHER_MS = 60;
/** How long a node has to let this one in before the next is tried as well. Less, if others have kept silent. */
const PATIENCE_MS = { first: 500, further: 200 };
const MAX_SIGHTINGS = 256;

/**
 * The nodes that were heard on one segment. Each node turns to the lowest run that lets it in, so all end up in one
 * part of the spovnet without each dialling every other.
 */
export class Sightings {
  readonly #host: BootstrapHost;
  readonly #lifetimeMs: number;
  readonly #sightings = new Map<string, Sighting>();
  readonly #alarm: Alarm;

  constructor(host: BootstrapHost, lifetimeMs: number) {
    this.#host = host;
    this.#lifetimeMs = lifetimeMs;
    this.#alarm = new Alarm(host.clock, () => this.#follow());
  }

  heard(run: string, endpoints: readonly Endpoint[]): void {
    const news = { run, endpoints, heardAt: this.#host.clock.now(), isDue: true };
    const sighting = Object.assign(this.#sightings.get(run) ?? {}, news);
    remember(this.#sightings, run, sighting, MAX_SIGHTINGS);
    this.#alarm.setWithin(GATHER_MS);
  }

  /** Only its own address can say goodbye for a run. */
  gone(run: string, addr: string): void {
    if (this.#sightings.get(run)?.endpoints[0]?.addr === addr) this.#sightings.delete(run);
  }

  /** The lowest run that was heard of late and is a fellow member. */
  lowestMember(): string | undefined {
    return this.#current().find(({ isMember }) => isMember)?.run;
  }

  /** Whether somebody was heard who cannot be joined. Others of its part may be. */
  hasUnreachable(): boolean {
    return this.#current().some(({ isMember }) => isMember === false);
  }

  stop(): void {
    this.#sightings.clear();
    this.#alarm.cancel();
  }

  #current(): Sighting[] {
    const oldest = this.#host.clock.now() - this.#lifetimeMs;
    return [...this.#sightings.values()]
      .filter(({ heardAt }) => heardAt > oldest)
      .sort((a, b) => (a.run < b.run ? -1 : 1));
  }

  #follow(): void {
    const now = this.#host.clock.now();
    let patienceMs = PATIENCE_MS.first;
    for (const sighting of this.#current()) {
      if (sighting.isDue && sighting.triedAt === undefined) void this.#try(sighting);
      if (sighting.isMember) return;
      const waitMs = (sighting.triedAt ?? -Infinity) + patienceMs - now;
      if (sighting.triedAt !== undefined) patienceMs = PATIENCE_MS.further;
      if (sighting.isMember === undefined && waitMs > 0) {
        this.#alarm.setWithin(waitMs);
        return;
      }
    }
  }

  async #try(sighting: Sighting): Promise<void> {
    const { run, endpoints } = sighting;
    sighting.isDue = false;
    sighting.triedAt = this.#host.clock.now();
    sighting.isMember = await this.#host.suggest({ run, endpoints });
    sighting.triedAt = undefined;
    if (!sighting.isMember && this.#sightings.size > 0) this.#alarm.setWithin(0);
  }
}
