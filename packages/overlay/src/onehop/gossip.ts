import { Alarm, AribaError, idFromBytes, idToBytes, type RunID } from "@ariba/core";
import type { OverlayHost } from "../overlay.ts";
import { type Gossip as GossipMessage, type Update, Status as WireStatus } from "./generated/onehop.js";
import { type Claim, isLive, type Members, overrules, type Status, standingOf } from "./members.ts";
import type { Partner } from "./partner.ts";

/** News is collected for this long, so that a burst of it costs each partner one message. */
const BATCH_MS = 10;
const MAX_LINGER_MS = 300;
const UPDATES_PER_MESSAGE = 1000;
/** More than the member table holds, so beyond this some of a partner's unsent claims are about forgotten runs. */
const MAX_UNSENT = 50_000;

/** Another node may only be asked to suspect: it has to see for itself that no answer comes. */
const TO_WIRE: Record<Status, WireStatus> = {
  alive: WireStatus.ALIVE,
  suspect: WireStatus.SUSPECT,
  dead: WireStatus.SUSPECT,
  left: WireStatus.LEFT,
};
const FROM_WIRE: readonly Status[] = ["alive", "suspect", "left"];

interface GossipListener {
  partners(): Iterable<Partner>;
  /** Somebody claims that this node's current record is suspect or has left. */
  onAccused(): void;
}

/** Keeps the member tables of all nodes alike: partners compare theirs once, and then pass on each change. */
export class Gossip {
  readonly #host: OverlayHost;
  readonly #members: Members;
  readonly #listener: GossipListener;
  /** The claims to pass on, each with the partners that have it already. */
  readonly #news = new Map<RunID, { claim: Claim; knownTo: Set<RunID> }>();
  readonly #batch: Alarm;
  #spreadCount = 0;
  #hasLeft = false;
  #stopped = false;

  constructor(host: OverlayHost, members: Members, listener: GossipListener) {
    this.#host = host;
    this.#members = members;
    this.#listener = listener;
    this.#batch = new Alarm(host.clock, () => this.flush());
  }

