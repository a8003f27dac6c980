import type { Duplex } from "node:stream";
import {
  AribaError,
  type Cancellable,
  deferred,
  type Endpoint,
  formatEndpoint,
  idToBytes,
  isBuiltInService,
  keepNewest,
  type Logger,
  linkIdOf,
  messageOf,
  type NodeID,
  type ServiceID,
  TCP_CATEGORY,
} from "@ariba/core";
import type { Connection, Ending } from "./connection/connection.ts";
import { Loopback } from "./connection/loopback.ts";
import { watchExpiry } from "./identity/credentials.ts";
import type { Identity } from "./identity/identity.ts";
import { type Contact, describeNode } from "./identity/record.ts";
import { duplicateError, newcomerWins, OwnClaim, strengthOf } from "./identity/rivalry.ts";
import { Link, type LinkHandler } from "./link/link.ts";
import type { LinkDesk } from "./link/multiplexer.ts";
import type { LinkLimits } from "./link/outbox.ts";
import type { NetworkEnvironment } from "./network-environment.ts";
import { type HandshakeOptions, isRefusal, shakeHands } from "./path/handshake.ts";
import type { Introduction } from "./path/hello.ts";
import type { Path } from "./path/path.ts";
import { type Circuit, type Way, wayOfCircuit, wayOfStream } from "./path/path.ts";
import { Dialler, reachedItself } from "./peer/dialler.ts";
import { Nearness, OwnAddresses } from "./peer/own-addresses.ts";
import { Partings } from "./peer/partings.ts";
import { Peer, type PeerContext } from "./peer/peer.ts";
import { timingFor } from "./protocol.ts";
import type { Role } from "./security.ts";
import { Streams } from "./streams.ts";
import type { ByteStream, Underlay } from "./underlay/underlay.ts";
import { Underlays } from "./underlay/underlays.ts";
import { endingOf, errorOf } from "./wire/control.ts";

export interface TransportSettings {
  readonly overlay: string;
  readonly secret: string | undefined;
  readonly listenOn: readonly Endpoint[];
  readonly advertise: readonly Endpoint[];
  readonly holePunching: boolean;
  readonly failureTimeoutMs: number;
  readonly limits: LinkLimits & { readonly maxLinks: number };
}

/** Why a node is sought: for an application's link, for the SDK's own, or for those after a direct path has broken. */
export type RouteNeed = "application" | "upkeep" | "repair";

/** What the transport needs from the layers above it. */
export interface TransportHost {
  readonly environment: NetworkEnvironment;
  readonly logger: Logger;
  readonly identity: Identity;
  isJoined(): boolean;
  isLeaving(): boolean;
  /** The name that the application made this id from, for error messages. */
  nameOf(node: NodeID): string | undefined;
  /** Finds a member's record. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined>;
  /** Makes a path through other members, with `addCircuit`. Rejects with the reasons. */
  reachThroughRelays(contact: Contact, signal: AbortSignal, need: RouteNeed): Promise<unknown>;
  /** The identity has a new record, which others should hear of. */
  onRecordChanged(): void;
  /** Calls `accept` or `abort` on the link, now or later. */
  onLinkRequest(link: Link): void;
  /** A run is no longer where this node dialled it. It has left, another node answers there, or `successor` has replaced it. */
  onVacated(contact: Contact, successor: Contact | undefined): void;
  /** A rival run keeps this node's id, so this one must leave. */
  onDuplicate(): void;
}

export interface OpenOptions {
  readonly reliable?: boolean;
  /** With the node's record at hand, the overlay need not find it first. */
  readonly known?: Contact;
}

/** The SDK's own links do not depend on what an application allows its messages. */
const BUILT_IN_LIMITS: LinkLimits = { maxMessageBytes: 16 * 1024 * 1024, maxQueuedBytes: 64 * 1024 * 1024 };

const KEPT_REFUSALS = 32;
/** Whom the handshake of a dial to a hint is with. */
const ANY_MEMBER = "any member";

