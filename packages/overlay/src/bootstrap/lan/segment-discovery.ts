// Discovery on one segment. Whoever has heard no question for a while asks one. It is answered by the speakers: those
// who have heard no fellow member with a lower run. So each part of a spovnet sends one answer, however many nodes it
// has, and two parts hear each other. `Sightings` keeps the answers, and suggests them to the node.
import { Alarm, type Cancellable, type Endpoint, jittered, remember } from "@ariba/core";
import type { LanSocket, PacketSource } from "@ariba/transport";
import type { BootstrapHost } from "../bootstrap-module.ts";
import type { Audience, LanMessenger, LanProtocol, Presence } from "./protocol.ts";

/** An answer waits for a random time in this range, so that not all come at once (RFC 6762, section 6). */
const ANSWER_DELAY_MS = { min: 20, max: 120 };
/** When a newcomer asks everyone, if no speaker has let it in. */
const SECOND_QUESTION_MS = 400;
/** A newcomer announces itself twice (RFC 6762, section 8.3). */
const SECOND_ANNOUNCEMENT_MS = 1000;
/** How rarely everyone is asked on behalf of nodes that are in a spovnet already. */
const EVERYONE_GAP_MS = 15_000;
/** So many questions may go unanswered before a node counts as gone. */
const MISSED_ANSWERS = 3;
/** Answers to one question come spread out, and only the lowest is wanted. */
const GATHER_MS = 60;
/** How long a node has to let this one in before the next is tried as well. Less, if others have kept silent. */
const PATIENCE_MS = { first: 500, further: 200 };
const MAX_SIGHTINGS = 256;

/** After this long, a newcomer has heard whoever is there. */
export const listeningTimeOf = ({ answerGapMs }: LanProtocol): number => SECOND_QUESTION_MS + answerGapMs + 150;

export class SegmentDiscovery {
  readonly #host: BootstrapHost;
  readonly #protocol: LanProtocol;
  readonly #socket: LanSocket;
  readonly #messenger: LanMessenger;
  readonly #presence: Presence;
  readonly #sightings: Sightings;
  readonly #question: Alarm;
  readonly #answer: Alarm;
  readonly #opening: readonly Cancellable[];
  #answeredAt = -Infinity;
  #everyoneAskedAt = -Infinity;

  constructor(host: BootstrapHost, protocol: LanProtocol, socket: LanSocket, presence: Presence) {
    const { clock } = host;
    this.#host = host;
    this.#protocol = protocol;
    this.#socket = socket;
    this.#messenger = protocol.createMessenger(socket, presence);
    this.#presence = presence;
    this.#sightings = new Sightings(host, (MISSED_ANSWERS + 0.5) * protocol.askEveryMs);
    this.#question = new Alarm(clock, () => this.#askRoutinely());
    this.#answer = new Alarm(clock, () => this.#answerNow());
    this.#ask("speakers");
    this.#answerNow();
    this.#opening = [
      clock.after(SECOND_QUESTION_MS, () => this.#sightings.lowestMember() ?? this.#ask("everyone")),
      clock.after(SECOND_ANNOUNCEMENT_MS, () => this.#answerWithin(0)),
    ];
  }

  /** For a node that is alone. */
  askEveryone(): void {
    if (this.#host.clock.now() - this.#everyoneAskedAt >= this.#protocol.answerGapMs) this.#ask("everyone");
  }

  /** Takes a packet from an on-link source. */
  receive(bytes: Uint8Array, source: PacketSource): void {
    for (const heard of this.#messenger.hear(bytes, source)) {
      if (heard.kind === "question") this.#onQuestion(heard.audience);
      else if (heard.kind === "browse") this.#answerSoon();
      else if (heard.kind === "goodbye") this.#sightings.gone(heard.run, source.addr);
      else if (heard.run !== this.#presence.run && heard.ports.length > 0) {
        // Whatever else a packet may claim, only its source is dialled.
        const endpoints = heard.ports.map(({ category, port }) => ({ category, addr: source.addr, port }));
        this.#sightings.heard(heard.run, endpoints);
      }
    }
  }

  sayGoodbye(): void {
    if (this.#presence.ports.length > 0) this.#messenger.sayGoodbye();
  }

  close(): Promise<void> {
    for (const timer of [this.#question, this.#answer, ...this.#opening]) timer.cancel();
    this.#sightings.stop();
    return this.#socket.close();
  }

  #isSpeaker(): boolean {
    const lowest = this.#sightings.lowestMember();
    return lowest === undefined || this.#presence.run < lowest;
  }

  #askRoutinely(): void {
    const isEveryoneDue = this.#host.clock.now() - this.#everyoneAskedAt >= EVERYONE_GAP_MS;
    this.#ask(isEveryoneDue && this.#sightings.hasUnreachable() ? "everyone" : "speakers");
  }

  #ask(audience: Audience): void {
    this.#messenger.ask(audience);
    this.#noteQuestion(audience);
  }

  #noteQuestion(audience: Audience): void {
    const { clock, random } = this.#host;
    if (audience === "everyone") this.#everyoneAskedAt = clock.now();
    this.#question.set(jittered(random, this.#protocol.askEveryMs));
  }

  #onQuestion(audience: Audience): void {
    this.#noteQuestion(audience);
    if (audience === "everyone" || this.#isSpeaker()) this.#answerSoon();
  }

  #answerSoon(): void {
    const { min, max } = ANSWER_DELAY_MS;
    if (!this.#answer.isSet) this.#answerWithin(min + (max - min) * this.#host.random.fraction());
  }

  #answerWithin(delayMs: number): void {
    this.#answer.setWithin(Math.max(delayMs, this.#answeredAt + this.#protocol.answerGapMs - this.#host.clock.now()));
  }

