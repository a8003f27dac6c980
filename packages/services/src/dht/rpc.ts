// The asking end of the DHT's protocol: one link for each member, replies matched to requests, and time limits that
// follow the speed of the network. server.ts is the other end.
import {
  AribaError,
  BUILT_IN_SERVICES,
  type Cancellable,
  idFromBytes,
  LinkPool,
  type NodeID,
  type Pending,
  PendingRequests,
  patiently,
  RemoteClock,
  type RunID,
  readUint64,
  violation,
} from "@ariba/core";
import { type Contact, describeNode, TypedLink } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import type { KeyedEntries } from "./entries.ts";
import type { Reply, Request } from "./generated/dht.js";
import { CLIENT_CODEC, decodeKeys } from "./wire.ts";

/** Called when the request is sent, which may be after a dial, since the times in it count from that moment. */
export type RequestBuilder = (now: number) => Pick<Request.$Properties, "read" | "write" | "compare">;

export interface CheckedReply extends Pick<Reply, "standing" | "absent" | "different" | "refusals"> {
  readonly from: Contact;
  readonly room: number;
  readonly keys: readonly KeyedEntries[];
  readonly refuge: Contact | undefined;
}

interface Timeouts {
  /** After this much silence a member counts as slow, and another one is asked as well. */
  readonly slowMs: number;
  /** After this much it counts as dead. */
  readonly deadMs: number;
  /** After this much a call gives up, and a silent link is aborted. */
  readonly callMs: number;
}

interface OpenRequest {
  readonly build: RequestBuilder;
  /** Undefined until the link is up. */
  sentAt?: number;
}

/** Longer than a meeting's round, so that its watches, which end with the link, last. */
const IDLE_MS = 15_000;
const MAX_LINKS = 256;
const MAX_PENDING = 4096;
const MIN_CALL_MS = 2500;
const SLOW_MS = 300;
/** A first reply takes a dial, TLS, the handshake, the link and the request. */
const SLOW_ROUND_TRIPS = 6;
/** A member that cannot be dialled is reached only after a search for relays. */
const CIRCUIT_MS = 1200;
/** On a very slow line, a first reply over a circuit takes longer than any of those. */
const DEAD_ROUND_TRIPS = 8;

class RpcLink extends TypedLink<Reply, Request.$Properties> {
  readonly pending = new PendingRequests<OpenRequest, CheckedReply>();
  readonly remoteClock = new RemoteClock();
  /** Since when the member has owed a reply and given none. Infinity if it owes none. */
  silentSince = Infinity;
  watchdog: Cancellable | undefined;

  override get isBusy(): boolean {
    return this.pending.size > 0;
  }
}

/** Sends requests to members, this node included. */
export class RpcClient {
  readonly #host: MemberHost;
  readonly #onKeyChanged: (position: NodeID) => void;
  readonly #links: LinkPool<RunID, RpcLink>;
  /** A moving average over the links that have come up. */
  #rttMs = 0;
  /** The slowest among the members that were asked of late. The transport knows it before a link is up. */
  #slowestRttMs = 0;
  #stopped: AribaError | undefined;

  /** `onKeyChanged` hears the holders' notices about watched keys. */
  constructor(host: MemberHost, onKeyChanged: (position: NodeID) => void) {
    this.#host = host;
    this.#onKeyChanged = onKeyChanged;
    this.#links = new LinkPool(host.clock, IDLE_MS, MAX_LINKS);
  }

