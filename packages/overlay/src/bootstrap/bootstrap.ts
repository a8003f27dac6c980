// Gets a node into its spovnet and keeps that in one piece, in rounds, for as long as the node runs:
// 1. Each module (hosted-module.ts) is asked for hints: places where members may be.
// 2. configured-hints.ts or discovered-hints.ts dials them, and lost-members.ts dials the members that fell silent.
// 3. Whoever answers and is no fellow member is in another part of the spovnet, and joiner.ts joins through it.
import { Alarm, type Clock, deferred, jittered, ScopedClock, unhurried } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { type BootstrapHint, type BootstrapHost, MODULE_LIMITS } from "./bootstrap-module.ts";
import { ConfiguredHints } from "./configured-hints.ts";
import { DiscoveredHints, type Finder, HintQueue } from "./discovered-hints.ts";
import { type HintSource, HostedModule } from "./hosted-module.ts";
import { Joiner, type JoiningNode } from "./joiner.ts";
import { LostMembers } from "./lost-members.ts";

/** Rounds come this often for a while after the node has become alone, or has lost a configured bootstrap node. */
const EAGER_INTERVAL_MS = 2000;
const EAGER_FOR_MS = 60_000;
const MAX_INTERVAL_MS = 15_000;
/** How long `connect` waits for a discovered place at which nobody picks up. A SYN is sent again after 1 s. */
const DISCOVERED_WAIT_MS = 1500;
/** Long enough for the 2 s probe that a restarted node waits through, on top of a slow handshake. */
const FIRST_ROUND_MS = 5000;
/** A join takes five round trips on OneHop, and some more where a node has to look up its place. */
const JOIN_ROUND_TRIPS = 10;

export class Bootstrap {
  readonly #joiner: Joiner;
  readonly #sources: readonly HintSource[];
  readonly #stopped = new AbortController();
  readonly #firstRound: FirstRound;
  readonly #nextRound: Alarm;
  readonly #configured: ConfiguredHints;
  readonly #discovered: DiscoveredHints;
  readonly #lost: LostMembers;
  readonly #modules: HostedModule[] = [];
  #lostDueAt = 0;
  #eagerSince: number;

