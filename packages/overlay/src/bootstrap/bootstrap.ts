import { setMaxListeners } from "node:events";
import {
  Alarm,
  AribaError,
  type Endpoint,
  type Environment,
  formatEndpoint,
  keepNewest,
  type Logger,
  type NodeID,
  settlesWithin,
  toAribaError,
} from "@ariba/core";
import { type Contact, candidatesOf, type Dialler, isReachedItself, isRefusal } from "@ariba/transport";
import type { Overlay } from "../overlay.ts";

interface BootstrapContext extends Environment {
  readonly logger: Logger;
  readonly dialler: Pick<Dialler, "resolve" | "dial" | "race">;
  readonly overlay: Pick<Overlay, "join" | "findClosest">;
}

/** Long enough for the 2 s probe that a restarted node waits through, on top of a slow handshake. */
const FIRST_ROUND_MS = 5000;
const EAGER_INTERVAL_MS = 2000;
const EAGER_FOR_MS = 60_000;
const MAX_INTERVAL_MS = 15_000;
const MAX_LOST_MEMBERS = 64;

/**
 * Gets a node into its spovnet and keeps it in one piece. It dials the configured hints, and the members that fell
 * silent, for as long as the node runs: whoever answers and is not a member is in a part to merge with.
 */
export class Bootstrap {
  readonly #host: BootstrapContext;
  readonly #hints: readonly Endpoint[];
  readonly #stopped = new AbortController();
  readonly #nextRound: Alarm;
  /** For each hint, who answered at each of its addresses. */
  readonly #met = new Map<Endpoint, Map<string, Contact>>();
  readonly #resolving = new Set<Endpoint>();
  /** The last refusal that was logged for each hint. */
  readonly #warned = new Map<Endpoint, string>();
  readonly #lost = new Map<NodeID, Contact>();
  #neighbors = 0;
  #missesHint = false;
  #lostDueAt = 0;
  #eagerSince: number;

