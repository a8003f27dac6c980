import { AribaError, type Clock, type Endpoint } from "@ariba/core";
import type { Route } from "../link/channel.ts";
import type { Path } from "../path/path.ts";

export interface PathSetListener {
  /** Frames go on `path` from now on. */
  onSwitch(path: Path): void;
  onRouteChanged(): void;
  onDirectLost(): void;
  onNeedChanged(): void;
}

const MAX_PATHS = 8;
const YOUNG_MS = 10_000;
/** Two fallbacks this close together may each have been taken in ignorance of the other. */
const CROSSING_MS = 1000;
const SPARE = new AribaError("PEER_LOST", "a better path took its place");
const STALLED = new AribaError("PEER_LOST", "it stalled, and another path took its place");

/** The paths of one connection, and the choice among them: the best that is not stalled, and no change for a tie. */
export class PathSet {
  /** Only one end closes spare paths. If both did, each might close the one that the other keeps. */
  readonly leads: boolean;
  readonly #clock: Clock;
  readonly #listener: PathSetListener;
  /** Oldest first. Replaced and not changed, so that a path may close while somebody walks the list. */
  #all: readonly Path[] = [];
  readonly #addedAt = new WeakMap<Path, number>();
  #current: Path | undefined;
  /** The last path that was current, which still describes the route while a new one is sought. */
  #last: Path | undefined;
  #proven: Endpoint | undefined;
  #isFallback = false;
  #fellBackAt = -Infinity;
  #wasRelayed = false;
  #needsPath = false;
  #lastError: AribaError | undefined;

  constructor(clock: Clock, leads: boolean, listener: PathSetListener) {
    this.#clock = clock;
    this.leads = leads;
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

  get isRelayed(): boolean {
    return this.#last?.isRelayed ?? false;
  }

  /** Whether there is a direct path that works. */
  get isDirect(): boolean {
    return this.#current !== undefined && !this.#current.isRelayed && !this.#needsPath;
  }

  /** Where this node last dialled the other with success. It can be dialled again whatever its scope. */
  get proven(): { endpoint: Endpoint; scope: "host" } | undefined {
    return this.#proven && { endpoint: this.#proven, scope: "host" };
  }

  /** True while there is no path, or all are stalled. */
  get needsPath(): boolean {
    return this.#needsPath;
  }

  /** Whether the current path is over UDP and came after a relayed one, so that it may have taken a punch. */
  get mayBePunched(): boolean {
    return this.#wasRelayed && this.#current?.rank !== 0;
  }

  /** Whether the direct path has stalled while young. Another like it would probably do the same. */
  get distrustsDirect(): boolean {
    const path = this.#current;
    if (!path || path.isRelayed || this.#works(path)) return false;
    return this.#clock.now() - (this.#addedAt.get(path) ?? 0) < YOUNG_MS;
  }

  /** Why the latest path to close did. */
  get lastError(): AribaError | undefined {
    return this.#lastError;
  }

  /** True once after a path was taken because the others had failed. */
  takeFallback(): boolean {
    const isFallback = this.#isFallback;
    this.#isFallback = false;
    return isFallback;
  }

  route(): Route | undefined {
    return this.#last?.route();
  }

  add(path: Path): void {
    // Its answer shows that the present path still works, and so that the new one may be spare.
    this.#current?.ping();
    this.#all = [...this.#all, path];
    this.#addedAt.set(path, this.#clock.now());
    if (path.role === "dialler" && !path.isRelayed && path.rank <= (this.#current?.rank ?? Infinity)) {
      this.#proven = path.route().remote;
    }
    this.review();
    if (this.#all.length > MAX_PATHS) this.#all.find((other) => other !== this.#current)?.close(SPARE);
  }

  remove(path: Path, error: AribaError): void {
    this.#all = this.#all.filter((other) => other !== path);
    if (error !== SPARE) this.#lastError = error;
    this.review();
  }

  /** The other end has fallen back on `path`. Following it spares this end a stall of its own. */
  follow(path: Path): void {
    // If both followed, each would close the path that the other has just taken.
    if (this.leads && this.#clock.now() - this.#fellBackAt < CROSSING_MS) return;
    const older = this.#all.slice(0, Math.max(this.#all.indexOf(path), 0));
    for (const other of older) if (other !== this.#current) other.close(STALLED);
    for (const other of older) other.close(STALLED);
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
    const before = this.#current;
    const best = this.#best();
    const chosen = best ?? (before?.isOpen ? before : this.#all.at(-1));
    const wasInNeed = this.#needsPath;
    this.#needsPath = !best;
    if (chosen !== before) this.#switchTo(chosen, wasInNeed || (before?.isOpen === true && !this.#works(before)));
    if (wasInNeed !== !best) this.#listener.onNeedChanged();
    if (this.leads && best && best === this.#current) this.#closeOneSpare(best);
  }

  #works(path: Path): boolean {
    return this.#clock.now() < path.liveness.stallAt;
  }

  #best(): Path | undefined {
    let best = this.#current?.isOpen && this.#works(this.#current) ? this.#current : undefined;
    for (const path of this.#all) {
      if (path !== best && path.rank < (best?.rank ?? Infinity) && this.#works(path)) best = path;
    }
    return best;
  }

  /** An answered Ping shows that the other end has attached `best` too. Each close leads to another review. */
  #closeOneSpare(best: Path): void {
    this.#all.find((path) => path !== best && (this.#addedAt.get(path) ?? 0) <= best.liveness.provenAt)?.close(SPARE);
  }

  #switchTo(path: Path | undefined, isFallback: boolean): void {
    const before = this.#current;
    const route = this.#last?.route();
    this.#current = path;
    if (path) {
      this.#last = path;
      this.#wasRelayed ||= path.isRelayed;
      this.#isFallback = isFallback;
      if (isFallback) this.#fellBackAt = this.#clock.now();
      this.#listener.onSwitch(path);
    }
    if (before && !before.isRelayed && (!path || path.isRelayed)) this.#listener.onDirectLost();
    if (path && route && !isSameWay(route, path.route())) this.#listener.onRouteChanged();
    // If it stayed, its next acknowledgement would move the traffic back to it, again and again.
    if (isFallback && before?.isOpen) before.close(STALLED);
    // The other end closes the spare ones too, and what it sent on them before would make them look alive.
    if (!isFallback || !path || !this.#works(path)) return;
    for (const other of this.#all) if (other.isOpen && !this.#works(other)) other.close(STALLED);
  }
}

/** A new socket between the same two addresses is the same route, and so is a new circuit through the same relays. */
function isSameWay(a: Route, b: Route): boolean {
  if (a.relays.length > 0 || b.relays.length > 0) return a.relays.join() === b.relays.join();
  return a.underlay === b.underlay && a.local.addr === b.local.addr && a.remote.addr === b.remote.addr;
}
