import { setMaxListeners } from "node:events";
import {
  Alarm,
  AribaError,
  type Cancellable,
  type Endpoint,
  formatEndpoint,
  messageOf,
  type NodeID,
  patiently,
  type Random,
  unhurried,
} from "@ariba/core";
import { type Contact, describeNode } from "../identity/record.ts";
import { isAnotherNode } from "../path/hello.ts";
import { HANDSHAKE_ROUND_TRIPS } from "../protocol.ts";
import type { Handshake } from "../streams.ts";
import { REFUSED } from "../underlay/socket-errors.ts";
import { Absence, type AbsenceContext } from "./absence.ts";
import type { Candidate, Dialler } from "./dialler.ts";

export interface SearchContext extends AbsenceContext {
  readonly random: Random;
  readonly dialler: Pick<Dialler, "race" | "dial" | "candidatesOf">;
  /** Asks the overlay for a node's record. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined>;
  /** Makes a path to a node through other members. Rejects with the reasons. */
  reachThroughRelays(contact: Contact, signal: AbortSignal): Promise<unknown>;
  /** The name that the application made this id from. */
  nameOf(node: NodeID): string | undefined;
  /** The oldest handshake that is under way with `node`, or with a stranger at `addr`. */
  handshakeWith(node: NodeID, addr?: string): Handshake | undefined;
}

export interface SearchOptions {
  readonly node: NodeID;
  readonly known: Contact | undefined;
  /** What worked before. It is tried first. */
  readonly proven: Candidate | undefined;
  readonly delayMs: number;
  /** Gives relays the head start that dials have otherwise. */
  readonly relaysFirst: boolean;
  /** Another node answers at the proven endpoint. */
  onDisplaced(): void;
  /** Tells whoever has waited for `graceMs` that the node cannot be reached. The search goes on until it is stopped. */
  readonly onGiveUp: ((error: AribaError, graceMs: number) => void) | undefined;
}

const NEWS_POLL_MS = 50;
const FIRST_RETRY_MS = 50;
const MAX_RETRY_MS = 500;
/** Spreads a crowd that has lost its hub at one moment. */
const JITTER_MS = 150;
/** A round that hangs does not hold up the next: the network may have come back since its first packet was lost. */
const ROUND_OVERLAP_MS = 2000;
/** How long dials have before relays are tried too, and how long once a socket is open. */
const HEAD_START_MS = 250;
const HANDSHAKE_HEAD_START_MS = 1000;
const MIN_REDIAL_LIMIT_MS = 500;
/** From this round trip on, an error names it as a likely cause. */
const SLOW_RTT_MS = 500;

/** Looks for a path to one node, by dialling and through relays, round after round. Its owner stops it. */
export class Search {
  readonly #context: SearchContext;
  readonly #options: SearchOptions;
  readonly #stopped = new AbortController();
  readonly #nextRound: Alarm;
  readonly #nextRelayRound: Alarm;
  readonly #maxRetryMs: number;
  readonly #absence: Absence;
  #contact: Contact | undefined;
  /** When the overlay first answered. Time counts from then, since it does not answer while this node is joining. */
  #startedAt: number | undefined;
  #deadline: Cancellable | undefined;
  #failedRounds = 0;
  #triesRelays = false;
  #directReason: string | undefined;
  #relayReason = "no relay has answered";