  /** Takes in a claim that this node makes itself, and passes it on if it is news. */
  claim(claim: Claim): void {
    const isOwn = claim.contact.run === this.#host.self().run;
    this.#hasLeft ||= isOwn && claim.status === "left";
    if (isOwn || this.#members.apply(claim)) this.#spread(claim);
  }

  greet(partner: Partner): void {
    partner.send({ summary: { members: this.#liveClaims().map(versionOf) } });
  }

  receive(partner: Partner, { summary, updates }: GossipMessage): void {
    if (this.#stopped) return;
    if (updates.length > UPDATES_PER_MESSAGE) {
      throw new AribaError("PROTOCOL_ERROR", `The other end sent ${updates.length} updates in one message.`);
    }
    if (summary && !this.#hasLeft) this.#answer(partner, (summary.members ?? []) as Update[]);
    const corrections = (updates as Update[]).flatMap((update) => this.#learn(partner, update) ?? []);
    this.#send(partner, corrections);
  }

  /** Goes on passing news along until there has been none for a round trip or two. */
  async quiet(): Promise<void> {
    const { clock } = this.#host;
    const roundTrips = [...this.#listener.partners()].map(({ link }) => link.rttMs ?? 0);
    const quietMs = Math.min(2 * BATCH_MS + Math.max(...roundTrips), MAX_LINGER_MS / 2);
    const until = clock.now() + MAX_LINGER_MS - quietMs;
    let before: number;
    do {
      before = this.#spreadCount;
      await new Promise<void>((resolve) => clock.after(quietMs, resolve));
    } while (this.#spreadCount > before && clock.now() < until);
  }

  stop(): void {
    this.#stopped = true;
    this.flush();
  }

  flush(): void {
    this.#batch.cancel();
    const news = [...this.#news.values()];
    this.#news.clear();
    // Two nodes that each chose the other have two links.
    const served = new Set<RunID>();
    for (const partner of [...this.#listener.partners()]) {
      const { run } = partner.contact;
      if (!partner.isUp) continue;
      const claims = served.has(run) ? [] : news.filter(({ knownTo }) => !knownTo.has(run)).map(({ claim }) => claim);
      served.add(run);
      this.#send(partner, claims);
    }
  }

  /** Claims can come in faster than a partner's line takes them, so they wait here, only the latest for each run. */
  #send(partner: Partner, claims: readonly Claim[]): void {
    const { unsent, link } = partner;
    for (const claim of claims) unsent.set(claim.contact.run, claim);
    if (unsent.size > MAX_UNSENT) {
      for (const run of unsent.keys()) if (!this.#members.get(run) && run !== this.#host.self().run) unsent.delete(run);
    }
    while (unsent.size > 0 && !link.isCongested) {
      const updates: Update.$Properties[] = [];
      for (const [run, claim] of unsent) {
        unsent.delete(run);
        if (updates.push({ ...versionOf(claim), record: claim.contact.record }) === UPDATES_PER_MESSAGE) break;
      }
      partner.send({ updates });
    }
    if (unsent.size > 0) {
      this.#batch.setWithin(BATCH_MS);
    } else if (partner.awaitsSynced) {
      partner.awaitsSynced = false;
      partner.send({ synced: true });
    }
  }

  #spread(claim: Claim, from?: Partner): void {
    // Taking the claim in may already have led to a newer one.
    const waiting = this.#news.get(claim.contact.run)?.claim;
    if (waiting && !overrules(claim.contact.sequence, claim.status, standingOf(waiting))) return;
    this.#news.set(claim.contact.run, { claim, knownTo: new Set(from ? [from.contact.run] : []) });
    this.#spreadCount++;
    if (!this.#batch.isSet) this.#batch.set(BATCH_MS);
  }

  #liveClaims(): Claim[] {
    return [{ contact: this.#host.self(), status: "alive" }, ...this.#members.live()];
  }

  /** Sends what the partner lacks, and what it should know of members that are gone here. */
  #answer(partner: Partner, summary: Update[]): void {
    const theirs = new Map(summary.map((update) => [idFromBytes<RunID>(update.run), update]));
    const gone = [...theirs.keys()].flatMap((run) => this.#members.get(run) ?? []).filter((c) => !isLive(c.status));
    const claims = [...this.#liveClaims(), ...gone].filter(({ contact, status }) => {
      const known = theirs.get(contact.run);
      if (!known) return true;
      return overrules(contact.sequence, status, {
        sequence: known.sequence,
        status: FROM_WIRE[known.status] ?? "left",
      });
    });
    partner.awaitsSynced = true;
    this.#send(partner, claims);
  }

  /** Takes in one update. Returns what the partner should be told in return, if it is behind. */
  #learn(partner: Partner, update: Update): Claim | undefined {
    const run = idFromBytes<RunID>(update.run);
    const status = FROM_WIRE[update.status];
    const self = this.#host.self();
    if (status === undefined) return undefined;
    if (run === self.run) {
      if (status !== "alive" && update.sequence === self.sequence) this.#listener.onAccused();
      return undefined;
    }
    const known = this.#members.get(run);
    if (known && !overrules(update.sequence, status, standingOf(known))) {
      if (status === known.status && update.sequence === known.contact.sequence) {
        this.#news.get(run)?.knownTo.add(partner.contact.run);
      }
      // A member that is gone here comes back only with a newer record, so it has to hear of this.
      return status === "alive" && !isLive(known.status) ? known : undefined;
    }
    const isSameRecord = known?.contact.sequence === update.sequence;
    const contact = isSameRecord ? known.contact : this.#host.readContact(update.record, partner.link);
    if (contact.run !== run || contact.sequence !== update.sequence) {
      throw new AribaError("PROTOCOL_ERROR", "The other end sent an update that does not match its record.");
    }
    if (this.#members.apply({ contact, status })) this.#spread({ contact, status }, partner);
    return undefined;
  }
}

function versionOf({ contact, status }: Claim): Update.$Properties {
  return { run: idToBytes(contact.run), sequence: contact.sequence, status: TO_WIRE[status] };
}
