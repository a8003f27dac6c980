import { AribaError, type Clock } from "@ariba/core";
import type { Route } from "../link/route.ts";
import type { Path } from "../path/path.ts";

export interface PathSetListener {
  /** Frames go on another path from now on. */
  onSwitch(): void;
  onRouteChanged(): void;
  onNeedChanged(): void;
}

const MAX_PATHS = 8;
const SPARE = new AribaError("PEER_LOST", "a newer path took its place");

/** The paths of one connection, and the choice among them: the newest that is not stalled. */
export class PathSet {
  readonly #clock: Clock;
  /** Only one end closes spare paths. If both did, each might close the one that the other keeps. */
  readonly #leads: boolean;
  readonly #listener: PathSetListener;
  /** Oldest first. Replaced and not changed, so that a path may close while somebody walks the list. */
  #all: readonly Path[] = [];
  #current: Path | undefined;
  /** The last path that was current, which still describes the route while a new one is sought. */
  #last: Path | undefined;
  #needsPath = false;
  #lastError: AribaError | undefined;

  constructor(clock: Clock, leads: boolean, listener: PathSetListener) {
    this.#clock = clock;
    this.#leads = leads;
    this.#listener = listener;
  }

  get all(): readonly Path[] {
    return this.#all;
  }

  get current(): Path | undefined {
    return this.#current;
  }

  get last(): Path | undefined {
    return this.#last;
  }

  /** True while there is no path, or all are stalled. */
  get needsPath(): boolean {
    return this.#needsPath;
  }

  /** Why the latest path to close did. */
  get lastError(): AribaError | undefined {
    return this.#lastError;
  }

  route(): Route | undefined {
    return this.#last?.route();
  }

  add(path: Path): void {
    this.#all = [...this.#all, path];
    if (this.#all.length > MAX_PATHS) this.#all[0]?.close(SPARE);
    this.review();
  }

  remove(path: Path, error: AribaError): void {
    this.#all = this.#all.filter((other) => other !== path);
    if (error !== SPARE) this.#lastError = error;
    this.review();
  }

  /** Takes all paths out, and tells nobody. */
  clear(): readonly Path[] {
    const all = this.#all;
    this.#all = [];
    this.#current = undefined;
    return all;
  }

  /** Chooses again, after a path came, went, stalled or recovered. */
  review(): void {
    const now = this.#clock.now();
    const working = this.#all.findLast((path) => now < path.liveness.stallAt);
    const chosen = working ?? (this.#current?.isOpen ? this.#current : this.#all.at(-1));
    if (chosen !== this.#current) this.#switchTo(chosen);
    if (this.#needsPath !== !working) {
      this.#needsPath = !working;
      this.#listener.onNeedChanged();
    }
    // A measured round trip shows that the other end has attached this path too, and can do without the older ones.
    if (this.#leads && working?.liveness.rttMs !== undefined && this.#all[0] !== working) this.#all[0]?.close(SPARE);
  }

  #switchTo(path: Path | undefined): void {
    this.#current = path;
    if (!path) return;
    const before = this.#last?.route();
    this.#last = path;
    this.#listener.onSwitch();
    if (before && !isSameWay(before, path.route())) this.#listener.onRouteChanged();
  }
}

/** A new socket between the same two addresses is the same route. */
function isSameWay(a: Route, b: Route): boolean {
  return a.underlay === b.underlay && a.local.addr === b.local.addr && a.remote.addr === b.remote.addr;
}
