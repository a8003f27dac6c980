import {
  type Clock,
  type Endpoint,
  type Guard,
  guardOf,
  type Hashes,
  invalidArgument,
  keepNewest,
  type LinkID,
  type Logger,
  NodeID,
  nodeIdOfName,
  type Payload,
  positionOfKey,
  quote,
  type Random,
  type ServiceID,
  type SpoVNetID,
  SystemQueue,
} from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { ConfigInput } from "./config/config.ts";
import { findNameFault } from "./config/value-schemas.ts";
import { Dht } from "./dht.ts";
import type { NodeEnvironment } from "./environment.ts";
import { type Inspection, inspect } from "./inspection.ts";
import { LifeCycle, type NodeState } from "./life-cycle.ts";
import { type LinkProperties, propertiesOf } from "./links/link-properties.ts";
import { type CommunicationListener, checkService, Listeners, type NodeListener } from "./listeners.ts";
import { safeLogger } from "./logging.ts";
import {
  type BroadcastOptions,
  type ConnectOptions,
  checkOptions,
  type LinkOptions,
  type NodeOptions,
} from "./options.ts";
import { readPlugins } from "./plugins.ts";
import { type LinkStream, openStream, streamListener } from "./streams.ts";

const ENVIRONMENT = Symbol("environment");
const REMEMBERED_NAMES = 4096;

let defaultEnvironment: NodeEnvironment | undefined;
/** For calls of `generateNodeId` that have no `this`. Any environment's will do, since all give the same hashes. */
let hashes: Hashes;

/**
 * An entry point calls this to say where `new Node()` runs. It makes no subclass for that, since all nodes have to be
 * instances of the one public class, the simulator's too.
 */
export function setDefaultEnvironment(environment: NodeEnvironment): void {
  defaultEnvironment = environment;
  hashes = environment.hashes;
}

/** A node that runs in `environment` instead of the default one. */
export function createNode(environment: NodeEnvironment, options: NodeOptions = {}): Node {
  return new Node(Object.assign({ [ENVIRONMENT]: environment }, options));
}

/**
 * A member of a spovnet. Bind listeners, connect, and send messages to node ids.
 *
 * @example
 * const node = new Node();
 * node.bind({ onMessage: (message) => console.log(message.text()) }, ServiceID(111));
 * await node.connect({ spovnet_name: "demo", node_name: "alice", listen_on: ["127.0.0.1:5000"] });
 */
export class Node implements AsyncDisposable {
  /** Runs calls later, in order. It is emptied when the node leaves, and logs what a call throws. */
  readonly queue: SystemQueue;
  /** Values by key, held by the members of the spovnet. */
  readonly dht: Dht;
  /** The time and the randomness that the node runs on. In a simulation they are virtual and seeded. */
  readonly clock: Clock;
  readonly random: Random;
  /** Where the node logs. No call on it throws. */
  readonly logger: Logger;
  readonly #listeners: Listeners;
  readonly #life: LifeCycle;
  /** What `generateNodeId` was last given, so that an error can name a node that was never met. */
  readonly #names = new Map<NodeID, string>();

