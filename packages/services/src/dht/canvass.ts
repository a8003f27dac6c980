import { Alarm, AribaError, type Clock, deferred, messageOf, type NodeID, type RunID } from "@ariba/core";
import { type Contact, describeNode } from "@ariba/transport";
import type { Answer, Question } from "./channel.ts";
import type { Channels } from "./channels.ts";
import { Standing } from "./generated/dht.js";
import { CANDIDATES, REPLICAS } from "./limits.ts";
import { MAX_SETTLING_MS } from "./tenure.ts";

export interface CanvassHost {
  readonly clock: Clock;
  readonly channels: Pick<Channels, "ask" | "silenceOf" | "patience">;
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
}

export interface Errand {
  readonly position: NodeID;
  readonly question: Question;
  /** From an earlier canvass of the same call. They save a lookup. */
  readonly candidates?: readonly Contact[];
  /** Whether these answers will do even though no holder that has settled is among them. */
  suffices(answers: readonly Answer[], isLastChance: boolean): boolean;
}

export interface Findings {
  readonly candidates: readonly Contact[];
  /** From the closest members that stay, in their order. There is at least one. */
  readonly holders: readonly Answer[];
  /** Also from those that are leaving, or are no longer among the closest. */
  readonly all: readonly Answer[];
}

interface Inquiry {
  readonly contact: Contact;
  askedAt: number;
  isOpen: boolean;
  answer?: Answer;
  failure?: unknown;
}

/** How things stand among the closest members. */
interface Tally {
  readonly holders: Answer[];
  readonly overdue: Inquiry[];
  isWaiting: boolean;
  hasSettled: boolean;
  /** The overdue ones that come before the first settled answer. With three, no copy may have been seen. */
  unheard: Inquiry[];
}

/**
 * Puts one question to the holders of a key. It goes down the list of the closest members until three have answered,
 * and one that has settled: for each that is slow, leaving or new, the next is asked. Readers and writers go the same
 * way, so they meet even while members come and go.
 */
export class Canvass {
  readonly #host: CanvassHost;
  readonly #errand: Errand;
  readonly #outcome = deferred<Findings>();
  readonly #inquiries = new Map<RunID, Inquiry>();
  readonly #tick: Alarm;
  readonly #startedAt: number;
  #candidates: readonly Contact[] = [];
  #isLookingUp = false;
  #lookupFailure: unknown = "the overlay's lookup gave no answer";
  /** Holders that were all silent. If the overlay then drops them, what the next ones lack is still not absent. */
  #missed: Inquiry[] = [];
  #isOver = false;

  constructor(host: CanvassHost, errand: Errand) {
    this.#host = host;
    this.#errand = errand;
    this.#startedAt = host.clock.now();
    // Replies that are waiting to be read count, also when this process was stalled.
    this.#tick = new Alarm(host.clock, () => host.clock.defer(() => this.#onTick()));
    this.#tick.set(host.channels.patience.slowMs);
    if (errand.candidates) this.#take(errand.candidates);
    else this.#lookUp();
  }

  get outcome(): Promise<Findings> {
    return this.#outcome.promise;
  }

  abort(error: AribaError): void {
    this.#end();
    this.#outcome.reject(error);
  }

  #lookUp(): void {
    if (this.#isLookingUp) return;
    this.#isLookingUp = true;
    this.#host
      .findClosest(this.#errand.position, CANDIDATES)
      .then(
        (candidates) => this.#take(candidates),
        (error: unknown) => {
          this.#lookupFailure = error;
          if (error instanceof AribaError && error.code === "PLUGIN_FAILED") this.abort(error);
        },
      )
      .finally(() => {
        this.#isLookingUp = false;
      });
  }

  #take(candidates: readonly Contact[]): void {
    this.#candidates = candidates;
    this.#review();
  }

  #onTick(): void {
    const tally = this.#review();
    if (!tally || this.#isOver) return;
    const { slowMs, limitMs } = this.#host.channels.patience;
    const isSettling = tally.holders.length > 0 && !tally.hasSettled && tally.overdue.length < REPLICAS;
    if (this.#host.clock.now() - this.#startedAt >= limitMs + (isSettling ? MAX_SETTLING_MS : 0)) {
      this.#concludeInDoubt(tally);
      return;
    }
    this.#tick.set(slowMs);
    this.#lookUp();
    for (const { run } of this.#candidates) {
      const inquiry = this.#inquiries.get(run);
      const mayChange = inquiry?.answer ? isSettling && inquiry.answer.standing === Standing.NEW : true;
      if (inquiry && !inquiry.isOpen && mayChange) this.#ask(inquiry);
    }
  }

