import type { Watcher } from "./errors.ts";

/** The most that may wait in a queue of ports, as on a link. */
export const MAX_WAITING_BYTES = 64 * 1024 * 1024;
/** What a waiting message counts for beside its bytes, so that small ones are bounded too. */
export const WAITING_OVERHEAD_BYTES = 200;
/** How long messages wait for a spawn, or for a stand-in id, that they have overtaken. */
export const PATIENCE_MS = 5000;

/** A node as the sender sees it: this one, another, or one that is still being looked for. */
export interface Destination {
  /** Takes an encoded Send, and says whether there is room for more. */
  send(name: string, record: Uint8Array): boolean;
  /** Takes an encoded Kill, which follows what was sent before. */
  kill(name: string, record: Uint8Array): void;
  /** Takes an encoded Spawn. A watcher that is added in the same turn hears why the port ended, however soon. */
  spawn(name: string, record: Uint8Array): void;
  /** Gives a function that removes the watcher. The watcher is never called from inside a call of the application. */
  watch(name: string, watcher: Watcher): () => void;
  /** Has the port killed if its node loses contact with this one. Gives a function that undoes that. */
  tie(name: string): () => void;
  drain(): Promise<void>;
  flush(): Promise<void>;
}
