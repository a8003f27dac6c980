// `ariba/ports` without its platform. Whatever is exported here has to keep working in every later release.
//
// A message goes from `Ports` to router.ts, which encodes it (wire/) and picks its destination: local/delivery.ts for
// this node, or a session (remote/sessions.ts) for another, where remote/inbound.ts takes it off the link. Either way
// it passes local/pending-spawns.ts, and local/port-table.ts calls the handler.
import { type Guard, guardOf, invalidArgument } from "@ariba/core";
import { AribaError, Node, type NodeID, type NodeListener } from "@ariba/node";
import { type CallOptions, Calls } from "./calls.ts";
import { checkDelay, checkFunction, checkKeys, checkName, closedError, invalid } from "./errors.ts";
import { type Group, Groups } from "./groups/groups.ts";
import { type Port, readHandlers } from "./local/port.ts";
import { type Attachment, Monitors } from "./monitors.ts";
import { NodePort } from "./node-port.ts";
import {
  addressOf,
  type Callback,
  type Handler,
  type MessageOf,
  PortID,
  type ReplyOf,
  type RequestOf,
  type TagHandlers,
} from "./port-id.ts";
import { PeerQuotas } from "./remote/inbound.ts";
import { PortRouter } from "./router.ts";
import { copyOf } from "./wire/records.ts";

export { ANY } from "./local/port.ts";
export { PORTS_SERVICE } from "./wire/records.ts";
export type { Attachment, CallOptions, Group, Guard, Handler, MessageOf, TagHandlers };
export { PortID };

const MAX_SPAWNED_PORTS = 100_000;
const MAX_MONITORS = 1_000_000;

export interface PortsOptions {
  /** How many live ports one other node may have spawned here. The default is 100,000. */
  maxSpawnedPorts?: number | undefined;
  /** How many of this node's ports one other node may monitor. The default is 1,000,000. */
  maxMonitors?: number | undefined;
}

/** A port, or a node id for that node's node port. */
export type Target<Protocol = unknown> = PortID<Protocol> | NodeID;
/** Takes `ports.self` as it is, and throws if that is undefined. */
type OrSelf<Id> = Id | undefined;

/**
 * Ports: cheap addresses with handlers, to which any member can send. Once a monitor is set, either every message to
 * the port arrives, in order, or the monitor fires.
 *
 * @example
 * const ports = new Ports(node);
 * const echo = ports.port((text: string, reply: PortID) => ports.send(reply, text));
 * const [answer] = await ports.call(echo, ["hello"]);
 */
export class Ports implements AsyncDisposable {
  readonly #router: PortRouter;
  readonly #monitors: Monitors;
  readonly #calls: Calls;
  readonly #groups: Groups;
  readonly #nodePort: NodePort;
  /** The timers of `after`. They are not on the node's queue, which a failed `connect` empties. */
  readonly #timers = new Set<Guard>();
  readonly #listener: NodeListener;
  /** The two stages of `close`: first all that was sent gets onto a link, and then the links go down. */
  #ending: Promise<void> | undefined;
  #closed: Promise<void> | undefined;

  /** A node has one `Ports`. It can be made before or after `connect`. */
  constructor(node: Node, options: PortsOptions = {}) {
    if (!(node instanceof Node)) throw invalid("The argument of new Ports", "a Node", node);
    checkKeys("new Ports", options, ["maxSpawnedPorts", "maxMonitors"]);
    const { maxSpawnedPorts = MAX_SPAWNED_PORTS, maxMonitors = MAX_MONITORS } = options;
    for (const [name, limit] of Object.entries({ maxSpawnedPorts, maxMonitors })) {
      if (!Number.isSafeInteger(limit) || limit < 0) throw invalid(name, "a whole number from 0 up", limit);
    }
    this.#router = new PortRouter(node, new PeerQuotas(maxSpawnedPorts, maxMonitors));
    this.#monitors = new Monitors(this.#router);
    this.#calls = new Calls(this.#router, this.#monitors);
    this.#groups = new Groups(this.#router, this.#monitors, this.#calls);
    this.#nodePort = new NodePort(this.#router, this.#groups.rosters);
    this.#listener = {
      onJoinCompleted: () => this.#onJoined(),
      onJoinFailed: (_, { code }) => (code === "ABORTED" || code === "DUPLICATE_NODE") && this.#onLeft(),
      onLeaving: () => this.#ending ?? this.#router.settle(),
      onLeaveCompleted: () => this.#onLeft(),
      onLeaveFailed: () => this.#onLeft(),
    };
    node.bind(this.#listener);
  }

