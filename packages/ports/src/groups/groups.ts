// Groups as the application uses them. The DHT names the nodes through which ports have joined a group, and each of
// those lists its own members (rosters.ts). So `members` asks them all, and `watch` subscribes at them all.
import { type Guard, guardOf, oncePerTurn } from "@ariba/core";
import type { AribaError, Cancellable, NodeID } from "@ariba/node";
import type { Calls } from "../calls.ts";
import { checkFunction, checkName, NORMAL } from "../errors.ts";
import type { Monitors } from "../monitors.ts";
import { nodeIdsIn } from "../naming.ts";
import { addressOf, type Callback, PortID } from "../port-id.ts";
import type { PortRouter } from "../router.ts";
import { keyOfGroup, Rosters } from "./rosters.ts";

/** A node that the DHT names, but that does not answer, is asked again this often. */
const RETRY_MS = 1000;

/**
 * A set of ports under a name, across the spovnet. A port drops out when it dies, or when the node through which it
 * joined is lost.
 *
 * @example
 * await ports.group("printers").join(printer);
 * const [first] = await ports.group("printers").members();
 */
export interface Group<Protocol = unknown> {
  readonly name: string;
  /** Resolves when other nodes can find the port. Before `connect` it resolves at once, and they find it later. */
  join(port: PortID<Protocol> | NodeID | undefined): Promise<void>;
  /** Takes out a port that joined through this node. */
  leave(port: PortID<Protocol> | NodeID | undefined): void;
  /** The members on all nodes that answer, sorted. */
  members(): Promise<PortID<Protocol>[]>;
  /** Calls back with all members, at first and whenever they have changed. */
  watch(callback: (members: PortID<Protocol>[]) => unknown): Guard;
}

/** The groups as this node takes part in them: with members of its own, and by asking and watching. */
export class Groups {
  readonly rosters: Rosters;
  readonly #router: PortRouter;
  readonly #monitors: Monitors;
  readonly #calls: Calls;
  readonly #watches = new Set<GroupWatch>();

  constructor(router: PortRouter, monitors: Monitors, calls: Calls) {
    this.#router = router;
    this.#monitors = monitors;
    this.#calls = calls;
    this.rosters = new Rosters(router, monitors);
  }

  named(name: string): Group {
    checkName("A group's name", name);
    return {
      name,
      join: (port) => this.#join(name, port),
      leave: (port) => this.rosters.leave(name, PortID(port)),
      members: () => this.#members(name),
      watch: (callback) => this.#watch(name, callback),
    };
  }

