// The answering end of the DHT's protocol. `DhtServer` serves Read, Write and Compare from the store. Every reply tells
// this node's `ReplicaState`, and `KeyWatchers` sends the notices that readers have asked for.
import { type Clock, idFromBytes, idToBytes, type NodeID, narrowed, type TimeSpan, violation } from "@ariba/core";
import { type Contact, type Link, TypedLink } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { EVERY_VALUE, KeyState } from "./entries.ts";
import {
  type Compare,
  type KeyEntries,
  type KeySummary,
  type Read,
  type Refusal,
  type Reply,
  type Request,
  Standing,
  type Write,
} from "./generated/dht.js";
import { BATCH_BYTES, MAX_BATCH_KEYS, MAX_MEETINGS, MAX_SETTLING_MS } from "./limits.ts";
import type { Repair } from "./replication.ts";
import type { Store } from "./store.ts";
import { decodeDigest, decodeKeys, encodeKey, SERVER_CODEC } from "./wire.ts";

type ClientLink = TypedLink<Request, Reply.$Properties>;

/** Answers the requests of members, this one included. */
export class DhtServer {
  readonly replica: ReplicaState;
  readonly watchers: KeyWatchers = new KeyWatchers();
  readonly #host: MemberHost;
  readonly #store: Store;
  readonly #repair: Repair;

  constructor(host: MemberHost, store: Store, repair: Repair) {
    this.replica = new ReplicaState(host.clock);
    this.#host = host;
    this.#store = store;
    this.#repair = repair;
  }

  accept(link: Link): void {
    const { clock, logger } = this.#host;
    const acceptedAt = clock.now();
    const listener = {
      onMessage: (request: Request, client: ClientLink) => this.#serve(request, client, acceptedAt),
      onRefusal: ({ message }: Error) =>
        logger.debug({ remote: link.remote, reason: message }, "refused a request to the DHT"),
      onEnd: (_: unknown, client: ClientLink) => this.watchers.removeAll(client),
    };
    TypedLink.accept(SERVER_CODEC, listener, link);
  }

