// This node's end of every path, whoever is at the other.
//
//   listen -> accept a stream, or take a dialled one or a circuit -> handshake -> admit -> hand the path to its Peer

import {
  AribaError,
  type Cancellable,
  type Clock,
  deferred,
  type Endpoint,
  formatEndpoint,
  idToBytes,
  isBuiltInService,
  type Logger,
  linkIdOf,
  messageOf,
  type NodeID,
  originOf,
  remember,
  type ServiceID,
  TCP_CATEGORY,
} from "@ariba/core";
import type { ConnectionView } from "./connection/path-set.ts";
import { type Identity, watchExpiry } from "./identity/identity.ts";
import type { Contact } from "./identity/record.ts";
import { duplicateError, newcomerWins, OwnClaim, strengthOf } from "./identity/rivalry.ts";
import { Link, type LinkHandler } from "./link/link.ts";
import type { LinkAcceptor } from "./link/multiplexer.ts";
import type { LinkLimits } from "./link/outbox.ts";
import type { NetworkEnvironment } from "./network-environment.ts";
import { type HandshakeOptions, isRefusal, type RemoteEnd, shakeHands } from "./path/handshake.ts";
import { OpenPipes } from "./path/open-pipes.ts";
import { type Circuit, type Path, type Way, wayOfCircuit, wayOfStream } from "./path/path.ts";
import { Dialler, reachedItself } from "./peer/dialler.ts";
import { Nearness, OwnAddresses } from "./peer/own-addresses.ts";
import type { Pipe } from "./pipe.ts";
import { type Timing, timingFor } from "./protocol.ts";
import type { Role, Secure } from "./security.ts";
import type { ByteStream, Underlay } from "./underlay/underlay.ts";
import { Underlays } from "./underlay/underlays.ts";
import { closeReasonOf, errorOf } from "./wire/control.ts";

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

/** The SDK's own links do not depend on what an application allows its messages. */
const BUILT_IN_LIMITS: LinkLimits = { maxMessageBytes: 16 * 1024 * 1024, maxQueuedBytes: 64 * 1024 * 1024 };

const KEPT_REFUSALS = 32;
/** Stands for the other node in the handshake of a dial to a bootstrap hint, where any member will do. */
const ANY_MEMBER = "any member";

/** One run's sockets and handshakes, and what all its peers and connections share. `Transport` adds the peers. */
export abstract class LocalNode {
  readonly clock: Clock;
  readonly timing: Timing;
  readonly claim: OwnClaim;
  readonly underlays: Underlays;
  readonly dialler: Dialler;
  readonly ownAddresses: OwnAddresses;
  readonly linkAcceptor: LinkAcceptor;
  readonly pipes = new OpenPipes();
  /** The latest for each address or node that was turned away, oldest first. Strangers can cause them, so they are not logged. */
  readonly refusals = new Map<string, { readonly error: AribaError; readonly at: number }>();
  readonly host: TransportHost;
  readonly settings: TransportSettings;
  readonly #secure: Secure;
  readonly #nearness: Nearness;
  /** Handshakes wait for this, since they need the stretched secret and the signed record. */
  readonly #started = deferred();
  #secretKey: Uint8Array | undefined;
  #expiry: Cancellable | undefined;
  #lastDialled: { readonly lineRttMs: number } | undefined;
  #serial = 0;
  #closed = false;

  constructor(host: TransportHost, settings: TransportSettings) {
    const { environment, logger, identity } = host;
    this.host = host;
    this.settings = settings;
    this.clock = environment.clock;
    this.#secure = environment.encryption(identity.key);
    this.timing = timingFor(settings.failureTimeoutMs);
    this.claim = new OwnClaim(this.clock, () => host.isJoined());
    this.underlays = new Underlays({
      environment,
      logger,
      accept: (stream, underlay) => this.#accept(stream, underlay),
      resolve: (endpoint, signal) => this.dialler.resolve(endpoint, signal),
      onChange: () => this.#onAddressesChanged(),
    });
    this.#nearness = new Nearness(environment, settings.advertise.length > 0);
    this.ownAddresses = new OwnAddresses(this.clock, this.underlays.all, () => this.directConnections());
    this.dialler = new Dialler({
      environment,
      underlays: this.underlays.all,
      nearness: this.#nearness,
      isHidden: () => identity.contact.isHidden,
      shakeHands: (stream, underlay, options) =>
        this.#shakeHands({ ...options, stream, way: this.#wayOf(stream, underlay), role: "dialler" }),
    });
    this.linkAcceptor = {
      maxLinks: settings.limits.maxLinks,
      createLink: ({ node }, service, reliable) => this.createLink(node, service, reliable, undefined),
      onLinkRequest: (link) => host.onLinkRequest(link),
    };
  }