  constructor(node: JoiningNode, sources: readonly HintSource[]) {
    // A lost member that has let this node in again is forgotten here, since on most overlays it becomes no neighbour.
    this.#joiner = new Joiner(node, this.#stopped.signal, (through) => this.#lost.forget(through.node));
    this.#sources = sources;
    this.#eagerSince = node.clock.now();
    this.#firstRound = new FirstRound(node.clock);
    this.#nextRound = new Alarm(node.clock, () => this.#round());
    this.#configured = new ConfiguredHints(this.#joiner);
    this.#discovered = new DiscoveredHints(this.#joiner);
    this.#lost = new LostMembers(this.#joiner);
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
    this.#configured.endFirstRound(hasJoined);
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
    this.#joiner.neighbors.set(contact.run, contact);
    this.#lost.forget(contact.node);
    for (const module of this.#modules) module.onNeighborsChanged();
  }

  neighborDown(contact: Contact, lost: boolean): void {
    this.#joiner.neighbors.delete(contact.run);
    // A bootstrap node that was restarted has no hints of its own, so it is alone until somebody dials it.
    const wasSeed = this.#configured.hasMet(contact);
    if (this.#joiner.neighbors.size === 0 || wasSeed) this.#eagerSince = this.#joiner.node.clock.now();
    if (wasSeed) this.#joiner.missedSeeds.add(contact.node);
    if (lost) this.#lost.remember(contact);
    this.#discovered.doubt(contact);
    if (this.#nextRound.isSet) this.#schedule();
    for (const module of this.#modules) module.onNeighborsChanged();
  }

  /** A run is no longer where this node dialled it. `successor` is a new run of that node, if one has answered. */
  onVacated(contact: Contact, successor: Contact | undefined): void {
    if (!this.#joiner.joinedThrough.delete(contact.run) || this.#stopped.signal.aborted) return;
    // If that join fails, the next round tries again.
    if (successor) this.#joiner.join(successor).catch(() => {});
    else void this.#lost.awaitRestart(contact);
  }

  #schedule(): void {
    const { clock, random } = this.#joiner.node;
    const { neighbors, missedSeeds } = this.#joiner;
    const isEager = (neighbors.size === 0 || missedSeeds.size > 0) && clock.now() - this.#eagerSince < EAGER_FOR_MS;
    if (!isEager) missedSeeds.clear();
    this.#nextRound.setWithin(isEager ? EAGER_INTERVAL_MS : jittered(random, MAX_INTERVAL_MS));
  }

  #round(): void {
    this.#schedule();
    for (const module of this.#modules) void module.seek();
    // Rounds that come faster only for a missed bootstrap node do not dial the lost members any more often.
    const now = this.#joiner.node.clock.now();
    if (this.#joiner.missedSeeds.size > 0 && this.#joiner.neighbors.size > 0 && now < this.#lostDueAt) return;
    this.#lostDueAt = now + MAX_INTERVAL_MS - EAGER_INTERVAL_MS;
    this.#lost.redial();
  }

  #hostFor({ name, namedBy }: HintSource): Omit<BootstrapHost, "options"> {
    const { clock, random, logger, identity } = this.#joiner.node;
    const nameScope = namedBy === "members" ? "global" : "host";
    const finder: Finder = { name, nameScope, queue: new HintQueue(this.#joiner) };
    return {
      clock,
      random,
      logger,
      spovnet: identity.spovnet,
      self: () => identity.contact,
      neighbors: () => [...this.#joiner.neighbors.values()].map((contact) => this.#withDialableEndpoints(contact)),
      suggest: (hint) => (namedBy === "config" ? this.#followConfigured(hint) : this.#followDiscovered(hint, finder)),
    };
  }

  #followConfigured(hint: BootstrapHint): Promise<boolean> {
    const outcome = this.#configured.follow(hint, (roundTripMs) => this.#firstRound.allowFor(roundTripMs));
    this.#firstRound.hold(outcome);
    return outcome;
  }

  async #followDiscovered(hint: BootstrapHint, finder: Finder): Promise<boolean> {
    if (hint.run === this.#joiner.node.identity.contact.run) return false;
    // Only a join of its own tells a newcomer whether it may keep its name.
    if (this.#firstRound.isOver && hint.run !== undefined && this.#joiner.neighbors.has(hint.run)) return true;
    const startedAt = this.#joiner.node.clock.now();
    const outcome: Promise<boolean> = this.#discovered.follow(hint, finder, () => {
      this.#firstRound.hold(outcome);
      this.#firstRound.allowFor(this.#joiner.node.clock.now() - startedAt);
    });
    this.#firstRound.hold(outcome, DISCOVERED_WAIT_MS);
    return outcome;
  }

  /** The endpoint that has worked comes first, since a module may keep only a few. */
  #withDialableEndpoints(contact: Contact): Contact {
    const best = this.#joiner.node.dialler.candidatesOf(contact)[0]?.endpoint.addr;
    const endpoints = contact.endpoints.filter((each) => this.#joiner.node.dialler.isWithinScope(each, contact.scope));
    return { ...contact, endpoints: endpoints.sort((a, b) => Number(b.addr === best) - Number(a.addr === best)) };
  }
}

/** What `connect` waits for: until one hint has let the node in, or nothing is left that is worth the wait. */
class FirstRound {
  readonly #timers: ScopedClock;
  readonly #over = deferred<boolean>();
  readonly #holds = new Set<object>();
  readonly #limit: Alarm;
  #limitMs = FIRST_ROUND_MS;
  isOver = false;

  constructor(clock: Clock) {
    this.#timers = new ScopedClock(unhurried(clock), this.#over.reject);
    this.#limit = new Alarm(this.#timers.clock, () => this.end(false));
  }

  /** Call it once something holds the round open. Says whether the node has joined. */
  outcome(): Promise<boolean> {
    if (!this.#limit.isSet) this.#limit.set(FIRST_ROUND_MS);
    this.#release({});
    return this.#over.promise;
  }

  /** A dial has taken this long to be picked up. On so slow a line, a join may need more than the usual time. */
  allowFor(roundTripMs: number): void {
    if (JOIN_ROUND_TRIPS * roundTripMs <= this.#limitMs) return;
    this.#limitMs = JOIN_ROUND_TRIPS * roundTripMs;
    this.#limit.set(this.#limitMs - roundTripMs);
  }

  /** Keeps the round open until `work` resolves, or `limitMs` is over. If it resolves with `true`, the node is in. */
  hold(work: Promise<unknown>, limitMs?: number): void {
    if (this.isOver) return;
    const hold = {};
    this.#holds.add(hold);
    if (limitMs !== undefined) this.#timers.clock.after(limitMs, () => this.#release(hold));
    void work.then((hasJoined) => (hasJoined === true ? this.end(true) : this.#release(hold)));
  }

  end(hasJoined: boolean): void {
    this.isOver = true;
    this.#timers.stop();
    this.#over.resolve(hasJoined);
  }

  #release(hold: object): void {
    this.#holds.delete(hold);
    if (this.#holds.size === 0) this.end(false);
  }
}