  constructor(options: NodeOptions = {}) {
    checkOptions("new Node", options, ["logger", "overlays", "underlays", "bootstrapModules"]);
    const plugins = readPlugins(options);
    const environment = (options as { [ENVIRONMENT]?: NodeEnvironment })[ENVIRONMENT] ?? defaultEnvironment;
    if (!environment) throw invalidArgument('This Node has no environment. Import it from "ariba".');
    const logger = safeLogger(options.logger === undefined ? environment.defaultLogger() : options.logger);
    const onError = (err: unknown): void => logger.error({ err }, "a call on the node's queue failed");
    hashes = environment.hashes;
    this.clock = environment.clock;
    this.random = environment.random;
    this.logger = logger;
    this.queue = new SystemQueue({ clock: environment.clock, onError });
    this.#listeners = new Listeners(logger);
    this.#life = new LifeCycle(
      { environment, logger, listeners: this.#listeners, plugins, names: this.#names },
      this.queue,
    );
    this.dht = new Dht(environment.hashes, () => this.#life.active().dht);
  }

  /** Adds a node listener. There may be many. */
  bind(listener: NodeListener): void;
  /** Makes `listener` the one listener of `service`. */
  bind(listener: CommunicationListener, service: ServiceID): void;
  bind(listener: NodeListener | CommunicationListener, service?: ServiceID): void {
    if (service === undefined) this.#listeners.addNodeListener(listener as NodeListener);
    else this.#listeners.addService(listener as CommunicationListener, service);
  }

  /** Removes a node listener, and says whether it was bound. */
  unbind(listener: NodeListener): boolean;
  /** Frees `service` and drops its links, and says whether `listener` was bound to it. */
  unbind(listener: CommunicationListener, service: ServiceID): boolean;
  unbind(listener: NodeListener | CommunicationListener, service?: ServiceID): boolean {
    if (service === undefined) return this.#listeners.removeNodeListener(listener as NodeListener);
    const wasBound = this.#listeners.removeService(listener as CommunicationListener, service);
    if (wasBound) this.#life.run?.links.dropService(service, listener as CommunicationListener);
    return wasBound;
  }

  /**
   * Joins a spovnet. Takes the `ariba` section of a config, and resolves once the node listens and the first round of
   * bootstrapping is over. If nobody answered, the node founds the spovnet, keeps trying, and merges later.
   */
  connect(config: ConfigInput, options: ConnectOptions = {}): Promise<void> {
    return this.#life.connect(config, options);
  }

  /**
   * Delivers what was sent, says goodbye and frees everything. It never rejects: what could not be delivered within
   * `failure_timeout_ms` is reported to `onLinkFail` and `onLeaveFailed`.
   */
  leave(): Promise<void> {
    return this.#life.leave();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.leave();
  }

  isJoined(): boolean {
    return this.#life.state === "joined";
  }

  getState(): NodeState {
    return this.#life.state;
  }

  getSpoVNetId(): SpoVNetID {
    return this.#life.latest().spovnet;
  }

  /** This node's id, known from the call of `connect` on. With a link: the id at its other end. */
  getNodeId(link?: LinkID): NodeID {
    const { identity, links } = this.#life.latest();
    return link === undefined ? identity.node : links.farEnd(link).remote;
  }

  /** This node's name, or that of a neighbour or of the other end of a link that is up. Undefined if it has none. */
  getNodeName(of?: LinkID | NodeID): string | undefined {
    const { identity, links, neighbors } = this.#life.latest();
    if (of === undefined || of === identity.node) return identity.contact.name;
    return NodeID.is(of) ? neighbors.nameOf(of) : links.farEnd(of).name;
  }

  /** The id of the node with this name. It needs no lookup, and no connection. */
  generateNodeId(name: string): NodeID {
    const fault = typeof name === "string" ? findNameFault(name) : `must be text, but is ${quote(name)}`;
    if (fault !== undefined) throw invalidArgument(`No node can have this name: it ${fault}.`);
    const id = nodeIdOfName(hashes, name);
    // It also works apart from its node, as in `names.map(node.generateNodeId)`.
    if (this instanceof Object && #names in this) keepNewest(this.#names.set(id, name), REMEMBERED_NAMES);
    return id;
  }

  /** The overlay's neighbours. On OneHop that is every other member. */
  getNeighborNodes(): NodeID[] {
    return this.#life.run?.neighbors.all().map(({ node }) => node) ?? [];
  }

  /** Where this node really listens, in the form that `bootstrap.direct` takes. */
  getEndpoints(): Endpoint[] {
    return this.#life.run?.transport.endpoints() ?? [];
  }

  /** Opens a link and returns at once. Messages that are sent before it is up wait for it. */
  establishLink(node: NodeID, service: ServiceID, options: LinkOptions = {}): LinkID {
    checkOptions("establishLink", options, ["reliable"]);
    return this.#life.active().links.open(node, service, options.reliable).id;
  }

  /** Delivers what was sent, then closes the link at both ends. Rejects if the link fails first. */
  dropLink(link: LinkID): Promise<void> {
    const { links } = this.#life.latest();
    const open = links.find(link);
    return open ? links.drop(open) : links.outcome(link);
  }

  /** Ends a link at once, and delivers nothing more. Both ends get `onLinkFail` with `ABORTED` and the reason. */
  abortLink(link: LinkID, reason?: string): void {
    if (reason !== undefined && typeof reason !== "string") {
      throw invalidArgument(`The reason for abortLink must be text, but is ${quote(reason)}.`);
    }
    this.#life.latest().links.abort(link, reason);
  }

  /**
   * Sends a message on a link. Returns `false` when the caller should wait for `drain`; the message is accepted all
   * the same. If it throws, nothing was accepted.
   */
  sendMessage(payload: Payload, link: LinkID): boolean;
  /** Sends a message on an auto-link, which is opened on demand and closed after 30 s without use. */
  sendMessage(payload: Payload, node: NodeID, service: ServiceID): boolean;
  sendMessage(payload: Payload, to: LinkID | NodeID, service?: ServiceID): boolean {
    const { links, autoLinks } = this.#life.active();
    if (service !== undefined) return autoLinks.send(payload, to as NodeID, service);
    return links.get(to as LinkID).send(payload);
  }

  /**
   * Sends a message to each neighbour on its auto-link; if one of those cannot take it, only that link fails. With the
   * scope `"spovnet"` the members pass it on until each has had it once.
   */
  sendBroadcastMessage(payload: Payload, service: ServiceID, options: BroadcastOptions = {}): boolean {
    checkOptions("sendBroadcastMessage", options, ["scope"]);
    const { autoLinks, broadcast } = this.#life.active();
    checkService(service);
    if (options.scope === "spovnet") return broadcast.send(payload, service);
    return autoLinks.broadcast(payload, this.getNeighborNodes(), service);
  }

  /** Resolves when there is room to send again. Rejects if the link fails. */
  drain(link: LinkID): Promise<void>;
  drain(node: NodeID, service: ServiceID): Promise<void>;
  /** Resolves when there is room to broadcast to the spovnet again. */
  drain(scope: "spovnet"): Promise<void>;
  async drain(to: LinkID | NodeID | "spovnet", service?: ServiceID): Promise<void> {
    const { links, autoLinks, broadcast } = this.#life.latest();
    if (to === "spovnet") return broadcast.drain();
    if (service !== undefined) return autoLinks.drain(to as NodeID, service);
    return links.find(to as LinkID)?.drain() ?? links.outcome(to as LinkID);
  }

  /** Resolves when all that was sent so far has been handed to `onMessage`. Rejects if the link fails. */
  flush(link: LinkID): Promise<void>;
  /** The same for an auto-link. It also rejects if one has failed since the last call. */
  flush(node: NodeID, service: ServiceID): Promise<void>;
  async flush(to: LinkID | NodeID, service?: ServiceID): Promise<void> {
    const { links, autoLinks } = this.#life.latest();
    if (service !== undefined) return autoLinks.flush(to as NodeID, service);
    return links.find(to as LinkID)?.flush() ?? links.outcome(to as LinkID);
  }

  /** Stops `onMessage` for this link, from the next message on. In time its sender is made to wait. */
  pauseLink(link: LinkID): void {
    this.#life.latest().links.find(link)?.pause();
  }

  resumeLink(link: LinkID): void {
    this.#life.latest().links.find(link)?.resume();
  }

  getLinkProperties(link: LinkID): LinkProperties {
    const { links, transport } = this.#life.latest();
    return propertiesOf(links.get(link), transport);
  }

  /** Opens a link as a Node stream, with half-close. It can be written to at once, and a failed link is an error on it. */
  openStream(node: NodeID, service: ServiceID): LinkStream {
    return openStream(this.#life.active(), node, service);
  }

  /**
   * Binds `service`, and calls `onStream` with each stream that is opened to it. Cancelling the guard frees the
   * service, and the streams that are open go on.
   */
  acceptStreams(service: ServiceID, onStream: (stream: LinkStream, remote: NodeID) => unknown): Guard {
    const listener = streamListener(() => this.#life.latest(), onStream);
    this.#listeners.addService(listener, service);
    return guardOf(() => void this.#listeners.removeService(listener, service));
  }

  /** The member that is responsible for `key`. Members that know the same members give the same answer. */
  async findResponsibleNode(key: string | Uint8Array): Promise<NodeID> {
    if (typeof key !== "string" && !(key instanceof Uint8Array)) {
      throw invalidArgument(`A key is a string or a Uint8Array, but got ${quote(key)}.`);
    }
    const [closest] = await this.#life.active().findClosest(positionOfKey(hashes, key), 1);
    return (closest as Contact).node;
  }

  /** A snapshot for debugging and monitoring. */
  inspect(): Inspection {
    return inspect(this.#life.state, this.#life.run);
  }
}
