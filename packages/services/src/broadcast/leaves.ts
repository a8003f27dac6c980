// Broadcast between leaves and their homes. Each home offers its leaves every batch, so a leaf misses nothing when one
// home dies. The leaf hands its own batches to one home only, and that passes them on.
import type { RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import type { BatchLog } from "./batches.ts";
import { BatchSender, type BatchSenders } from "./sender.ts";

interface Leaf {
  readonly contact: Contact;
  /** Made with the first batch for it. */
  sender?: BatchSender;
}

/** A home's senders. All leaves are gone through only for a new batch: any other event costs one leaf's work. */
export class LeafSenders {
  /** The latest position of the log that some leaf has taken. */
  taken = -1;
  readonly #host: MemberHost;
  readonly #log: BatchLog;
  readonly #wake: () => void;
  readonly #leaves = new Map<RunID, Leaf>();
  /** Those that something has happened to since the last `pump`. */
  readonly #due = new Set<Leaf>();
  /** Those that have yet to take something, and so have a time limit. */
  readonly #behind = new Set<Leaf>();
  /** The end of the log at the last `pump`. */
  #end = 0;

  /** `wake` asks for `pump` to be called soon. */
  constructor(host: MemberHost, log: BatchLog, wake: () => void) {
    this.#host = host;
    this.#log = log;
    this.#wake = wake;
  }

  get size(): number {
    return this.#leaves.size;
  }

  get hasTimeLimits(): boolean {
    return this.#behind.size > 0;
  }

  /** Whether some leaf has yet to take something, and is answering. */
  get isBusy(): boolean {
    for (const { sender } of this.#behind) if (sender?.isBusy) return true;
    return false;
  }

  add(contact: Contact): void {
    if (this.#leaves.has(contact.run)) return;
    const leaf = { contact };
    this.#leaves.set(contact.run, leaf);
    if (this.#log.end > this.#log.start) this.#pumpSoon(leaf);
  }

  remove({ run }: Contact): void {
    const leaf = this.#leaves.get(run);
    if (!leaf) return;
    this.#leaves.delete(run);
    this.#due.delete(leaf);
    leaf.sender?.close();
    if (this.#behind.delete(leaf)) this.#wake();
  }

  pump(): void {
    const leaves = this.#end < this.#log.end ? [...this.#leaves.values()] : [...this.#due];
    this.#end = this.#log.end;
    this.#due.clear();
    for (const leaf of leaves) {
      leaf.sender ??= this.#createSender(leaf);
      leaf.sender.pump(leaf.contact);
      if (leaf.sender.isIdle) this.#behind.delete(leaf);
      else this.#behind.add(leaf);
    }
  }

  /** Has the next `pump` look at the time limits. */
  expire(): void {
    for (const leaf of this.#behind) this.#due.add(leaf);
  }

  close(): void {
    for (const { contact } of this.#leaves.values()) this.remove(contact);
  }

  #createSender(leaf: Leaf): BatchSender {
    const onTaken = (position: number): void => {
      this.taken = Math.max(this.taken, position);
    };
    return new BatchSender(this.#host, this.#log, { onTaken, wake: () => this.#pumpSoon(leaf) }, leaf.contact);
  }

  #pumpSoon(leaf: Leaf): void {
    if (this.#leaves.get(leaf.contact.run) !== leaf) return;
    this.#due.add(leaf);
    this.#wake();
  }
}

/** The home that a leaf uploads to. A new one is offered all of the leaf's recent batches, and asks for those it lacks. */
export class Uplink {
  readonly #host: MemberHost;
  readonly #senders: BatchSenders;
  #run: RunID | undefined;

  constructor(host: MemberHost, senders: BatchSenders) {
    this.#host = host;
    this.#senders = senders;
  }

  /** One home, or none. It changes only when that one stalls or refuses, and another does not. */
  choose(): Contact[] {
    const homes = this.#host.homes();
    const current = homes.find(({ run }) => run === this.#run);
    const works = (home: Contact): boolean =>
      !this.#senders.isRefusedBy(home) && this.#host.transport.connectionTo(home.node)?.paths.needsPath === false;
    const chosen = current && works(current) ? current : (homes.find(works) ?? current ?? homes[0]);
    this.#run = chosen?.run;
    return chosen ? [chosen] : [];
  }
}
