import {
  AribaError,
  deferred,
  formatEndpoint,
  type Logger,
  messageOf,
  type NodeID,
  type SpoVNetID,
  scopeOf,
  settlesWithin,
  spovnetIdOf,
} from "@ariba/core";
import {
  Bootstrap,
  BUILT_IN_OVERLAYS,
  OVERLAY_SERVICE,
  type Overlay,
  type OverlayFactory,
  RelayRouting,
} from "@ariba/overlay";
import {
  type Contact,
  duplicateError,
  Identity,
  type Link,
  type NetworkEnvironment,
  Transport,
} from "@ariba/transport";
import type { Bindings } from "./bindings.ts";
import type { Config } from "./config/config.ts";
import { readSecret } from "./config/secret.ts";
import { AutoLinks } from "./links/auto-links.ts";
import { LinkTable } from "./links/link-table.ts";
import { Neighbors } from "./neighbors.ts";

export interface RunHost {
  readonly environment: NetworkEnvironment;
  readonly logger: Logger;
  readonly bindings: Bindings;
  /** A rival run keeps this node's id. */
  onDuplicate(error: AribaError): void;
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
  readonly relays: RelayRouting;
  readonly links: LinkTable;
  readonly autoLinks: AutoLinks;
  readonly neighbors: Neighbors;
  readonly environment: NetworkEnvironment;
  readonly #logger: Logger;
  readonly #host: RunHost;
  /** Settles when the first round of bootstrapping is over, or never will be. */
  readonly #firstRound = deferred();
  #overlay: Overlay | undefined;
  #bootstrap: Bootstrap | undefined;
  #hasJoined = false;
  #isStopping = false;
  /** Until when `leave` goes on reading what other nodes had sent before they heard of it. */
  #readUntil = -Infinity;
  #stopped: Promise<void> | undefined;
  /** How many messages have failed since `leave` was called, and the first cause. */
  #undelivered: AribaError | undefined;

  constructor(host: RunHost, config: Config) {
    const { environment, bindings } = host;
    const { clock } = environment;
    const spovnet = spovnetIdOf(config.spovnet_name);
    const secret = readSecret(config);
    const identity = new Identity(environment, {
      spovnet,
      name: config.node_name,
      keyFile: config.key_file,
      isRelay: config.relay.enabled,
    });
    const logger = host.logger.child({ node: config.node_name ?? identity.node });
    this.#host = host;
    this.#logger = logger;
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
        locate: (node) => this.#locate(node),
        reachThroughRelays: (contact, signal) => this.relays.reach(contact, signal),
        onRecordChanged: () => this.#overlay?.announce(),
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
    this.relays = this.#createRelayRouting();
    const onEnd = (link: Link, error: AribaError | undefined): void => this.#onLinkEnd(link, error);
    this.links = new LinkTable({ run: identity.run, clock, logger, bindings, transport: this.transport, onEnd });
    this.autoLinks = new AutoLinks(clock, this.links, config.limits.max_message_bytes);
    this.neighbors = new Neighbors(clock, {
      onJoin: (node) => bindings.tell("onNodeJoin", node, spovnet),
      onLeave: (node) => bindings.tell("onNodeLeave", node, spovnet),
    });
  }

  /** Listens, and goes through the first round of bootstrapping. Rejects at once if the run is stopped meanwhile. */
  start(): Promise<void> {
    this.#join().then(this.#firstRound.resolve, this.#firstRound.reject);
    return this.#firstRound.promise;
  }

  /** Up to `count` members, starting with the one responsible for `key`. Waits while the node is joining. */
  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    await this.#firstRound.promise;
    return (this.#overlay as Overlay).findClosest(key, count);
  }

  /** Delivers what was sent, then stops. Resolves with an error if some messages could not be delivered. */
  async leave(): Promise<AribaError | undefined> {
    const { failure_timeout_ms: limitMs } = this.config;
    this.#isStopping = true;
    this.#readUntil = this.environment.clock.now() + limitMs;
    this.#bootstrap?.stop();
    const confirmed = Promise.allSettled(this.links.all().map((link) => link.flush()));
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
    this.#bootstrap?.stop();
    this.relays.stop();
    this.#firstRound.reject(error);
    // Not from within the listener or the protocol code that asked for it.
    this.#stopped ??= Promise.resolve().then(() => this.#tearDown(error));
    return this.#stopped;
  }

