import {
  AribaError,
  deferred,
  type Endpoint,
  formatEndpoint,
  idToBytes,
  isBuiltInService,
  type Logger,
  linkIdOf,
  messageOf,
  type NodeID,
  type ServiceID,
  settlesWithin,
} from "@ariba/core";
import type { Connection } from "./connection/connection.ts";
import { Loopback } from "./connection/loopback.ts";
import type { Identity } from "./identity/identity.ts";
import { type Contact, describeNode } from "./identity/record.ts";
import { duplicateError, newcomerWins } from "./identity/rivalry.ts";
import { Link, type LinkHandler } from "./link/link.ts";
import type { LinkDesk } from "./link/multiplexer.ts";
import type { LinkLimits } from "./link/outbox.ts";
import type { NetworkEnvironment } from "./network-environment.ts";
import { type HandshakeOptions, shakeHands } from "./path/handshake.ts";
import type { Introduction } from "./path/hello.ts";
import type { Path } from "./path/path.ts";
import { Dialler, reachedItself } from "./peer/dialler.ts";
import { Peer, type PeerContext } from "./peer/peer.ts";
import { LINGER_MS, timingFor } from "./protocol.ts";
import { Streams } from "./streams.ts";
import type { ByteStream, Underlay } from "./underlay/underlay.ts";
import { endingOf, errorOf } from "./wire/control.ts";

export interface TransportSettings {
  readonly overlay: string;
  readonly secret: string | undefined;
  readonly listenOn: readonly Endpoint[];
  readonly advertise: readonly Endpoint[];
  readonly failureTimeoutMs: number;
  readonly limits: LinkLimits & { readonly maxLinks: number };
}

/** What the transport needs from the layers above it. */
export interface TransportHost {
  readonly environment: NetworkEnvironment;
  readonly logger: Logger;
  readonly identity: Identity;
  isJoined(): boolean;
  isLeaving(): boolean;
  /** Finds a member's record. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined>;
  /** Calls `accept` or `abort` on the link, now or later. */
  onLinkRequest(link: Link): void;
  /** A rival run keeps this node's id, so this one must leave. */
  onDuplicate(): void;
}

/** The SDK's own links do not depend on what an application allows its messages. */
const BUILT_IN_LIMITS: LinkLimits = { maxMessageBytes: 16 * 1024 * 1024, maxQueuedBytes: 64 * 1024 * 1024 };

/** Links to node ids, for one run of one node. Streams come in here and go through a handshake to their peer. */
export class Transport {
  readonly dialler: Dialler;
  readonly #host: TransportHost;
  readonly #settings: TransportSettings;
  readonly #underlays: readonly Underlay[];
  readonly #context: PeerContext;
  readonly #loopback: Loopback;
  readonly #peers = new Map<NodeID, Peer>();
  readonly #streams = new Streams();
  readonly #started = deferred();
  #secretKey: Uint8Array | undefined;
  #serial = 0;
  #closed = false;

