import {
  Alarm,
  AribaError,
  idFromBytes,
  idToBytes,
  messageOf,
  type NodeID,
  PendingRequests,
  printable,
} from "@ariba/core";
import { type Contact, MAX_RECORD_BYTES } from "@ariba/transport";
import { lookupLimitMs, type OverlayHost, type OverlayLink } from "../overlay.ts";
import type { Find, Found } from "./generated/structured.js";
import type { Neighbor } from "./routing-table.ts";

export const MAX_COUNT = 8;
/** Every step gets closer to the key, so this only bounds a walk round a ring that has no fingers yet. */
export const MAX_HOPS = 200;
const MAX_SERVED = 16_384;
const MAX_POLL_MS = 100;
const TOO_BUSY = "a member is too busy";

/** A decoded Find. structured.proto describes the fields. */
export interface FindQuery {
  readonly key: NodeID;
  readonly count: number;
  readonly hopsLeft: number;
  readonly avoid?: NodeID | undefined;
  readonly descending?: boolean;
  readonly last?: NodeID | undefined;
  readonly depth?: number;
  readonly withStalled?: boolean;
}

/** Each hop checks only the size of a record that it passes back. The node that asked first checks the signature. */
export type FoundMember = Contact | { readonly record: Uint8Array; readonly link: OverlayLink };

export interface FindAnswer {
  readonly members: readonly FoundMember[];
  /** From this node to the first of them. */
  readonly hops: number;
}

export class LookupFailure extends AribaError {
  /** What goes back along the hops, so that the message does not grow with each. */
  readonly reason: string;

  constructor(reason: string) {
    super("NODE_UNREACHABLE", `The lookup failed: ${reason}. Try again.`);
    this.reason = reason;
  }
}

type SentFind = Readonly<{ neighbor: Neighbor; link: OverlayLink; count: number; deadline: number }>;

/** One hop of a lookup: a Find to a neighbour, and its Found back. It opens no connection, so NATs do not slow it. */
export class FindRpc {
  readonly #host: OverlayHost;
  readonly #pending = new PendingRequests<SentFind, FindAnswer | undefined>();
  /** An overlay is not told when a link stalls, so the links of pending requests are polled. */
  readonly #poll: Alarm;
  readonly #pollMs: number;
  #serving = 0;

  constructor(host: OverlayHost) {
    this.#host = host;
    this.#pollMs = Math.min(MAX_POLL_MS, host.failureTimeoutMs / 20);
    this.#poll = new Alarm(host.clock, () => this.#check());
  }

  /** Gives undefined if the link stalls or ends first, or the answer is empty. The caller then asks the next best. */
  ask(neighbor: Neighbor, query: FindQuery): Promise<FindAnswer | undefined> {
    const { key, count, hopsLeft, avoid, descending, last, depth, withStalled } = query;
    const { link } = neighbor;
    if (!link) return Promise.resolve(undefined);
    if (hopsLeft === 0) return Promise.reject(new LookupFailure(`it took more than ${MAX_HOPS} hops`));
    if (link.isCongested) return Promise.reject(new LookupFailure(TOO_BUSY));
    const deadline = this.#host.clock.now() + lookupLimitMs(this.#host.failureTimeoutMs);
    const { id, promise } = this.#pending.add({ neighbor, link, count, deadline });
    const ids = { key: idToBytes(key), avoid: avoid && idToBytes(avoid), last: last && idToBytes(last) };
    neighbor.send({ find: { id, count, hopsLeft: hopsLeft - 1, descending, depth, withStalled, ...ids } }, link);
    if (!this.#poll.isSet) this.#poll.set(this.#pollMs);
    return promise;
  }

  /** Answers a Find that came on `link`. Throws if it is malformed. */
  serve(
    find: Find,
    resolve: (query: FindQuery) => Promise<FindAnswer>,
    asker: Neighbor,
    link: OverlayLink,
  ): Promise<void> {
    const query = readQuery(find);
    const answer = this.#serving < MAX_SERVED ? resolve(query) : Promise.reject(new LookupFailure(TOO_BUSY));
    // Answers can come in faster than the asker's link takes them. It then gets failures, which are short.
    const reply = (found: Found.$Properties): void =>
      asker.send({ found: { id: find.id, ...(link.isCongested ? { failure: TOO_BUSY } : found) } }, link);
    this.#serving++;
    return answer
      .then(
        ({ members, hops }) => reply({ hops, records: members.map(({ record }) => record) }),
        (error: unknown) => reply({ failure: error instanceof LookupFailure ? error.reason : messageOf(error) }),
      )
      .finally(() => this.#serving--);
  }

  /** An answer that cannot be right counts as empty. The link stays, since its other end may only have passed it on. */
  receive({ id, records, hops, failure }: Found, link: OverlayLink): void {
    const pending = this.#pending.get(id);
    if (pending?.request.link !== link) return;
    const wanted = records.slice(0, pending.request.count);
    const isSound = wanted.every(({ length }) => length > 0 && length <= MAX_RECORD_BYTES);
    // Decoded fields are views. The copies keep them from pinning the message that they came in.
    const members = isSound ? wanted.map((record) => ({ record: new Uint8Array(record), link })) : [];
    if (failure) pending.reject(new LookupFailure(printable(failure)));
    else pending.resolve(members.length > 0 ? { members, hops: Math.min(hops, MAX_HOPS) + 1 } : undefined);
    if (this.#pending.size === 0) this.#poll.cancel();
  }

  /** A link has ended, or a neighbour is leaving. */
  checkSoon(): void {
    if (this.#pending.size > 0) this.#poll.setWithin(0);
  }

  #check(): void {
    const now = this.#host.clock.now();
    for (const { request, resolve, reject } of this.#pending) {
      if (!request.link.isOpen || request.link.isStalled || request.neighbor.isLeaving) resolve(undefined);
      else if (now >= request.deadline) reject(new LookupFailure("a member gave no answer in time"));
    }
    if (this.#pending.size > 0) this.#poll.set(this.#pollMs);
  }
}

function readQuery({ key, count, hopsLeft, avoid, descending, last, depth, withStalled }: Find): FindQuery {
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
