import { AribaError, guard, isBuiltInService, type Logger, quote, ServiceID } from "@ariba/core";
import type { CommunicationListener, NodeListener } from "./listeners.ts";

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
export const PING_SERVICE: ServiceID = ServiceID(0xffff_0101);
const PING_LISTENER: CommunicationListener = { onMessage: () => {}, onLinkFail: () => {} };

/** The listeners that are bound to a node. They stay bound from one `connect` to the next. */
export class Bindings {
  readonly #logger: Logger;
  readonly #nodeListeners = new Set<NodeListener>();
  readonly #services = new Map([[PING_SERVICE, PING_LISTENER]]);

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  addNodeListener(listener: NodeListener): void {
    checkListener(
      listener,
      NODE_EVENTS,
      LINK_EVENTS,
      "It hears of links, so it needs a service: bind(listener, service).",
    );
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

  /** Gives what the listeners returned. */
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
  throw new AribaError("INVALID_ARGUMENT", `Service ${service} is the SDK's own. Use an id below 0xFFFF0000.`);
}

/** `cure` is for a listener that has only methods of the other kind. */
function checkListener(
  listener: unknown,
  events: readonly string[],
  otherEvents: readonly string[],
  cure: string,
): void {
  const refuse = (why: string): AribaError => new AribaError("INVALID_ARGUMENT", `Cannot bind this listener. ${why}`);
  if (typeof listener !== "object" || listener === null) {
    throw refuse(`A listener is an object with methods, but got ${quote(listener)}.`);
  }
  const methods = listener as Record<string, unknown>;
  const has = (event: string): boolean => methods[event] !== undefined;
  const odd = events.find((event) => has(event) && typeof methods[event] !== "function");
  if (odd) throw refuse(`Its ${odd} must be a function, but is ${quote(methods[odd])}.`);
  if (!events.some(has) && otherEvents.some(has)) throw refuse(cure);
}