  onJoined(): void {
    this.rosters.onJoined();
    for (const watch of this.#watches) watch.onJoined();
  }

  onLeft(): void {
    for (const watch of this.#watches) watch.onLeft();
  }

  close(): void {
    for (const watch of this.#watches) watch.cancel();
    this.#watches.clear();
    this.rosters.clear();
  }

  /** The promise may be ignored, so a failure is logged as well. */
  #join(name: string, port: unknown): Promise<void> {
    const joined = this.rosters.join(name, port);
    joined.catch(({ code, message }: AribaError) => {
      if (code !== "ABORTED") this.#router.node.logger.warn({ group: name, code }, `a port could not join: ${message}`);
    });
    return joined;
  }

  async #members(name: string): Promise<PortID[]> {
    const { node } = this.#router;
    const nodes = node.getState() === "disconnected" ? [] : nodeIdsIn(await node.dht.get(keyOfGroup(name)));
    const lists = await Promise.all(nodes.map((id) => this.#ask(id, name)));
    return [...new Set([...this.rosters.membersOf(name), ...lists.flat()])].sort();
  }

  async #ask(node: NodeID, name: string): Promise<PortID[]> {
    try {
      const [members] = await this.#calls.call(node, ["group_members", name]);
      return portIdsIn(members);
    } catch (error) {
      if ((error as AribaError).code === "PORT_DIED") return [];
      throw error;
    }
  }

  #watch(name: string, callback: Callback): Guard {
    checkFunction("The callback of watch", callback);
    this.#router.checkOpen();
    const watch = new GroupWatch(this.#router, this.#monitors, name, callback);
    this.#watches.add(watch);
    return guardOf(() => this.#watches.delete(watch) && watch.cancel());
  }
}

interface Subscription extends Cancellable {
  /** Undefined until the node has answered. */
  members: Set<PortID> | undefined;
}

/** One `watch` of a group: it subscribes at this node and at each that the DHT names, and reports their sum. */
class GroupWatch {
  readonly #router: PortRouter;
  readonly #monitors: Monitors;
  readonly #name: string;
  readonly #callback: Callback;
  readonly #reportSoon: () => void;
  readonly #own: Subscription;
  readonly #others = new Map<NodeID, Subscription>();
  /** The other nodes that the DHT names. Undefined until it has answered. */
  #named: ReadonlySet<NodeID> | undefined;
  #dhtWatch: Cancellable | undefined;
  #reported: string | undefined;
  #isCancelled = false;

  constructor(router: PortRouter, monitors: Monitors, name: string, callback: Callback) {
    this.#router = router;
    this.#monitors = monitors;
    this.#name = name;
    this.#callback = callback;
    this.#reportSoon = oncePerTurn(router.node.clock, () => this.#isCancelled || this.#report());
    if (router.node.isJoined()) this.onJoined();
    this.#own = this.#subscribe(router.naming.standIn, () => {});
  }

  onJoined(): void {
    const { node } = this.#router;
    this.#dhtWatch = node.dht.watch(keyOfGroup(this.#name), (values) => {
      this.#named = new Set(nodeIdsIn(values).filter((id) => id !== node.getNodeId()));
      this.#review();
    });
  }

  onLeft(): void {
    this.#dhtWatch?.cancel();
    this.#dhtWatch = this.#named = undefined;
    for (const subscription of this.#others.values()) subscription.cancel();
    this.#others.clear();
    this.#reportSoon();
  }

  cancel(): void {
    this.#isCancelled = true;
    this.#own.cancel();
    this.onLeft();
  }

  /** A node that still has members stays, even if the DHT has lost its value for a while. */
  #review(): void {
    for (const [node, subscription] of this.#others) {
      if (this.#named?.has(node) || subscription.members?.size) continue;
      subscription.cancel();
      this.#others.delete(node);
    }
    for (const node of this.#named ?? []) if (!this.#others.has(node)) this.#follow(node);
    this.#reportSoon();
  }

  #follow(node: NodeID): void {
    const onLost = (): void => {
      const retry = this.#router.node.clock.after(RETRY_MS, () => this.#follow(node));
      this.#others.set(node, { members: new Set(), cancel: () => retry.cancel() });
      this.#review();
    };
    this.#others.set(node, this.#subscribe(node, onLost));
  }

  #subscribe(node: NodeID, onLost: () => void): Subscription {
    const { table } = this.#router;
    const port = this.#router.port((news, subject) => {
      if (news === "members") subscription.members = new Set(portIdsIn(subject));
      else if (news === "joined" && PortID.is(subject)) subscription.members?.add(subject);
      else if (news === "left") subscription.members?.delete(subject as PortID);
      if (subscription.members?.size === 0) this.#review();
      else this.#reportSoon();
    });
    const unwatch = port.watch(onLost);
    const cancel = (): void => {
      unwatch();
      table.kill(port, NORMAL);
    };
    const subscription: Subscription = { members: undefined, cancel };
    this.#monitors.watch(addressOf(node), () => table.kill(port, NORMAL), addressOf(port.id));
    this.#router.send(node, ["group_watch", this.#name, port.id]);
    return subscription;
  }

  #report(): void {
    const subscriptions = [this.#own, ...this.#others.values()];
    const members = [...new Set(subscriptions.flatMap(({ members }) => [...(members ?? [])]))].sort();
    const isAsking = (this.#dhtWatch && !this.#named) || subscriptions.some(({ members }) => !members);
    // The first report does not call a group empty only because the answers are still on their way.
    if (this.#reported === undefined && members.length === 0 && isAsking) return;
    const joined = members.join(" ");
    if (joined === this.#reported) return;
    this.#reported = joined;
    this.#router.table.runCallback(this.#callback, [members]);
  }
}

/** What another node says are the members. Anything but port ids is passed over. */
function portIdsIn(list: unknown): PortID[] {
  return Array.isArray(list) ? list.filter(PortID.is) : [];
}