  abstract connections(): ConnectionView[];
  abstract directConnections(): ConnectionView[];
  abstract connectionTo(node: NodeID): ConnectionView | undefined;
  /** Takes a path whose handshake has shown another node. */
  protected abstract onPath(path: Path, remoteEnd: RemoteEnd): void;

  /** A number for a link or a connection. It rises with each call, over the whole run. */
  nextSerial(): number {
    return ++this.#serial;
  }

  protected createLink(remote: NodeID, service: ServiceID, reliable: boolean, handler: LinkHandler | undefined): Link {
    const limits = isBuiltInService(service) ? BUILT_IN_LIMITS : this.settings.limits;
    const id = linkIdOf(this.host.identity.run, this.nextSerial());
    return new Link({ id, remote, service, reliable, limits, environment: this.host.environment }, handler);
  }

  /** The round trip of the line to `node`. Without a connection to go by, that of the path that was dialled last. */
  roundTripTo(node: NodeID): number {
    return (this.connectionTo(node)?.paths.last?.liveness ?? this.#lastDialled)?.lineRttMs ?? 0;
  }

  /** Whether a handshake is under way at a bootstrap hint. */
  isBootstrapping(): boolean {
    return this.pipes.handshakeWith(ANY_MEMBER) !== undefined;
  }

  /** Listens, and signs a record that says where. */
  async start(): Promise<void> {
    const { environment, identity, logger } = this.host;
    const { secret, listenOn } = this.settings;
    if (secret !== undefined) {
      this.#secretKey = await environment.security.stretchSecret(secret, idToBytes(identity.spovnet));
    }
    await this.underlays.listen(listenOn);
    this.#signEndpoints();
    if (identity.credentials && !this.#closed) {
      this.#expiry = watchExpiry(environment, logger, identity.credentials.lifetime, () => this.connections());
    }
    this.#started.resolve();
  }

  /** Where this node really listens. */
  endpoints(): Endpoint[] {
    return this.underlays.endpoints();
  }

  #signEndpoints(): void {
    this.host.identity.renew([...this.settings.advertise, ...this.underlays.bestEndpoints()]);
  }