  constructor(host: TransportHost, settings: TransportSettings) {
    const { environment, logger, identity } = host;
    const { clock } = environment;
    this.#host = host;
    this.#settings = settings;
    this.#underlays = environment.underlays.map((create) => {
      const underlay: Underlay = create({
        clock,
        random: environment.random,
        logger,
        accept: (stream) => this.#accept(stream, underlay),
      });
      return underlay;
    });
    this.dialler = new Dialler({
      environment,
      underlays: this.#underlays,
      shakeHands: (stream, { name }, expected) =>
        this.#shakeHands({ stream, underlay: name, role: "dialler", expected }),
    });
    const desk: LinkDesk = {
      maxLinks: settings.limits.maxLinks,
      createLink: ({ node }, service) => this.#createLink(node, service, undefined),
      onLinkRequest: (link) => host.onLinkRequest(link),
    };
    this.#loopback = new Loopback(clock, identity, desk);
    this.#context = {
      clock,
      logger,
      desk,
      run: identity.run,
      dialler: this.dialler,
      failureTimeoutMs: settings.failureTimeoutMs,
      timing: timingFor(settings.failureTimeoutMs),
      isJoined: () => host.isJoined(),
      isLeaving: () => host.isLeaving(),
      locate: (node) => host.locate(node),
      onDuplicate: () => host.onDuplicate(),
      nextConnectionNumber: () => ++this.#serial,
      onUnused: (peer) => this.#peers.get(peer.node) === peer && this.#peers.delete(peer.node),
    };
  }

  /** Listens, and signs a record that says where. */
  async start(): Promise<void> {
    const { environment, identity } = this.#host;
    const { secret, listenOn, advertise } = this.#settings;
    if (secret !== undefined) {
      this.#secretKey = await environment.security.stretchSecret(secret, idToBytes(identity.spovnet));
    }
    const endpoints = (await Promise.all(listenOn.map((endpoint) => this.#resolveLocal(endpoint)))).flat();
    for (const underlay of this.#underlays) {
      if (this.#closed) return;
      await underlay.listen(endpoints.filter(({ category }) => category === underlay.category));
    }
    identity.renew([...advertise, ...this.endpoints()]);
    this.#started.resolve();
  }

  /** Where this node really listens. */
  endpoints(): Endpoint[] {
    return this.#underlays.flatMap((underlay) => underlay.endpoints());
  }

  connections(): Connection[] {
    return [...this.#peers.values()].flatMap(({ connection }) => connection ?? []);
  }

  /** Returns at once; the handler hears the outcome. With `known`, the overlay need not find the node first. */
  openLink(node: NodeID, service: ServiceID, handler: LinkHandler, known?: Contact): Link {
    const link = this.#createLink(node, service, handler);
    if (node === this.#host.identity.node) this.#loopback.open(link);
    else this.#peerOf(node).open(link, known);
    return link;
  }

  /** Takes the overlay's word on who stands for a node, so that links to a run that is gone need not time out. */
  learn(contact: Contact): void {
    void this.#peers.get(contact.node)?.learn(contact);
  }

  /** Ends the links that are left with `error`, says goodbye, and closes every socket. */
  async close(error: AribaError): Promise<void> {
    this.#closed = true;
    const { environment, identity } = this.#host;
    const goodbye = new AribaError("LINK_CLOSED", `The ${describeNode(identity.contact)} has left the spovnet.`);
    const listeners = Promise.all(this.#underlays.map((underlay) => underlay.close()));
    const peers = [...this.#peers.values()];
    for (const link of [this.#loopback, ...peers].flatMap((holder) => holder.links())) link.cut(error);
    const lingering = peers.some(({ connection }) => connection?.paths.current);
    for (const peer of peers) peer.close(goodbye);
    if (lingering) await settlesWithin(environment.clock, LINGER_MS, this.#streams.allClosed());
    this.#streams.destroyAll();
    this.#started.resolve();
    await Promise.all([listeners, this.#streams.allClosed()]);
  }

  async #resolveLocal(endpoint: Endpoint): Promise<Endpoint[]> {
    try {
      return await this.dialler.resolve(endpoint);
    } catch (error) {
      const text = `Cannot listen on ${formatEndpoint(endpoint)}: ${messageOf(error)}. Use an address of this host.`;
      throw new AribaError("ADDRESS_NOT_AVAILABLE", text);
    }
  }

  #createLink(remote: NodeID, service: ServiceID, handler: LinkHandler | undefined): Link {
    const { identity, environment } = this.#host;
    const limits = isBuiltInService(service) ? BUILT_IN_LIMITS : this.#settings.limits;
    const id = linkIdOf(identity.run, ++this.#serial);
    return new Link({ id, remote, service, limits, clock: environment.clock }, handler);
  }

  #peerOf(node: NodeID): Peer {
    const peer = this.#peers.get(node) ?? new Peer(this.#context, node);
    this.#peers.set(node, peer);
    return peer;
  }

  #accept(stream: ByteStream, underlay: Underlay): void {
    const handshake = this.#shakeHands({ stream, underlay: underlay.name, role: "acceptor" });
    this.#streams.screen(stream.duplex, handshake).catch((error: unknown) => {
      const fields = { from: formatEndpoint(stream.remote), reason: messageOf(error) };
      this.#host.logger.debug(fields, "turned a dialler away");
    });
  }

  async #shakeHands(options: HandshakeOptions): Promise<Contact> {
    const { clock, timing, isJoined } = this.#context;
    this.#streams.add(options.stream.duplex);
    await this.#started.promise;
    if (this.#closed) options.stream.duplex.destroy();
    const admit = (path: Path, introduction: Introduction): void => this.#admit(path, introduction);
    const membership = { identity: this.#host.identity, overlay: this.#settings.overlay, secretKey: this.#secretKey };
    return shakeHands({ ...membership, clock, timing, isJoined, admit }, options);
  }

  #admit(path: Path, introduction: Introduction): void {
    const { node, run } = introduction.contact;
    const { identity } = this.#host;
    if (this.#closed) path.close(new AribaError("ABORTED", "this node has left"));
    else if (run === identity.run) path.end(endingOf(reachedItself()), reachedItself());
    else if (node === identity.node) this.#meetRival(path, introduction);
    else this.#peerOf(node).admit(path, introduction);
  }

  /** The other end has this node's id. The acceptor decides, as the incumbent, and the dialler awaits its word. */
  #meetRival(path: Path, { contact, joined }: Introduction): void {
    const host = this.#host;
    const error = duplicateError(contact);
    if (path.role === "dialler") {
      path.owner = {
        onMessage: (_, { goodbye }) => {
          if (goodbye?.code === "DUPLICATE_NODE") host.onDuplicate();
          if (goodbye) throw errorOf(goodbye, "NODE_UNREACHABLE");
        },
        onClose: () => {},
      };
    } else if (newcomerWins({ run: contact.run, joined }, { run: host.identity.run, joined: host.isJoined() })) {
      path.close(error);
      host.onDuplicate();
    } else {
      path.end(endingOf(error), error);
    }
  }
}
