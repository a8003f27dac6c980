import { Alarm, type Endpoint, formatEndpoint, scopeOf } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { BootstrapHost, BootstrapModule, BootstrapModuleFactory } from "../bootstrap-module.ts";
import { inTurn } from "../in-turn.ts";
import { CacheFile, type Files } from "./cache-file.ts";
import { type CachedMember, MAX_ENDPOINTS, MAX_MEMBERS } from "./cache-format.ts";

/** Most starts need only the first wave, and a cache of nothing but dead members is through in a second. */
const WAVES: readonly (readonly [from: number, to: number])[] = [
  [0, 2],
  [2, 6],
  [6, 14],
  [14, MAX_MEMBERS],
];
const WAVE_MS = 250;
/** After a change is saved, further ones are gathered for this long. */
const SAVE_PAUSE_MS = 1000;

/** Remembers neighbours in a file, and names them after a restart. */
export function cacheModule(files: Files, path: string): BootstrapModuleFactory {
  return (host) => new MemberCache(host, new CacheFile(host, files, path));
}

class MemberCache implements BootstrapModule {
  readonly #host: BootstrapHost;
  readonly #file: CacheFile;
  readonly #pause: Alarm;
  /** Present neighbours first, and then former ones. Only a newer entry pushes one out. */
  #members: CachedMember[] = [];
  /** Those from the file that have not been seen in this run. They may have formed a part of their own. */
  readonly #unseen = new Set<CachedMember>();
  #saved = "";
  /** The end of the file operations so far, which run one at a time. */
  #work: Promise<void>;
  #isLoaded = false;
  #hasSought = false;
  #hasNews = false;

  constructor(host: BootstrapHost, file: CacheFile) {
    this.#host = host;
    this.#file = file;
    this.#pause = new Alarm(host.clock, () => this.#hasNews && this.onNeighborsChanged());
    this.#work = this.#load();
  }

  async seek(): Promise<void> {
    const isFirst = !this.#hasSought;
    this.#hasSought = true;
    await (isFirst ? this.#work : this.#save());
    const isAlone = this.#host.neighbors().length === 0;
    const wanted = this.#members.filter((member) => isAlone || this.#unseen.has(member));
    const waves = isFirst ? WAVES.map((range) => wanted.slice(...range)) : [wanted];
    await inTurn(
      this.#host.clock,
      WAVE_MS,
      waves.map((wave) => async () => (await Promise.all(wave.map((member) => this.#try(member)))).includes(true)),
    );
  }

  onNeighborsChanged(): void {
    this.#hasNews = this.#pause.isSet;
    if (this.#hasNews) return;
    this.#pause.set(SAVE_PAUSE_MS);
    void this.#save();
  }

  stop(): Promise<void> {
    this.#pause.cancel();
    return this.#save();
  }

  async #try(member: CachedMember): Promise<boolean> {
    const isThere = await this.#host.suggest(member);
    if (isThere) this.#unseen.delete(member);
    return isThere;
  }

  /** Tried again before each save, since a file may be unreadable only for a while, and its entries must not be lost. */
  async #load(): Promise<void> {
    const stored = await this.#file.read();
    if (!stored) return;
    this.#isLoaded = true;
    this.#saved = fingerprintOf(stored);
    const unseen = without(stored, this.#members);
    this.#members.push(...unseen);
    for (const member of unseen) this.#unseen.add(member);
  }

  #save(): Promise<void> {
    const neighbors = this.#host.neighbors().filter(({ endpoints }) => endpoints.length > 0);
    // A hub has no use for the private addresses of members behind NATs. It is they who dial it.
    const isUseless = ({ isHidden }: Contact): boolean => isHidden && !this.#host.self().isHidden;
    const present = neighbors
      .filter((contact) => !isUseless(contact))
      .sort((a, b) => Number(a.isHidden) - Number(b.isHidden))
      .slice(0, MAX_MEMBERS)
      .map(({ endpoints }) => ({ endpoints: bestOf(endpoints) }));
    this.#work = this.#work.then(async () => {
      if (!this.#isLoaded) await this.#load();
      this.#members = [...present, ...without(this.#members, [...present, ...neighbors.filter(isUseless)])].slice(
        0,
        MAX_MEMBERS,
      );
      const fingerprint = fingerprintOf(this.#members);
      if (fingerprint !== this.#saved && (await this.#file.write(this.#members))) this.#saved = fingerprint;
    });
    return this.#work;
  }
}

/** Those of `members` that have a place which none of `others` has. */
function without(members: readonly CachedMember[], others: readonly CachedMember[]): CachedMember[] {
  const taken = new Set(others.flatMap(placesOf));
  return members.filter((member) => !placesOf(member).every((place) => taken.has(place)));
}

/** The first endpoint of each underlay, then one for each address before a second for any, then loopback, then more paths. */
function bestOf(endpoints: readonly Endpoint[]): Endpoint[] {
  const isFirstWith = (key: "category" | "addr", endpoint: Endpoint): boolean =>
    endpoints.find((other) => other[key] === endpoint[key]) === endpoint;
  const rank = (endpoint: Endpoint): number =>
    (isFirstWith("category", endpoint) ? 0 : endpoint.path ? 6 : isFirstWith("addr", endpoint) ? 1 : 2) +
    3 * Number(scopeOf(endpoint.addr) === "host");
  return endpoints.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_ENDPOINTS);
}

const placesOf = ({ endpoints }: CachedMember): string[] => endpoints.map(formatEndpoint);
const fingerprintOf = (members: readonly CachedMember[]): string => members.map(placesOf).join(" ");
