import { setMaxListeners } from "node:events";
import { Alarm, type Clock, type Logger, messageOf, type NodeID, printable, TokenBucket } from "@ariba/core";
import type { Connection } from "../connection/connection.ts";
import type { Identity } from "../identity/identity.ts";
import { type Contact, MAX_RECORD_ENDPOINTS, readEndpoints } from "../identity/record.ts";
import type { Path } from "../path/path.ts";
import type { Invite, PathMessage } from "../wire/control.ts";
import type { Candidate, Dialler } from "./dialler.ts";
import type { OwnAddresses } from "./own-addresses.ts";

export interface UpgradeContext {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly identity: Identity;
  readonly dialler: Pick<Dialler, "race" | "rankOf" | "candidatesOf">;
  readonly ownAddresses: Pick<OwnAddresses, "observe">;
  readonly holePunching: boolean;
  locate(node: NodeID): Promise<Contact | undefined>;
}

const FIRST_RETRY_MS = 2000;
/** With the follower's delay, a relayed connection tries at least every 30 s. */
const MAX_RELAYED_RETRY_MS = 28_000;
const MAX_DIRECT_RETRY_MS = 5 * 60_000;
/** Both ends keep the time, but normally only one has to ask. */
const FOLLOWER_DELAY_MS = 1000;
/** A route that broke sooner than this does not reset the back-off, so a bad one is not tried again and again. */
const STABLE_MS = 60_000;
/** How many of the other end's invitations are heeded. */
const INVITES = { perSecond: 2, burst: 8 };
const DIAL = { staggerMs: 50, limitMs: 2500 };

type Step = "dialling it" | "punching to it";

/**
 * Works towards a better path for one connection. Over the present path each end invites the other to dial: first at
 * the endpoints where it listens, then where it appears to be from outside. Two dials that cross punch a hole.
 */
export class Upgrade {
  readonly #context: UpgradeContext;
  readonly #connection: Connection;
  readonly #stopped = new AbortController();
  readonly #next: Alarm;
  readonly #invitesAllowed = new TokenBucket(INVITES.perSecond, INVITES.burst);
  /** What became of each step the last time, at this end and at the other. */
  readonly #outcomes = new Map<string, string>();
  #rank = Infinity;
  #rankSince: number;
  #attempts = 0;
  /** Those of the latest attempt. */
  #invites: Invite[] = [];
  #invitedAt = -Infinity;

