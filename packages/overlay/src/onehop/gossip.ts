import { Alarm, idFromBytes, idToBytes, type RunID, sleep, violation } from "@ariba/core";
import type { OverlayHost } from "../overlay.ts";
import { type Gossip as GossipMessage, type Update, Status as WireStatus } from "./generated/onehop.js";
import { isLive, type MemberList, type MemberState, type Status, supersedes, versionOf } from "./member-list.ts";
import type { Partner, Partners } from "./partners.ts";

/** News is collected for this long, so that a burst of it costs each partner one message. */
const BATCH_MS = 10;
const MAX_LINGER_MS = 300;
const UPDATES_PER_MESSAGE = 1000;
/** More than the member list holds, so beyond this some of a partner's unsent updates are about forgotten runs. */
const MAX_UNSENT = 50_000;

/** "dead" is sent as "suspect", so that each node waits for a refutation itself and drops nobody on another's word. */
const TO_WIRE: Record<Status, WireStatus> = {
  alive: WireStatus.ALIVE,
  suspect: WireStatus.SUSPECT,
  dead: WireStatus.SUSPECT,
  left: WireStatus.LEFT,
};
const FROM_WIRE: readonly Status[] = ["alive", "suspect", "left"];

/**
 * Keeps the member lists of all nodes alike. New partners exchange summaries, and each sends what the other lacks.
 * From then on, an update that is news is applied, collected for a moment, and sent to all other partners.
 */
export class Gossip {
  readonly #host: OverlayHost;
  readonly #members: MemberList;
  readonly #partners: Partners;
  readonly #onAccused: () => void;
  /** The states to pass on, each with the partners that have it already. */
  readonly #news = new Map<RunID, { state: MemberState; knownTo: Set<RunID> }>();
  readonly #batch: Alarm;
  #newsCount = 0;
  #phase: "running" | "leaving" | "stopped" = "running";

  /** `onAccused` is called when an update says that this node's current record is suspect or has left. */
  constructor(host: OverlayHost, members: MemberList, partners: Partners, onAccused: () => void) {
    this.#host = host;
    this.#members = members;
    this.#partners = partners;
    this.#onAccused = onAccused;
    this.#batch = new Alarm(host.clock, () => this.#flush());
  }