  #review(): Tally | undefined {
    if (this.#isOver) return undefined;
    const tally = this.#tally();
    const { holders, overdue, unheard } = tally;
    const isDead = (inquiry: Inquiry): boolean => this.#silenceOf(inquiry) >= this.#host.channels.patience.silentMs;
    const isBlind = unheard.length >= REPLICAS;
    if (isBlind && unheard.slice(0, REPLICAS).every(isDead)) this.#missed = unheard.slice(0, REPLICAS);
    if (tally.isWaiting || holders.length === 0) return tally;
    // One holder may have missed a write, so two answers are wanted before a slow third is passed over.
    const hasMajority = unheard.length <= 1 && holders.length > Math.min(overdue.length, 1) && this.#heardMostHolders();
    if (!hasMajority && !overdue.slice(0, REPLICAS).every(isDead)) return tally;
    const hasMissed = this.#missed.length > 0 && this.#missed.every(({ answer }) => !answer);
    if (tally.hasSettled && !isBlind && !hasMissed) this.#conclude(tally);
    else if (tally.hasSettled && this.#errand.suffices(this.#answers(), !isBlind)) this.#conclude(tally);
    else if (tally.hasSettled && !isBlind) this.#concludeInDoubt(tally);
    return tally;
  }

  /** Asks as far down the list as is needed. */
  #tally(): Tally {
    const tally: Tally = { holders: [], overdue: [], isWaiting: false, hasSettled: false, unheard: [] };
    let expected = 0;
    for (const contact of this.#candidates) {
      if (expected >= REPLICAS && (tally.hasSettled || tally.isWaiting)) break;
      const inquiry = this.#inquiries.get(contact.run) ?? this.#begin(contact);
      const { answer } = inquiry;
      if (answer?.standing === Standing.LEAVING) continue;
      if (!answer && this.#silenceOf(inquiry) >= this.#host.channels.patience.slowMs) {
        tally.overdue.push(inquiry);
        if (!tally.hasSettled) tally.unheard.push(inquiry);
        continue;
      }
      expected++;
      if (answer) tally.holders.push(answer);
      tally.isWaiting ||= !answer;
      tally.hasSettled ||= answer?.standing === Standing.SETTLED;
    }
    return tally;
  }

  #heardMostHolders(): boolean {
    const answers = this.#candidates.map(({ run }) => this.#inquiries.get(run)?.answer);
    const closest = answers.filter((answer) => answer?.standing !== Standing.LEAVING).slice(0, REPLICAS);
    return closest.filter((answer) => !answer).length <= 1;
  }

  /** A member that is busy with earlier questions of this node is given longer than one that answers none. */
  #silenceOf({ contact, askedAt, failure }: Inquiry): number {
    const { clock, channels } = this.#host;
    if (failure) return Infinity;
    return Math.max(channels.silenceOf(contact), (clock.now() - askedAt) / 4);
  }

  #begin(contact: Contact): Inquiry {
    const inquiry: Inquiry = { contact, askedAt: 0, isOpen: false };
    this.#inquiries.set(contact.run, inquiry);
    this.#ask(inquiry);
    return inquiry;
  }

  #ask(inquiry: Inquiry): void {
    inquiry.askedAt = this.#host.clock.now();
    inquiry.isOpen = true;
    const settle = (result: Pick<Inquiry, "answer" | "failure">): void => {
      Object.assign(inquiry, result, { isOpen: false });
      this.#review();
    };
    this.#host.channels.ask(inquiry.contact, this.#errand.question).then(
      (answer) => settle({ answer }),
      (failure: unknown) => settle({ failure }),
    );
  }

  #answers(): Answer[] {
    return [...this.#inquiries.values()].flatMap(({ answer }) => answer ?? []);
  }

  #conclude({ holders }: Tally): void {
    this.#end();
    this.#outcome.resolve({ candidates: this.#candidates, holders, all: this.#answers() });
  }

  #concludeInDoubt(tally: Tally): void {
    if (tally.holders.length > 0 && this.#errand.suffices(this.#answers(), true)) {
      this.#conclude(tally);
      return;
    }
    const reasons = [...this.#inquiries.values()].slice(0, REPLICAS).map(describe);
    const why = reasons.join("; ") || messageOf(this.#lookupFailure);
    this.abort(new AribaError("TIMEOUT", `Could not ask the holders of this key (${why}). Try again later.`));
  }

  #end(): void {
    this.#isOver = true;
    this.#tick.cancel();
  }
}

function describe({ contact, answer, failure }: Inquiry): string {
  const who = describeNode(contact);
  if (!answer) return failure ? `${who}: ${messageOf(failure)}` : `${who} did not answer`;
  if (answer.standing === Standing.SETTLED) return `${who} answered`;
  return answer.standing === Standing.LEAVING ? `${who} is leaving` : `${who} is still being handed its keys`;
}
