import { Alarm, idFromBytes, idToBytes, type NodeID, type RunID, violation } from "@ariba/core";
import { type Link, MAX_RECORD_BYTES, newcomerWins, PROBE_MS } from "@ariba/transport";
import type { HomeMessage, Reply, Subject } from "./generated/home.js";
import { HomeLink, type HomeLinkListener, type LeafHost } from "./home-link.ts";

/** What one home has published of one leaf. Whoever looks it up checks the record. */
interface Entry {
  readonly home: HomeLink;
  readonly run: RunID;
  record: Uint8Array;
}

/** A leaf has two homes. The rest is for earlier homes and runs that have not been found out yet. */
const MAX_ENTRIES = 8;
/** As many as a home can be set to take. */
const MAX_LEAVES_PER_HOME = 1_000_000;
/** Gathers the changes among the neighbours that come together. */
const RECHECK_MS = 500;

/**
 * Holds the records that homes publish of their leaves, for as long as the link lasts on which they came. All the runs
 * that claim one id meet here, whichever homes they have, so this is also where the contest between them is decided.
 */
export class Holder {
  readonly #host: LeafHost;
  /** Oldest first. */
  readonly #entries = new Map<NodeID, Entry[]>();
  readonly #published = new Map<HomeLink, Set<NodeID>>();
  readonly #recheck: Alarm;
  readonly #listener: HomeLinkListener = {
    onMessage: (message, link) => this.#onMessage(message, link),
    onEnd: (home) => {
      for (const node of this.#published.get(home) ?? []) this.#remove(node, home);
    },
  };

  constructor(host: LeafHost) {
    this.#host = host;
    this.#recheck = new Alarm(host.clock, () => {
      for (const home of this.#published.keys()) home.send({ recheck: {} });
    });
  }

  /** Takes a link from a member. */
  accept(link: Link): void {
    link.mayRest = true;
    HomeLink.take(this.#host, link, this.#listener);
  }

  /** A home may be too far away on the ring to notice that another member is closer to a shard now. */
  onNeighborsChanged(): void {
    if (this.#published.size > 0) this.#recheck.setWithin(RECHECK_MS);
  }

  #onMessage({ id, publish, withdraw, locate }: HomeMessage, link: HomeLink): void {
    const subject = (publish ?? withdraw ?? locate) as Subject | null | undefined;
    if (!subject) return;
    const node = idFromBytes<NodeID>(subject.node);
    if (publish) void link.reply(id, this.#contest(node, this.#add(node, subject, link)));
    else if (withdraw) this.#remove(node, link);
    else {
      // The earliest run stands for the id until it has lost the contest.
      const entries = this.#entries.get(node) ?? [];
      const records = entries.filter(({ run }) => run === entries[0]?.run).map(({ record }) => record);
      link.send({ id, reply: { records } });
    }
  }

  #add(node: NodeID, subject: Subject, home: HomeLink): Entry {
    if (subject.record.length > MAX_RECORD_BYTES) throw violation(`a node record of ${subject.record.length} bytes`);
    const entry = { home, run: idFromBytes<RunID>(subject.run), record: new Uint8Array(subject.record) };
    const known = this.#entries.get(node)?.find((other) => other.home === home && other.run === entry.run);
    if (known) return Object.assign(known, entry);
    this.#remove(node, home);
    const published = this.#published.get(home) ?? new Set();
    if (published.size >= MAX_LEAVES_PER_HOME) throw violation(`more than ${MAX_LEAVES_PER_HOME} leaves`);
    const entries = [...(this.#entries.get(node) ?? []), entry];
    this.#published.set(home, published.add(node));
    this.#entries.set(node, entries);
    if (entries.length > MAX_ENTRIES) this.#remove(node, (entries[0] as Entry).home);
    return entry;
  }

  #remove(node: NodeID, home: HomeLink): void {
    const published = this.#published.get(home);
    if (!published?.delete(node)) return;
    if (published.size === 0) this.#published.delete(home);
    const rest = (this.#entries.get(node) ?? []).filter((entry) => entry.home !== home);
    if (rest.length > 0) this.#entries.set(node, rest);
    else this.#entries.delete(node);
  }

  /** Has the homes probe each run that claims `node`. A silent one is dropped, and of two live ones one is evicted. */
  async #contest(node: NodeID, newcomer: Entry): Promise<Reply.$Properties> {
    const rivals = (this.#entries.get(node) ?? []).filter(({ run }) => run !== newcomer.run);
    if (rivals.length === 0) return {};
    const [own, ...others] = await Promise.all([newcomer, ...rivals].map((entry) => this.#probe(node, entry)));
    for (const other of others) {
      if (!own || !other) continue;
      const loser = newcomerWins(own, other) ? other.run : own.run;
      for (const { home, run } of this.#entries.get(node) ?? []) {
        if (run === loser) home.send({ evict: { node: idToBytes(node), run: idToBytes(run) } });
      }
    }
    return {};
  }

  async #probe(node: NodeID, entry: Entry): Promise<{ run: RunID; joined: boolean } | undefined> {
    const { home, run } = entry;
    const limitMs = 1.5 * PROBE_MS + 2 * this.#host.transport.roundTripTo(home.link.remote);
    const reply = await home.ask({ probe: { node: idToBytes(node), run: idToBytes(run) } }, limitMs).catch(() => {});
    if (reply?.alive) return { run, joined: reply.joined };
    // A home that is silent may only be cut off, so its entry stays, but behind the others.
    const entries = this.#entries.get(node);
    if (entries?.includes(entry)) this.#entries.set(node, [...entries.filter((other) => other !== entry), entry]);
    return undefined;
  }

  stop(): void {
    this.#recheck.cancel();
    this.#published.clear();
    this.#entries.clear();
  }
}
