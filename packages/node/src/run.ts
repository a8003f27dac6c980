import {
  AribaError,
  deferred,
  formatEndpoint,
  type Logger,
  type NodeID,
  type SpoVNetID,
  settlesWithin,
  spovnetIdOf,
} from "@ariba/core";
import { Broadcast, DhtService, type MemberHost, type MemberService } from "@ariba/services";
import { type Contact, duplicateError, Identity, type Link, Transport } from "@ariba/transport";
import type { Config } from "./config/config.ts";
import type { NodeEnvironment } from "./environment.ts";
import type { ApplicationLink } from "./links/application-link.ts";
import { AutoLinks } from "./links/auto-links.ts";
import { LinkTable } from "./links/link-table.ts";
import type { Listeners } from "./listeners.ts";
import { Membership } from "./membership.ts";
import { Neighbors } from "./neighbors.ts";
import { type Plugins, withUnderlays } from "./plugins.ts";

/** What a node keeps from one run to the next. */
export interface NodeSetup {
  readonly environment: NodeEnvironment;
  readonly logger: Logger;
  readonly listeners: Listeners;
  readonly plugins: Plugins;
  /** The names that the application has made ids from. */
  readonly names: ReadonlyMap<NodeID, string>;
}

/** Once all is delivered, how long `leave` waits in silence for links to close, on top of a round trip. */
const CLOSING_MS = 400;
const MAX_CLOSING_MS = 1200;

/** One stay of a node in a spovnet, from `connect` to `leave`: transport, overlay and bootstrapping, wired together. */
export class Run {
  readonly config: Config;
  readonly spovnet: SpoVNetID;
  readonly identity: Identity;
  readonly transport: Transport;
  readonly membership: Membership;
  readonly dht: DhtService;
  readonly broadcast: Broadcast;
  readonly links: LinkTable;
  readonly autoLinks: AutoLinks;
  readonly neighbors: Neighbors;
  readonly environment: NodeEnvironment;
  readonly logger: Logger;
  readonly #onEvicted: (error: AribaError) => void;
  /** Settles when the first round of bootstrapping is over, or never will be. */
  readonly #firstRound = deferred();
  readonly #services: readonly MemberService[];
  #hasJoined = false;
  #isStopping = false;
  #countsLosses = false;
  /** Until when `leave` goes on reading what other nodes had sent before they heard of it. */
  #readUntil = -Infinity;
  #stopped: Promise<void> | undefined;
  /** The first failure since the run began to leave, with the count of all the messages that have failed since. */
  #undelivered: AribaError | undefined;