  constructor(context: SearchContext, options: SearchOptions) {
    this.#context = context;
    this.#options = options;
    this.#contact = options.known;
    this.#absence = new Absence(context, options.node);
    this.#maxRetryMs = Math.min(MAX_RETRY_MS, context.failureTimeoutMs / 8);
    setMaxListeners(0, this.#stopped.signal);
    this.#nextRound = new Alarm(unhurried(context.clock), () => void this.#round());
    this.#nextRelayRound = new Alarm(unhurried(context.clock), () => this.#relayRound());
    if (options.relaysFirst && options.known) {
      this.#nextRelayRound.set(0);
      this.#nextRound.set(Math.min(HANDSHAKE_HEAD_START_MS, context.failureTimeoutMs / 8));
    } else if (options.delayMs > 0) this.#nextRound.set(options.delayMs);
    else void this.#round();
  }

  /** What became of the last tries. */
  reasons(): string {
    return `${this.#directReason ?? "not dialled yet"}; ${this.#relayReason}`;
  }

  /** One more dial to where the node was. It soon gives way to the next, since only its first packet matters. */
  dialProven(rttMs: number): void {
    const { node, proven } = this.#options;
    const options = { limitMs: Math.max(3 * rttMs, MIN_REDIAL_LIMIT_MS), udpFallback: false };
    if (proven) this.#context.dialler.dial(proven.endpoint, node, this.#stopped.signal, options).catch(() => {});
  }

  stop(): void {
    this.#stopped.abort();
    this.#nextRound.cancel();
    this.#nextRelayRound.cancel();
    this.#deadline?.cancel();
  }

  async #round(): Promise<void> {
    const { clock, dialler, failureTimeoutMs } = this.#context;
    const { node, proven, onGiveUp } = this.#options;
    const { signal } = this.#stopped;
    // A lookup may cost traffic, so a record that is at hand gets one try first.
    const isTrusted = this.#contact !== undefined && this.#startedAt === undefined;
    const located = isTrusted ? undefined : this.#context.locate(node).then((contact) => this.#learn(contact));
    await (this.#contact ? undefined : located);
    if (signal.aborted) return;
    this.#startedAt ??= clock.now();
    if (!this.#contact) this.#nextRound.set(NEWS_POLL_MS);
    const verdict = onGiveUp && this.#absence.judge(this.#contact);
    if (verdict) this.#giveUp(verdict.reason, verdict.afterMs);
    if (!this.#contact || signal.aborted) return;
    if (onGiveUp && !this.#deadline) {
      // The usual wait for news is on top of T, but a wait for the spovnet to come back is not.
      const overdueMs = Math.max(clock.now() - this.#startedAt - this.#absence.newsMs, 0);
      this.#giveUpAfter(failureTimeoutMs - overdueMs);
    }
    const candidates = [...(proven ? [proven] : []), ...dialler.candidatesOf(this.#contact)];
    this.#directReason ??= `${[...new Set(candidates.map(({ endpoint }) => formatEndpoint(endpoint)))].join(", ")}: no answer yet`;
    this.#nextRound.set(ROUND_OVERLAP_MS);
    this.#tryRelaysAfter(Math.min(HEAD_START_MS, this.#maxRetryMs));
    const onSocket = (): void => this.#tryRelaysAfter(Math.min(HANDSHAKE_HEAD_START_MS, 2 * this.#maxRetryMs));
    const onWait = (reason: string): void => {
      this.#directReason = reason;
    };
    const onFailure = (endpoint: Endpoint, error: AribaError): void => {
      if (error.message === REFUSED) this.#absence.onRefused();
      const isProven = proven && formatEndpoint(endpoint) === formatEndpoint(proven.endpoint);
      if (isProven && isAnotherNode(error)) this.#options.onDisplaced();
    };
    try {
      await dialler.race(node, candidates, signal, { onSocket, onWait, onFailure });
    } catch (error) {
      if (signal.aborted) return;
      this.#directReason = candidates.length === 0 ? "it listens nowhere" : messageOf(error);
      const jitterMs = Math.min(JITTER_MS, this.#maxRetryMs / 2);
      const pauseMs = Math.min(FIRST_RETRY_MS * 2 ** this.#failedRounds++, this.#maxRetryMs - jitterMs);
      this.#nextRound.set(pauseMs + jitterMs * this.#context.random.fraction());
      if (!this.#triesRelays) this.#relayRound();
    }
  }

  /** Each link has its own T. The first one's counts from here, and later ones are looked at in steps. */
  #giveUpAfter(delayMs: number): void {
    const { clock, failureTimeoutMs } = this.#context;
    this.#deadline = patiently(clock, delayMs, () => {
      this.#giveUpAfter(this.#maxRetryMs);
      // A circuit that is up has reached the node, and on a slow line its handshake needs more than T.
      const rttMs = Math.round(this.#context.handshakeWith(this.#options.node)?.rttMs ?? 0);
      if (rttMs < SLOW_RTT_MS) this.#giveUp(this.reasons(), failureTimeoutMs);
      else {
        const reason = `a circuit has reached it, but its handshake is not over. A round trip to the first relay takes ${rttMs} ms, so raise failure_timeout_ms`;
        this.#giveUp(reason, failureTimeoutMs + HANDSHAKE_ROUND_TRIPS * rttMs);
      }
    });
  }

  #tryRelaysAfter(delayMs: number): void {
    if (!this.#triesRelays && !this.#stopped.signal.aborted) this.#nextRelayRound.set(delayMs);
  }

  #relayRound(): void {
    this.#triesRelays = true;
    this.#nextRelayRound.set(this.#maxRetryMs);
    this.#context.reachThroughRelays(this.#contact as Contact, this.#stopped.signal).catch((error: unknown) => {
      this.#relayReason = messageOf(error);
    });
  }

  #learn(contact: Contact | undefined): void {
    this.#absence.onLookup(contact !== undefined);
    if (!contact) return;
    if (contact.run !== this.#contact?.run || contact.sequence >= this.#contact.sequence) this.#contact = contact;
  }

  #giveUp(reason: string, graceMs: number): void {
    if (this.#context.clock.now() - (this.#startedAt as number) < graceMs) return;
    const { node } = this.#options;
    const who = describeNode(this.#contact ?? { node, name: this.#context.nameOf(node) });
    this.#options.onGiveUp?.(new AribaError("NODE_UNREACHABLE", `Cannot reach ${who}: ${reason}.`), graceMs);
  }
}
