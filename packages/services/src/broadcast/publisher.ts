import { AribaError, type Clock, type ErrorCode, Queue } from "@ariba/core";
import type { BatchLog } from "./batch-log.ts";
import { Flight } from "./flight.ts";
import type { Notary } from "./notary.ts";
import type { SendQueue } from "./send-queue.ts";

interface PublisherHost {
  readonly clock: Pick<Clock, "now">;
  readonly queue: SendQueue;
  readonly notary: Pick<Notary, "sign">;
  readonly log: BatchLog;
  /** No member is known to have `error.unconfirmed` of this node's messages. */
  onUndelivered(error: AribaError): void;
}

interface Untaken {
  readonly position: number;
  readonly bytes: number;
  readonly sentAt: number;
  /** How many messages are complete with this batch. */
  readonly messages: number;
}

/** Puts this node's messages into the log as fast as the quickest member takes them, and tells of those that none took. */
export class Publisher {
  readonly #host: PublisherHost;
  readonly #flight = new Flight();
  readonly #untaken = new Queue<Untaken>();
  /** Counts of messages: those that are taken or given up, and those for which there was somebody to take them. */
  #done = 0;
  #owed = 0;

  constructor(host: PublisherHost) {
    this.#host = host;
  }

  get isDone(): boolean {
    return this.#untaken.length === 0 && this.#host.queue.isEmpty;
  }

  publish(): void {
    const { clock, queue, notary, log } = this.#host;
    this.#giveUpWhile(({ position }) => !log.at(position));
    while (!queue.isEmpty && this.#flight.hasRoom) {
      const batch = notary.sign(queue.take(), clock.now());
      const bytes = batch.bytes.length;
      this.#untaken.push({ position: log.add(batch, batch.run), bytes, sentAt: batch.sentAt, messages: queue.taken });
      this.#flight.depart(bytes);
    }
  }

  /** A member has the batch at `position`. Each is offered them in order, so one of this node's before it was gone by then. */
  onTaken(position: number): void {
    this.#giveUpWhile((untaken) => untaken.position < position);
    if (this.#untaken.at(0)?.position === position) this.#finishFirst();
  }

  /** There are other members, so it is a loss if none of them takes what was sent so far. */
  onCompany(): void {
    this.#owed = this.#host.queue.accepted;
  }

  /** There is no other member to wait for. The batches stay in the log, in case that changes. */
  onAlone(): void {
    this.#giveUpWhile(() => true);
  }

  stop(): void {
    const { queue, onUndelivered } = this.#host;
    const error = undelivered("ABORTED", queue.accepted - this.#done, "before this node left");
    this.#untaken.clear();
    this.#done = queue.accepted;
    queue.discard(error);
    if (error.unconfirmed > 0) onUndelivered(error);
  }

  #giveUpWhile(isLost: (untaken: Untaken) => boolean): void {
    const before = this.#done;
    while (this.#untaken.length > 0 && isLost(this.#untaken.at(0) as Untaken)) this.#finishFirst();
    const count = Math.min(this.#done, this.#owed) - before;
    if (count > 0) this.#host.onUndelivered(undelivered("PEER_LOST", count, "since none could be reached in time"));
  }

  #finishFirst(): void {
    const { bytes, sentAt, messages } = this.#untaken.shift() as Untaken;
    this.#flight.arrive(bytes, this.#host.clock.now() - sentAt);
    this.#done = messages;
  }
}

function undelivered(code: ErrorCode, unconfirmed: number, why: string): AribaError {
  const text = `No member took ${unconfirmed} of the messages to the spovnet, ${why}. Send them again if they matter.`;
  return new AribaError(code, text, { unconfirmed });
}
