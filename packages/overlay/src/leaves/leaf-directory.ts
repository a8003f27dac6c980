// Where the leaves are, as a home publishes it and any member looks it up.
//
// The ids are cut into shards, and the members closest to the start of a shard are its holders (holder.ts). So when
// members come and go, a home has a few lookups to repeat, however many leaves it has.
import {
  Alarm,
  deferred,
  idFromBytes,
  idToBytes,
  jittered,
  LinkPool,
  messageOf,
  type NodeID,
  type RunID,
  settlesWithin,
} from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { lookupLimitMs } from "../overlay.ts";
import { advance, idOf, numberOf, RING_BITS } from "../ring.ts";
import type { HomeMessage, Subject } from "./generated/home.js";
import { HomeLink, type HomeLinkListener, LEAF_VERSION, type LeafHost, MAX_CLOSEST } from "./home-link.ts";

export interface MemberSide extends LeafHost {
  /** As the overlay's. It waits while the node is joining. */
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
}

/** What a holder may want of a home that has published a record. */
interface Publisher {
  probe(node: NodeID, run: RunID): Promise<boolean | undefined>;
  evict(node: NodeID, run: RunID): void;
}

/** This home's leaves whose ids start alike. */
interface Shard {
  readonly key: NodeID;
  readonly leaves: Map<NodeID, Contact>;
  /** Each has been sent all of `leaves`. */
  holders: HomeLink[];
  /** Set while its holders are looked up and brought up to date. */
  placing: Promise<void> | undefined;
  isDue: boolean;
}

/** The first 6 bits of an id name its shard. */
const SHARD_SHIFT = RING_BITS - 6n;
const HOLDERS = 2;
/** A lookup asks one more, which is the former holder after a member has joined next to the shard. */
const ASKED = HOLDERS + 1;
/** Every overlay gives this many of the closest members. */
const SURE_COUNT = 8;
/** Where those are all of an earlier release, the holders are sought at this many places around the ring. */
const DETOURS = 16n;
const REUSE_MS = 1000;
const RECHECK_MS = { afterChange: 500, afterFailure: 2000, atRest: 60_000 };
const LINK_IDLE_MS = 5000;
/** Once one holder has no record, the others have this long and three round trips to find one. */
const PATIENCE_MS = 500;

const shardKeyOf = (node: NodeID): NodeID => idOf((numberOf(node) >> SHARD_SHIFT) << SHARD_SHIFT);