  get timeouts(): Timeouts {
    const slowLineMs = DEAD_ROUND_TRIPS * this.#slowestRttMs;
    const callMs = Math.round(Math.max(this.#host.failureTimeoutMs, MIN_CALL_MS, 2 * slowLineMs));
    const slowMs = Math.min(SLOW_MS + SLOW_ROUND_TRIPS * this.#rttMs, callMs / 4);
    return { slowMs, deadMs: Math.min(Math.max(CIRCUIT_MS + 2 * slowMs, slowLineMs), callMs / 2), callMs };
  }

  /** For how long `contact` has owed this node a reply and given none. */
  silenceOf({ run }: Contact): number {
    return Math.max(this.#host.clock.now() - (this.#links.get(run)?.silentSince ?? Infinity), 0);
  }

  ask(contact: Contact, build: RequestBuilder): Promise<CheckedReply> {
    if (this.#stopped) return Promise.reject(this.#stopped);
    const rpc = this.#links.get(contact.run) ?? this.#links.getOrOpen(contact.run, () => this.#open(contact));
    if (rpc.pending.size >= MAX_PENDING) {
      return Promise.reject(new AribaError("BUFFER_FULL", `The ${describeNode(contact)} owes too many answers.`));
    }
    const pending = rpc.pending.add({ build });
    if (rpc.pending.size === 1) this.#restartWatchdog(rpc, contact);
    if (rpc.link.state === "up") this.#send(rpc, pending);
    return pending.promise;
  }

  /** Rejects the open requests, and leaves their links to the transport. The timers end with the host's clock. */
  stop(error: AribaError): void {
    this.#stopped = error;
    for (const rpc of this.#links.links()) rpc.pending.rejectAll(error);
  }

  #open(contact: Contact): RpcLink {
    const { clock, identity, transport } = this.#host;
    const rttMs = transport.roundTripTo(contact.node);
    this.#slowestRttMs = Math.max(rttMs, (3 * this.#slowestRttMs + rttMs) / 4);
    const openedAt = clock.now();
    const onUp = (): void => {
      // The other end's clock starts as it accepts the link, so even the first request can be dated.
      rpc.remoteClock.date(0, { earliest: openedAt, latest: clock.now() });
      if (contact.node !== identity.node) this.#rttMs += ((rpc.link.route()?.rttMs ?? this.#rttMs) - this.#rttMs) / 2;
      for (const pending of rpc.pending) this.#send(rpc, pending);
    };
    const onEnd = (error: AribaError | undefined): void => {
      this.#links.forget(contact.run, rpc);
      rpc.watchdog?.cancel();
      rpc.pending.rejectAll(error ?? new AribaError("LINK_CLOSED", `The ${describeNode(contact)} closed the link.`));
    };
    const rpc: RpcLink = new RpcLink(
      CLIENT_CODEC,
      { onUp, onMessage: (reply) => this.#receive(rpc, contact, reply), onEnd },
      (handler) => transport.openLink(contact.node, BUILT_IN_SERVICES.dht, handler, { known: contact }),
    );
    return rpc;
  }

  #send(rpc: RpcLink, { id, request }: Pending<OpenRequest, CheckedReply>): void {
    const now = this.#host.clock.now();
    request.sentAt = now;
    rpc.send({ id, ...rpc.remoteClock.bounds(now), ...request.build(now) });
  }

  #receive(rpc: RpcLink, from: Contact, reply: Reply): void {
    const { clock, hashes, identity } = this.#host;
    if (reply.changed.length > 0) this.#onKeyChanged(idFromBytes<NodeID>(reply.changed));
    const pending = rpc.pending.get(reply.id);
    if (pending?.request.sentAt === undefined) return;
    if (!Number.isFinite(reply.clock)) throw violation("a time that is no number");
    const sent = rpc.remoteClock.date(reply.clock, { earliest: pending.request.sentAt, latest: clock.now() });
    const { standing, absent, different, refusals } = reply;
    const room = readUint64(reply.room);
    const keys = decodeKeys(hashes, reply.keys, sent);
    const refuge =
      reply.refuge.length > 0 ? identity.read(reply.refuge, rpc.link.route()?.scope ?? "global") : undefined;
    pending.resolve({ from, standing, absent, different, refusals, room, keys, refuge });
    this.#restartWatchdog(rpc, from);
  }

  /** The limit is on the time between two replies, so a member with a long queue of requests is not given up. */
  #restartWatchdog(rpc: RpcLink, contact: Contact): void {
    const { clock } = this.#host;
    rpc.watchdog?.cancel();
    rpc.silentSince = rpc.isBusy ? clock.now() : Infinity;
    if (!rpc.isBusy) return;
    const { callMs } = this.timeouts;
    rpc.watchdog = patiently(clock, callMs, () =>
      rpc.abort(new AribaError("TIMEOUT", `The ${describeNode(contact)} gave no answer in ${callMs} ms.`)),
    );
  }
}
