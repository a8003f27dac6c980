import { messageOf, printable, printablePath, withoutSecretPath } from "@ariba/core";
import type { Discovery } from "@ariba/transport";
import type { BootstrapHost } from "../bootstrap-module.ts";
import { type CacheContent, type CachedMember, decodeCache, encodeCache, MAX_CACHE_BYTES } from "./cache-format.ts";

export type Files = Pick<Discovery, "readFile" | "replaceFile">;

const LEFT_ALONE = "so it is neither used nor changed. Remove it, or give bootstrap.cache_file another path";
const COMPLAINTS: Record<Exclude<CacheContent["kind"], "usable">, string> = {
  damaged: "the member cache is damaged, and will be written anew",
  foreign: `the member cache is another spovnet's, ${LEFT_ALONE}`,
  newer: `the member cache is from a newer release of ariba, ${LEFT_ALONE}`,
  unrelated: `the file is no member cache, ${LEFT_ALONE}`,
};

/** Reads and writes the cache. Whatever goes wrong is a warning, once for each kind. */
export class CacheFile {
  readonly #host: BootstrapHost;
  readonly #files: Files;
  readonly #path: string;
  readonly #warned = new Set<string>();

  constructor(host: BootstrapHost, files: Files, path: string) {
    this.#host = host;
    this.#files = files;
    this.#path = path;
  }

  /** Undefined for a file that must be left alone. */
  async read(): Promise<CachedMember[] | undefined> {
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

  /** Says whether it has. It looks first, since somebody may have put another file there meanwhile. */
  async write(members: readonly CachedMember[]): Promise<boolean> {
    if (!(await this.read())) return false;
    try {
      await this.#files.replaceFile(this.#path, encodeCache(this.#host.spovnet, members));
      return true;
    } catch (error) {
      this.#warn("the member cache cannot be written. Put bootstrap.cache_file in a folder that is writable", error);
      return false;
    }
  }

  #warn(message: string, cause?: unknown): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    const path = cause === undefined ? this.#path : printablePath(this.#path);
    const reason = cause === undefined ? undefined : printable(messageOf(withoutSecretPath(cause, this.#path)));
    this.#host.logger.warn({ path, reason }, message);
  }
}