  constructor(host: BootstrapContext, hints: readonly Endpoint[]) {
    this.#host = host;
    this.#hints = hints;
    this.#eagerSince = host.clock.now();
    this.#nextRound = new Alarm(host.clock, () => this.#round());
    setMaxListeners(0, this.#stopped.signal);
  }

  /** The first round. It is over when one hint has let this node in, and rejects if all that answered refused it. */
  async start(): Promise<void> {
    const failures = new Map<Endpoint, AribaError[]>(this.#hints.map((hint) => [hint, []]));
    let joined = false;
    const tries = this.#hints.map((hint) => this.#tryHint(hint, (error) => failures.get(hint)?.push(error)));
    const over = new Promise<void>((resolve) => {
      this.#stopped.signal.addEventListener("abort", () => resolve());
      Promise.any(tries).then(() => {
        joined = true;
        resolve();
      }, resolve);
    });
    await settlesWithin(this.#host.clock, FIRST_ROUND_MS, over);
    if (this.#stopped.signal.aborted) return;
    if (!joined) this.#concludeAlone(failures);
    this.#schedule();
  }

  async stop(): Promise<void> {
    this.#stopped.abort();
    this.#nextRound.cancel();
  }

  neighborUp({ node }: Contact): void {
    this.#neighbors++;
    this.#lost.delete(node);
  }

  neighborDown(contact: Contact, lost: boolean): void {
    // A bootstrap node that was restarted has no hints of its own, so it is alone until somebody dials it.
    const wasHint = [...this.#met.values()].some((met) => [...met.values()].some(({ run }) => run === contact.run));
    if (--this.#neighbors === 0 || wasHint) this.#eagerSince = this.#host.clock.now();
    this.#missesHint ||= wasHint;
    if (lost && contact.endpoints.length > 0) this.#lost.set(contact.node, contact);
    keepNewest(this.#lost, MAX_LOST_MEMBERS);
    if (this.#nextRound.isSet) this.#schedule();
  }

  #concludeAlone(failures: Map<Endpoint, AribaError[]>): void {
    const reasons: string[] = [];
    for (const [hint, errors] of failures) {
      const refusal = errors.find(isRefusal);
      if (refusal)
        throw new AribaError(refusal.code, `Cannot join through ${formatEndpoint(hint)}. ${refusal.message}`);
      if (errors.some(isReachedItself)) continue;
      reasons.push(`${formatEndpoint(hint)}: ${errors.map(({ message }) => message).join(", ") || "no answer"}`);
    }
    const { logger } = this.#host;
    if (reasons.length === 0) logger.info({}, "founded the spovnet");
    else logger.warn({ reasons }, "no bootstrap node answered, so this node founds the spovnet and keeps trying them");
  }

  #schedule(): void {
    const { clock, random } = this.#host;
    const isEager = (this.#neighbors === 0 || this.#missesHint) && clock.now() - this.#eagerSince < EAGER_FOR_MS;
    this.#missesHint &&= isEager;
    // The jitter keeps nodes that started together from dialling together for ever.
    this.#nextRound.setWithin(isEager ? EAGER_INTERVAL_MS : MAX_INTERVAL_MS * (1 - random.fraction() / 4));
  }

  #round(): void {
    this.#schedule();
    const { dialler, logger } = this.#host;
    for (const hint of this.#hints) {
      this.#tryHint(hint, (error) => this.#logFailure(hint, error)).catch(() => {});
    }
    // Eagerness for a hint's sake is no reason to dial all the lost members more often.
    const now = this.#host.clock.now();
    if (this.#missesHint && this.#neighbors > 0 && now < this.#lostDueAt) return;
    this.#lostDueAt = now + MAX_INTERVAL_MS - EAGER_INTERVAL_MS;
    for (const [node, contact] of this.#lost) {
      dialler
        .race(node, candidatesOf(contact), this.#stopped.signal)
        .then((found) => this.#join(found))
        .catch((error: Error) => logger.debug({ remote: node, reason: error.message }, "a lost member is still away"));
    }
  }

  /** Dials every address of a hint. Resolves as soon as one is, or has become, a fellow member. */
  async #tryHint(hint: Endpoint, onFailure: (error: AribaError) => void): Promise<void> {
    const fail = (error: unknown): never => {
      onFailure(toAribaError(error, "NODE_UNREACHABLE"));
      throw error;
    };
    // Lookups cannot be cancelled, so they must not pile up behind a resolver that hangs.
    if (this.#resolving.has(hint)) return;
    this.#resolving.add(hint);
    const resolved = this.#host.dialler.resolve(hint).finally(() => this.#resolving.delete(hint));
    const endpoints = await resolved.catch(fail);
    const before = this.#met.get(hint);
    const met = new Map<string, Contact>();
    this.#met.set(hint, met);
    const tryAddress = async (endpoint: Endpoint): Promise<void> => {
      const known = before?.get(endpoint.addr);
      const isMember = known !== undefined && (await this.#isMember(known));
      const contact = isMember ? known : await this.#host.dialler.dial(endpoint, undefined, this.#stopped.signal);
      met.set(endpoint.addr, contact);
      if (!isMember) await this.#join(contact);
    };
    await Promise.any(endpoints.map((endpoint) => tryAddress(endpoint).catch(fail)));
  }

  async #isMember({ node, run }: Contact): Promise<boolean> {
    const [closest] = await this.#host.overlay.findClosest(node, 1);
    return closest?.run === run;
  }

  async #join(contact: Contact): Promise<void> {
    this.#stopped.signal.throwIfAborted();
    await this.#host.overlay.join(contact);
    // On most overlays it does not become a neighbour again.
    this.#lost.delete(contact.node);
    this.#host.logger.info({ remote: contact.node, name: contact.name }, "joined through a member");
  }

  #logFailure(hint: Endpoint, error: AribaError): void {
    const isNewRefusal = isRefusal(error) && this.#warned.get(hint) !== error.message;
    if (isNewRefusal) this.#warned.set(hint, error.message);
    const fields = { endpoint: formatEndpoint(hint), code: error.code, reason: error.message };
    this.#host.logger[isNewRefusal ? "warn" : "debug"](fields, "cannot join through a bootstrap node");
  }
}