  /** The port whose handler is running. In an `async` handler it lasts until the handler has settled. */
  get self(): PortID | undefined {
    return this.#router.table.context.self?.id;
  }

  /** Makes a port, with a default handler or with handlers by tag. A message that no handler takes kills it. */
  port<Protocol = unknown>(handlers?: NoInfer<Handler<Protocol> | TagHandlers<Protocol>>): PortID<Protocol> {
    const setHandlers = handlers === undefined ? undefined : readHandlers(handlers, undefined);
    const port = this.#router.port();
    setHandlers?.(port);
    return port.id;
  }

  /** Sets the default handler of a local port, or handlers by tag. Those get the message without its tag. */
  receive<Protocol = unknown>(
    port: OrSelf<PortID<Protocol>>,
    handlers: NoInfer<Handler<Protocol> | TagHandlers<Protocol>>,
  ): PortID<Protocol>;
  /** Sets the handler for messages that begin like `pattern`, in which `ANY` matches any value. It gets all values. */
  receive<Protocol = unknown>(
    port: OrSelf<PortID<Protocol>>,
    pattern: readonly unknown[],
    handler: NoInfer<Handler<Protocol>> | undefined,
  ): PortID<Protocol>;
  receive(port: unknown, what: unknown, handler?: unknown): unknown {
    const local = this.#localPort("receive", port);
    const setHandlers = readHandlers(what, handler);
    if (local) setHandlers(local);
    return port;
  }

  /**
   * Sends a copy of the values, and never blocks. Returns `false` when the caller should wait for `drain`. It throws
   * only for a value that cannot be sent: a monitor tells of all else.
   */
  send<Protocol = unknown>(port: Target<Protocol>, ...message: NoInfer<MessageOf<Protocol>>): boolean {
    return this.#router.send(port, message);
  }

  /** Resolves when there is room to send to the port's node again. Rejects if contact with it is lost meanwhile. */
  async drain(port: Target): Promise<void> {
    await this.#router.find(addressOf(port))?.drain();
  }

  /** Resolves when the port's node has had all that is on its way there. Rejects as `drain` does. */
  async flush(port: Target): Promise<void> {
    await this.#router.find(addressOf(port))?.flush();
  }

  /** Ends a port, after the messages that this node has sent it. With no reason, that is a normal end. */
  kill(port: OrSelf<PortID>, ...reason: unknown[]): void {
    if (addressOf(port).name === "") throw invalid("The port to kill", "any but a node port", port);
    this.#router.kill(port, reason);
  }

  /** Calls back with the reason when the port dies, or when messages to it may be lost. */
  monitor(port: Target, callback: Callback): Guard;
  /** Kills `other` with the same reason, unless the end was normal. By default `other` is `self`. */
  monitor(port: Target, other?: PortID): Guard;
  /** Sends `other` the message, followed by the reason. */
  monitor(port: Target, other: OrSelf<Target>, first: unknown, ...rest: unknown[]): Guard;
  monitor(port: Target, other: unknown = this.self, ...message: unknown[]): Guard {
    if (typeof other === "function") return this.#monitors.call(port, other as Callback);
    return message.length > 0 ? this.#monitors.send(port, other, message) : this.#monitors.kill(port, other);
  }

  /** If either port ends abnormally, the other is killed with the same reason. */
  link(a: OrSelf<Target>, b: OrSelf<Target>): Guard {
    return this.#monitors.link(a, b);
  }

  /** Frees things when the port dies, the last first. Cancelling leaves them as they are. */
  attach(port: OrSelf<Target>, ...attachments: Attachment[]): Guard {
    return this.#monitors.attach(port, attachments);
  }

  /** Binds a callback to `self`: it runs as that port, and what it throws kills the port and gives undefined. */
  wrap<Args extends unknown[], Result>(callback: (...args: Args) => Result): (...args: Args) => Result | undefined {
    checkFunction("What is wrapped", callback);
    const { context } = this.#router.table;
    const { self } = context;
    if (!self) throw invalidArgument("wrap binds to ports.self, so call it inside a handler.");
    return (...args) => context.run(self, callback as Callback, args) as Result | undefined;
  }

  /** The node that has the port. docs/reference/ports.md covers a port that was made before `connect`. */
  nodeOf(port: OrSelf<Target>): NodeID {
    return this.#router.nodeOf(addressOf(port));
  }