  #serve(request: Request, client: ClientLink, acceptedAt: number): void {
    if (request.id === 0) return;
    const { link } = client;
    const now = this.#host.clock.now();
    // The clock that this end shows on a link starts when it accepts the link.
    const clock = now - acceptedAt;
    const [notBefore, notAfter] = [request.notBefore ?? 0, request.notAfter ?? clock];
    if (!Number.isFinite(notBefore) || !Number.isFinite(notAfter)) throw violation("a time that is no number");
    const sent = narrowed({ earliest: acceptedAt, latest: now }, acceptedAt + notBefore, acceptedAt + notAfter);
    const body = this.#answer(request, client, sent);
    const { standing, refuge } = this.replica;
    if (client.send({ id: request.id, clock, standing, room: this.#store.room, refuge: refuge?.record, ...body }))
      return;
    // Small requests can ask for large replies, so no more are read until the client has taken those.
    link.pause();
    link.drain().then(
      () => link.resume(),
      () => {},
    );
  }

  #answer({ read, write, compare }: Request, client: ClientLink, sent: TimeSpan): Reply.$Properties {
    if (read) return this.#read(read as Read, client);
    if (this.replica.standing === Standing.LEAVING) return {};
    if (write) return this.#write(write as Write, sent);
    return compare ? this.#compare(compare as Compare, client.link.contact as Contact) : {};
  }

  #read(read: Read, client: ClientLink): Reply.$Properties {
    const position = idFromBytes<NodeID>(read.position);
    const digest = decodeDigest(read.digest);
    const state = this.#store.stateOf(position);
    if (read.watch) this.watchers.add(position, client);
    const entries = digest === EVERY_VALUE ? state.entries : state.bearingOn(digest);
    return { keys: [encodeKey({ position, entries }, this.#host.clock.now())] };
  }

  #write(write: Write, sent: TimeSpan): Reply.$Properties {
    const { clock, hashes } = this.#host;
    const refusals: Refusal.$Properties[] = [];
    const keys: KeyEntries.$Properties[] = [];
    let bytes = 0;
    for (const [index, { position, entries }] of decodeKeys(hashes, write.keys, sent).entries()) {
      const limit = write.admit ? this.#store.admit(position, entries) : this.#store.merge(position, entries);
      if (limit !== undefined) refusals.push({ index, limit });
      if (!write.exchange || bytes > BATCH_BYTES) continue;
      const state = this.#store.stateOf(position);
      if (state.fingerprint(hashes) === KeyState.EMPTY.merge(entries).fingerprint(hashes)) continue;
      keys.push(encodeKey({ position, entries: state.entries }, clock.now()));
      bytes += state.bytes;
    }
    return { refusals, keys };
  }

  #compare({ keys }: Compare, sender: Contact): Reply.$Properties {
    if (keys.length > MAX_BATCH_KEYS) throw violation(`${keys.length} keys in one message`);
    const absent: number[] = [];
    const different: number[] = [];
    for (const [index, summary] of (keys as KeySummary[]).entries()) {
      const position = idFromBytes<NodeID>(summary.position);
      const fingerprint = decodeDigest(summary.fingerprint);
      const stored = this.#store.get(position);
      if (!stored) absent.push(index);
      else if (stored.state.fingerprint(this.#host.hashes) !== fingerprint) different.push(index);
      this.#repair.onCompared(position, sender.run, summary.surplus);
    }
    if (absent.length > 0) this.replica.onKeysOffered();
    return { absent, different };
  }
}

/** A newcomer settles after this long without news. That is enough for a member to hear of it and offer it its keys. */
const QUIET_MS = 1500;
const MAX_RECEIVING_MS = 60_000;

/** How far others can rely on this node as a holder. It goes from new through settled to leaving, and never back. */
export class ReplicaState {
  isLeaving = false;
  /** While this node is leaving: a member that stays, which other leaving members can hand their keys to. */
  refuge: Contact | undefined;
  readonly #clock: Clock;
  #joinedAt = Infinity;
  #settlesAt = Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get standing(): Standing {
    if (this.isLeaving) return Standing.LEAVING;
    return this.#clock.now() >= this.#settlesAt ? Standing.SETTLED : Standing.NEW;
  }

  /** Nobody has keys to hand to a founder, so it is settled at once. */
  join(isFounder: boolean): void {
    this.#joinedAt = this.#clock.now();
    this.#settlesAt = this.#joinedAt + (isFounder ? 0 : QUIET_MS);
  }

  onNeighborsChanged(): void {
    this.#stayNew(MAX_SETTLING_MS);
  }

  /** This node was offered a key that it lacks, so more may be on the way. */
  onKeysOffered(): void {
    this.#stayNew(MAX_RECEIVING_MS);
  }

  #stayNew(maxMs: number): void {
    if (this.standing !== Standing.NEW) return;
    this.#settlesAt = Math.max(this.#settlesAt, Math.min(this.#clock.now() + QUIET_MS, this.#joinedAt + maxMs));
  }
}

/** Who wants to hear of the next change to a key's values. A watch ends with that notice, or with its link. */
export class KeyWatchers {
  readonly #byKey = new Map<NodeID, Set<ClientLink>>();
  /** Oldest first. */
  readonly #byLink = new Map<ClientLink, Set<NodeID>>();

  add(position: NodeID, client: ClientLink): void {
    this.#remove(position, client);
    const positions = this.#byLink.get(client) ?? new Set();
    const [oldest] = positions;
    if (oldest && positions.size >= MAX_MEETINGS) this.#remove(oldest, client);
    this.#byLink.set(client, positions.add(position));
    this.#byKey.set(position, (this.#byKey.get(position) ?? new Set()).add(client));
  }

  removeAll(client: ClientLink): void {
    for (const position of this.#byLink.get(client) ?? []) this.#remove(position, client);
    this.#byLink.delete(client);
  }

  onMerged(position: NodeID, before: KeyState, after: KeyState): void {
    const clients = this.#byKey.get(position);
    if (!clients) return;
    const [old, values] = [before.values(), after.values()];
    if (old.size === values.size && [...old.keys()].every((digest) => values.has(digest))) return;
    const notice = { changed: idToBytes(position) };
    for (const client of clients) {
      this.#remove(position, client);
      client.send(notice);
    }
  }

  #remove(position: NodeID, client: ClientLink): void {
    const clients = this.#byKey.get(position);
    clients?.delete(client);
    if (clients?.size === 0) this.#byKey.delete(position);
    this.#byLink.get(client)?.delete(position);
  }
}
