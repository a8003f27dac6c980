import { type Cancellable, NodeID } from "@ariba/node";
import type { Exchange } from "../exchange.ts";
import type { Monitors } from "../monitors.ts";
import { addressOf, PortID } from "../port-id.ts";
import type { Callback } from "../protocol.ts";
import { NORMAL } from "../reasons.ts";
import { keyOfGroup } from "./rosters.ts";

interface Subscription extends Cancellable {
  /** Undefined until the node has answered. */
  members: Set<PortID> | undefined;
}

/** A node that the DHT names, but that does not answer, is asked again this often. */
const RETRY_MS = 1000;

export function nodeIdsIn(values: readonly Uint8Array[]): NodeID[] {
  return values.map((bytes) => Buffer.from(bytes).toString()).filter(NodeID.is);
}

/** What another node says are the members. Anything but port ids is passed over. */
export function portIdsIn(list: unknown): PortID[] {
  return Array.isArray(list) ? list.filter(PortID.is) : [];
}

/** One `watch` of a group: it subscribes at this node and at each that the DHT names, and reports their sum. */
export class GroupWatch {
  readonly #exchange: Exchange;
  readonly #monitors: Monitors;
  readonly #name: string;
  readonly #callback: Callback;
  readonly #own: Subscription;
  readonly #others = new Map<NodeID, Subscription>();
  #named: ReadonlySet<NodeID> | undefined;
  #dhtWatch: Cancellable | undefined;
  #reported: string | undefined;
  #isReportDue = false;
  #isCancelled = false;

  constructor(exchange: Exchange, monitors: Monitors, name: string, callback: Callback) {
    this.#exchange = exchange;
    this.#monitors = monitors;
    this.#name = name;
    this.#callback = callback;
    if (exchange.node.isJoined()) this.onJoined();
    this.#own = this.#subscribe(exchange.standIn, () => {});
  }

  onJoined(): void {
    const { node } = this.#exchange;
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
      const retry = this.#exchange.node.clock.after(RETRY_MS, () => this.#follow(node));
      this.#others.set(node, { members: new Set(), cancel: () => retry.cancel() });
      this.#review();
    };
    this.#others.set(node, this.#subscribe(node, onLost));
  }

  #subscribe(node: NodeID, onLost: () => void): Subscription {
    const { table } = this.#exchange;
    const port = this.#exchange.port((news, subject) => {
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
    this.#exchange.send(node, ["group_watch", this.#name, port.id]);
    return subscription;
  }

  #reportSoon(): void {
    if (this.#isReportDue || this.#isCancelled) return;
    this.#isReportDue = true;
    this.#exchange.node.clock.defer(() => {
      this.#isReportDue = false;
      if (!this.#isCancelled) this.#report();
    });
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
    this.#exchange.table.context.run(undefined, this.#callback, [members]);
  }
}
