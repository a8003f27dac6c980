import { AribaError, type Cancellable, type Node, NodeID } from "@ariba/node";
import type { Destination } from "../destination.ts";
import { MAX_WAITING_BYTES, PATIENCE_MS, WAITING_OVERHEAD_BYTES } from "../limits.ts";
import { isStandIn } from "../naming.ts";
import type { Watcher } from "../reasons.ts";
import type { Contact } from "./contact.ts";

export interface SearchListener {
  onFound(node: NodeID): void;
  onFailed(error: AribaError): void;
}

const RETRY_MS = 250;

/** Where a node publishes its id in the DHT, for those who know only its stand-in. */
export const keyOfStandIn = (standIn: NodeID): string => `ariba/ports/node/${standIn}`;

/** Looks for the node behind a stand-in id, and keeps what is meant for it, in order, until there is a contact. */
export class Search implements Destination {
  readonly #node: Node;
  readonly #listener: SearchListener;
  readonly #steps = new Set<(contact: Contact) => void>();
  #bytes = 0;
  #retry: Cancellable | undefined;
  #isOver = false;

  constructor(node: Node, standIn: NodeID, listener: SearchListener) {
    this.#node = node;
    this.#listener = listener;
    void this.#ask(standIn, node.clock.now() + PATIENCE_MS);
  }

  /** The wait for the node is a good time for the sender to wait too. */
  send(name: string, record: Uint8Array): boolean {
    this.#add(record, (contact) => contact.send(name, record));
    return false;
  }

  kill(name: string, record: Uint8Array): void {
    this.#add(record, (contact) => contact.kill(name, record));
  }

  spawn(name: string, record: Uint8Array): void {
    this.#add(record, (contact) => contact.spawn(name, record));
  }

  watch(name: string, watcher: Watcher): () => void {
    return this.#addUndoable((contact) => contact.watch(name, watcher));
  }

  tie(name: string): () => void {
    return this.#addUndoable((contact) => contact.tie(name));
  }

  drain(): Promise<void> {
    return new Promise((resolve) => this.#steps.add((contact) => resolve(contact.drain())));
  }

  flush(): Promise<void> {
    return new Promise((resolve) => this.#steps.add((contact) => resolve(contact.flush())));
  }

  over(): Promise<void> {
    return new Promise((resolve) => this.#steps.add(() => resolve()));
  }

  fail(error: AribaError): void {
    if (!this.#isOver) this.#listener.onFailed(error);
  }

  handOver(contact: Contact): void {
    this.#isOver = true;
    this.#retry?.cancel();
    for (const step of this.#steps) {
      try {
        step(contact);
      } catch (error) {
        // A message was too large for the link, and its sender can no longer be told.
        contact.lose(error as AribaError);
      }
    }
    this.#steps.clear();
    contact.endIfUnused();
  }

  #add(record: Uint8Array, step: (contact: Contact) => void): void {
    this.#steps.add(step);
    this.#bytes += record.length + WAITING_OVERHEAD_BYTES;
    if (this.#bytes <= MAX_WAITING_BYTES) return;
    const text = `More than ${MAX_WAITING_BYTES} bytes were waiting for a port. Wait for drain when send returns false.`;
    this.fail(new AribaError("BUFFER_FULL", text));
  }

  #addUndoable(action: (contact: Contact) => () => void): () => void {
    let undo = (): void => void this.#steps.delete(step);
    const step = (contact: Contact): void => {
      undo = action(contact);
    };
    this.#steps.add(step);
    return () => undo();
  }

  async #ask(standIn: NodeID, until: number): Promise<void> {
    const { clock, dht } = this.#node;
    const values = await dht.get(keyOfStandIn(standIn)).catch((error: AribaError) => this.fail(error));
    if (!values || this.#isOver) return;
    const found = values.map((bytes) => Buffer.from(bytes).toString()).find(NodeID.is);
    if (found && !isStandIn(found)) {
      this.#listener.onFound(found);
    } else if (clock.now() < until) {
      this.#retry = clock.after(RETRY_MS, () => void this.#ask(standIn, until));
    } else {
      this.fail(new AribaError("NODE_UNREACHABLE", "No member has the port: its node has left or was restarted."));
    }
  }
}
