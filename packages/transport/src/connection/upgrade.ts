// The way from a relayed path to a direct one, and from UDP to TCP. Both ends do this over the path that they have:
//
//   schedule -> invite the other end to dial -> receive its invitation -> dial back -> the connection switches
//
// The first invitation names where a node listens, and the second where it appears to be from outside its NAT. The
// two dials that follow the second cross each other, which punches a hole.

import { Alarm, Backoff, messageOf, printable, TokenBucket } from "@ariba/core";
import { MAX_RECORD_ENDPOINTS, readEndpoints } from "../identity/record.ts";
import type { LocalNode } from "../local-node.ts";
import type { Path } from "../path/path.ts";
import type { Candidate } from "../peer/dialler.ts";
import type { Invite, PathMessage } from "../wire/control.ts";
import type { ConnectionView } from "./path-set.ts";

const FIRST_RETRY_MS = 2000;
/** With the follower's delay, a relayed connection tries at least every 30 s. */
const MAX_RELAYED_RETRY_MS = 28_000;
const MAX_DIRECT_RETRY_MS = 5 * 60_000;
/** Both ends have a timer. That of the end which does not lead is later by this, so normally only one asks. */
const FOLLOWER_DELAY_MS = 1000;
/** Added to a pause, since shorter pauses let a bad route flap. It is less than the follower's delay. */
const JITTER_MS = 500;
/** A route that broke sooner than this does not reset the back-off, so a bad one is not tried again and again. */
const STABLE_MS = 60_000;
/** How many of the other end's invitations are heeded. */
const INVITES = { perSecond: 2, burst: 8 };
const DIAL = { staggerMs: 50, limitMs: 2500 };

export class Upgrade {
  readonly #local: LocalNode;
  readonly #connection: ConnectionView;
  readonly #backoff: Backoff;
  readonly #stopped = new AbortController();
  readonly #next: Alarm;
  readonly #invitesAllowed = new TokenBucket(INVITES.perSecond, INVITES.burst);
  /** What became of each step the last time, at this end and at the other. */
  readonly #outcomes = new Map<string, string>();
  /** The rank of the current path, and since when the connection has had that rank. */
  #rank = Infinity;
  #rankSince: number;
  /** The invitations of the latest attempt. */
  #invites: Invite[] = [];
  #invitedAt = -Infinity;

  constructor(local: LocalNode, connection: ConnectionView) {
    this.#local = local;
    this.#connection = connection;
    this.#backoff = new Backoff(local.host.environment.random, FIRST_RETRY_MS, MAX_DIRECT_RETRY_MS, {
      spreadMs: JITTER_MS,
    });
    this.#rankSince = local.clock.now();
    this.#next = new Alarm(local.clock, () => this.#invite(true));
  }

  /** The connection has switched to `path`. */
  onSwitch({ rank }: Path): void {
    const now = this.#local.clock.now();
    if (rank === this.#rank) {
      // The latest invitations may have been lost with the path before, and a punch needs both ends to dial now.
      if (now - this.#invitedAt < DIAL.limitMs) for (const invite of this.#invites) this.#send({ invite });
      return;
    }
    if (now - this.#rankSince >= STABLE_MS) this.#backoff.reset();
    const isFirst = this.#rank === Infinity;
    this.#rank = rank;
    this.#rankSince = now;
    this.#outcomes.clear();
    this.#schedule(isFirst ? "now" : "after a pause");
  }

  /** What was learned about this host's addresses no longer holds. */
  startOver(): void {
    this.#backoff.reset();
    this.#schedule("now");
  }

  #schedule(when: "now" | "after a pause"): void {
    const { paths } = this.#connection;
    if (this.#rank === 0 || this.#stopped.signal.aborted) {
      this.#next.cancel();
      return;
    }
    const maxMs = paths.isRelayed ? MAX_RELAYED_RETRY_MS : MAX_DIRECT_RETRY_MS;
    const delayMs = when === "now" ? 0 : this.#backoff.peek(maxMs);
    this.#next.set(delayMs + (paths.leads ? 0 : FOLLOWER_DELAY_MS));
  }

  /** With `ask`, the other end is to send invitations of its own. */
  #invite(ask: boolean): void {
    const { clock, host, ownAddresses, settings } = this.#local;
    const { paths } = this.#connection;
    // When both ends ask at once, each has been invited already.
    if (!ask && clock.now() - this.#invitedAt < FOLLOWER_DELAY_MS / 2) return;
    this.#backoff.next();
    this.#schedule("after a pause");
    this.#invitedAt = clock.now();
    this.#invites = [];
    this.#sendInvite({ ask, observed: false, endpoints: [...host.identity.contact.endpoints] });
    if (!paths.isRelayed) return;
    if (!settings.holePunching) {
      this.#note("punching to it", "hole_punching is off on this node");
      return;
    }
    void ownAddresses.observe(paths.route()?.relays[0], this.#stopped.signal).then((observed) => {
      if (observed.length === 0 || !paths.isRelayed) return;
      this.#sendInvite({ ask: false, observed: true, endpoints: observed.slice(0, MAX_RECORD_ENDPOINTS) });
    });
  }

  #sendInvite(invite: Invite): void {
    this.#invites.push(invite);
    this.#send({ invite });
  }

  receive(path: Path, { invite, dialFailed }: PathMessage): void {
    if (dialFailed) {
      const step = dialFailed.punch ? "its punching to this node" : "its dialling back";
      this.#note(step, printable(dialFailed.reasons ?? "", 1000));
    }
    if (!invite || !this.#invitesAllowed.take(this.#local.clock.now())) return;
    if (invite.ask) this.#invite(false);
    void this.#dialBack(path, invite as Invite);
  }

  async #dialBack({ scope }: Path, { endpoints, observed }: Invite): Promise<void> {
    const { dialler, host, settings } = this.#local;
    const { contact, paths } = this.#connection;
    if (observed && !settings.holePunching) return;
    // The overlay may have learned the record over a nearer path, which allows more of its addresses.
    const located = observed ? undefined : await host.locate(contact.node);
    const isHidden = located?.isHidden;
    const candidates: Candidate[] = readEndpoints(endpoints).map((endpoint) => ({ endpoint, scope, isHidden }));
    if (!observed) {
      candidates.unshift(...(paths.proven ? [paths.proven] : []), ...(located ? dialler.candidatesOf(located) : []));
    }
    const better = candidates.filter(({ endpoint }) => dialler.rankOf(endpoint) < this.#rank);
    const step = observed ? "punching to it" : "dialling it";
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
    this.#local.host.logger.info(fields, "a connection stays relayed");
  }

  /** A path that does not take writes is skipped, so that a peer cannot pile up answers by not reading. */
  #send(message: PathMessage): void {
    const path = this.#connection.paths.current;
    if (path?.takesControl) path.send(message);
  }

  /** Why the connection has no better path. */
  reasons(): string[] {
    if (this.#outcomes.size === 0) return ["a direct path is being tried"];
    return [...this.#outcomes].map(([step, outcome]) => `${step}: ${outcome}`);
  }

  stop(): void {
    this.#stopped.abort();
    this.#next.cancel();
  }
}
