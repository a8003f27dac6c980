// The calls of a node that cannot be dialled. It has no direct way to most holders, so it hands each request to a
// *proxy*: a member that it is connected to, and that asks the holders. proxy-server.ts is the other end.
//
// The entries of a write are made here, and not at the proxy. So a write that is repeated at a second proxy is the same
// write, and a late copy from the first can undo nothing that came after it.
import { Alarm, AribaError, type Deferred, deferred, fromHex, idToBytes, type NodeID, type RunID } from "@ariba/core";
import { type Contact, describeNode } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { type DhtClient, inDoubt, type KeyCalls, removesDespiteRefusal, writeRequest } from "./client.ts";
import {
  digestOf,
  EVERY_VALUE,
  entriesOfPut,
  entriesOfRemove,
  type KeyedEntries,
  KeyState,
  type Put,
  type Stamp,
} from "./entries.ts";
import { type Read, Standing } from "./generated/dht.js";
import { type CheckedReply, type RequestBuilder, RpcClient } from "./rpc.ts";

/** The first protocol version in which members serve as proxies. */
const PROXY_VERSION = 2;
const REVIEW_MS = 250;
/** How long a proxy is passed over after it has declined a request, or its link has failed. */
const SHUN_MS = 500;

interface ProxyListener {
  onKeyChanged(position: NodeID): void;
  /** The watches that were made so far may tell of nothing more. */
  onProxyChanged(): void;
}

export class ProxyClient implements KeyCalls {
  readonly #host: MemberHost;
  readonly #direct: DhtClient;
  readonly #requests: ProxyRequests;

  /** `direct` makes the calls of a member that needs no proxy, or has none. */
  constructor(host: MemberHost, direct: DhtClient, listener: ProxyListener) {
    this.#host = host;
    this.#direct = direct;
    this.#requests = new ProxyRequests(host, listener);
  }

  async read(position: NodeID, watch: boolean): Promise<KeyState> {
    return (await this.#read(position, { watch })) ?? this.#direct.read(position, watch);
  }

  async put(position: NodeID, stamp: Stamp, put: Put): Promise<void> {
    const { clock, hashes } = this.#host;
    const digest = digestOf(hashes, put.bytes);
    const seen = await this.#readBeforeWrite(position, put.mode === "replace" ? EVERY_VALUE : digest);
    if (!seen) return this.#direct.put(position, stamp, put);
    const key = { position, entries: entriesOfPut(seen, stamp, digest, put, clock.now()) };
    await this.#write(writeRequest(key, true), () => this.#direct.finishPut(key));
  }

  async remove(position: NodeID, stamp: Stamp, digest: string): Promise<void> {
    const seen = await this.#readBeforeWrite(position, digest);
    if (!seen) return this.#direct.remove(position, stamp, digest);
    const key = { position, entries: entriesOfRemove(seen, stamp, digest, this.#host.clock.now()) };
    const written = this.#write(writeRequest(key, false), () => this.#direct.finishRemove(key));
    await (removesDespiteRefusal(seen, digest) ? written.catch(throwUnlessFull) : written);
  }

  async write(key: KeyedEntries): Promise<void> {
    await this.#direct.joined;
    await this.#write(writeRequest(key, false), () => this.#direct.write(key)).catch(throwUnlessFull);
  }

  /** Chooses the proxy afresh, since a home has come or gone. */
  review(): void {
    this.#requests.review();
  }

  stop(error: AribaError): void {
    this.#requests.stop(error);
  }

  #readBeforeWrite(position: NodeID, digest: string): Promise<KeyState | undefined> {
    return this.#read(position, { digest: fromHex(digest), beforeWrite: true });
  }

  /** Undefined if this node has to ask the holders itself. */
  async #read(position: NodeID, read: Read.$Properties): Promise<KeyState | undefined> {
    await this.#direct.joined;
    const { reply, failure } = await this.#requests.ask(() => ({ read: { ...read, position: idToBytes(position) } }));
    if (failure) throw failure;
    const entries = reply?.keys.find((key) => key.position === position)?.entries ?? [];
    return reply && KeyState.EMPTY.merge(entries).at(this.#host.clock.now());
  }

  async #write(request: RequestBuilder, writeDirectly: () => Promise<unknown>): Promise<void> {
    const { reply, failure, unanswered } = await this.#requests.ask(request);
    try {
      if (failure) throw failure;
      if (!reply) await writeDirectly();
    } catch (error) {
      throw unanswered > 0 ? inDoubt(error as AribaError) : error;
    }
  }
}

function throwUnlessFull(error: AribaError): void {
  if (error.code !== "STORE_FULL") throw error;
}

/** With neither a reply nor a failure, there is no proxy, and the member has to ask the holders itself. */
interface Outcome {
  readonly reply?: CheckedReply;
  readonly failure?: AribaError | undefined;
  /** How often the request was sent to a proxy that may have carried it out, and has not said so. */
  readonly unanswered: number;
}

interface OpenRequest {
  readonly build: RequestBuilder;
  readonly outcome: Deferred<Outcome>;
  readonly startedAt: number;
  /** The proxy that has it now. */
  at?: RunID | undefined;
  unanswered: number;
}

/**
 * Keeps each request with one proxy for as long as the path to that works, however slow it is: asking a second would
 * add load just where there is too much. If the path stalls or the proxy declines, all requests move to another.
 */
class ProxyRequests {
  readonly #host: MemberHost;
  readonly #listener: ProxyListener;
  readonly #rpc: RpcClient;
  readonly #open = new Set<OpenRequest>();
  readonly #shunned = new Set<RunID>();
  readonly #review: Alarm;
  /** The proxy in use, or the last one. */
  #proxy: Contact | undefined;
  /** Since when there has been none that works. */
  #lostAt: number | undefined;
  #lastProblem: string | undefined;
  #stopped: AribaError | undefined;

