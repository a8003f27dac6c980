import { once, setMaxListeners } from "node:events";
import { type AddressScope, Alarm, type Environment, type Logger, remember, TokenBucket } from "@ariba/core";
import type { Contact, Identity } from "@ariba/transport";
import type { Overlay } from "../overlay.ts";
import type { BootstrapHint, BootstrapHost } from "./bootstrap-module.ts";
import { ConfiguredHints } from "./configured-hints.ts";
import { MODULE_LIMITS } from "./contract.ts";
import { DiscoveredHints, type Finder } from "./discovered-hints.ts";
import type { Entrance } from "./entrance.ts";
import { FirstRound } from "./first-round.ts";
import { type BootstrapPlugin, HostedModule } from "./hosted-module.ts";
import { LostMembers } from "./lost-members.ts";

interface BootstrapContext extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly identity: Pick<Identity, "contact" | "spovnet">;
  /** Whether a refusal in the first round is only a warning, as in all later ones. */
  readonly outlastsRefusals?: boolean;
  readonly dialler: Entrance["dialler"];
  readonly overlay: Pick<Overlay, "join" | "findClosest">;
}

/** A module, and on whose word its hints stand. */
export interface HintSource extends BootstrapPlugin {
  /** The config's may fail `connect`. Members may not point a host name at this host. By default it is neither. */
  readonly namedBy?: "config" | "members";
}

const EAGER_INTERVAL_MS = 2000;
const EAGER_FOR_MS = 60_000;
const MAX_INTERVAL_MS = 15_000;
/** How long `connect` waits for a discovered place at which nobody picks up. A SYN is sent again after 1 s. */
const DISCOVERED_WAIT_MS = 1500;
const REMEMBERED_ENTRANCES = 64;

/**
 * Gets a node into its spovnet and keeps it in one piece. In rounds, for as long as the node runs, it asks its modules
 * for hints and dials the members that fell silent: whoever answers and is not a member is in a part to merge with.
 */
export class Bootstrap {
  readonly #host: BootstrapContext;
  readonly #sources: readonly HintSource[];
  readonly #stopped = new AbortController();
  readonly #firstRound: FirstRound;
  readonly #nextRound: Alarm;
  readonly #configured: ConfiguredHints;
  readonly #discovered: DiscoveredHints;
  readonly #lost: LostMembers;
  readonly #neighbors = new Map<string, Contact>();
  readonly #modules: HostedModule[] = [];
  /** The configured hints that have ceased to be neighbours, until they are found to be members again. */
  readonly #missedHints = new Set<string>();
  /** The latest runs that this node has joined through. */
  readonly #entrances = new Map<string, true>();
  #lostDueAt = 0;
  #eagerSince: number;

  constructor(host: BootstrapContext, sources: readonly HintSource[]) {
    const { clock, random, logger, dialler } = host;
    const { signal } = this.#stopped;
    setMaxListeners(0, signal);
    const isMember = (contact: Contact): Promise<boolean> => this.#isMember(contact);
    const entrance: Entrance = {
      clock,
      random,
      logger,
      dialler,
      signal,
      stopped: once(signal, "abort"),
      self: () => host.identity.contact,
      neighborCount: () => this.#neighbors.size,
      isMember,
      join: (found) => this.#join(found),
    };
    this.#host = host;
    this.#sources = sources;
    this.#eagerSince = clock.now();
    this.#firstRound = new FirstRound(clock);
    this.#nextRound = new Alarm(clock, () => this.#round());
    this.#configured = new ConfiguredHints(entrance);
    this.#discovered = new DiscoveredHints(entrance, () => this.#neighbors.size === 0);
    this.#lost = new LostMembers(entrance);
  }

