import { AribaError } from "@ariba/node";
import type { Watcher } from "./reasons.ts";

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

const nothing = (): void => {};

/** Every other node, once the ports are closed. */
export const NOWHERE: Destination = {
  send: () => false,
  kill: nothing,
  spawn: nothing,
  watch: () => nothing,
  tie: () => nothing,
  drain: () => Promise.reject(closedError()),
  flush: () => Promise.reject(closedError()),
};

export function closedError(): AribaError {
  return new AribaError("ABORTED", "These ports are closed.");
}