  constructor(context: UpgradeContext, connection: Connection) {
    this.#context = context;
    this.#connection = connection;
    this.#rankSince = context.clock.now();
    this.#next = new Alarm(context.clock, () => this.#invite(true));
    setMaxListeners(0, this.#stopped.signal);
  }

  /** Why the connection has no better path. */
  reasons(): string[] {
    if (this.#outcomes.size === 0) return ["a direct path is being tried"];
    return [...this.#outcomes].map(([step, outcome]) => `${step}: ${outcome}`);
  }

  /** The connection has switched to `path`. */
  onSwitch({ rank }: Path): void {
    const now = this.#context.clock.now();
    if (rank === this.#rank) {
      // They may have been lost with the path before, and the other end is dialling now.
      if (now - this.#invitedAt < DIAL.limitMs) for (const invite of this.#invites) this.#send({ invite });
      return;
    }
    if (now - this.#rankSince >= STABLE_MS) this.#attempts = 0;
    const isFirst = this.#rank === Infinity;
    this.#rank = rank;
    this.#rankSince = now;
    this.#outcomes.clear();
    this.#schedule(isFirst);
  }

  /** What was learned about this host's addresses no longer holds. */
  startOver(): void {
    this.#attempts = 0;
    this.#schedule(true);
  }

  receive(path: Path, { invite, dialFailed }: PathMessage): void {
    if (dialFailed) {
      const step = dialFailed.punch ? "its punching to this node" : "its dialling back";
      this.#note(step, printable(dialFailed.reasons ?? "", 1000));
    }
    if (!invite || !this.#invitesAllowed.take(this.#context.clock.now())) return;
    if (invite.ask) this.#invite(false);
    void this.#accept(path, invite as Invite);
  }

  stop(): void {
    this.#stopped.abort();
    this.#next.cancel();
  }

  #schedule(now: boolean): void {
    const { paths } = this.#connection;
    if (this.#rank === 0 || this.#stopped.signal.aborted) {
      this.#next.cancel();
      return;
    }
    const maxMs = paths.isRelayed ? MAX_RELAYED_RETRY_MS : MAX_DIRECT_RETRY_MS;
    const delayMs = now ? 0 : Math.min(FIRST_RETRY_MS * 2 ** this.#attempts, maxMs);
    this.#next.set(delayMs + (paths.leads ? 0 : FOLLOWER_DELAY_MS));
  }

  #invite(ask: boolean): void {
    const { clock, identity, ownAddresses, holePunching } = this.#context;
    const { paths } = this.#connection;
    // When both ends ask at once, each has been invited already.
    if (!ask && clock.now() - this.#invitedAt < FOLLOWER_DELAY_MS / 2) return;
    this.#attempts++;
    this.#schedule(false);
    this.#invitedAt = clock.now();
    this.#invites = [];
    this.#sendInvite({ ask, observed: false, endpoints: [...identity.contact.endpoints] });
    if (!paths.isRelayed) return;
    if (!holePunching) {
      this.#note("punching to it", "hole_punching is off on this node");
      return;
    }
    void ownAddresses.observe(paths.route()?.relays[0], this.#stopped.signal).then((observed) => {
      if (observed.length === 0 || !paths.isRelayed) return;
      this.#sendInvite({ ask: false, observed: true, endpoints: observed.slice(0, MAX_RECORD_ENDPOINTS) });
    });
  }

  async #accept({ scope }: Path, { endpoints, observed }: Invite): Promise<void> {
    const { dialler, holePunching, locate } = this.#context;
    const { contact, paths } = this.#connection;
    if (observed && !holePunching) return;
    // The overlay may have learned the record over a nearer path, which allows more of its addresses.
    const located = observed ? undefined : await locate(contact.node);
    const isHidden = located?.isHidden;
    const candidates: Candidate[] = readEndpoints(endpoints).map((endpoint) => ({ endpoint, scope, isHidden }));
    if (!observed) {
      candidates.unshift(...(paths.proven ? [paths.proven] : []), ...(located ? dialler.candidatesOf(located) : []));
    }
    const better = candidates.filter(({ endpoint }) => dialler.rankOf(endpoint) < this.#rank);
    const step: Step = observed ? "punching to it" : "dialling it";
    try {
      if (candidates.length === 0) throw new Error("it listens nowhere");
      // A dial over UDP takes two round trips.
      const limitMs = Math.max(DIAL.limitMs, 3 * (paths.last?.liveness.lineRttMs ?? 0));
      await dialler.race(contact.node, better, this.#stopped.signal, {
        ...DIAL,
        limitMs,
        udpFallback: paths.isRelayed,
      });
    } catch (error) {
      if (!paths.isRelayed) return;
      this.#note(step, messageOf(error));
      const reasons = candidates.length === 0 ? "this node listens nowhere" : printable(messageOf(error), 1000);
      this.#send({ dialFailed: { punch: observed, reasons } });
    }
  }

  #note(step: string, outcome: string): void {
    const { contact, paths } = this.#connection;
    if (!paths.isRelayed || this.#outcomes.get(step) === outcome) return;
    this.#outcomes.set(step, outcome);
    const fields = { remote: contact.node, name: contact.name, relays: paths.route()?.relays, step, outcome };
    this.#context.logger.info(fields, "a connection stays relayed");
  }

  #sendInvite(invite: Invite): void {
    this.#invites.push(invite);
    this.#send({ invite });
  }

  /** A path that does not take writes is skipped, so that a peer cannot pile up answers by not reading. */
  #send(message: PathMessage): void {
    const path = this.#connection.paths.current;
    if (path?.takesControl) path.send(message);
  }
}