  sendSummary(partner: Partner): void {
    partner.send({ summary: { members: this.#liveStates().map(encodeVersion) } });
  }

  /** Applies a state that this node has found out by itself, and passes it on if it is news. */
  declare(state: MemberState): void {
    if (state.contact.run === this.#host.self().run || this.#members.apply(state)) this.#enqueue(state);
  }

  /** Throws if the message is malformed. */
  receive(partner: Partner, { summary, updates }: GossipMessage): void {
    if (this.#phase === "stopped") return;
    if (updates.length > UPDATES_PER_MESSAGE) throw violation(`${updates.length} updates in one message`);
    if (summary && this.#phase === "running") this.#answerSummary(partner, (summary.members ?? []) as Update[]);
    const corrections = (updates as Update[]).flatMap((update) => this.#applyUpdate(partner, update) ?? []);
    this.#send(partner, corrections);
  }

  /** Sends what the partner lacks, and tells it of the members in its summary that are gone here. */
  #answerSummary(partner: Partner, summary: Update[]): void {
    const theirs = new Map(summary.map((update) => [idFromBytes<RunID>(update.run), update]));
    const gone = [...theirs.keys()].flatMap((run) => this.#members.get(run) ?? []).filter((s) => !isLive(s.status));
    const lacking = [...this.#liveStates(), ...gone].filter((state) => {
      const known = theirs.get(state.contact.run);
      if (!known) return true;
      return supersedes(versionOf(state), { sequence: known.sequence, status: FROM_WIRE[known.status] ?? "left" });
    });
    partner.owesSynced = true;
    this.#send(partner, lacking);
  }

  /** Returns a state to send back, if the update shows that the partner is behind. */
  #applyUpdate(partner: Partner, { run: runBytes, sequence, status: code, record }: Update): MemberState | undefined {
    const run = idFromBytes<RunID>(runBytes);
    const status = FROM_WIRE[code];
    const self = this.#host.self();
    if (status === undefined) return undefined;
    if (run === self.run) {
      if (status !== "alive" && sequence === self.sequence) this.#onAccused();
      return undefined;
    }
    const known = this.#members.get(run);
    const isSameRecord = known?.contact.sequence === sequence;
    if (known && !supersedes({ sequence, status }, versionOf(known))) {
      if (isSameRecord && status === known.status) this.#news.get(run)?.knownTo.add(partner.contact.run);
      // A member that was dropped here comes back only with a newer record, so it must hear that it has to sign one.
      return status === "alive" && !isLive(known.status) ? known : undefined;
    }
    const contact = isSameRecord ? known.contact : this.#host.readContact(record, partner.link);
    if (contact.run !== run || contact.sequence !== sequence)
      throw violation("an update that does not match its record");
    if (this.#members.apply({ contact, status })) this.#enqueue({ contact, status }, partner);
    return undefined;
  }

  #enqueue(state: MemberState, from?: Partner): void {
    // Applying this state may have caused a newer one, which is then queued already.
    const queued = this.#news.get(state.contact.run)?.state;
    if (queued && !supersedes(versionOf(state), versionOf(queued))) return;
    this.#news.set(state.contact.run, { state, knownTo: new Set(from ? [from.contact.run] : []) });
    this.#newsCount++;
    if (!this.#batch.isSet) this.#batch.set(BATCH_MS);
  }

  #flush(): void {
    this.#batch.cancel();
    const news = [...this.#news.values()];
    this.#news.clear();
    // Two nodes that each chose the other have two links, and the news takes only one of them.
    const served = new Set<RunID>();
    for (const partner of this.#partners.up()) {
      const { run } = partner.contact;
      const states = served.has(run) ? [] : news.filter(({ knownTo }) => !knownTo.has(run)).map(({ state }) => state);
      served.add(run);
      this.#send(partner, states);
    }
  }

  /** News can come in faster than a partner's link takes it. It then waits here, only the latest state of each run. */
  #send(partner: Partner, states: readonly MemberState[]): void {
    const { unsent, link } = partner;
    for (const state of states) unsent.set(state.contact.run, state);
    if (unsent.size > MAX_UNSENT) {
      for (const run of unsent.keys()) if (!this.#members.get(run) && run !== this.#host.self().run) unsent.delete(run);
    }
    while (unsent.size > 0 && !link.isCongested) {
      const updates: Update.$Properties[] = [];
      for (const [run, state] of unsent) {
        unsent.delete(run);
        if (updates.push({ ...encodeVersion(state), record: state.contact.record }) === UPDATES_PER_MESSAGE) break;
      }
      partner.send({ updates });
    }
    if (unsent.size > 0) {
      this.#batch.setWithin(BATCH_MS);
    } else if (partner.owesSynced) {
      partner.owesSynced = false;
      partner.send({ synced: true });
    }
  }

  /**
   * Announces that this node has left. When many leave at once, the news of some can only get out through others that
   * are leaving. So it goes on passing news along until there has been none for about a round trip.
   */
  async leave(): Promise<void> {
    const { clock } = this.#host;
    this.#phase = "leaving";
    this.declare({ contact: this.#host.self(), status: "left" });
    this.#flush();
    const roundTrips = this.#partners.all().map(({ link }) => link.rttMs ?? 0);
    const quietMs = Math.min(2 * BATCH_MS + Math.max(0, ...roundTrips), MAX_LINGER_MS / 2);
    const until = clock.now() + MAX_LINGER_MS - quietMs;
    for (let lingers = this.#partners.up().length > 1; lingers; ) {
      const before = this.#newsCount;
      await sleep(clock, quietMs);
      lingers = this.#newsCount > before && clock.now() < until;
    }
    this.#phase = "stopped";
    this.#flush();
  }

  #liveStates(): MemberState[] {
    return [{ contact: this.#host.self(), status: "alive" }, ...this.#members.live()];
  }
}

function encodeVersion({ contact, status }: MemberState): Update.$Properties {
  return { run: idToBytes(contact.run), sequence: contact.sequence, status: TO_WIRE[status] };
}