  constructor(host: MemberHost, listener: ProxyListener) {
    this.#host = host;
    this.#listener = listener;
    this.#rpc = new RpcClient(host, listener.onKeyChanged, "proxies");
    this.#review = new Alarm(host.clock, () => this.review());
  }

  /** Never rejects. */
  ask(build: RequestBuilder): Promise<Outcome> {
    if (this.#stopped) return Promise.resolve({ failure: this.#stopped, unanswered: 0 });
    const request = { build, outcome: deferred<Outcome>(), startedAt: this.#host.clock.now(), unanswered: 0 };
    this.#open.add(request);
    this.#place(request, this.#choose());
    if (this.#open.size > 0) this.#review.setWithin(REVIEW_MS);
    return request.outcome.promise;
  }

  review(): void {
    const proxy = this.#choose();
    for (const request of this.#open) this.#place(request, proxy);
    if (this.#open.size > 0) this.#review.setWithin(REVIEW_MS);
  }

  stop(error: AribaError): void {
    this.#stopped = error;
    for (const request of this.#open) this.#end(request, { failure: error });
    this.#rpc.stop(error);
  }

  #choose(): Contact | undefined {
    const { clock, identity, isLeaf, random, transport } = this.#host;
    if (!isLeaf && isDialable(identity.contact)) {
      this.#proxy = undefined;
      return undefined;
    }
    const works = ({ node, run }: Contact): boolean => {
      // A leaf has no other way, so a home will do even while it is reached through a relay.
      const connection = isLeaf ? transport.connectionTo(node) : transport.directConnection(node);
      return connection?.contact.run === run && !connection.paths.needsPath && !this.#shunned.has(run);
    };
    const last = this.#proxy;
    const isKept = last && works(last) && (!isLeaf || this.#host.homes().some(({ run }) => run === last.run));
    const choices = isKept ? [last] : this.#candidates().filter(works);
    const proxy = choices.length > 1 ? choices[Math.floor(random.fraction() * choices.length)] : choices[0];
    this.#proxy = proxy ?? last;
    this.#lostAt = proxy ? undefined : (this.#lostAt ?? clock.now());
    if (proxy && last && proxy.run !== last.run) this.#listener.onProxyChanged();
    return proxy;
  }

  #candidates(): Contact[] {
    if (this.#host.isLeaf) return this.#host.homes();
    const contacts = this.#host.transport.directMembers().map(({ contact }) => contact);
    return contacts.filter((contact) => contact.version >= PROXY_VERSION && isDialable(contact));
  }

  #place(request: OpenRequest, proxy: Contact | undefined): void {
    if (proxy && request.at !== proxy.run) this.#send(request, proxy);
    else if (!proxy && this.#hasWaitedEnough(request)) this.#giveUp(request);
  }

  /** A leaf has no other way. A member waits only as long as it would for a silent holder, and only for a proxy it had. */
  #hasWaitedEnough({ startedAt }: OpenRequest): boolean {
    const now = this.#host.clock.now();
    const { callMs, deadMs } = this.#rpc.timeouts;
    if (this.#host.isLeaf) return now - startedAt >= callMs;
    if (!this.#proxy || !this.#host.transport.connectionTo(this.#proxy.node)) return true;
    return now - Math.min(this.#lostAt ?? now, startedAt) >= deadMs;
  }

  #send(request: OpenRequest, proxy: Contact): void {
    request.at = proxy.run;
    request.unanswered++;
    const onProblem = (problem: string): void => {
      if (!this.#open.has(request) || request.at !== proxy.run) return;
      request.at = undefined;
      this.#lastProblem = `${describeNode(proxy)}: ${problem}`;
      this.#shun(proxy);
      // Two proxies that fail slowly would otherwise take turns for ever.
      if (request.unanswered > 1 && this.#hasWaitedEnough(request)) this.#giveUp(request);
    };
    const onReply = (reply: CheckedReply): void => {
      request.unanswered--;
      if (reply.standing === Standing.SETTLED) this.#end(request, { reply, failure: reply.failure });
      else onProblem(reply.standing === Standing.LEAVING ? "it is leaving" : "it does not know this node yet");
    };
    this.#rpc.ask(proxy, request.build).then(onReply, ({ message }: AribaError) => onProblem(message));
  }

  #shun({ run }: Contact): void {
    if (this.#shunned.has(run)) return;
    this.#shunned.add(run);
    this.#host.clock.after(SHUN_MS, () => this.#shunned.delete(run));
    this.#review.set(0);
  }

  #giveUp(request: OpenRequest): void {
    const why = this.#lastProblem ?? "this leaf has no home that answers";
    const text = `Could not ask the holders of this key (${why}). Try again later.`;
    this.#end(request, this.#host.isLeaf ? { failure: new AribaError("TIMEOUT", text) } : {});
  }

  #end(request: OpenRequest, outcome: Omit<Outcome, "unanswered">): void {
    this.#open.delete(request);
    if (outcome.reply) this.#lastProblem = undefined;
    if (this.#open.size === 0) this.#review.cancel();
    request.outcome.resolve({ ...outcome, unanswered: request.unanswered });
  }
}

const isDialable = ({ endpoints, isHidden }: Contact): boolean => endpoints.length > 0 && !isHidden;
