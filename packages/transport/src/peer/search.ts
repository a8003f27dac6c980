import { setMaxListeners } from "node:events";
import {
  Alarm,
  AribaError,
  type Cancellable,
  type Clock,
  formatEndpoint,
  messageOf,
  type NodeID,
  patiently,
  unhurried,
} from "@ariba/core";
import { type Contact, describeNode } from "../identity/record.ts";
import { type Candidate, candidatesOf, type Dialler } from "./dialler.ts";

export interface SearchContext {
  readonly clock: Clock;
  readonly dialler: Pick<Dialler, "race">;
  readonly failureTimeoutMs: number;
  /** Asks the overlay for a node's record. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined>;
  /** Makes a path to a node through other members. Rejects with the reasons. */
  reachThroughRelays(contact: Contact, signal: AbortSignal): Promise<unknown>;
  isLeaving(): boolean;
}

export interface SearchOptions {
  readonly node: NodeID;
  readonly known: Contact | undefined;
  /** What worked before. It is tried first. */
  readonly proven: Candidate | undefined;
  readonly delayMs: number;
  /** Gives relays the head start that dials have otherwise. */
  readonly relaysFirst: boolean;
  /** Tells whoever has waited for `graceMs` that the node cannot be reached. The search goes on until it is stopped. */
  readonly onGiveUp: ((error: AribaError, graceMs: number) => void) | undefined;
}

/** News of a node that has just joined may still be on its way. */
const NEWS_GRACE_MS = 2000;
const NEWS_GRACE_WHILE_LEAVING_MS = 300;
const NEWS_POLL_MS = 50;
const FIRST_RETRY_MS = 50;
const MAX_RETRY_MS = 500;
/** A round that hangs does not hold up the next: the network may have come back since its first packet was lost. */
const ROUND_OVERLAP_MS = 2000;
/** How long dials have before relays are tried too, and how long once a socket is open. */
const HEAD_START_MS = 250;
const HANDSHAKE_HEAD_START_MS = 1000;

/** Looks for a path to one node, by dialling and through relays, round after round. Its owner stops it. */
export class Search {
  readonly #context: SearchContext;
  readonly #options: SearchOptions;
  readonly #stopped = new AbortController();
  readonly #nextRound: Alarm;
  readonly #nextRelayRound: Alarm;
  readonly #maxRetryMs: number;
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
    if (!this.#contact) {
      this.#waitForNews(clock.now() - this.#startedAt);
      return;
    }
    if (onGiveUp && !this.#deadline) this.#giveUpAfter(failureTimeoutMs);
    const candidates = [...(proven ? [proven] : []), ...candidatesOf(this.#contact)];
    this.#directReason ??= `${[...new Set(candidates.map(({ endpoint }) => formatEndpoint(endpoint)))].join(", ")}: no answer yet`;
    this.#nextRound.set(ROUND_OVERLAP_MS);
    this.#tryRelaysAfter(Math.min(HEAD_START_MS, this.#maxRetryMs));
    const onSocket = (): void => this.#tryRelaysAfter(Math.min(HANDSHAKE_HEAD_START_MS, 2 * this.#maxRetryMs));
    try {
      await dialler.race(node, candidates, signal, { onSocket });
    } catch (error) {
      if (signal.aborted) return;
      this.#directReason = candidates.length === 0 ? "it listens nowhere" : messageOf(error);
      this.#nextRound.set(Math.min(FIRST_RETRY_MS * 2 ** this.#failedRounds++, this.#maxRetryMs));
      if (!this.#triesRelays) this.#relayRound();
    }
  }

  /** Each link has its own T. The first one's counts from here, and later ones are looked at in steps. */
  #giveUpAfter(delayMs: number): void {
    const { clock, failureTimeoutMs } = this.#context;
    this.#deadline = patiently(clock, delayMs, () => {
      this.#giveUpAfter(this.#maxRetryMs);
      this.#giveUp(this.reasons(), failureTimeoutMs);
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
    if (!contact) return;
    if (contact.run !== this.#contact?.run || contact.sequence >= this.#contact.sequence) this.#contact = contact;
  }

  #waitForNews(waitedMs: number): void {
    const { failureTimeoutMs, isLeaving } = this.#context;
    const graceMs = Math.min(isLeaving() ? NEWS_GRACE_WHILE_LEAVING_MS : NEWS_GRACE_MS, failureTimeoutMs);
    this.#nextRound.set(NEWS_POLL_MS);
    if (waitedMs < graceMs) return;
    this.#giveUp("no member of the spovnet has that id. Check its name, and that it has joined", graceMs);
  }

  #giveUp(reason: string, graceMs: number): void {
    const who = describeNode(this.#contact ?? this.#options);
    this.#options.onGiveUp?.(new AribaError("NODE_UNREACHABLE", `Cannot reach ${who}: ${reason}.`), graceMs);
  }
}
