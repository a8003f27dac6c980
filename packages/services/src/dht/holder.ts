import { type Clock, idFromBytes, type Logger, type Message, type NodeID, type RunID, toAribaError } from "@ariba/core";
import { bounded, type Contact, type Link } from "@ariba/transport";
import { EVERY_VALUE } from "./entry.ts";
import { narrowed } from "./far-clock.ts";
import {
  type Compare,
  type KeyEntries,
  type KeySummary,
  type Read,
  type Refusal,
  Reply,
  Request,
  Standing,
  type Write,
} from "./generated/dht.js";
import { Ledger } from "./ledger.ts";
import { BATCH_BYTES, MAX_BATCH_KEYS, MAX_MESSAGE_FIELDS } from "./limits.ts";
import type { Store } from "./store.ts";
import type { Tenure } from "./tenure.ts";
import type { Watches } from "./watches.ts";
import { decodeDigest, decodeKeys, encodeKey, type SendingTime, violation } from "./wire.ts";

interface HolderParts {
  readonly clock: Pick<Clock, "now">;
  readonly logger: Logger;
  readonly store: Store;
  readonly tenure: Tenure;
  readonly watches: Watches;
  /** Another member has compared its copy of a key with this node's. */
  onCompared(position: NodeID, by: RunID, isSurplus: boolean): void;
}

/** Answers the requests of members, this one included, from the store. */
export class Holder {
  readonly #parts: HolderParts;

  constructor(parts: HolderParts) {
    this.#parts = parts;
  }

  accept(link: Link): void {
    const acceptedAt = this.#parts.clock.now();
    link.accept({
      onUp: () => {},
      onRouteChanged: () => {},
      onMessage: (message) => this.#receive(message, link, acceptedAt),
      onEnd: () => this.#parts.watches.end(link),
    });
  }

  #receive(message: Message, link: Link, acceptedAt: number): void {
    const { clock, logger, store, tenure } = this.#parts;
    try {
      const request = message.convert(bounded(Request, MAX_MESSAGE_FIELDS));
      if (request.id === 0) return;
      const now = clock.now();
      const age = now - acceptedAt;
      const [notBefore, notAfter] = [request.notBefore ?? 0, request.notAfter ?? age];
      if (!Number.isFinite(notBefore) || !Number.isFinite(notAfter)) throw violation("a time that is no number");
      const sent = narrowed({ earliest: acceptedAt, latest: now }, acceptedAt + notBefore, acceptedAt + notAfter);
      const body = this.#answer(request, link, sent);
      const about = { clock: age, standing: tenure.standing, room: store.room, refuge: tenure.refuge?.record };
      if (link.send(Reply.encode({ id: request.id, ...about, ...body }).finish())) return;
      // Small requests can ask for large replies, so they wait until those are read.
      link.pause();
      link.drain().then(
        () => link.resume(),
        () => {},
      );
    } catch (thrown) {
      const error = toAribaError(thrown, "PROTOCOL_ERROR");
      logger.debug({ remote: link.remote, reason: error.message }, "refused a request to the DHT");
      link.abort(error);
    }
  }

  #answer({ read, write, compare }: Request, link: Link, sent: SendingTime): Reply.$Properties {
    if (read) return this.#read(read as Read, link);
    if (this.#parts.tenure.standing === Standing.LEAVING) return {};
    if (write) return this.#write(write as Write, sent);
    return compare ? this.#compare(compare as Compare, (link.contact as Contact).run) : {};
  }

  #read(read: Read, link: Link): Reply.$Properties {
    const { clock, store, watches } = this.#parts;
    const position = idFromBytes<NodeID>(read.position);
    const digest = decodeDigest(read.digest);
    const ledger = store.ledger(position);
    if (read.watch) watches.add(position, link);
    const entries = digest === EVERY_VALUE ? ledger.entries : ledger.bearingOn(digest);
    return { keys: [encodeKey({ position, entries }, clock.now())] };
  }

  #write(write: Write, sent: SendingTime): Reply.$Properties {
    const { clock, store } = this.#parts;
    const refusals: Refusal.$Properties[] = [];
    const keys: KeyEntries.$Properties[] = [];
    let bytes = 0;
    for (const [index, { position, entries }] of decodeKeys(write.keys, sent).entries()) {
      const limit = write.admit ? store.admit(position, entries) : store.merge(position, entries);
      if (limit !== undefined) refusals.push({ index, limit });
      if (!write.exchange || bytes > BATCH_BYTES) continue;
      const ledger = store.ledger(position);
      if (ledger.fingerprint === Ledger.EMPTY.merge(entries).fingerprint) continue;
      keys.push(encodeKey({ position, entries: ledger.entries }, clock.now()));
      bytes += ledger.bytes;
    }
    return { refusals, keys };
  }

  #compare({ keys }: Compare, sender: RunID): Reply.$Properties {
    const { store, tenure, onCompared } = this.#parts;
    if (keys.length > MAX_BATCH_KEYS) throw violation(`${keys.length} keys in one message`);
    const absent: number[] = [];
    const different: number[] = [];
    for (const [index, summary] of (keys as KeySummary[]).entries()) {
      const position = idFromBytes<NodeID>(summary.position);
      const fingerprint = decodeDigest(summary.fingerprint);
      const holding = store.holding(position);
      if (!holding) absent.push(index);
      else if (holding.ledger.fingerprint !== fingerprint) different.push(index);
      onCompared(position, sender, summary.surplus);
    }
    if (absent.length > 0) tenure.onHandedKeys();
    return { absent, different };
  }
}
