// What an application binds to a node: the two kinds of listener, and the table that holds them.
import {
  AribaError,
  BUILT_IN_SERVICES,
  guard,
  invalidArgument,
  isBuiltInService,
  type LinkID,
  type Logger,
  type Message,
  type NodeID,
  quote,
  ServiceID,
  type SpoVNetID,
} from "@ariba/core";

/**
 * Hears of this node's life in the spovnet. Every method is optional, and one that throws or rejects is logged.
 *
 * @example
 * node.bind({ onNodeJoin: (other) => console.log(`${other} is here`) });
 */
export interface NodeListener {
  onJoinCompleted?(spovnet: SpoVNetID): void;
  /** `connect` failed, or this node later lost its id to a duplicate and has left. */
  onJoinFailed?(spovnet: SpoVNetID, error: AribaError): void;
  /** `leave` was called. The node can still send until what this returns has settled, for at most T/2. */
  onLeaving?(spovnet: SpoVNetID): unknown;
  onLeaveCompleted?(spovnet: SpoVNetID): void;
  /** The node has left all the same, but some messages could not be delivered first. */
  onLeaveFailed?(spovnet: SpoVNetID, error: AribaError): void;
  /** A node entered `getNeighborNodes()`. For one node, this and `onNodeLeave` strictly alternate. */
  onNodeJoin?(node: NodeID, spovnet: SpoVNetID): void;
  onNodeLeave?(node: NodeID, spovnet: SpoVNetID): void;
}

/**
 * Hears of the links of one service, whichever end opened them. Every method is optional. One that throws or rejects
 * is logged, and fails the link that it was called for.
 *
 * @example
 * node.bind({ onMessage: (message, remote, link) => node.sendMessage(message, link) }, ECHO);
 */
export interface CommunicationListener {
  /** Decides on a link that another node opens. By default it is accepted. A promise has 30 s. */
  onLinkRequest?(remote: NodeID): boolean | Promise<boolean>;
  /** At both ends, before any message. */
  onLinkUp?(link: LinkID, remote: NodeID): void;
  /** The next message does not wait for a promise that this returns: `pauseLink` holds messages back. */
  onMessage?(message: Message, remote: NodeID, link: LinkID): void;
  /** The link's messages take another route now. */
  onLinkChanged?(link: LinkID, remote: NodeID): void;
  /** The link did not come up, or broke. The last `error.unconfirmed` messages may not have arrived. */
  onLinkFail?(link: LinkID, remote: NodeID, error: AribaError): void;
  /** The last call for a link, made exactly once, also after `onLinkFail`. */
  onLinkDown?(link: LinkID, remote: NodeID): void;
}

type Names = readonly string[];

const NODE_EVENTS = [
  "onJoinCompleted",
  "onJoinFailed",
  "onLeaving",
  "onLeaveCompleted",
  "onLeaveFailed",
  "onNodeJoin",
  "onNodeLeave",
] as const satisfies (keyof NodeListener)[];

const LINK_EVENTS = [
  "onLinkRequest",
  "onLinkUp",
  "onMessage",
  "onLinkChanged",
  "onLinkFail",
  "onLinkDown",
] as const satisfies (keyof CommunicationListener)[];

/** Every node takes messages for this service, and drops them. So `flush` after one measures a round trip to it. */
export const PING_SERVICE: ServiceID = BUILT_IN_SERVICES.ping;
const PING_LISTENER: CommunicationListener = { onMessage: () => {}, onLinkFail: () => {} };

/** The listeners that are bound to a node. They stay bound from one `connect` to the next. */
export class Listeners {
  readonly #logger: Logger;
  readonly #nodeListeners = new Set<NodeListener>();
  readonly #services = new Map([[PING_SERVICE, PING_LISTENER]]);

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  addNodeListener(listener: NodeListener): void {
    const cure = "It hears of links, so it needs a service: bind(listener, service).";
    checkListener(listener, NODE_EVENTS, LINK_EVENTS, cure);
    this.#nodeListeners.add(listener);
  }

  removeNodeListener(listener: NodeListener): boolean {
    return this.#nodeListeners.delete(listener);
  }

  addService(listener: CommunicationListener, service: ServiceID): void {
    checkListener(listener, LINK_EVENTS, NODE_EVENTS, "It hears of nodes, so it takes no service: bind(listener).");
    checkService(service);
    if ((this.#services.get(service) ?? listener) !== listener) {
      throw new AribaError("SERVICE_IN_USE", `Service ${service} has a listener already. Unbind that one first.`);
    }
    this.#services.set(service, listener);
  }

  removeService(listener: CommunicationListener, service: ServiceID): boolean {
    return this.#services.get(service) === listener && this.#services.delete(service);
  }

  listenerOf(service: ServiceID): CommunicationListener | undefined {
    return this.#services.get(service);
  }

  anyHears(event: keyof NodeListener): boolean {
    return [...this.#nodeListeners].some((listener) => listener[event] !== undefined);
  }

  /** Calls `event` on each node listener that has it, and gives what they returned. */
  tell<Event extends keyof NodeListener>(event: Event, ...args: Parameters<Required<NodeListener>[Event]>): unknown[] {
    const results: unknown[] = [];
    for (const listener of [...this.#nodeListeners]) {
      const method = listener[event];
      if (!method || !this.#nodeListeners.has(listener)) continue;
      guard(
        () => results[results.push(Reflect.apply(method, listener, args)) - 1],
        (err) => this.#logger.error({ err }, `a node listener failed in ${event}`),
      );
    }
    return results;
  }
}

export function checkService(service: ServiceID): void {
  if (!isBuiltInService(ServiceID(service))) return;
  throw invalidArgument(`Service ${service} is the SDK's own. Use an id below 0xFFFF0000.`);
}

/** `cure` is for a listener that has only methods of the other kind. */
function checkListener(listener: unknown, events: Names, otherEvents: Names, cure: string): void {
  const refuse = (why: string): AribaError => invalidArgument(`Cannot bind this listener. ${why}`);
  if (typeof listener !== "object" || listener === null) {
    throw refuse(`A listener is an object with methods, but got ${quote(listener)}.`);
  }
  const methods = listener as Record<string, unknown>;
  const has = (event: string): boolean => methods[event] !== undefined;
  const odd = events.find((event) => has(event) && typeof methods[event] !== "function");
  if (odd) throw refuse(`Its ${odd} must be a function, but is ${quote(methods[odd])}.`);
  if (!events.some(has) && otherEvents.some(has)) throw refuse(cure);
}