/** Links to node ids, for one run of one node. Streams come in here and go through a handshake to their peer. */
export class Transport {
  readonly dialler: Dialler;
  readonly ownAddresses: OwnAddresses;
  readonly claim: OwnClaim;
  readonly partings: Partings;
  /** The latest for each address or node that was turned away, oldest first. Strangers can cause them, so they are not logged. */
  readonly refusals = new Map<string, { readonly error: AribaError; readonly at: number }>();
  readonly #host: TransportHost;
  readonly #settings: TransportSettings;
  readonly #underlays: Underlays;
  readonly #nearness: Nearness;
  readonly #context: PeerContext;
  readonly #loopback: Loopback;
  readonly #peers = new Map<NodeID, Peer>();
  readonly #streams = new Streams();
  readonly #started = deferred();
  #secretKey: Uint8Array | undefined;
  #expiry: Cancellable | undefined;
  #lastDialled: { readonly lineRttMs: number } | undefined;
  #serial = 0;
  #closed = false;

  constructor(host: TransportHost, settings: TransportSettings) {
    const { environment, logger, identity } = host;
    const { clock } = environment;
    this.#host = host;
    this.#settings = settings;
    this.claim = new OwnClaim(clock, () => host.isJoined());
    this.#underlays = new Underlays({
      environment,
      logger,
      accept: (stream, underlay) => this.#accept(stream, underlay),
      resolve: (endpoint, signal) => this.dialler.resolve(endpoint, signal),
      onChange: () => this.#onAddressesChanged(),
    });
    const underlays = this.#underlays.all;
    this.#nearness = new Nearness(environment, settings.advertise.length > 0);
    this.partings = new Partings({
      clock,
      timeoutMs: settings.failureTimeoutMs,
      connections: () => this.connections(),
      isEntering: () => this.#streams.handshakeWith(ANY_MEMBER) !== undefined,
    });
    this.dialler = new Dialler({
      environment,
      underlays,
      nearness: this.#nearness,
      isHidden: () => identity.contact.isHidden,
      shakeHands: (stream, underlay, options) =>
        this.#shakeHands({ ...options, stream, way: this.#wayOf(stream, underlay), role: "dialler" }),
    });
    this.ownAddresses = new OwnAddresses(clock, underlays, () => this.directConnections());
    const desk: LinkDesk = {
      maxLinks: settings.limits.maxLinks,
      createLink: ({ node }, service, reliable) => this.#createLink(node, service, reliable, undefined),
      onLinkRequest: (link) => host.onLinkRequest(link),
    };
    this.#loopback = new Loopback(clock, identity, desk);
    this.#context = {
      clock,
      random: environment.random,
      logger,
      desk,
      run: identity.run,
      identity,
      ownAddresses: this.ownAddresses,
      holePunching: settings.holePunching,
      reachThroughRelays: (contact, signal) => host.reachThroughRelays(contact, signal, this.#needFor(contact.node)),
      dialler: this.dialler,
      failureTimeoutMs: settings.failureTimeoutMs,
      timing: timingFor(settings.failureTimeoutMs),
      claim: this.claim,
      roundTripTo: (node) => this.roundTripTo(node),
      partings: this.partings,
      nameOf: (node) => host.nameOf(node) ?? this.partings.nameOf(node),
      handshakeWith: (node, addr) => this.#streams.handshakeWith(node, addr),
      onDisplaced: (contact) => host.onVacated(contact, undefined),
      onConnectionEnd: (connection, ending) => this.#onConnectionEnd(connection, ending),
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
    const { secret, listenOn } = this.#settings;
    if (secret !== undefined) {
      this.#secretKey = await environment.security.stretchSecret(secret, idToBytes(identity.spovnet));
    }
    await this.#underlays.listen(listenOn);
    this.#signEndpoints();
    if (identity.credentials && !this.#closed) {
      const host = { clock: environment.clock, logger: this.#host.logger, connections: () => this.connections() };
      this.#expiry = watchExpiry(host, identity.credentials.lifetime);
    }
    this.#started.resolve();
  }

  /** Where this node really listens. */
  endpoints(): Endpoint[] {
    return this.#underlays.endpoints();
  }

  connections(): Connection[] {
    return [...this.#peers.values()].flatMap(({ connection }) => connection ?? []);
  }

  /** The connections that have a working direct path. */
  directConnections(): Connection[] {
    return this.connections().filter(({ paths }) => paths.isDirect);
  }

  connectionTo(node: NodeID): Connection | undefined {
    return this.#peers.get(node)?.connection;
  }

  directConnection(node: NodeID): Connection | undefined {
    const connection = this.connectionTo(node);
    return connection?.paths.isDirect ? connection : undefined;
  }

  /** The round trip of the line to `node`. Without a connection to go by, that of the path that it dialled last. */
  roundTripTo(node: NodeID): number {
    return (this.connectionTo(node)?.paths.last?.liveness ?? this.#lastDialled)?.lineRttMs ?? 0;
  }

  /** Why there is no path to `node`, or only one through relays. */
  reasons(node: NodeID): string[] {
    return this.#peers.get(node)?.reasons() ?? [];
  }

  /** Returns at once; the handler hears the outcome. */
  openLink(node: NodeID, service: ServiceID, handler: LinkHandler, options: OpenOptions = {}): Link {
    const link = this.#createLink(node, service, options.reliable ?? true, handler);
    if (node === this.#host.identity.node) this.#loopback.open(link);
    else this.#peerOf(node).open(link, options.known);
    return link;
  }

  /** Secures a circuit to `remote` from end to end, and resolves when it is a path of their connection. */
  addCircuit(circuit: Circuit, role: Role, remote: NodeID): Promise<Contact> {
    const rttMs = this.roundTripTo(circuit.relays[0] as NodeID);
    const handshake = this.#shakeHands({ stream: circuit, way: wayOfCircuit(circuit), role, expected: remote, rttMs });
    if (role === "acceptor") this.#screen(circuit.duplex, handshake, remote);
    return handshake;
  }

  /** Takes the overlay's word on who stands for a node, so that links to a run that is gone need not time out. */
  learn(contact: Contact): void {
    void this.#peers.get(contact.node)?.learn(contact);
  }

  /** Ends the links that are left with `error`, says goodbye, and closes every socket. */
  async close(error: AribaError): Promise<void> {
    this.#closed = true;
    this.#expiry?.cancel();
    const { identity } = this.#host;
    const goodbye = new AribaError("LINK_CLOSED", `The ${describeNode(identity.contact)} has left the spovnet.`);
    const listeners = this.#underlays.close();
    for (const link of this.#loopback.links()) link.cut(error);
    // The goodbyes on relayed connections travel over the direct ones, so those close last.
    await this.#closePeers((peer) => peer.connection?.paths.isRelayed !== false, error, goodbye);
    await this.#closePeers(() => true, error, goodbye);
    this.#streams.destroyAll();
    this.#started.resolve();
    await Promise.all([listeners, this.#streams.allClosed()]);
    await this.#underlays.close();
  }

  async #closePeers(isDue: (peer: Peer) => boolean, error: AribaError, goodbye: AribaError): Promise<void> {
    const peers = [...this.#peers.values()].filter(isDue);
    for (const link of peers.flatMap((peer) => peer.links())) link.cut(error);
    const lingering = peers.flatMap(({ connection }) => connection?.paths.current?.closed.promise ?? []);
    for (const peer of peers) peer.close(goodbye);
    await Promise.all(lingering);
  }

  #needFor(node: NodeID): RouteNeed {
    const peer = this.#peers.get(node);
    if (peer?.links().some(({ service }) => !isBuiltInService(service))) return "application";
    return peer?.connection?.paths.last?.isRelayed === false ? "repair" : "upkeep";
  }

  #signEndpoints(): void {
    this.#host.identity.renew([...this.#settings.advertise, ...this.#underlays.bestEndpoints()]);
  }

  #onAddressesChanged(): void {
    this.#host.logger.info({ endpoints: this.endpoints().map(formatEndpoint) }, "this host's addresses have changed");
    this.#signEndpoints();
    this.#host.onRecordChanged();
    for (const peer of this.#peers.values()) peer.onAddressesChanged();
  }

  #onConnectionEnd(connection: Connection, ending: Ending): void {
    this.partings.onConnectionEnd(connection, ending);
    const { orderly, successor } = ending;
    if (!(orderly || successor) || !connection.paths.proven) return;
    this.#context.clock.defer(() => this.#host.onVacated(connection.contact, successor));
  }

  #createLink(remote: NodeID, service: ServiceID, reliable: boolean, handler: LinkHandler | undefined): Link {
    const { identity, environment } = this.#host;
    const limits = isBuiltInService(service) ? BUILT_IN_LIMITS : this.#settings.limits;
    const id = linkIdOf(identity.run, ++this.#serial);
    return new Link({ id, remote, service, reliable, limits, clock: environment.clock }, handler);
  }

  #peerOf(node: NodeID): Peer {
    const peer = this.#peers.get(node) ?? new Peer(this.#context, node);
    this.#peers.set(node, peer);
    return peer;
  }

  #wayOf(stream: ByteStream, underlay: Underlay): Way {
    return wayOfStream(stream, underlay.name, this.#underlays.all.indexOf(underlay));
  }

  #accept(stream: ByteStream, underlay: Underlay): void {
    const handshake = this.#shakeHands({ stream, way: this.#wayOf(stream, underlay), role: "acceptor" });
    this.#screen(stream.duplex, handshake, formatEndpoint(stream.remote), stream.remote.addr);
  }

  #screen(duplex: Duplex, handshake: Promise<unknown>, from: string, origin = from): void {
    this.#streams.screen(duplex, origin, handshake).catch((error: unknown) => {
      this.#host.logger.debug({ from, reason: messageOf(error) }, "turned a dialler away");
      if (!(error instanceof AribaError && isRefusal(error))) return;
      this.refusals.delete(origin);
      keepNewest(this.refusals.set(origin, { error, at: this.#host.environment.clock.now() }), KEPT_REFUSALS);
    });
  }

  async #shakeHands(options: HandshakeOptions): Promise<Contact> {
    const { clock, timing, claim } = this.#context;
    this.#streams.add(options.stream.duplex);
    await this.#started.promise;
    if (this.#closed) options.stream.duplex.destroy();
    const admit = (path: Path, introduction: Introduction): void => this.#admit(path, introduction);
    const membership = { identity: this.#host.identity, overlay: this.#settings.overlay, secretKey: this.#secretKey };
    const { expected, role, way, rttMs } = options;
    const outcome = shakeHands({ ...membership, clock, timing, claim, admit }, options);
    const other = expected ?? (role === "acceptor" ? way.remote.addr : ANY_MEMBER);
    return this.#streams.track({ since: clock.now(), other, rttMs }, outcome);
  }

  #admit(path: Path, introduction: Introduction): void {
    const { node, run } = introduction.contact;
    const { identity } = this.#host;
    if (this.#closed) path.close(new AribaError("ABORTED", "this node has left"));
    else if (run === identity.run) path.end(endingOf(reachedItself()), reachedItself());
    else if (node === identity.node) this.#meetRival(path, introduction);
    else {
      if (!path.isRelayed) this.#learnFrom(path, node);
      this.claim.onMet(introduction);
      this.#peerOf(node).admit(path, introduction);
    }
  }

  /** What a new direct path shows of this host's place in the network. */
  #learnFrom(path: Path, node: NodeID): void {
    const { local, remote } = path.route();
    // A punch goes over UDP, and is agreed on over a connection that is there already.
    const mayBePunched = remote.category !== TCP_CATEGORY && this.connectionTo(node) !== undefined;
    this.#nearness.notePath(local.addr, remote.addr, path.role === "acceptor" && !mayBePunched);
    if (path.role === "dialler") this.#lastDialled = path.liveness;
  }

  /** The other end has this node's id. The acceptor decides, as the incumbent, and the dialler awaits its word. */
  #meetRival(path: Path, { contact, ...claim }: Introduction): void {
    const host = this.#host;
    const error = duplicateError(contact);
    const own = { run: host.identity.run, joined: this.claim.joined, isAlone: this.claim.isAlone };
    if (path.role === "dialler") {
      path.owner = {
        onMessage: (_, { goodbye }) => {
          // An earlier release takes a run that is alone for one that is joining. If each dials the other, both would leave.
          if (goodbye?.code === "DUPLICATE_NODE" && strengthOf(own) <= strengthOf(claim)) host.onDuplicate();
          if (goodbye) throw errorOf(goodbye, "NODE_UNREACHABLE");
        },
        onClose: () => {},
      };
    } else if (newcomerWins({ ...claim, run: contact.run }, own)) {
      path.close(error);
      host.onDuplicate();
    } else {
      path.end(endingOf(error), error);
    }
  }
}
