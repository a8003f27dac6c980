import type { PortID } from "../port-id.ts";
import type { Reason, Watcher } from "../reasons.ts";
import { Handlers } from "./handlers.ts";

/** A port of this node. */
export class Port extends Handlers {
  readonly name: string;
  /** Undefined while the port's spawn is awaited. */
  id: PortID | undefined;
  isDead = false;
  /** How many local messages are on their way to it. */
  queued = 0;
  /** They are called as the port dies, so they must not throw. */
  #watchers: Set<Watcher> | undefined;

  constructor(name: string, id: PortID | undefined) {
    super();
    this.name = name;
    this.id = id;
  }

  /** Calls each watcher, and forgets them. */
  notify(reason: Reason): void {
    for (const watcher of this.#watchers ?? []) watcher(reason);
    this.#watchers = undefined;
  }

  /** Gives a function that removes the watcher. */
  watch(watcher: Watcher): () => void {
    this.#watchers ??= new Set();
    this.#watchers.add(watcher);
    return () => void this.#watchers?.delete(watcher);
  }
}
