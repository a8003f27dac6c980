// The search for a path to one node. It goes in rounds, until its peer stops it:
//
//   look the record up -> race the dials -> after their head start, also try relays -> pause -> next round
//
// A search for a first path gives up after T, or sooner if the node is no member. `Partings.judge` decides that.

import {
  Alarm,
  AribaError,
  Backoff,
  type Cancellable,
  type Endpoint,
  formatEndpoint,
  messageOf,
  type NodeID,
  patiently,
  remember,
  unhurried,
} from "@ariba/core";
import type { Connection, Ending } from "../connection/connection.ts";
import { type Contact, describeNode, newerRecord } from "../identity/record.ts";
import type { LocalNode, RouteNeed } from "../local-node.ts";
import { isAnotherNode } from "../path/handshake.ts";
import { HANDSHAKE_ROUND_TRIPS } from "../protocol.ts";
import { REFUSED } from "../underlay/socket-errors.ts";
import type { Candidate } from "./dialler.ts";

export interface SearchOwner {
  readonly node: NodeID;
  readonly connection: Connection | undefined;
  routeNeed(): RouteNeed;
  /** The links that have waited for `graceMs` are to fail. The search goes on until it is stopped. */
  onUnreachable(error: AribaError, graceMs: number): void;
}

/** When a path breaks, the end that had dialled it gets this head start, so that mostly one new path is made. */
const ACCEPTOR_REDIAL_DELAY_MS = 250;
/** How often the overlay is asked again while it has no record of the node. */
const NEWS_POLL_MS = 50;
const FIRST_RETRY_MS = 50;
const MAX_RETRY_MS = 500;
/** Spreads the redials of a crowd that has lost its hub at one moment. */
const JITTER_MS = 150;
/** A round that hangs does not hold up the next: the network may have come back since its first packet was lost. */
const ROUND_OVERLAP_MS = 2000;
/** How long dials have before relays are tried too, and how long once a socket is open. */
const HEAD_START_MS = 250;
const HANDSHAKE_HEAD_START_MS = 1000;
const MIN_REDIAL_LIMIT_MS = 500;
/** From this round trip on, an error names it as a likely cause. */
const SLOW_RTT_MS = 500;

export class PathSearch {
  readonly #local: LocalNode;
  readonly #partings: Partings;
  readonly #owner: SearchOwner;
  /** Where the connection was dialled before. It is tried first. */
  readonly #proven: Candidate | undefined;
  /** A search to mend a connection never gives up, since the watchdog decides that. */
  readonly #purpose: "first path" | "mending";
  readonly #evidence: Evidence = { missingSince: undefined, wasListed: false, wasRefused: false, wasCutOff: false };
  readonly #stopped = new AbortController();
  readonly #nextRound: Alarm;
  readonly #nextRelayRound: Alarm;
  readonly #maxRetryMs: number;
  readonly #backoff: Backoff;
  #phase: "dials only" | "dials and relays" = "dials only";
  #contact: Contact | undefined;
  /** When the overlay first answered. Time counts from then, since it does not answer while this node is joining. */
  #startedAt: number | undefined;
  #deadline: Cancellable | undefined;
  #directReason: string | undefined;
  #relayReason = "no relay has answered";

