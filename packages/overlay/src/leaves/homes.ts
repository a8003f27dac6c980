// A leaf's side: it finds its homes, and asks them what a member would ask its overlay.
//
//   join: bootstrapping has met a member -> register -> the reply names others -> review: dial one for a second home
import {
  Alarm,
  AribaError,
  type Cancellable,
  deferred,
  type ErrorCode,
  idToBytes,
  isBuiltInService,
  jittered,
  messageOf,
  type NodeID,
  pick,
  remember,
  Semaphore,
  settlesWithin,
  violation,
} from "@ariba/core";
import { type Contact, describeNode, isAnotherNode } from "@ariba/transport";
import { JoinRefusal } from "../bootstrap/joiner.ts";
import { lookupLimitMs } from "../overlay.ts";
import type { HomeMessage, Reply } from "./generated/home.js";
import { failureOf, HomeLink, type HomeLinkListener, LEAF_VERSION, type LeafHost } from "./home-link.ts";

interface HomesHost extends LeafHost {
  onHomeUp(home: Contact): void;
  onHomeDown(home: Contact): void;
}

/** A member that could be a home. */
interface Candidate {
  readonly contact: Contact;
  /** How often it was tried in vain, and when last. */
  tries: number;
  triedAt: number;
  isDialling: boolean;
}

/** Two, so that one can fail. */
const WANTED = 2;
const MAX_CANDIDATES = 16;
/** The pause before one candidate is tried again doubles up to this, which is short only while there is no home. */
const RETRY_MS = { first: 2000, homeless: 15_000, most: 3_600_000 };
/** Between two dials. A crowd that has lost a home, or has heard of a new one, is spread over `crowd`. */
const PAUSE_MS = { usual: 500, crowd: 3000 };
const CONNECT_LIMIT_MS = 3000;
/** Longer than a handshake, so that a member does not get one on each of its endpoints. */
const STAGGER_MS = 1000;
/** A request goes to the other home as well after this and two round trips. */
const HEDGE_MS = 500;
const MAX_REQUESTS = 64;
/** The errors with which a member turns leaves away for good. */
const REFUSALS: readonly ErrorCode[] = ["HOME_FULL", "RELAY_REFUSED"];

