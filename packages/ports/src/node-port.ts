import { type Guard, guardOf } from "@ariba/core";
import { show } from "./errors.ts";
import type { Rosters } from "./groups/rosters.ts";
import type { Port } from "./local/port.ts";
import { platform } from "./platform.ts";
import { PortID } from "./port-id.ts";
import type { PortRouter } from "./router.ts";

/** The port that a node's id names. It answers for the node, knows the registered names, and never dies. */
export class NodePort {
  readonly #router: PortRouter;
  readonly #names = new Map<unknown, { readonly port: Port; readonly guard: Guard }>();

  constructor(router: PortRouter, rosters: Rosters) {
    const { table, node } = router;
    const port = table.add("", "" as PortID);
    /** A request names the port to answer, and then what is to come before the answer. */
    const answer = ([to, ...before]: unknown[], value: unknown): boolean => router.send(to, [...before, value]);
    this.#router = router;
    port.setForTag("lookup", (name, ...rest) => answer(rest, this.#find(name)));
    port.setForTag("relay", (to, ...message) => router.send(to, message));
    port.setForTag("time", (...rest) => answer(rest, platform.wallTime()));
    port.setForTag("devnull", () => {});
    port.setForTag("group_members", (name, ...rest) => answer(rest, rosters.membersOf(name)));
    port.setForTag("group_watch", (name, subscriber) => rosters.subscribe(name as string, PortID(subscriber)));
    port.defaultHandler = (tag) =>
      node.logger.warn({ tag: show(tag) }, "the node port got a request that it does not know");
  }

  /** Takes the name from a port that has it. */
  register(port: Port, name: string): Guard {
    this.#names.get(name)?.guard.cancel();
    const guard = guardOf(() => {
      if (this.#names.get(name)?.guard === guard) this.#names.delete(name);
      unwatch();
    });
    const unwatch = port.watch(guard.cancel);
    this.#names.set(name, { port, guard });
    return guard;
  }

  #find(name: unknown): PortID | undefined {
    const id = this.#names.get(name)?.port.id;
    return id && this.#router.publicIdOf(id);
  }
}
