import type { AribaError, NodeID } from "@ariba/node";
import { checkFunction, checkName } from "../arguments.ts";
import type { Calls } from "../calls.ts";
import type { Exchange } from "../exchange.ts";
import { type Guard, guardOf } from "../guard.ts";
import type { Monitors } from "../monitors.ts";
import { PortID } from "../port-id.ts";
import type { Callback } from "../protocol.ts";
import type { Group } from "./group.ts";
import { GroupWatch, nodeIdsIn, portIdsIn } from "./group-watch.ts";
import { keyOfGroup, Rosters } from "./rosters.ts";

/** The groups as this node takes part in them: with members of its own, and by asking and watching. */
export class Groups {
  readonly rosters: Rosters;
  readonly #exchange: Exchange;
  readonly #monitors: Monitors;
  readonly #calls: Calls;
  readonly #watches = new Set<GroupWatch>();

  constructor(exchange: Exchange, monitors: Monitors, calls: Calls) {
    this.#exchange = exchange;
    this.#monitors = monitors;
    this.#calls = calls;
    this.rosters = new Rosters(exchange, monitors);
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
      if (code !== "ABORTED")
        this.#exchange.node.logger.warn({ group: name, code }, `a port could not join: ${message}`);
    });
    return joined;
  }

  async #members(name: string): Promise<PortID[]> {
    const { node } = this.#exchange;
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
    this.#exchange.checkOpen();
    const watch = new GroupWatch(this.#exchange, this.#monitors, name, callback);
    this.#watches.add(watch);
    return guardOf(() => this.#watches.delete(watch) && watch.cancel());
  }
}
