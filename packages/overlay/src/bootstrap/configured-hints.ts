import { AribaError, type Endpoint, formatEndpoint, keepNewest, toAribaError } from "@ariba/core";
import { type Contact, isReachedItself, isRefusal } from "@ariba/transport";
import type { BootstrapHint, BootstrapModuleFactory } from "./bootstrap-module.ts";
import type { Joiner, Responder } from "./joiner.ts";

const REMEMBERED_ADDRESSES = 1024;

/** The module of `bootstrap.direct`, which names the same endpoints in every round. */
export function directModule(endpoints: readonly Endpoint[]): BootstrapModuleFactory {
  return (host) => ({
    seek() {
      for (const endpoint of endpoints) void host.suggest({ endpoints: [endpoint] });
    },
  });
}

/** What is known of one configured endpoint. */
interface Seed {
  /** Who answered at each of its addresses, also at those that the latest lookup left out. */
  readonly met: Map<string, Responder>;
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
  readonly #joiner: Joiner;
  readonly #seeds = new Map<string, Seed>();
  readonly #inHandshake = new Set<string>();
  #isFirstRound = true;

  constructor(joiner: Joiner) {
    this.#joiner = joiner;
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
  endFirstRound(hasJoined: boolean): void {
    this.#isFirstRound = false;
    if (hasJoined) return;
    const { logger, outlastsRefusals } = this.#joiner.node;
    const reasons: string[] = [];
    for (const [place, seed] of this.#seeds) {
      const { failures, waitingFor } = seed;
      const refusal = failures.find(isRefusal);
      if (refusal && outlastsRefusals && refusal.code !== "DUPLICATE_NODE") {
        this.#logFailure(place, seed, refusal);
        continue;
      }
      if (refusal) throw new AribaError(refusal.code, `Cannot join through ${place}. ${refusal.message}`);
      if (failures.some(isReachedItself)) continue;
      reasons.push(`${place}: ${failures.map(({ message }) => message).join(", ") || waitingFor || "no answer"}`);
    }
    if (reasons.length === 0) logger.info({}, "founded the spovnet");
    else logger.warn({ reasons }, "no bootstrap node answered, so this node founds the spovnet and keeps trying them");
  }

  async #try(hint: Endpoint, onSocket: (afterMs: number) => void): Promise<void> {
    const joiner = this.#joiner;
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
    const endpoints = await joiner.node.dialler
      .resolve(hint, joiner.signal)
      .finally(() => {
        seed.isResolving = false;
      })
      .catch(fail);
    const tryAddress = async (endpoint: Endpoint): Promise<void> => {
      const known = seed.met.get(endpoint.addr);
      const isThere = known !== undefined && (await joiner.isMember(known.contact));
      if (!isThere) seed.met.delete(endpoint.addr);
      if (isThere && !joiner.isRedialDue(known)) return;
      const contact = await this.#dial(endpoint, seed, onSocket);
      seed.waitingFor = "it has let this node in, but its overlay has not answered yet";
      seed.met.set(endpoint.addr, await joiner.onAnswer(contact, [endpoint], isThere ? known : undefined));
      keepNewest(seed.met, REMEMBERED_ADDRESSES);
    };
    await Promise.any(endpoints.map((endpoint) => tryAddress(endpoint).catch(fail)));
  }

  /** One handshake at a time: a busy member queues them, and more would lengthen that queue until all time out. */
  async #dial(endpoint: Endpoint, seed: Seed, onPickedUp: (afterMs: number) => void): Promise<Contact> {
    const { clock, dialler } = this.#joiner.node;
    const place = formatEndpoint(endpoint);
    if (this.#inHandshake.has(place)) throw new Error("a handshake with it is still under way");
    const startedAt = clock.now();
    let hasSocket = false;
    const onSocket = (): void => {
      hasSocket = true;
      this.#inHandshake.add(place);
      onPickedUp(clock.now() - startedAt);
    };
    const onWait = (reason: string): void => {
      seed.waitingFor = reason;
    };
    return dialler
      .dial(endpoint, undefined, this.#joiner.signal, { onSocket, onWait })
      .finally(() => hasSocket && this.#inHandshake.delete(place));
  }

  #logFailure(endpoint: string, seed: Seed, error: AribaError): void {
    const isNewRefusal = isRefusal(error) && seed.warned !== error.message;
    if (isNewRefusal) seed.warned = error.message;
    const fields = { endpoint, code: error.code, reason: error.message };
    this.#joiner.node.logger[isNewRefusal ? "warn" : "debug"](fields, "cannot join through a bootstrap node");
  }
}