export class Homes {
  readonly #host: HomesHost;
  /** To the homes, and to the members at which a registration is under way. */
  readonly #links = new Map<NodeID, { link: HomeLink; registered: Promise<boolean> }>();
  /** Oldest first. */
  readonly #homes = new Map<HomeLink, Contact>();
  /** The record that each was last sent. */
  readonly #told = new WeakMap<HomeLink, Contact>();
  readonly #candidates = new Map<NodeID, Candidate>();
  /** The members that bootstrapping has met. */
  readonly #hinted = new Map<NodeID, true>();
  /** For each home that is reached only through a relay, the time that it has to become direct again. */
  readonly #relayed = new Map<HomeLink, Cancellable>();
  readonly #requests = new Semaphore(MAX_REQUESTS);
  readonly #review: Alarm;
  readonly #stopped = new AbortController();
  /** Settled while there is a home. */
  #housed = deferred();
  /** When a home was last lost. */
  #lostAt = -Infinity;
  readonly #listener: HomeLinkListener = {
    onMessage: ({ others }, link) => {
      if (!others) return;
      this.#learn(link, others.records ?? []);
      this.#reviewWithin(PAUSE_MS.crowd);
    },
    onRouteChanged: (link) => this.#onRouteChanged(link),
    onEnd: (link) => this.#onEnd(link),
  };

  constructor(host: HomesHost) {
    this.#host = host;
    this.#review = new Alarm(host.clock, () => this.#seek());
  }

  all(): Contact[] {
    return [...this.#homes.values()];
  }

  /** Whether this leaf has a home, or a member is deciding on it now. Bootstrapping then has nothing to do. */
  get isServed(): boolean {
    return this.#links.size > 0;
  }

  /** Whether to believe `member` that this leaf's id is taken. Once it has a home, only its homes can send it away. */
  heeds(member: Contact): boolean {
    return this.#homes.size === 0 || this.#links.has(member.node);
  }

  /** Resolves once this leaf has a home: `member`, or one that it names. Rejects with a `JoinRefusal` if it refuses. */
  async join(member: Contact): Promise<void> {
    if (member.version < LEAF_VERSION) {
      const text = `The ${describeNode(member)} is of a release that takes no leaves. Upgrade it, or name another member.`;
      throw new JoinRefusal("VERSION_MISMATCH", text);
    }
    remember(this.#hinted, member.node, true, MAX_CANDIDATES);
    this.#note(member);
    // Several hints may answer at once, and two registrations are enough.
    while (this.#links.size >= WANTED && this.#homes.size === 0) {
      await Promise.race([...this.#links.values()].map(({ registered }) => registered.catch(() => {})));
    }
    if (this.#links.size >= WANTED) return;
    try {
      if (await this.#register(member, true)) return;
    } catch (error) {
      if (error instanceof JoinRefusal && (await this.#tryOthers(member))) return;
      throw error;
    }
    if (!(await this.#tryOthers(member))) await this.#register(member, false);
  }

  /** Tries each candidate once, with a head start for each over the next, and says whether there is a home then. */
  async #tryOthers(than: Contact): Promise<boolean> {
    const tries: Promise<void>[] = [];
    const next = (): Candidate | undefined => this.#pick((each) => each.contact.node !== than.node && each.tries === 0);
    for (let candidate = next(); candidate && this.#homes.size === 0; candidate = next()) {
      const attempt = this.#try(candidate);
      tries.push(attempt);
      // A member that has picked up may be busy with a crowd, which dials to the others would only enlarge.
      const patienceMs = 2 * PAUSE_MS.usual + 4 * this.#host.transport.roundTripTo(than.node);
      await settlesWithin(this.#host.clock, patienceMs, attempt);
      if (this.#host.transport.pipes.handshakeWith(candidate.contact.node) || this.isServed) await attempt;
    }
    await Promise.race([Promise.all(tries), this.#housed.promise]);
    return this.#homes.size > 0;
  }

  /** Says whether `member` is a home now. It is not if it has redirected this leaf to others. */
  #register(member: Contact, mayRedirect: boolean): Promise<boolean> {
    const known = this.#links.get(member.node);
    if (known) return known.registered;
    this.#stopped.signal.throwIfAborted();
    const link = HomeLink.open(this.#host, member, this.#listener);
    link.link.mayRest = true;
    const homes = [...this.#links.keys(), member.node];
    const registered = this.#send(link, homes, mayRedirect).then(
      (reply) => this.#onVerdict(link, reply),
      (error: unknown) => {
        link.abort(error);
        throw error;
      },
    );
    this.#links.set(member.node, { link, registered });
    return registered;
  }

  #onVerdict(link: HomeLink, reply: Reply): boolean {
    const failure = failureOf(reply);
    if (failure || reply.redirected || link.isClosing) {
      link.close();
      this.#onEnd(link);
      if (failure) throw REFUSALS.includes(failure.code) ? new JoinRefusal(failure.code, failure.message) : failure;
      if (reply.redirected) return false;
      throw new AribaError("LINK_CLOSED", `The ${describeNode(link.contact)} closed the link.`);
    }
    this.#homes.set(link, link.contact);
    this.#candidates.delete(link.contact.node);
    this.#housed.resolve();
    this.#host.transport.claim.onPlaced();
    this.#host.onHomeUp(link.contact);
    this.#onRouteChanged(link);
    this.announce();
    this.#reviewWithin(0);
    return true;
  }

  /** Sends this leaf's record with `homes` as its relays, and learns of the members that the reply names. */
  async #send(link: HomeLink, homes: NodeID[], mayRedirect = false): Promise<Reply> {
    const { identity, transport, failureTimeoutMs } = this.#host;
    const { ownAddresses } = transport;
    const { endpoints, relays, isHidden: wasHidden } = identity.contact;
    const isHidden = !ownAddresses.wasDialled() && (endpoints.length === 0 || ownAddresses.isBehindNat());
    const isOutdated = relays.join() !== homes.join() || isHidden !== wasHidden;
    const contact = isOutdated ? identity.renew(endpoints, { relays: homes, isHidden }) : identity.contact;
    this.#told.set(link, contact);
    const register = { record: contact.record, mayRedirect };
    const reply = await link.ask({ register }, 3 * lookupLimitMs(failureTimeoutMs));
    this.#learn(link, reply.records);
    return reply;
  }

  /** Gives this leaf's record to each home that was last told of other endpoints or other homes. */
  announce(): void {
    const homes = [...this.#links.keys()];
    const { endpoints } = this.#host.identity.contact;
    for (const link of this.#homes.keys()) {
      const told = this.#told.get(link);
      if (told?.endpoints === endpoints && told.relays.join() === homes.join()) continue;
      this.#send(link, homes).then(
        () => this.#reviewWithin(PAUSE_MS.crowd),
        (error: unknown) => link.abort(error),
      );
    }
  }

  #learn(link: HomeLink, records: readonly Uint8Array[]): void {
    for (const record of records.slice(0, MAX_CANDIDATES)) this.#note(link.read(record));
  }

  #note(contact: Contact): void {
    const known = this.#candidates.get(contact.node);
    if (contact.isLeaf || contact.version < LEAF_VERSION) return;
    if (known?.contact.run === contact.run && known.contact.sequence >= contact.sequence) return;
    const candidate = { contact, tries: 0, triedAt: -Infinity, isDialling: false };
    remember(this.#candidates, contact.node, candidate, MAX_CANDIDATES);
  }

  #reviewWithin(delayMs: number): void {
    if (this.#stopped.signal.aborted || this.#links.size >= WANTED) return;
    this.#review.setWithin(delayMs * this.#host.random.fraction());
  }

  /** Tries one more candidate, and sets the time for the next. With none left, the leaf is silent. */
  #seek(): void {
    if (this.#links.size >= WANTED) return;
    const { clock, random, transport } = this.#host;
    const isHomeless = this.#homes.size === 0;
    const dueAt = ({ contact, tries, triedAt }: Candidate): number => {
      if (isHomeless && this.#hinted.has(contact.node) && !transport.directConnection(contact.node)) {
        // Bootstrapping dials it, unless a module has named it only once. Two handshakes at a time would burden it.
        return (transport.isBootstrapping() ? clock.now() : Math.max(triedAt, this.#lostAt)) + RETRY_MS.homeless;
      }
      return triedAt + Math.min(RETRY_MS.first * 2 ** (tries - 1), isHomeless ? RETRY_MS.homeless : RETRY_MS.most);
    };
    const due = this.#pick((candidate) => dueAt(candidate) <= clock.now());
    if (due) void this.#try(due);
    const waitMs = Math.min(...this.#free().map(dueAt)) - clock.now();
    if (waitMs < Infinity) this.#review.set(Math.max(waitMs, 0) + jittered(random, CONNECT_LIMIT_MS, 0.5));
  }

  #free(): Candidate[] {
    return [...this.#candidates.values()].filter((each) => !each.isDialling && !this.#links.has(each.contact.node));
  }

  /** At random, which spreads the leaves over the members. */
  #pick(isFit: (candidate: Candidate) => boolean): Candidate | undefined {
    return pick(this.#free().filter(isFit), this.#host.random);
  }

  async #try(candidate: Candidate): Promise<void> {
    const { clock, transport, logger } = this.#host;
    const { dialler } = transport;
    const { node } = candidate.contact;
    candidate.isDialling = true;
    try {
      const member =
        transport.directConnection(node)?.contact ??
        (await dialler.race(node, dialler.candidatesOf(candidate.contact), this.#stopped.signal, {
          staggerMs: STAGGER_MS,
          limitMs: Math.max(CONNECT_LIMIT_MS, 3 * transport.roundTripTo(node)),
          onFailure: (_, error) => void (isAnotherNode(error) && this.#candidates.delete(node)),
        }));
      if (this.#links.size < WANTED) await this.#register(member, false);
    } catch (error) {
      logger.debug({ remote: node, reason: messageOf(error) }, "a member has not become a home");
    }
    candidate.isDialling = false;
    candidate.tries++;
    candidate.triedAt = clock.now();
    this.#reviewWithin(PAUSE_MS.usual);
  }

  /** A home relays only over a direct path, so one that has none for T is given up. */
  #onRouteChanged(link: HomeLink): void {
    const isRelayed = Boolean(link.link.route()?.relays.length) && this.#homes.has(link);
    if (isRelayed === this.#relayed.has(link)) return;
    this.#relayed.get(link)?.cancel();
    this.#relayed.delete(link);
    const giveUp = (): void => link.abort(new AribaError("PEER_LOST", "The leaf has no direct path to this home."));
    if (isRelayed) this.#relayed.set(link, this.#host.clock.after(this.#host.failureTimeoutMs, giveUp));
  }

  /** A run is no longer where this leaf dialled it. `successor` is a new run of that node, if one has answered. */
  onVacated({ node, run }: Contact, successor: Contact | undefined): void {
    const link = this.#links.get(node)?.link;
    const connection = this.#host.transport.connectionTo(node);
    const error = new AribaError("PEER_LOST", "Another node answers where this leaf's home was.");
    if (link?.contact.run === run) {
      link.abort(error);
      this.#candidates.delete(node);
    }
    // It would be redialled for T, each time with a handshake at the new node. Only an application's link is worth that.
    const isUnused = connection?.multiplexer.links().every(({ service }) => isBuiltInService(service));
    if (isUnused && connection?.contact.run === run) connection.end({ error, kind: "failed" });
    if (!successor) return;
    this.#note(successor);
    this.#reviewWithin(PAUSE_MS.usual);
  }

  #onEnd(link: HomeLink): void {
    const { remote } = link.link;
    const home = this.#homes.get(link);
    if (this.#links.get(remote)?.link === link) this.#links.delete(remote);
    this.#homes.delete(link);
    this.#onRouteChanged(link);
    if (this.#stopped.signal.aborted) return;
    this.#reviewWithin(this.#homes.size === 0 ? PAUSE_MS.usual : PAUSE_MS.crowd);
    this.announce();
    if (!home) return;
    if (this.#homes.size === 0) this.#housed = deferred();
    this.#lostAt = this.#host.clock.now();
    this.#note(home);
    this.#host.onHomeDown(home);
  }

  /** As an overlay's. While there is no home, it waits for one as long as a lookup may take. */
  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    const { clock, failureTimeoutMs } = this.#host;
    if (this.#homes.size === 0) await settlesWithin(clock, lookupLimitMs(failureTimeoutMs), this.#housed.promise);
    const closest = await this.#ask({ closest: { key: idToBytes(key), count } });
    if (closest.length === 0) throw violation("no member in answer to a lookup");
    return closest;
  }

  /** The record of a member or of another leaf. */
  async locate(node: NodeID): Promise<Contact | undefined> {
    const home = this.all().find((each) => each.node === node);
    return home ?? (await this.#ask({ locate: { node: idToBytes(node) } })).find((found) => found.node === node);
  }

  /** Asks the home that has a working path, and the other one too if that fails or is slow. */
  #ask(request: HomeMessage.$Properties): Promise<Contact[]> {
    const { clock, transport, failureTimeoutMs } = this.#host;
    const askAt = async (link: HomeLink): Promise<Contact[]> => {
      const reply = await link.ask(request, lookupLimitMs(failureTimeoutMs) + failureTimeoutMs);
      const failure = failureOf(reply);
      if (failure) throw failure;
      return reply.records.map((record) => link.read(record));
    };
    const task = async (): Promise<Contact[]> => {
      const works = ({ link }: HomeLink): number => Number(transport.directConnection(link.remote) !== undefined);
      const [first, second] = [...this.#homes.keys()].sort((a, b) => works(b) - works(a));
      if (!first) throw new AribaError("NOT_CONNECTED", "This leaf has no home at present: no member has answered it.");
      const answer = askAt(first);
      if (!second) return answer;
      const hasSettled = await settlesWithin(clock, HEDGE_MS + 2 * transport.roundTripTo(first.link.remote), answer);
      if (hasSettled) return answer.catch(() => askAt(second));
      return Promise.any([answer, askAt(second)]).catch(() => answer);
    };
    return this.#requests.run(task, this.#stopped.signal);
  }

  /** The links stay until the transport closes, since the node's last messages may need the homes as relays. */
  stop(): void {
    this.#stopped.abort(new AribaError("ABORTED", "This node has left the spovnet."));
    this.#review.cancel();
    this.#housed.resolve();
  }
}