export class LeafDirectory {
  readonly #host: MemberSide;
  readonly #publisher: Publisher;
  readonly #shards = new Map<NodeID, Shard>();
  readonly #links: LinkPool<NodeID, HomeLink>;
  /** The latest lookup of each shard's holders. */
  readonly #lookups = new Map<NodeID, { readonly holders: Promise<Contact[]>; readonly at: number }>();
  readonly #recheck: Alarm;
  /** A plug-in overlay need not report the changes that move a shard, so all are looked at now and then. */
  readonly #audit: Alarm;
  #isStopped = false;
  readonly #listener: HomeLinkListener = {
    onMessage: (message, link) => this.#onMessage(message, link),
    onEnd: (link) => {
      this.#links.forget(link.link.remote, link);
      if (link.pins > 0) this.#recheckWithin(RECHECK_MS.afterChange, link);
    },
  };

  constructor(host: MemberSide, publisher: Publisher) {
    this.#host = host;
    this.#publisher = publisher;
    this.#links = new LinkPool(host.clock, LINK_IDLE_MS);
    this.#recheck = new Alarm(host.clock, () => {
      this.#lookups.clear();
      for (const shard of this.#shards.values()) if (shard.isDue) this.#place(shard);
    });
    this.#audit = new Alarm(host.clock, () => this.#recheckWithin(0));
  }

  /** Resolves when a holder has the record and has dealt with any rival, or none can be reached. */
  async publish(leaf: Contact): Promise<void> {
    const key = shardKeyOf(leaf.node);
    const shard = this.#shards.get(key) ?? { key, leaves: new Map(), holders: [], placing: undefined, isDue: false };
    this.#shards.set(key, shard);
    shard.leaves.set(leaf.node, leaf);
    if (shard.holders.length > 0)
      await Promise.any(shard.holders.map((link) => this.#send(link, leaf))).catch(() => {});
    else await (shard.placing ?? this.#place(shard));
  }

  withdraw(node: NodeID): void {
    const shard = this.#shards.get(shardKeyOf(node));
    if (!shard?.leaves.delete(node)) return;
    for (const link of shard.holders) link.send({ withdraw: { node: idToBytes(node) } });
    this.#dropIfEmpty(shard);
  }

  #dropIfEmpty(shard: Shard): void {
    if (shard.leaves.size > 0 || shard.placing) return;
    for (const link of shard.holders) link.pins--;
    this.#shards.delete(shard.key);
  }

  #send(link: HomeLink, { node, run, record }: Contact): Promise<unknown> {
    const publish = { node: idToBytes(node), run: idToBytes(run), record };
    return link.ask({ publish }, lookupLimitMs(this.#host.failureTimeoutMs));
  }

  /** The neighbours have changed, and with them perhaps the holders. */
  onNeighborsChanged(): void {
    this.#lookups.clear();
    this.#recheckWithin(RECHECK_MS.afterChange);
  }

  /** For the shards that `holder` holds, or else for all. */
  #recheckWithin(delayMs: number, holder?: HomeLink): void {
    if (this.#isStopped || this.#shards.size === 0) return;
    for (const shard of this.#shards.values()) shard.isDue ||= !holder || shard.holders.includes(holder);
    this.#recheck.setWithin(delayMs);
  }

  #place(shard: Shard): Promise<void> {
    if (shard.placing) return shard.placing;
    const { logger, random } = this.#host;
    shard.isDue = false;
    shard.placing = this.#move(shard)
      .catch((error: unknown) => {
        logger.debug({ reason: messageOf(error) }, "the records of some leaves were not published");
        shard.isDue = true;
      })
      .then(() => {
        shard.placing = undefined;
        this.#dropIfEmpty(shard);
        if (this.#isStopped) return;
        if (shard.isDue) this.#recheck.setWithin(RECHECK_MS.afterFailure);
        this.#audit.setWithin(jittered(random, RECHECK_MS.atRest));
      });
    return shard.placing;
  }

  /** Gives the shard's records to its new holders, and then takes them from the former ones. */
  async #move(shard: Shard): Promise<void> {
    const holders = (await this.#holdersOf(shard.key)).slice(0, HOLDERS);
    if (this.#isStopped) return;
    const before = shard.holders;
    const leaves = [...shard.leaves.values()];
    shard.holders = holders.map((holder) => this.#linkTo(holder));
    const added = shard.holders.filter((link) => !before.includes(link));
    const dropped = before.filter((link) => !shard.holders.includes(link));
    for (const link of added) link.pins++;
    const sent = added.map((link) => Promise.all(leaves.map((leaf) => this.#send(link, leaf))));
    // A holder that does not answer loses its link, which brings the shard here again.
    if (sent.length > 0) await Promise.any(sent).catch(() => {});
    for (const link of dropped) {
      link.pins--;
      for (const { node } of leaves) link.send({ withdraw: { node: idToBytes(node) } });
    }
  }

  #linkTo(holder: Contact): HomeLink {
    return this.#links.getOrOpen(holder.node, () => {
      const link = HomeLink.open(this.#host, holder, this.#listener);
      link.link.mayRest = true;
      return link;
    });
  }

  #holdersOf(key: NodeID): Promise<Contact[]> {
    const now = this.#host.clock.now();
    const earlier = this.#lookups.get(key);
    if (earlier && now - earlier.at < REUSE_MS) return earlier.holders;
    const holders = this.#findHolders(key);
    this.#lookups.set(key, { holders, at: now });
    return holders;
  }

  async #findHolders(key: NodeID): Promise<Contact[]> {
    for (let detour = 0n; detour < DETOURS; detour++) {
      const place = advance(key, (detour << RING_BITS) / DETOURS);
      const closest = await this.#host.findClosest(place, detour === 0n ? SURE_COUNT : MAX_CLOSEST);
      const able = closest.filter(({ version }) => version >= LEAF_VERSION);
      if (able.length > 0 || closest.length < SURE_COUNT) return able.slice(0, ASKED);
    }
    return [];
  }

  /** The record of a leaf, from the first holder that has one. */
  async locate(node: NodeID): Promise<Contact | undefined> {
    const { clock, transport, failureTimeoutMs } = this.#host;
    const holders = await this.#holdersOf(shardKeyOf(node));
    if (this.#isStopped) return undefined;
    const firstReply = deferred();
    const found = Promise.any(
      holders.map(async (holder) => {
        const link = this.#linkTo(holder);
        const { records } = await link.ask({ locate: { node: idToBytes(node) } }, failureTimeoutMs);
        firstReply.resolve();
        const leaves = records.map((record) => link.read(record)).filter((each) => each.node === node && each.isLeaf);
        return leaves.reduce((newest, leaf) => (leaf.sequence > newest.sequence ? leaf : newest));
      }),
    ).catch(() => undefined);
    await Promise.race([firstReply.promise, found]);
    const rttMs = Math.max(0, ...holders.map((holder) => transport.roundTripTo(holder.node)));
    return (await settlesWithin(clock, PATIENCE_MS + 3 * rttMs, found)) ? found : undefined;
  }

  #onMessage({ id, probe, evict, recheck }: HomeMessage, link: HomeLink): void {
    const runOf = ({ node, run }: Subject): [NodeID, RunID] => [idFromBytes(node), idFromBytes(run)];
    if (recheck) this.#recheckWithin(RECHECK_MS.afterChange, link);
    else if (evict) this.#publisher.evict(...runOf(evict as Subject));
    else if (probe) {
      const joined = this.#publisher.probe(...runOf(probe as Subject));
      void link.reply(
        id,
        joined.then((joined) => ({ alive: joined !== undefined, joined })),
      );
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#recheck.cancel();
    this.#audit.cancel();
  }
}
