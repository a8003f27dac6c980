import { Agenda, type Cancellable, type Clock, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { SignedBatch } from "./notary.ts";
import type { BatchID } from "./protocol.ts";

export interface SequenceListener {
  onBatch(batch: SignedBatch): void;
  /** One or more batches of `origin` will never come. */
  onGap(origin: Contact): void;
}

interface Progress {
  /** The batches from `first` up to `next` are dealt with. Earlier ones are of use only to other members. */
  first: number;
  next: number;
  /** What was sent before this time is not for this node. Once it has had one batch, all later ones are. */
  since: number;
  heardAt: number;
}

export const MAX_ORIGINS = 65_536;

/** Hands on each origin's batches once and in order, from the first that was sent since this run began. */
export class Sequencer {
  readonly #clock: Pick<Clock, "now">;
  readonly #keepMs: number;
  readonly #listener: SequenceListener;
  /** The origin that has been silent for longest comes first. */
  readonly #origins = new Map<RunID, Progress>();
  /** Batches that wait for an earlier one. They are all in the log, which bounds them. */
  readonly #early = new Map<RunID, EarlyBatches>();
  /** For origins that are not known. It rises when one is forgotten, so that late copies of its batches stay out. */
  #since: number;

  constructor(clock: Pick<Clock, "now">, keepMs: number, listener: SequenceListener) {
    this.#clock = clock;
    this.#keepMs = keepMs;
    this.#listener = listener;
    this.#since = clock.now();
  }

  isPast({ run, number }: BatchID): boolean {
    const progress = this.#origins.get(run);
    return progress !== undefined && number >= progress.first && number < progress.next;
  }

  take(batch: SignedBatch): void {
    const progress = this.#hear(batch.run);
    if (batch.number < progress.next) return;
    if (batch.number > progress.next && batch.previousAt < progress.since) this.#startAt(batch, progress);
    if (batch.number === progress.next) this.#handOn(batch, progress);
    else this.#early.set(batch.run, (this.#early.get(batch.run) ?? new EarlyBatches()).add(batch));
  }

  /** Stops waiting for batches that are too old for any member to keep. */
  expire(): void {
    for (const [run, early] of this.#early) {
      while (early.first && this.#clock.now() - early.first.previousAt >= this.#keepMs) this.#skip(run, early);
    }
  }

  /** Stops waiting for whatever holds this batch up. */
  release({ run, number }: BatchID): void {
    const early = this.#early.get(run);
    while (early?.get(number)) this.#skip(run, early);
  }

  clear(): void {
    this.#origins.clear();
    this.#early.clear();
  }

  #hear(run: RunID): Progress {
    const progress = this.#origins.get(run) ?? { first: 0, next: 0, since: this.#since, heardAt: 0 };
    progress.heardAt = this.#clock.now();
    this.#origins.delete(run);
    this.#origins.set(run, progress);
    if (this.#origins.size > MAX_ORIGINS) this.#forgetOne();
    return progress;
  }

  #forgetOne(): void {
    const [run, { heardAt }] = this.#origins.entries().next().value as [RunID, Progress];
    const early = this.#early.get(run);
    while (early?.first) this.#skip(run, early);
    this.#origins.delete(run);
    // The margin is for copies that seem younger than they are.
    this.#since = Math.max(this.#since, heardAt + this.#keepMs);
  }

  #startAt({ run, number }: SignedBatch, progress: Progress): void {
    progress.first = progress.next = number;
    const early = this.#early.get(run);
    while (early?.first && early.first.number < number) early.delete(early.first.number);
  }

  #skip(run: RunID, early: EarlyBatches): void {
    const batch = early.first as SignedBatch;
    const progress = this.#origins.get(run) as Progress;
    progress.since = -Infinity;
    this.#listener.onGap(batch.origin);
    this.#handOn(batch, progress);
  }

  #handOn(first: SignedBatch, progress: Progress): void {
    const early = this.#early.get(first.run);
    for (let batch: SignedBatch | undefined = first; batch; batch = early?.get(progress.next)) {
      early?.delete(batch.number);
      progress.next = batch.number + 1;
      if (batch.sentAt < progress.since) continue;
      progress.since = -Infinity;
      this.#listener.onBatch(batch);
    }
    if (!early?.first) this.#early.delete(first.run);
  }
}

/** One origin's waiting batches. It can leave tens of thousands of gaps, so finding the first must not take a search. */
class EarlyBatches {
  readonly #byNumber = new Map<number, { batch: SignedBatch; place: Cancellable }>();
  /** A heap, in which the numbers stand for times. */
  readonly #order = new Agenda();

  get first(): SignedBatch | undefined {
    const top = this.#order.peek();
    return top && this.get(top.dueAt);
  }

  get(number: number): SignedBatch | undefined {
    return this.#byNumber.get(number)?.batch;
  }

  add(batch: SignedBatch): this {
    this.delete(batch.number);
    this.#byNumber.set(batch.number, { batch, place: this.#order.add(batch.number, () => {}) });
    return this;
  }

  delete(number: number): void {
    this.#byNumber.get(number)?.place.cancel();
    this.#byNumber.delete(number);
  }
}