  /** `onEvicted` is called if another node with the same id turns up and gets to keep it. */
  constructor(setup: NodeSetup, config: Config, onEvicted: (error: AribaError) => void) {
    const { listeners, plugins } = setup;
    const environment = withUnderlays(setup.environment, plugins, config);
    const { clock } = environment;
    const spovnet = spovnetIdOf(environment.hashes, config.spovnet_name);
    const secret = environment.readSecret(config);
    const credentials = environment.readCredentials(config);
    const name = config.node_name ?? credentials?.name;
    const identity = new Identity(environment, {
      spovnet,
      name,
      credentials,
      keyFile: config.key_file,
      isRelay: config.relay.enabled,
    });
    const logger = setup.logger.child({ node: name ?? identity.node });
    this.#onEvicted = onEvicted;
    this.logger = logger;
    this.config = config;
    this.environment = environment;
    this.spovnet = spovnet;
    this.identity = identity;
    this.transport = new Transport(
      {
        environment,
        logger,
        identity,
        isJoined: () => this.#hasJoined,
        isLeaving: () => this.#isStopping,
        nameOf: (node) => setup.names.get(node),
        onVacated: (...runs) => this.membership.bootstrap?.onVacated(...runs),
        locate: (node) => this.#locate(node),
        reachThroughRelays: (...request) => this.membership.relays.reach(...request),
        onRecordChanged: () => this.membership.overlay?.announce(),
        onLinkRequest: (link) => this.#onLinkRequest(link),
        onDuplicate: () => this.#onDuplicate(),
      },
      {
        overlay: config.overlay,
        secret,
        listenOn: config.listen_on,
        advertise: config.advertise,
        holePunching: config.hole_punching,
        failureTimeoutMs: config.failure_timeout_ms,
        limits: {
          maxMessageBytes: config.limits.max_message_bytes,
          maxQueuedBytes: config.limits.max_queued_bytes,
          maxLinks: config.limits.max_links,
        },
      },
    );
    this.membership = new Membership({
      environment,
      logger,
      config,
      plugins,
      identity,
      transport: this.transport,
      onNeighbor: (node, contact) => {
        this.neighbors.set(node, contact);
        for (const service of this.#services) service.onNeighborsChanged?.();
      },
      onLinked: (contact) => {
        for (const service of this.#services) service.onLinked?.(contact);
      },
      onDuplicate: () => this.#onDuplicate(),
    });
    const onEnd = (link: ApplicationLink, error: AribaError | undefined): void => {
      this.autoLinks.onEnd(link, error);
      this.#noteUndelivered(error);
    };
    this.links = new LinkTable({ run: identity.run, clock, logger, listeners, transport: this.transport, onEnd });
    this.autoLinks = new AutoLinks(clock, this.links, config.limits.max_message_bytes);
    this.neighbors = new Neighbors(clock, (event, node) => listeners.tell(event, node, spovnet));
    const memberHost = this.#createMemberHost();
    this.dht = new DhtService(memberHost, config.limits.max_stored_bytes);
    this.broadcast = new Broadcast(memberHost, {
      maxMessageBytes: config.limits.max_message_bytes,
      maxQueuedBytes: config.limits.max_queued_bytes,
      hasListener: (service) => listeners.listenerOf(service) !== undefined,
      onLinkRequest: (link) => this.links.onRequest(link),
      onUndelivered: (error) => this.#noteUndelivered(error),
    });
    this.#services = [this.dht, this.broadcast];
  }

  /** Listens, and goes through the first round of bootstrapping. Rejects at once if the run is stopped meanwhile. */
  start(): Promise<void> {
    this.#join().then(this.#firstRound.resolve, this.#firstRound.reject);
    return this.#firstRound.promise;
  }

  /** Up to `count` members, starting with the one responsible for `key`. Waits while the node is joining. */
  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    await this.#firstRound.promise;
    return this.membership.findClosest(key, count);
  }

  /** Whatever is lost from now on makes `leave` fail, also what is lost while `onLeaving` still runs. */
  beginLeaving(): void {
    this.#countsLosses = true;
  }

  /** Delivers what was sent, then stops. Resolves with an error if some messages could not be delivered. */
  async leave(limitMs: number): Promise<AribaError | undefined> {
    this.#isStopping = true;
    this.#readUntil = this.environment.clock.now() + limitMs;
    // Bootstrapping goes on meanwhile: the way to deliver may lead through a hub that is being restarted.
    const flushed = this.links.all().map((link) => link.flush());
    const confirmed = Promise.allSettled([...flushed, ...this.#services.map((service) => service.leave())]);
    void this.links.dropAll();
    await settlesWithin(this.environment.clock, limitMs, confirmed);
    await this.stop(
      new AribaError("TIMEOUT", `This node left, and the other end had not taken all messages after ${limitMs} ms.`),
    );
    return this.#undelivered;
  }

  /** Says goodbye and frees everything. Links with unconfirmed messages fail with `error`. */
  stop(error: AribaError): Promise<void> {
    this.#isStopping = true;
    void this.membership.bootstrap?.stop();
    this.#firstRound.reject(error);
    // Not from within the listener or the protocol code that asked for it.
    this.#stopped ??= Promise.resolve().then(() => this.#tearDown(error));
    return this.#stopped;
  }

  async #join(): Promise<void> {
    await this.transport.start();
    if (this.#isStopping) return;
    this.#warnIfOpen();
    await this.membership.join();
    if (this.#isStopping) return;
    this.#hasJoined = true;
    this.membership.relays.start();
    for (const service of this.#services) service.start?.();
  }

  #createMemberHost(): MemberHost {
    return {
      clock: this.environment.clock,
      random: this.environment.random,
      hashes: this.environment.hashes,
      logger: this.logger,
      failureTimeoutMs: this.config.failure_timeout_ms,
      identity: this.identity,
      transport: this.transport,
      findClosest: (key, count) => this.findClosest(key, count),
      linked: () => this.membership.overlay?.linked() ?? [],
    };
  }

  async #tearDown(error: AribaError): Promise<void> {
    if (!this.#hasJoined) for (const link of this.links.all()) link.cut(error);
    for (const service of this.#services) service.stop();
    // The second dropAll is for links that others requested before they had heard that this node leaves.
    const closed = Promise.all([this.links.dropAll(), this.membership.leave()]).then(() => this.links.dropAll());
    await this.#waitWhileReading(closed);
    this.membership.overlay?.stop();
    await Promise.all([this.transport.close(error), this.membership.bootstrap?.stop()]);
    this.links.stop();
    this.neighbors.close();
  }

  /** Waits for `closed`, but no longer than data keeps coming. */
  async #waitWhileReading(closed: Promise<unknown>): Promise<void> {
    const { clock } = this.environment;
    for (let isReceiving = true; isReceiving; ) {
      const before = this.transport.connections().map((connection) => ({ connection, at: connection.received }));
      const rttMs = before.reduce((max, { connection }) => Math.max(max, connection.route()?.rttMs ?? 0), 0);
      if (await settlesWithin(clock, Math.min(CLOSING_MS + rttMs, MAX_CLOSING_MS), closed)) return;
      isReceiving = clock.now() < this.#readUntil && before.some(({ connection, at }) => connection.received > at);
    }
  }

  /** Waits for the first round: before that, a node that is not found may still be a member. */
  #locate(node: NodeID): Promise<Contact | undefined> {
    return this.#firstRound.promise.then(
      () => this.membership.directory.locate(node),
      () => undefined,
    );
  }

  #onLinkRequest(link: Link): void {
    const builtIn = this.#services.find(({ service }) => service === link.service);
    if (builtIn) builtIn.accept(link);
    else if (!this.membership.accept(link)) this.links.onRequest(link);
  }

  #noteUndelivered(error: AribaError | undefined): void {
    if (!this.#countsLosses || !error?.unconfirmed) return;
    const first = this.#undelivered ?? error;
    const unconfirmed = (this.#undelivered?.unconfirmed ?? 0) + error.unconfirmed;
    this.#undelivered = new AribaError(first.code, first.message, { unconfirmed });
  }

  #onDuplicate(): void {
    if (!this.#isStopping) this.#onEvicted(duplicateError(this.identity.contact));
  }

  #warnIfOpen(): void {
    const exposed = this.transport.endpoints().filter((each) => this.transport.dialler.scopeOf(each) !== "host");
    const { secret, secret_file, certificates } = this.config;
    if (secret || secret_file || certificates || exposed.length === 0) return;
    this.logger.warn(
      { endpoints: exposed.map(formatEndpoint) },
      "this spovnet is open: anyone who can reach this node and knows the spovnet's name can join. Set a secret",
    );
  }
}