  #answerNow(): void {
    if (this.#presence.ports.length === 0) return;
    this.#answeredAt = this.#host.clock.now();
    this.#messenger.answer(this.#isSpeaker());
  }
}

interface Sighting {
  readonly run: string;
  endpoints: readonly Endpoint[];
  heardAt: number;
  /** Whether it was heard again since it was last suggested. */
  isDue: boolean;
  /** When the suggestion that is under way was made. */
  triedAt?: number | undefined;
  /** Undefined until the first suggestion has an outcome. */
  isMember?: boolean;
}

/**
 * The nodes that were heard on one segment. Each node turns to the lowest run that lets it in, so all end up in one
 * part of the spovnet without each dialling every other.
 */
class Sightings {
  readonly #host: BootstrapHost;
  readonly #lifetimeMs: number;
  readonly #sightings = new Map<string, Sighting>();
  readonly #alarm: Alarm;

  constructor(host: BootstrapHost, lifetimeMs: number) {
    this.#host = host;
    this.#lifetimeMs = lifetimeMs;
    this.#alarm = new Alarm(host.clock, () => this.#follow());
  }

  heard(run: string, endpoints: readonly Endpoint[]): void {
    const news = { run, endpoints, heardAt: this.#host.clock.now(), isDue: true };
    const sighting = Object.assign(this.#sightings.get(run) ?? {}, news);
    remember(this.#sightings, run, sighting, MAX_SIGHTINGS);
    this.#alarm.setWithin(GATHER_MS);
  }

  /** Only its own address can say goodbye for a run. */
  gone(run: string, addr: string): void {
    if (this.#sightings.get(run)?.endpoints[0]?.addr === addr) this.#sightings.delete(run);
  }

  /** The lowest run that was heard of late and is a fellow member. */
  lowestMember(): string | undefined {
    return this.#current().find(({ isMember }) => isMember)?.run;
  }

  /** Whether somebody was heard who cannot be joined. Others of its part may be. */
  hasUnreachable(): boolean {
    return this.#current().some(({ isMember }) => isMember === false);
  }

  stop(): void {
    this.#sightings.clear();
    this.#alarm.cancel();
  }

  #current(): Sighting[] {
    const oldest = this.#host.clock.now() - this.#lifetimeMs;
    return [...this.#sightings.values()]
      .filter(({ heardAt }) => heardAt > oldest)
      .sort((a, b) => (a.run < b.run ? -1 : 1));
  }

  #follow(): void {
    const now = this.#host.clock.now();
    let patienceMs = PATIENCE_MS.first;
    for (const sighting of this.#current()) {
      if (sighting.isDue && sighting.triedAt === undefined) void this.#try(sighting);
      if (sighting.isMember) return;
      const waitMs = (sighting.triedAt ?? -Infinity) + patienceMs - now;
      if (sighting.triedAt !== undefined) patienceMs = PATIENCE_MS.further;
      if (sighting.isMember === undefined && waitMs > 0) {
        this.#alarm.setWithin(waitMs);
        return;
      }
    }
  }

  async #try(sighting: Sighting): Promise<void> {
    const { run, endpoints } = sighting;
    sighting.isDue = false;
    sighting.triedAt = this.#host.clock.now();
    sighting.isMember = await this.#host.suggest({ run, endpoints });
    sighting.triedAt = undefined;
    if (!sighting.isMember && this.#sightings.size > 0) this.#alarm.setWithin(0);
  }
}