  #onAddressesChanged(): void {
    this.host.logger.info({ endpoints: this.endpoints().map(formatEndpoint) }, "this host's addresses have changed");
    this.#signEndpoints();
    this.host.onRecordChanged();
    for (const connection of this.connections()) connection.onAddressesChanged();
  }

  #accept(stream: ByteStream, underlay: Underlay): void {
    const handshake = this.#shakeHands({ stream, way: this.#wayOf(stream, underlay), role: "acceptor" });
    this.#screen(stream.pipe, handshake, formatEndpoint(stream.remote), originOf(stream.remote));
  }

  /** Secures a circuit to `remote` from end to end, and resolves when it is a path of their connection. */
  addCircuit(circuit: Circuit, role: Role, remote: NodeID): Promise<Contact> {
    const rttMs = this.roundTripTo(circuit.relays[0] as NodeID);
    const handshake = this.#shakeHands({ stream: circuit, way: wayOfCircuit(circuit), role, expected: remote, rttMs });
    if (role === "acceptor") this.#screen(circuit.pipe, handshake, remote);
    return handshake;
  }

  #wayOf(stream: ByteStream, underlay: Underlay): Way {
    return wayOfStream(stream, underlay.name, this.underlays.all.indexOf(underlay));
  }

  /** Counts an accepted stream against the limit on strangers, and keeps the reason if it is turned away. */
  #screen(pipe: Pipe, handshake: Promise<unknown>, from: string, origin = from): void {
    this.pipes.screen(pipe, origin, handshake).catch((error: unknown) => {
      this.host.logger.debug({ from, reason: messageOf(error) }, "turned a dialler away");
      if (!(error instanceof AribaError && isRefusal(error))) return;
      remember(this.refusals, origin, { error, at: this.clock.now() }, KEPT_REFUSALS);
    });
  }

  async #shakeHands(options: HandshakeOptions): Promise<Contact> {
    const { clock, timing, claim } = this;
    this.pipes.add(options.stream.pipe);
    await this.#started.promise;
    if (this.#closed) options.stream.pipe.destroy();
    const admit = (path: Path, remoteEnd: RemoteEnd): void => this.#admit(path, remoteEnd);
    const { environment, identity } = this.host;
    const terms = { environment, identity, overlay: this.settings.overlay, secretKey: this.#secretKey };
    const { expected, role, way, rttMs } = options;
    const outcome = shakeHands({ ...terms, secure: this.#secure, timing, claim, admit }, options);
    const other = expected ?? (role === "acceptor" ? originOf(way.remote) : ANY_MEMBER);
    return this.pipes.track({ since: clock.now(), other, rttMs }, outcome);
  }

  /** Decides where a path goes once the Hellos have shown who is at its other end. */
  #admit(path: Path, remoteEnd: RemoteEnd): void {
    const { node, run } = remoteEnd.contact;
    const { identity } = this.host;
    if (this.#closed) path.close(new AribaError("ABORTED", "this node has left"));
    else if (run === identity.run) path.end(closeReasonOf(reachedItself()), reachedItself());
    else if (node === identity.node) this.#meetRival(path, remoteEnd);
    else {
      if (!path.isRelayed) this.#learnFrom(path, node);
      this.claim.onMet(remoteEnd);
      this.onPath(path, remoteEnd);
    }
  }

  /** What a new direct path shows of this host's place in the network. */
  #learnFrom(path: Path, node: NodeID): void {
    const { local, remote } = path.route();
    // An accepted path shows that this node can be dialled, unless it was punched. That takes UDP and a connection.
    const mayBePunched = remote.category !== TCP_CATEGORY && this.connectionTo(node) !== undefined;
    this.#nearness.notePath(local.addr, remote.addr, path.role === "acceptor" && !mayBePunched);
    if (path.role === "dialler") this.#lastDialled = path.liveness;
  }

  /** The other end has this node's id. The acceptor decides, as the incumbent, and the dialler awaits its word. */
  #meetRival(path: Path, { contact, ...claim }: RemoteEnd): void {
    const host = this.host;
    const error = duplicateError(contact);
    const own = { run: host.identity.run, joined: this.claim.joined, isAlone: this.claim.isAlone };
    if (path.role === "dialler") {
      path.owner = {
        onMessage: (_, { goodbye }) => {
          // An earlier release takes a run that is alone for one that is joining, and may wrongly tell it to leave.
          // So the claims are compared here too, or two runs that dial each other would both leave.
          if (goodbye?.code === "DUPLICATE_NODE" && strengthOf(own) <= strengthOf(claim)) host.onDuplicate();
          if (goodbye) throw errorOf(goodbye, "NODE_UNREACHABLE");
        },
        onClose: () => {},
      };
    } else if (newcomerWins({ ...claim, run: contact.run }, own)) {
      path.close(error);
      host.onDuplicate();
    } else {
      path.end(closeReasonOf(error), error);
    }
  }

  /** Stops listening, lets the peers say goodbye, and then closes every socket that is left. */
  protected async shutDown(sayGoodbyes: () => Promise<void>): Promise<void> {
    this.#closed = true;
    this.#expiry?.cancel();
    const listeners = this.underlays.close();
    await sayGoodbyes();
    this.pipes.destroyAll();
    this.#started.resolve();
    await Promise.all([listeners, this.pipes.allClosed()]);
    await this.underlays.close();
  }
}
