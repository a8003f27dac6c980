// The module of `bootstrap.cache_file`: remembers neighbours in a file, and names them after a restart.
import {
  Alarm,
  type Endpoint,
  formatEndpoint,
  messageOf,
  printable,
  printablePath,
  readEndpoint,
  type SpoVNetID,
  scopeOf,
  toUtf8,
  tryOr,
  withoutSecretPath,
} from "@ariba/core";
import type { Contact, Discovery } from "@ariba/transport";
import { type BootstrapHost, type BootstrapModule, type BootstrapModuleFactory, inTurn } from "../bootstrap-module.ts";

const MAX_CACHE_BYTES = 1024 * 1024;
const MAX_MEMBERS = 32;
const MAX_ENDPOINTS = 4;

const FORMAT = "ariba member cache";
const VERSION = 1;
/** How every cache starts, white space apart. It tells one that was cut short from somebody else's file. */
const OPENING = `{"format":"${FORMAT.replaceAll(" ", "")}"`;

interface CachedMember {
  readonly endpoints: readonly Endpoint[];
}

type CacheContent =
  | { readonly kind: "usable"; readonly members: CachedMember[] }
  | { readonly kind: "damaged" | "foreign" | "newer" | "unrelated" };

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

const LEFT_ALONE = "so it is neither used nor changed. Remove it, or give bootstrap.cache_file another path";
const COMPLAINTS: Record<Exclude<CacheContent["kind"], "usable">, string> = {
  damaged: "the member cache is damaged, and will be written anew",
  foreign: `the member cache is another spovnet's, ${LEFT_ALONE}`,
  newer: `the member cache is from a newer release of ariba, ${LEFT_ALONE}`,
  unrelated: `the file is no member cache, ${LEFT_ALONE}`,
};

type Files = Pick<Discovery, "readFile" | "replaceFile">;

export function cacheModule(files: Files, path: string): BootstrapModuleFactory {
  return (host) => new MemberCache(host, files, path);
}

class MemberCache implements BootstrapModule {
  readonly #host: BootstrapHost;
  readonly #files: Files;
  readonly #path: string;
  readonly #warned = new Set<string>();
  readonly #pause: Alarm;
  /** Present neighbours first, and then former ones. Only a newer entry pushes one out. */
  #members: CachedMember[] = [];
  /** Those from the file that have not been seen in this run. They may have formed a part of their own. */
  readonly #unseen = new Set<CachedMember>();
  /** The fingerprint of what the file holds. */
  #saved = "";
  /** The end of the file operations so far, which run one at a time. */
  #work: Promise<void>;
  #isLoaded = false;
  #hasSought = false;
  #hasNews = false;

  constructor(host: BootstrapHost, files: Files, path: string) {
    this.#host = host;
    this.#files = files;
    this.#path = path;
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

  /** Tried again before each save: the file may be unreadable only for a while, and its entries must not be lost. */
  async #load(): Promise<void> {
    const stored = await this.#read();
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
      if (fingerprint !== this.#saved && (await this.#write(this.#members))) this.#saved = fingerprint;
    });
    return this.#work;
  }

  /** Undefined for a file that must be left alone. */
  async #read(): Promise<CachedMember[] | undefined> {
    try {
      const content = decodeCache(await this.#files.readFile(this.#path, MAX_CACHE_BYTES), this.#host.spovnet);
      if (content.kind === "usable") return content.members;
      this.#warn(COMPLAINTS[content.kind]);
      return content.kind === "damaged" ? [] : undefined;
    } catch (error) {
      this.#warn("the member cache cannot be read. Check the path in bootstrap.cache_file, and its permissions", error);
      return undefined;
    }
  }

  /** Says whether it succeeded. It reads first, since somebody may have put another file there meanwhile. */
  async #write(members: readonly CachedMember[]): Promise<boolean> {
    if (!(await this.#read())) return false;
    try {
      await this.#files.replaceFile(this.#path, encodeCache(this.#host.spovnet, members));
      return true;
    } catch (error) {
      this.#warn("the member cache cannot be written. Put bootstrap.cache_file in a folder that is writable", error);
      return false;
    }
  }

  /** Once for each message. */
  #warn(message: string, cause?: unknown): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    const path = cause === undefined ? this.#path : printablePath(this.#path);
    const reason = cause === undefined ? undefined : printable(messageOf(withoutSecretPath(cause, this.#path)));
    this.#host.logger.warn({ path, reason }, message);
  }
}

/** Those of `members` that have a place which none of `others` has. */
function without(members: readonly CachedMember[], others: readonly CachedMember[]): CachedMember[] {
  const taken = new Set(others.flatMap(placesOf));
  return members.filter((member) => !placesOf(member).every((place) => taken.has(place)));
}

/** In this order: the first of each underlay, the first of each address, the others, loopback, and further paths. */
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

// The format on disk. Every later release must read version 1, which docs/internals/bootstrapping.md defines.

export function encodeCache(spovnet: SpoVNetID, members: readonly CachedMember[]): Uint8Array {
  return toUtf8(`${JSON.stringify({ format: FORMAT, version: VERSION, spovnet, members }, undefined, 2)}\n`);
}

/** `bytes` is undefined for a missing file. Unknown fields, and entries that make no sense, are skipped. */
export function decodeCache(bytes: Uint8Array | undefined, spovnet: SpoVNetID): CacheContent {
  const text = new TextDecoder().decode(bytes);
  if (text.trim() === "") return { kind: "usable", members: [] };
  const file = tryOr((): Record<string, unknown> | null => JSON.parse(text), undefined);
  if (file === undefined) return { kind: kindOfBroken(text, spovnet) };
  if (file?.format !== FORMAT) return { kind: "unrelated" };
  if (typeof file.version === "number" && file.version > VERSION) return { kind: "newer" };
  if (typeof file.spovnet === "string" && file.spovnet !== spovnet) return { kind: "foreign" };
  if (file.version !== VERSION || file.spovnet !== spovnet || !Array.isArray(file.members)) return { kind: "damaged" };
  return { kind: "usable", members: file.members.flatMap(readMember).slice(0, MAX_MEMBERS) };
}

function kindOfBroken(text: string, spovnet: SpoVNetID): Exclude<CacheContent["kind"], "usable"> {
  // After a power failure, some file systems leave zeros where the bytes should be.
  const bare = text.replace(/[\s\0]/g, "");
  if (!bare.startsWith(OPENING) && !OPENING.startsWith(bare)) return "unrelated";
  if (Number(/"version":(\d+)/.exec(bare)?.[1]) > VERSION) return "newer";
  return (/"spovnet":"([0-9a-f]{48})"/.exec(bare)?.[1] ?? spovnet) === spovnet ? "damaged" : "foreign";
}

function readMember(entry: { endpoints?: unknown } | null): CachedMember[] {
  const endpoints = (Array.isArray(entry?.endpoints) ? entry.endpoints : []).flatMap(
    (each) => readEndpoint(each) ?? [],
  );
  return endpoints.length === 0 ? [] : [{ endpoints: endpoints.slice(0, MAX_ENDPOINTS) }];
}
