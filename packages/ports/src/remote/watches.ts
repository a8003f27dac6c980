import { oncePerTurn } from "@ariba/core";
import type { Clock } from "@ariba/node";
import type { Reason, Watcher } from "../errors.ts";
import { Op } from "../wire/records.ts";

/** How many watches stay set after their last watcher has gone, so that repeated calls to a port need no new Watch. */
const MAX_SPARE = 64;

/** What this node watches and has tied at one other. All watchers of a port share one watch on the wire. */
export class OutboundWatches {
  /** Drops spare watches later, since monitors may yet be set on ports that were spawned in this turn. */
  readonly #trimLater: () => void;
  readonly #tell: (op: number, name: string) => void;
  readonly #watchers = new Map<string, Set<Watcher>>();
  /** The watches without a watcher, oldest first. */
  readonly #spare = new Set<string>();
  readonly #ties = new Map<string, number>();
  #hasEnded = false;

  constructor(clock: Clock, tell: (op: number, name: string) => void) {
    this.#trimLater = oncePerTurn(clock, () => this.#trim());
    this.#tell = (op, name) => this.#hasEnded || tell(op, name);
  }

  get isEmpty(): boolean {
    return this.#watchers.size === this.#spare.size;
  }

  isWatched(name: string): boolean {
    return Boolean(this.#watchers.get(name)?.size);
  }

  add(name: string, watcher: Watcher): () => void {
    const watchers = this.#watchers.get(name) ?? new Set();
    if (!this.#watchers.has(name)) this.#tell(Op.watch, name);
    this.#watchers.set(name, watchers.add(watcher));
    this.#spare.delete(name);
    return () => {
      if (watchers.delete(watcher) && watchers.size === 0 && this.#watchers.has(name)) this.#keepSpare(name);
    };
  }

  /** Notes the watch that a Spawn sets by itself. */
  addImplied(name: string): void {
    this.#watchers.set(name, new Set());
    this.#keepSpare(name);
  }

  tie(name: string): () => void {
    const change = (by: number): void => {
      const count = (this.#ties.get(name) ?? 0) + by;
      if (count > 0) this.#ties.set(name, count);
      else this.#ties.delete(name);
      if (count === 0 || count === by) this.#tell(count > 0 ? Op.tie : Op.untie, name);
    };
    change(1);
    return () => change(-1);
  }

  fire(name: string, reason: Reason): void {
    const watchers = [...(this.#watchers.get(name) ?? [])];
    this.#watchers.delete(name);
    this.#spare.delete(name);
    for (const watcher of watchers) watcher(reason);
  }

  /** For when the link that carried them is closed. */
  forgetSpare(): void {
    for (const name of this.#spare) this.#watchers.delete(name);
    this.#spare.clear();
  }

  /** Fires them all. */
  end(reason: Reason): void {
    this.#hasEnded = true;
    for (const name of this.#watchers.keys()) this.fire(name, reason);
  }

  #keepSpare(name: string): void {
    if (this.#watchers.get(name)?.size) return;
    this.#spare.add(name);
    if (this.#spare.size > MAX_SPARE) this.#trimLater();
  }

  #trim(): void {
    for (const name of this.#spare) {
      if (this.#spare.size <= MAX_SPARE) return;
      this.#spare.delete(name);
      this.#watchers.delete(name);
      this.#tell(Op.unwatch, name);
    }
  }
}