  async #join(): Promise<void> {
    await this.transport.start();
    if (this.#isStopping) return;
    this.#warnIfOpen();
    const { clock, random } = this.environment;
    const overlay = this.#createOverlay();
    const host = { clock, random, logger: this.#logger, dialler: this.transport.dialler, overlay };
    this.#overlay = overlay;
    this.#bootstrap = new Bootstrap(host, this.config.bootstrap.direct);
    await this.#bootstrap.start();
    this.#hasJoined = !this.#isStopping;
    this.relays.start();
  }

  #createRelayRouting(): RelayRouting {
    const { identity, transport } = this;
    const { enabled, max_circuits, max_bytes_per_second } = this.config.relay;
    return new RelayRouting({
      clock: this.environment.clock,
      random: this.environment.random,
      logger: this.#logger,
      settings: { enabled, maxCircuits: max_circuits, maxBytesPerSecond: max_bytes_per_second },
      transport,
      self: () => identity.contact,
      announce: (reach) => {
        identity.renew(identity.contact.endpoints, reach);
        this.#overlay?.announce();
      },
      locate: (node) => this.#locate(node),
      nameOf: (node) => this.neighbors.nameOf(node),
      findClosest: (key, count) => this.findClosest(key, count),
    });
  }

  #createOverlay(): Overlay {
    const { identity, transport, neighbors } = this;
    const create = BUILT_IN_OVERLAYS.get(this.config.overlay) as OverlayFactory;
    return create({
      clock: this.environment.clock,
      random: this.environment.random,
      logger: this.#logger,
      failureTimeoutMs: this.config.failure_timeout_ms,
      self: () => identity.contact,
      renew: () => identity.renew(),
      readContact: (record, link) => identity.read(record, link.route()?.scope ?? "global"),
      openLink: (contact, handler) => transport.openLink(contact.node, OVERLAY_SERVICE, handler, { known: contact }),
      isJoined: () => this.#hasJoined,
      neighborUp: (contact) => {
        neighbors.set(contact.node, contact);
        transport.learn(contact);
        this.#bootstrap?.neighborUp(contact);
      },
      neighborDown: (contact, lost) => {
        neighbors.set(contact.node, undefined);
        this.#bootstrap?.neighborDown(contact, lost);
      },
      yieldId: () => this.#onDuplicate(),
    });
  }

  async #tearDown(error: AribaError): Promise<void> {
    if (!this.#hasJoined) for (const link of this.links.all()) link.cut(error);
    // The second round is for links that were requested while the news was on its way.
    const closed = Promise.all([this.links.dropAll(), this.#overlay?.leave()]).then(() => this.links.dropAll());
    await this.#waitWhileReading(closed);
    await this.transport.close(error);
    this.links.stop();
    this.neighbors.close();
  }

  /** Waits for `closed`, but no longer than data keeps coming. */
  async #waitWhileReading(closed: Promise<unknown>): Promise<void> {
    const { clock } = this.environment;
    for (let hasNews = true; hasNews; ) {
      const before = this.transport.connections().map((connection) => ({ connection, at: connection.received }));
      const rttMs = before.reduce((max, { connection }) => Math.max(max, connection.route()?.rttMs ?? 0), 0);
      if (await settlesWithin(clock, Math.min(CLOSING_MS + rttMs, MAX_CLOSING_MS), closed)) return;
      hasNews = clock.now() < this.#readUntil && before.some(({ connection, at }) => connection.received > at);
    }
  }

  async #locate(node: NodeID): Promise<Contact | undefined> {
    try {
      const [closest] = await this.findClosest(node, 1);
      return closest?.node === node ? closest : undefined;
    } catch (error) {
      this.#logger.debug({ remote: node, reason: messageOf(error) }, "a lookup failed");
      return undefined;
    }
  }

  #onLinkRequest(link: Link): void {
    if (link.service === OVERLAY_SERVICE && this.#overlay) this.#overlay.accept(link);
    else if (!this.relays.accept(link)) this.links.onRequest(link);
  }

  #onLinkEnd(link: Link, error: AribaError | undefined): void {
    this.autoLinks.onEnd(link, error);
    if (!this.#isStopping || !error?.unconfirmed) return;
    const first = this.#undelivered ?? error;
    const unconfirmed = (this.#undelivered?.unconfirmed ?? 0) + error.unconfirmed;
    this.#undelivered = new AribaError(first.code, first.message, { unconfirmed });
  }

  #onDuplicate(): void {
    if (!this.#isStopping) this.#host.onDuplicate(duplicateError(this.identity.contact));
  }

  #warnIfOpen(): void {
    const exposed = this.transport.endpoints().filter(({ addr }) => scopeOf(addr) !== "host");
    if (this.config.secret !== undefined || this.config.secret_file !== undefined || exposed.length === 0) return;
    this.#logger.warn(
      { endpoints: exposed.map(formatEndpoint) },
      "this spovnet is open: anyone who can reach this node and knows the spovnet's name can join. Set a secret",
    );
  }
}
