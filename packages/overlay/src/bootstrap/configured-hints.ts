import { AribaError, type Endpoint, formatEndpoint, toAribaError } from "@ariba/core";
import { type Contact, isReachedItself, isRefusal } from "@ariba/transport";
import type { BootstrapHint } from "./bootstrap-module.ts";
import type { Entrance } from "./entrance.ts";

interface Seed {
  /** Who answered at each of its addresses. */
  met: Map<string, Contact>;
  isResolving: boolean;
  /** The last refusal that was logged. */
  warned?: string;
  /** What went wrong in the first round. */
  readonly failures: AribaError[];
}

/**
 * Follows the hints of `bootstrap.direct`. Somebody wrote them down on purpose, so every address is dialled in every
 * round unless a member is there or a handshake with it is under way, and a failure is worth telling.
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

  /** Resolves with `true` as soon as one address is, or has become, a fellow member's. */
  follow({ endpoints }: BootstrapHint): Promise<boolean> {
    return Promise.any(endpoints.map((endpoint) => this.#try(endpoint))).then(
      () => true,
      () => false,
    );
  }

  hasMet({ run }: Contact): boolean {
    return [...this.#seeds.values()].some(({ met }) => [...met.values()].some((contact) => contact.run === run));
  }

  /** If the node is alone, this says why, or throws because all who answered refused it. */
  endFirstRound(hasJoined: boolean): void {
    this.#isFirstRound = false;
    if (hasJoined) return;
    const reasons: string[] = [];
    for (const [place, { failures }] of this.#seeds) {
      const refusal = failures.find(isRefusal);
      if (refusal) throw new AribaError(refusal.code, `Cannot join through ${place}. ${refusal.message}`);
      if (failures.some(isReachedItself)) continue;
      reasons.push(`${place}: ${failures.map(({ message }) => message).join(", ") || "no answer"}`);
    }
    const { logger } = this.#entrance;
    if (reasons.length === 0) logger.info({}, "founded the spovnet");
    else logger.warn({ reasons }, "no bootstrap node answered, so this node founds the spovnet and keeps trying them");
  }

  async #try(hint: Endpoint): Promise<void> {
    const { dialler, isMember, join } = this.#entrance;
    const place = formatEndpoint(hint);
    const seed: Seed = this.#seeds.get(place) ?? { met: new Map(), isResolving: false, failures: [] };
    this.#seeds.set(place, seed);
    // Lookups cannot be cancelled, so they must not pile up behind a resolver that hangs.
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
      .resolve(hint)
      .finally(() => {
        seed.isResolving = false;
      })
      .catch(fail);
    const before = seed.met;
    seed.met = new Map();
    const tryAddress = async (endpoint: Endpoint): Promise<void> => {
      const known = before.get(endpoint.addr);
      const isThere = known !== undefined && (await isMember(known));
      const contact = isThere ? known : await this.#dial(endpoint);
      seed.met.set(endpoint.addr, contact);
      if (!isThere) await join(contact);
    };
    await Promise.any(endpoints.map((endpoint) => tryAddress(endpoint).catch(fail)));
  }

  /** A busy member lets dials queue up. More of them would only lengthen that queue, until all in it time out. */
  async #dial(endpoint: Endpoint): Promise<Contact> {
    const { dialler, signal } = this.#entrance;
    const place = formatEndpoint(endpoint);
    if (this.#greeted.has(place)) throw new Error("a handshake with it is still under way");
    let hasSocket = false;
    const onSocket = (): void => {
      hasSocket = true;
      this.#greeted.add(place);
    };
    return dialler
      .dial(endpoint, undefined, signal, { onSocket })
      .finally(() => hasSocket && this.#greeted.delete(place));
  }

  #logFailure(endpoint: string, seed: Seed, error: AribaError): void {
    const isNewRefusal = isRefusal(error) && seed.warned !== error.message;
    if (isNewRefusal) seed.warned = error.message;
    const fields = { endpoint, code: error.code, reason: error.message };
    this.#entrance.logger[isNewRefusal ? "warn" : "debug"](fields, "cannot join through a bootstrap node");
  }
}
