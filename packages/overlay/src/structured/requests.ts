import { Alarm, AribaError, idFromBytes, idToBytes, messageOf, type NodeID, printable } from "@ariba/core";
import { type Contact, MAX_RECORD_BYTES } from "@ariba/transport";
import { lookupLimitMs } from "../lookup-limit.ts";
import type { OverlayHost, OverlayLink } from "../overlay.ts";
import type { Find, Found } from "./generated/structured.js";
import type { Neighbor } from "./neighbor.ts";

/** A Find, as structured.proto describes it. */
export interface Question {
  readonly key: NodeID;
  readonly count: number;
  readonly hopsLeft: number;
  readonly avoid?: NodeID | undefined;
  readonly descending?: boolean;
  readonly last?: NodeID | undefined;
  readonly depth?: number;
  readonly withStalled?: boolean;
}

/** A member in an answer. Each hop checks the size of the record, and the node that asked first its signature. */
export type Named = Contact | { readonly record: Uint8Array; readonly link: OverlayLink };

export interface Answer {
  readonly named: readonly Named[];
  /** From this node to the first of them. */
  readonly hops: number;
}

interface Request {
  readonly neighbor: Neighbor;
  readonly link: OverlayLink;
  readonly count: number;
  readonly deadline: number;
  resolve(answer: Answer | undefined): void;
  reject(error: AribaError): void;
}

export const MAX_COUNT = 8;
/** Every step gets closer to the key, so this only bounds a walk round a ring that has no fingers yet. */
export const MAX_HOPS = 200;
const MAX_SERVED = 16_384;
const MAX_POLL_MS = 100;
const TOO_BUSY = "a member is too busy";

/** Carries questions to neighbours and their answers back. A lookup opens no connection, so NATs do not slow it. */
export class Requests {
  readonly #host: OverlayHost;
  readonly #waiting = new Map<number, Request>();
  readonly #poll: Alarm;
  readonly #pollMs: number;
  #lastId = 0;
  #served = 0;

  constructor(host: OverlayHost) {
    this.#host = host;
    this.#pollMs = Math.min(MAX_POLL_MS, host.failureTimeoutMs / 20);
    this.#poll = new Alarm(host.clock, () => this.#check());
  }

  /** Gives undefined if the link stalls or ends first, or nobody is named: the caller then asks the next best. */
  ask(
    neighbor: Neighbor,
    { key, count, hopsLeft, avoid, descending, last, depth, withStalled }: Question,
  ): Promise<Answer | undefined> {
    const { link } = neighbor;
    if (!link) return Promise.resolve(undefined);
    if (hopsLeft === 0) return Promise.reject(failed(`it took more than ${MAX_HOPS} hops`));
    if (link.isCongested) return Promise.reject(failed(TOO_BUSY));
    this.#lastId = (this.#lastId + 1) >>> 0;
    const id = this.#lastId;
    const ids = { key: idToBytes(key), avoid: avoid && idToBytes(avoid), last: last && idToBytes(last) };
    neighbor.send({ find: { id, count, hopsLeft: hopsLeft - 1, descending, depth, withStalled, ...ids } }, link);
    if (!this.#poll.isSet) this.#poll.set(this.#pollMs);
    const deadline = this.#host.clock.now() + lookupLimitMs(this.#host.failureTimeoutMs);
    return new Promise((resolve, reject) =>
      this.#waiting.set(id, { neighbor, link, count, deadline, resolve, reject }),
    );
  }

  /** Answers a Find that came on `link`. Throws if it is malformed. */
  serve(
    find: Find,
    resolve: (question: Question) => Promise<Answer>,
    asker: Neighbor,
    link: OverlayLink,
  ): Promise<void> {
    const question = readQuestion(find);
    const answer = this.#served < MAX_SERVED ? resolve(question) : Promise.reject(failed(TOO_BUSY));
    // Answers can come in faster than the asker's line takes them. A failure is short.
    const reply = (found: Found.$Properties): void =>
      asker.send({ found: { id: find.id, ...(link.isCongested ? { failure: TOO_BUSY } : found) } }, link);
    this.#served++;
    return answer
      .then(
        ({ named, hops }) => reply({ hops, records: named.map(({ record }) => record) }),
        (error: unknown) => reply({ failure: error instanceof LookupFailure ? error.reason : messageOf(error) }),
      )
      .finally(() => this.#served--);
  }

  /** An answer that cannot be right counts as none. The link stays, since its other end may only have passed it on. */
  receive({ id, records, hops, failure }: Found, link: OverlayLink): void {
    const request = this.#waiting.get(id);
    if (request?.link !== link) return;
    this.#waiting.delete(id);
    if (this.#waiting.size === 0) this.#poll.cancel();
    const wanted = records.slice(0, request.count);
    const isSound = wanted.every(({ length }) => length > 0 && length <= MAX_RECORD_BYTES);
    // Decoded fields are views. The copies keep them from pinning the message that they came in.
    const named = isSound ? wanted.map((record) => ({ record: new Uint8Array(record), link })) : [];
    if (failure) request.reject(failed(printable(failure)));
    else request.resolve(named.length > 0 ? { named, hops: Math.min(hops, MAX_HOPS) + 1 } : undefined);
  }

  /** A link has ended, or a neighbour is leaving. */
  checkSoon(): void {
    if (this.#waiting.size > 0) this.#poll.setWithin(0);
  }

  #check(): void {
    const now = this.#host.clock.now();
    for (const [id, { neighbor, link, deadline, resolve, reject }] of this.#waiting) {
      if (!link.isOpen || link.isStalled || neighbor.isLeaving) resolve(undefined);
      else if (now >= deadline) reject(failed("a member gave no answer in time"));
      else continue;
      this.#waiting.delete(id);
    }
    if (this.#waiting.size > 0) this.#poll.set(this.#pollMs);
  }
}

class LookupFailure extends AribaError {
  /** What goes back along the hops, so that the message does not grow with each. */
  readonly reason: string;

  constructor(reason: string) {
    super("NODE_UNREACHABLE", `The lookup failed: ${reason}. Try again.`);
    this.reason = reason;
  }
}

export const failed = (reason: string): AribaError => new LookupFailure(reason);

function readQuestion({ key, count, hopsLeft, avoid, descending, last, depth, withStalled }: Find): Question {
  const optional = (bytes: Uint8Array): NodeID | undefined =>
    bytes.length > 0 ? idFromBytes<NodeID>(bytes) : undefined;
  return {
    key: idFromBytes(key),
    count: Math.max(1, Math.min(count, MAX_COUNT)),
    hopsLeft: Math.min(hopsLeft, MAX_HOPS),
    avoid: optional(avoid),
    last: optional(last),
    descending,
    depth,
    withStalled,
  };
}