  /** The first round. Rejects if the node has not got in, and all of the configured hints that answered refused it. */
  async start(): Promise<void> {
    for (const source of this.#sources) {
      const module = new HostedModule(this.#hostFor(source), source);
      this.#modules.push(module);
      // A module may make its node leave.
      if (this.#stopped.signal.aborted) return this.stop();
      this.#firstRound.hold(module.seek(), MODULE_LIMITS.firstSeekMs);
    }
    const hasJoined = await this.#firstRound.outcome();
    if (this.#stopped.signal.aborted) return;
    this.#configured.endFirstRound(hasJoined, this.#host.outlastsRefusals);
    this.#schedule();
  }

  /** Resolves when the modules have let go of their sockets and files, or have had their time. */
  async stop(): Promise<void> {
    this.#stopped.abort();
    this.#firstRound.end(false);
    this.#nextRound.cancel();
    await Promise.all(this.#modules.map((module) => module.stop()));
  }

  /** Also takes a newer record of a neighbour. */
  neighborUp(contact: Contact): void {
    this.#neighbors.set(contact.run, contact);
    this.#lost.forget(contact.node);
    for (const module of this.#modules) module.onNeighborsChanged();
  }

  neighborDown(contact: Contact, lost: boolean): void {
    this.#neighbors.delete(contact.run);
    // A bootstrap node that was restarted has no hints of its own, so it is alone until somebody dials it.
    const wasHint = this.#configured.hasMet(contact);
    if (this.#neighbors.size === 0 || wasHint) this.#eagerSince = this.#host.clock.now();
    if (wasHint) this.#missedHints.add(contact.node);
    if (lost) this.#lost.remember(contact);
    this.#discovered.doubt(contact);
    if (this.#nextRound.isSet) this.#schedule();
    for (const module of this.#modules) module.onNeighborsChanged();
  }

  /** A run is no longer where this node dialled it. `successor` is a new run of that node, if one has answered. */
  onVacated(contact: Contact, successor: Contact | undefined): void {
    if (!this.#entrances.delete(contact.run) || this.#stopped.signal.aborted) return;
    // If that join fails, the next round tries again.
    if (successor) this.#join(successor).catch(() => {});
    else void this.#lost.awaitRestart(contact);
  }

  #schedule(): void {
    const { clock, random } = this.#host;
    const isEager =
      (this.#neighbors.size === 0 || this.#missedHints.size > 0) && clock.now() - this.#eagerSince < EAGER_FOR_MS;
    if (!isEager) this.#missedHints.clear();
    // The jitter keeps nodes that started together from dialling together for ever.
    this.#nextRound.setWithin(isEager ? EAGER_INTERVAL_MS : MAX_INTERVAL_MS * (1 - random.fraction() / 4));
  }

  #round(): void {
    this.#schedule();
    for (const module of this.#modules) void module.seek();
    // Eagerness for a hint's sake is no reason to dial all the lost members more often.
    const now = this.#host.clock.now();
    if (this.#missedHints.size > 0 && this.#neighbors.size > 0 && now < this.#lostDueAt) return;
    this.#lostDueAt = now + MAX_INTERVAL_MS - EAGER_INTERVAL_MS;
    this.#lost.redial();
  }

  #hostFor({ name, namedBy }: HintSource): Omit<BootstrapHost, "options"> {
    const { clock, random, logger, identity } = this.#host;
    const budget = new TokenBucket(MODULE_LIMITS.hintsPerSecond, MODULE_LIMITS.hintBurst);
    const nameScope: AddressScope = namedBy === "members" ? "global" : "host";
    return {
      clock,
      random,
      logger,
      spovnet: identity.spovnet,
      self: () => identity.contact,
      neighbors: () => [...this.#neighbors.values()].map((contact) => this.#withDialableEndpoints(contact)),
      suggest: (hint) =>
        namedBy === "config" ? this.#followConfigured(hint) : this.#followDiscovered(hint, { name, budget, nameScope }),
    };
  }

  #followConfigured(hint: BootstrapHint): Promise<boolean> {
    const outcome = this.#configured.follow(hint, (roundTripMs) => this.#firstRound.allowFor(roundTripMs));
    this.#firstRound.hold(outcome);
    return outcome;
  }

  async #followDiscovered(hint: BootstrapHint, finder: Finder): Promise<boolean> {
    if (hint.run === this.#host.identity.contact.run) return false;
    // Only a join of its own tells a newcomer whether it may keep its name.
    if (this.#firstRound.isOver && hint.run !== undefined && this.#neighbors.has(hint.run)) return true;
    const startedAt = this.#host.clock.now();
    const outcome: Promise<boolean> = this.#discovered.follow(hint, finder, () => {
      this.#firstRound.hold(outcome);
      this.#firstRound.allowFor(this.#host.clock.now() - startedAt);
    });
    this.#firstRound.hold(outcome, DISCOVERED_WAIT_MS);
    return outcome;
  }

  async #isMember({ node, run }: Contact): Promise<boolean> {
    if (this.#neighbors.has(run)) return true;
    const [closest] = await this.#host.overlay.findClosest(node, 1).catch(() => []);
    if (closest?.run === run) this.#missedHints.delete(node);
    return closest?.run === run;
  }

  async #join(contact: Contact): Promise<void> {
    this.#stopped.signal.throwIfAborted();
    remember(this.#entrances, contact.run, true, REMEMBERED_ENTRANCES);
    await this.#host.overlay.join(contact);
    // On most overlays it does not become a neighbour again.
    this.#lost.forget(contact.node);
    this.#host.logger.info({ remote: contact.node, name: contact.name }, "joined through a member");
  }

  /** The one that has worked comes first, since a module may keep only a few. */
  #withDialableEndpoints(contact: Contact): Contact {
    const best = this.#host.dialler.candidatesOf(contact)[0]?.endpoint.addr;
    const endpoints = contact.endpoints.filter((each) => this.#host.dialler.isWithinScope(each, contact.scope));
    return { ...contact, endpoints: endpoints.sort((a, b) => Number(b.addr === best) - Number(a.addr === best)) };
  }
}