  /** Lets any member spawn `init` on this node under `name`, in place of a function that had the name. */
  define(name: string, init: Callback): void {
    checkName("The name of a function", name);
    checkFunction("What is defined", init);
    this.#router.table.definitions.set(name, init);
  }

  /** Makes a port on a node, or on the node of a port, and runs the function defined there as it. Usable at once. */
  spawn<Protocol = unknown>(node: Target, name: string, ...args: unknown[]): PortID<Protocol> {
    checkName("The name of a function", name);
    return this.#router.spawn(node, name, args);
  }

  /** Sends the message with a reply port appended, and gives the first reply. If the port dies: `PORT_DIED`. */
  call<Protocol = unknown, const Request extends RequestOf<Protocol> = RequestOf<Protocol>>(
    port: Target<Protocol>,
    message: Request,
    options?: CallOptions,
  ): Promise<ReplyOf<Protocol, Request>> {
    return this.#calls.call(port, message as readonly unknown[], options) as Promise<ReplyOf<Protocol, Request>>;
  }

  /** Calls back later. `leave` cancels it. */
  after(delayMs: number, callback: () => unknown): Guard;
  /** Sends later what the message holds now. */
  after<Protocol = unknown>(
    delayMs: number,
    port: OrSelf<Target<Protocol>>,
    ...message: NoInfer<MessageOf<Protocol>>
  ): Guard;
  after(delayMs: number, what: unknown, ...message: unknown[]): Guard {
    const router = this.#router;
    router.checkOpen();
    const call = typeof what === "function" ? what : router.send.bind(router, PortID(what), copyOf(message));
    checkDelay("The delay", delayMs);
    const timer = router.node.clock.after(delayMs, () => {
      this.#timers.delete(guard);
      router.table.runCallback(call as Callback);
    });
    const guard = guardOf(() => this.#timers.delete(guard) && timer.cancel());
    this.#timers.add(guard);
    return guard;
  }

  /** Gives a local port a name on this node, until it dies or another port takes the name. */
  register(port: OrSelf<PortID>, name: string): Guard {
    const local = this.#localPort("register", port);
    checkName("A registered name", name);
    return local ? this.#nodePort.register(local, name) : guardOf(() => {});
  }

  /** The port that has this name on a node. Rejects as `call` does if the node cannot be asked. */
  async lookup<Protocol = unknown>(
    node: Target,
    name: string,
    options?: CallOptions,
  ): Promise<PortID<Protocol> | undefined> {
    checkName("A registered name", name);
    const [found] = await this.#calls.call(addressOf(node).node, ["lookup", name], options);
    return PortID.is(found) ? found : undefined;
  }

  group<Protocol = unknown>(name: string): Group<Protocol> {
    return this.#groups.named(name);
  }

  /**
   * Ends all ports of this node normally, and all timers and monitors. Resolves when what was sent is delivered, or
   * logged as lost; the node can then have another `Ports`. `leave` may be called without waiting for that.
   */
  close(): Promise<void> {
    this.#ending ??= this.#endPorts();
    this.#closed ??= this.#ending.then(async () => {
      await this.#router.unbind();
      this.#router.node.unbind(this.#listener);
    });
    return this.#closed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Undefined if the port has died, which a handler that has waited cannot know. */
  #localPort(call: string, port: unknown): Port | undefined {
    const address = addressOf(port);
    if (address.name !== "" && this.#router.isLocal(address)) return this.#router.table.get(address.name);
    throw invalid(`The port of ${call}`, "one that was made or spawned on this node", port);
  }

  async #endPorts(): Promise<void> {
    // Ending the ports runs handlers, and none may run inside the application's own call to `close`.
    await Promise.resolve();
    this.#groups.close();
    this.#calls.abortAll(closedError());
    await this.#router.endPorts();
    this.#groups.close();
    for (const timer of this.#timers) timer.cancel();
  }

  #onJoined(): void {
    if (this.#ending) return;
    this.#router.onJoined();
    this.#groups.onJoined();
  }

  #onLeft(): void {
    const error = new AribaError("ABORTED", "This node has left the spovnet.");
    this.#calls.abortAll(error);
    this.#groups.onLeft();
    this.#router.onLeft(error);
    // Timers go last, since the monitors that have just fired may have set new ones, as a supervisor does to restart.
    for (const timer of this.#timers) timer.cancel();
  }
}
