// Looks up host names as the system would, but so that a silent name server holds nothing up:
// 1. On Linux, the hosts file and DNS are asked from here, as far as the system would ask those first.
// 2. Whatever that does not find is left to the system's own lookup, in a child process.

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { canonicalAddress, deferred, isIP, MAX_DELAY_MS, onAbort, Semaphore } from "@ariba/core";
import { codeOf, reasonOf } from "../underlay/socket-errors.ts";
import { LookupProcess, MAX_SYSTEM_LOOKUPS } from "./lookup-process.ts";
import { resolveAddresses } from "./resolver.ts";

const MAX_DNS_LOOKUPS = 64;
/** A longer file, such as a hosts file that blocks advertising, would take too long to parse in the event loop. */
const MAX_FILE_BYTES = 256 * 1024;

interface Lookup {
  readonly addresses: Promise<string[]>;
  /** Aborts when the last caller has stopped waiting. */
  readonly abandoned: AbortController;
  callers: number;
  state: "queued" | "started";
}

/**
 * Runs a limited number of lookups at a time, in the order of asking, and one for each name however many ask for it.
 * Peers can name any host, and each lookup costs sockets or a thread until a name server answers.
 */
export class SharedLookups {
  readonly #places: Semaphore;
  readonly #lookUp: typeof searchDns;
  readonly #lookups = new Map<string, Lookup>();

  constructor(limit: number, lookUp: typeof searchDns) {
    this.#places = new Semaphore(limit);
    this.#lookUp = lookUp;
  }

  /** Keeps the process alive until it settles, which it does at once when `signal` aborts. */
  async lookUp(name: string, signal?: AbortSignal): Promise<string[]> {
    signal?.throwIfAborted();
    const lookup = this.#lookups.get(name) ?? this.#add(name);
    const aborted = deferred<never>();
    const abort = signal && onAbort(signal, () => aborted.reject(signal.reason));
    const keepAlive = setInterval(() => {}, MAX_DELAY_MS);
    lookup.callers++;
    try {
      return await Promise.race([lookup.addresses, aborted.promise]);
    } finally {
      clearInterval(keepAlive);
      abort?.cancel();
      if (--lookup.callers === 0) {
        // One that has started stays for later callers until it ends, since the system's lookup cannot be cancelled.
        if (lookup.state === "queued") this.#lookups.delete(name);
        lookup.abandoned.abort();
      }
    }
  }

  #add(name: string): Lookup {
    const abandoned = new AbortController();
    const lookup: Omit<Lookup, "addresses"> = { abandoned, callers: 0, state: "queued" };
    const addresses = this.#places.run(() => {
      abandoned.signal.throwIfAborted();
      lookup.state = "started";
      return this.#lookUp(name, abandoned.signal).finally(() => this.#lookups.delete(name));
    }, abandoned.signal);
    this.#lookups.set(name, Object.assign(lookup, { addresses }));
    return lookup as Lookup;
  }
}

const child = new LookupProcess();
const bySystem = new SharedLookups(MAX_SYSTEM_LOOKUPS, (name) => child.lookUp(name));
const byDns = new SharedLookups(MAX_DNS_LOOKUPS, searchDns);

/** All addresses of a host name. Rejects with a short reason if it has none, and at once when `signal` aborts. */
export async function lookUp(name: string, signal?: AbortSignal): Promise<string[]> {
  try {
    const quick = await lookUpHere(name, signal).catch(() => []);
    const found = quick.length > 0 ? quick : await bySystem.lookUp(name, signal);
    if (found.length === 0) throw new Error("no such host name");
    return [...new Set(found.map(canonicalAddress))];
  } catch (error) {
    throw new Error(reasonOf(error), { cause: error });
  }
}

/** Gives up at the first source that only the system can ask, since that one's answer would come first. */
async function lookUpHere(name: string, signal: AbortSignal | undefined): Promise<string[]> {
  // macOS and Windows choose name servers by domain, as VPNs need, and no file says how.
  if (process.platform !== "linux") return [];
  for (const source of await sourcesFor(name)) {
    if (source !== "files" && source !== "dns") break;
    const found = source === "files" ? await searchHostsFile(name) : await byDns.lookUp(name, signal);
    if (found.length > 0) return found;
  }
  return [];
}

/** The sources of nsswitch.conf(5), in order, with actions such as `[NOTFOUND=return]` among them. */
async function sourcesFor(name: string): Promise<string[]> {
  const line = (await readLines("/etc/nsswitch.conf")).findLast((text) => /^hosts\s*:/.test(text));
  const sources = line?.replace(/^hosts\s*:/, "") ?? "files dns";
  // Avahi's module, which desktops and Raspberry Pi OS put before DNS, passes on all names but those in .local.
  const isLocal = /\.local\.?$/i.test(name);
  return wordsOf(isLocal ? sources : sources.replace(/mdns[46]?_minimal(\s+\[NOTFOUND=return\])?/g, ""));
}

async function searchHostsFile(name: string): Promise<string[]> {
  const wanted = name.toLowerCase();
  return (await readLines("/etc/hosts"))
    .map((line) => wordsOf(line.toLowerCase()))
    .flatMap(([addr = "", ...names]) => (names.includes(wanted) && isIP(addr) && !addr.includes("%") ? [addr] : []));
}

/** Node's resolver takes its servers from resolv.conf(5), but asks for a name only as it is written. */
async function searchDns(name: string, signal: AbortSignal): Promise<string[]> {
  // These override the file.
  if (process.env.LOCALDOMAIN !== undefined || process.env.RES_OPTIONS !== undefined) return [];
  for (const fullName of fullNamesOf(name, await readLines("/etc/resolv.conf"))) {
    const found = await resolveAddresses(fullName, signal, "system");
    if (found.length > 0) return found;
  }
  return [];
}

/** A name with fewer than `ndots` dots is tried in the search domains first, and any other one as it is. */
function fullNamesOf(name: string, resolvConf: readonly string[]): string[] {
  if (name.endsWith(".")) return [name];
  let domains: string[] = [];
  let ndots = 1;
  for (const [keyword, ...values] of resolvConf.map(wordsOf)) {
    if (keyword === "search" || keyword === "domain") domains = values;
    if (keyword === "options") ndots = Number(values.findLast((value) => /^ndots:\d+$/.test(value))?.slice(6) ?? ndots);
  }
  const searched = domains.map((domain) => (domain === "." ? name : `${name}.${domain}`));
  return name.split(".").length > ndots ? [name, ...searched] : [...searched, name];
}

/** Without comments. The file is read anew each time, since DHCP, VPNs and container engines rewrite it. */
async function readLines(path: string): Promise<string[]> {
  const bytes = (await readRegularFile(path, MAX_FILE_BYTES)) ?? new Uint8Array();
  if (bytes.length === MAX_FILE_BYTES) throw new Error(`${path} is too long`);
  return new TextDecoder()
    .decode(bytes)
    .split("\n")
    .map((line) => line.replace(/#.*/, "").trim());
}

/** The first `maxBytes` of a file, or undefined if there is no such file. */
export async function readRegularFile(path: string, maxBytes: number): Promise<Uint8Array | undefined> {
  try {
    // Reading a pipe or a device might never end.
    if (!(await stat(path)).isFile()) throw new Error("it is not a regular file");
    return await buffer(createReadStream(path, { end: maxBytes - 1 }));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

const wordsOf = (line: string): string[] => line.match(/\S+/g) ?? [];