  constructor(local: LocalNode, partings: Partings, owner: SearchOwner, known: Contact | undefined) {
    const { clock, timing } = local;
    const paths = owner.connection?.paths;
    this.#local = local;
    this.#partings = partings;
    this.#owner = owner;
    this.#contact = known;
    this.#proven = paths?.proven;
    this.#purpose = paths ? "mending" : "first path";
    this.#maxRetryMs = Math.min(MAX_RETRY_MS, timing.timeoutMs / 8);
    const jitterMs = Math.min(JITTER_MS, this.#maxRetryMs / 2);
    this.#backoff = new Backoff(local.host.environment.random, FIRST_RETRY_MS, this.#maxRetryMs, {
      spreadMs: jitterMs,
    });
    this.#nextRound = new Alarm(unhurried(clock), () => void this.#round());
    this.#nextRelayRound = new Alarm(unhurried(clock), () => this.#relayRound());
    if (paths?.distrustsDirect && known) {
      // Relays get the head start that dials have otherwise.
      this.#nextRelayRound.set(0);
      this.#nextRound.set(Math.min(HANDSHAKE_HEAD_START_MS, timing.timeoutMs / 8));
    } else if (paths?.last?.role === "acceptor") {
      this.#nextRound.set(Math.min(ACCEPTOR_REDIAL_DELAY_MS, timing.stallMs / 2));
    } else void this.#round();
  }

  async #round(): Promise<void> {
    const { clock, timing } = this.#local;
    const { node } = this.#owner;
    const { signal } = this.#stopped;
    // A lookup may cost traffic, so a record that is at hand gets one try first.
    const isTrusted = this.#contact !== undefined && this.#startedAt === undefined;
    const lookup = isTrusted ? undefined : this.#lookUp();
    await (this.#contact ? undefined : lookup);
    if (signal.aborted) return;
    this.#startedAt ??= clock.now();
    if (!this.#contact) this.#nextRound.set(NEWS_POLL_MS);
    const verdict = this.#purpose === "first path" && this.#partings.judge(node, this.#contact, this.#evidence);
    if (verdict) this.#giveUp(verdict.reason, verdict.afterMs);
    if (!this.#contact || signal.aborted) return;
    if (this.#purpose === "first path" && !this.#deadline) {
      // The usual wait for the record is on top of T. A longer one, for the spovnet to come back, is taken out of T.
      const overdueMs = Math.max(clock.now() - this.#startedAt - this.#partings.newsMs(node, this.#evidence), 0);
      this.#giveUpAfter(timing.timeoutMs - overdueMs);
    }
    await this.#dial(this.#contact);
  }

  async #lookUp(): Promise<void> {
    const contact = await this.#local.host.locate(this.#owner.node);
    this.#evidence.missingSince = contact ? undefined : (this.#evidence.missingSince ?? this.#local.clock.now());
    if (!contact) return;
    this.#evidence.wasListed = true;
    this.#contact = newerRecord(this.#contact, contact);
  }

  async #dial(contact: Contact): Promise<void> {
    const { dialler } = this.#local;
    const { signal } = this.#stopped;
    const candidates = [...(this.#proven ? [this.#proven] : []), ...dialler.candidatesOf(contact)];
    this.#directReason ??= `${[...new Set(candidates.map(({ endpoint }) => formatEndpoint(endpoint)))].join(", ")}: no answer yet`;
    this.#nextRound.set(ROUND_OVERLAP_MS);
    this.#tryRelaysAfter(Math.min(HEAD_START_MS, this.#maxRetryMs));
    try {
      await dialler.race(this.#owner.node, candidates, signal, {
        onSocket: () => this.#tryRelaysAfter(Math.min(HANDSHAKE_HEAD_START_MS, 2 * this.#maxRetryMs)),
        onWait: (reason) => {
          this.#directReason = reason;
        },
        onFailure: (endpoint, error) => this.#onDialFailed(endpoint, error),
      });
    } catch (error) {
      if (signal.aborted) return;
      this.#directReason = candidates.length === 0 ? "it listens nowhere" : messageOf(error);
      this.#nextRound.set(this.#backoff.next());
      if (this.#phase === "dials only") this.#relayRound();
    }
  }

  #onDialFailed(endpoint: Endpoint, error: AribaError): void {
    if (error.message === REFUSED) this.#evidence.wasRefused = true;
    const { connection } = this.#owner;
    const isProven = this.#proven && formatEndpoint(endpoint) === formatEndpoint(this.#proven.endpoint);
    if (connection && isProven && isAnotherNode(error)) this.#local.host.onVacated(connection.contact, undefined);
  }

  #tryRelaysAfter(delayMs: number): void {
    if (this.#phase === "dials only" && !this.#stopped.signal.aborted) this.#nextRelayRound.set(delayMs);
  }

  #relayRound(): void {
    this.#phase = "dials and relays";
    this.#nextRelayRound.set(this.#maxRetryMs);
    const need = this.#owner.routeNeed();
    this.#local.host
      .reachThroughRelays(this.#contact as Contact, this.#stopped.signal, need)
      .catch((error: unknown) => {
        this.#relayReason = messageOf(error);
      });
  }

  /** One more dial to where the node was. It soon gives way to the next, since only its first packet matters. */
  dialProven(rttMs: number): void {
    if (!this.#proven) return;
    const options = { limitMs: Math.max(3 * rttMs, MIN_REDIAL_LIMIT_MS), udpFallback: false };
    this.#local.dialler.dial(this.#proven.endpoint, this.#owner.node, this.#stopped.signal, options).catch(() => {});
  }

  /** Each link may wait for T. After the first link's deadline, this looks in short steps for later ones that are due. */
  #giveUpAfter(delayMs: number): void {
    const { clock, timing, pipes } = this.#local;
    this.#deadline = patiently(clock, delayMs, () => {
      this.#giveUpAfter(this.#maxRetryMs);
      // A circuit that is up has reached the node, and on a slow line its handshake needs more than T.
      const rttMs = Math.round(pipes.handshakeWith(this.#owner.node)?.rttMs ?? 0);
      if (rttMs < SLOW_RTT_MS) this.#giveUp(this.reasons(), timing.timeoutMs);
      else {
        const reason = `a circuit has reached it, but its handshake is not over. A round trip to the first relay takes ${rttMs} ms, so raise failure_timeout_ms`;
        this.#giveUp(reason, timing.timeoutMs + HANDSHAKE_ROUND_TRIPS * rttMs);
      }
    });
  }

  #giveUp(reason: string, graceMs: number): void {
    if (this.#local.clock.now() - (this.#startedAt as number) < graceMs) return;
    const { node } = this.#owner;
    const who = describeNode(this.#contact ?? { node, name: this.#partings.nameOf(node) });
    this.#owner.onUnreachable(new AribaError("NODE_UNREACHABLE", `Cannot reach ${who}: ${reason}.`), graceMs);
  }

  /** What became of the last tries. */
  reasons(): string {
    return `${this.#directReason ?? "not dialled yet"}; ${this.#relayReason}`;
  }

  stop(): void {
    this.#stopped.abort();
    this.#nextRound.cancel();
    this.#nextRelayRound.cancel();
    this.#deadline?.cancel();
  }
}

/** News of a node that has just joined may still be on its way. */
const NEWS = { ms: 2000, roundTrips: 5, whileLeavingMs: 300 };
const REMEMBERED_NODES = 1024;
/** Thousands of searches may ask at once, and each verdict looks at every connection. */
const VERDICT_LIFETIME_MS = 50;

/** What one search has found out about whether its node is a member. */
interface Evidence {
  /** Since when the overlay has had no such member, while this node was in touch with the spovnet. */
  missingSince: number | undefined;
  wasListed: boolean;
  /** Nothing listens where the node did. */
  wasRefused: boolean;
  /** This node has itself been out of touch with the spovnet. */
  wasCutOff: boolean;
}

/** Who has parted from this node of late. It tells a search when to believe the overlay that there is no such member. */
export class Partings {
  readonly #local: LocalNode;
  readonly #left = new Map<NodeID, Pick<Contact, "run" | "name"> & { readonly at: number }>();
  /** When a connection last ended that may have been this node's way into the spovnet. */
  #lostAt = -Infinity;
  #verdict = { isCutOff: false, at: -Infinity };

  constructor(local: LocalNode) {
    this.#local = local;
  }

  /** This run has gone in good order: from the spovnet, or on some overlays only from among the neighbours. */
  noteLeft({ node, run, name }: Contact): void {
    remember(this.#left, node, { run, name, at: this.#local.clock.now() }, REMEMBERED_NODES);
  }

  onConnectionEnd({ contact, paths }: Connection, { kind, successor }: Ending): void {
    const { clock, host } = this.#local;
    if (kind === "left") this.noteLeft(contact);
    if (!(kind === "left" || successor) || !paths.proven) return;
    this.#lostAt = clock.now();
    clock.defer(() => host.onVacated(contact, successor));
  }

  /** What to call a node of which there is no record. */
  nameOf(node: NodeID): string | undefined {
    return this.#local.host.nameOf(node) ?? this.#left.get(node)?.name;
  }

  /** Why the links that have waited for `afterMs` are to fail, if they are. `contact` is the search's record. */
  judge(
    node: NodeID,
    contact: Contact | undefined,
    evidence: Evidence,
  ): { reason: string; afterMs: number } | undefined {
    const { clock, timing } = this.#local;
    if (evidence.missingSince === undefined) return undefined;
    const left = this.#left.get(node);
    const hasLeft = left !== undefined && (contact ?? left).run === left.run && this.#isRecent(left.at);
    // During an outage the overlay may miss a member that is still there. So with a record at hand it is believed only
    // if the node has said goodbye, or has dropped off the list and its port is closed.
    if (contact && !hasLeft && !(evidence.wasListed && evidence.wasRefused)) return undefined;
    const isCutOff = this.#isCutOff();
    evidence.wasCutOff ||= isCutOff;
    if (isCutOff && !hasLeft) {
      // Once the spovnet is back, the others need a moment to return too.
      evidence.missingSince = clock.now();
      const reason = "this node has no connection to the spovnet at present, and cannot look it up";
      return { reason, afterMs: timing.timeoutMs };
    }
    const why = hasLeft || contact ? "It has left" : "Check its name, and that it has joined";
    const newsMs = this.newsMs(node, evidence);
    const afterMs = clock.now() - evidence.missingSince >= newsMs ? newsMs : timing.timeoutMs;
    return { reason: `no member of the spovnet has that id. ${why}`, afterMs };
  }

  /** How long a search waits for the overlay to hear of `node`. */
  newsMs(node: NodeID, { wasCutOff }: Evidence): number {
    const { host, timing } = this.#local;
    const usualMs = Math.max(NEWS.ms, NEWS.roundTrips * this.#local.roundTripTo(node));
    return Math.min(host.isLeaving() && !wasCutOff ? NEWS.whileLeavingMs : usualMs, timing.timeoutMs);
  }

  /** Whether this node has no way into the spovnet now, but had one less than T ago or is about to have one. */
  #isCutOff(): boolean {
    const now = this.#local.clock.now();
    if (now - this.#verdict.at < VERDICT_LIFETIME_MS) return this.#verdict.isCutOff;
    const connections = this.#local.connections();
    const mayGetIn = connections.length > 0 || this.#local.isBootstrapping() || this.#isRecent(this.#lostAt);
    this.#verdict = { isCutOff: mayGetIn && !connections.some(({ paths }) => paths.isDirect), at: now };
    return this.#verdict.isCutOff;
  }

  #isRecent(at: number): boolean {
    return this.#local.clock.now() - at < this.#local.timing.timeoutMs;
  }
}
