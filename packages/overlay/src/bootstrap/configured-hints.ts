import { AribaError, type Endpoint, formatEndpoint, keepNewest, toAribaError } from "@ariba/core";
import { type Contact, isReachedItself, isRefusal } from "@ariba/transport";
import { Answerer } from "./answerer.ts";
import type { BootstrapHint } from "./bootstrap-module.ts";
import type { Entrance } from "./entrance.ts";

const REMEMBERED_ADDRESSES = 1024;

interface Seed {
  /** Who answered at each of its addresses, also at those that the latest lookup left out. */
  readonly met: Map<string, Answerer>;
  isResolving: boolean;
  /** The last refusal that was logged. */
  warned?: string;
  /** What went wrong in the first round. */
  readonly failures: AribaError[];
  /** Why the dial that has got furthest is not over. */
  waitingFor?: string;
}

/**
 * Follows the hints of `bootstrap.direct`. Somebody wrote them down on purpose, so every address is dialled in every
 * round unless a member is known to be there or a handshake is under way, and a failure is worth telling.
 */
export class ConfiguredHints {
  readonly #entrance: Entrance;
  readonly #seeds = new Map<string, Seed>();
  /** The addresses that have taken a dial, and not yet finished its handshake. */
  readonly #greeted = new Set<string>();
  #isFirstRound = true;

  constructor(entrance: Entrance) {
    this.#entrance = entrance;
  }

  /**
   * Resolves with `true` as soon as one address is, or has become, a fellow member's. `onSocket` hears how long a dial
   * took to be picked up.
   */
  follow({ endpoints }: BootstrapHint, onSocket: (afterMs: number) => void): Promise<boolean> {
    return Promise.any(endpoints.map((endpoint) => this.#try(endpoint, onSocket))).then(
      () => true,
      () => false,
    );
  }

  hasMet({ run }: Contact): boolean {
    return [...this.#seeds.values()].some(({ met }) => [...met.values()].some(({ contact }) => contact.run === run));
  }

  /** If the node is alone, this says why, or throws because all who answered refused it. */
  endFirstRound(hasJoined: boolean, outlastsRefusals = false): void {
    this.#isFirstRound = false;
    if (hasJoined) return;
    const reasons: string[] = [];
    for (const [place, { failures, waitingFor }] of this.#seeds) {
      const refusal = failures.find(isRefusal);
      if (refusal && outlastsRefusals && refusal.code !== "DUPLICATE_NODE") {
        this.#logFailure(place, this.#seeds.get(place) as Seed, refusal);
        continue;
      }
      if (refusal) throw new AribaError(refusal.code, `Cannot join through ${place}. ${refusal.message}`);
      if (failures.some(isReachedItself)) continue;
      reasons.push(`${place}: ${failures.map(({ message }) => message).join(", ") || waitingFor || "no answer"}`);
    }
    const { logger } = this.#entrance;
    if (reasons.length === 0) logger.info({}, "founded the spovnet");
    else logger.warn({ reasons }, "no bootstrap node answered, so this node founds the spovnet and keeps trying them");
  }

  async #try(hint: Endpoint, onSocket: (afterMs: number) => void): Promise<void> {
    const { dialler, signal, isMember } = this.#entrance;
    const place = formatEndpoint(hint);
    const seed: Seed = this.#seeds.get(place) ?? { met: new Map(), isResolving: false, failures: [] };
    this.#seeds.set(place, seed);
    // Rounds come faster than a silent name server is given up, and must not pile up behind it.
    if (seed.isResolving) throw new Error("its name is still being looked up");
    const isFirstRound = this.#isFirstRound;
    const fail = (thrown: unknown): never => {
      const error = toAribaError(thrown, "NODE_UNREACHABLE");
      if (isFirstRound) seed.failures.push(error);
      else this.#logFailure(place, seed, error);
      throw error;
    };
    seed.isResolving = true;
    const endpoints = await dialler
      .resolve(hint, signal)
      .finally(() => {
        seed.isResolving = false;
      })
      .catch(fail);
    const tryAddress = async (endpoint: Endpoint): Promise<void> => {
      const known = seed.met.get(endpoint.addr);
      const isThere = known !== undefined && (await isMember(known.contact));
      if (!isThere) seed.met.delete(endpoint.addr);
      if (isThere && !known.isStale) return;
      const contact = await this.#dial(endpoint, seed, onSocket);
      seed.waitingFor = "it has let this node in, but its overlay has not answered yet";
      seed.met.set(
        endpoint.addr,
        await Answerer.meet(this.#entrance, contact, [endpoint], isThere ? known : undefined),
      );
      keepNewest(seed.met, REMEMBERED_ADDRESSES);
    };
    await Promise.any(endpoints.map((endpoint) => tryAddress(endpoint).catch(fail)));
  }

  /** A busy member lets dials queue up. More of them would only lengthen that queue, until all in it time out. */
  async #dial(endpoint: Endpoint, seed: Seed, onPickedUp: (afterMs: number) => void): Promise<Contact> {
    const { clock, dialler, signal } = this.#entrance;
    const place = formatEndpoint(endpoint);
    if (this.#greeted.has(place)) throw new Error("a handshake with it is still under way");
    const startedAt = clock.now();
    let hasSocket = false;
    const onSocket = (): void => {
      hasSocket = true;
      this.#greeted.add(place);
      onPickedUp(clock.now() - startedAt);
    };
    const onWait = (reason: string): void => {
      seed.waitingFor = reason;
    };
    return dialler
      .dial(endpoint, undefined, signal, { onSocket, onWait })
      .finally(() => hasSocket && this.#greeted.delete(place));
  }

  #logFailure(endpoint: string, seed: Seed, error: AribaError): void {
    const isNewRefusal = isRefusal(error) && seed.warned !== error.message;
    if (isNewRefusal) seed.warned = error.message;
    const fields = { endpoint, code: error.code, reason: error.message };
    this.#entrance.logger[isNewRefusal ? "warn" : "debug"](fields, "cannot join through a bootstrap node");
  }
}
