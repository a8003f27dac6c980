import { Alarm, type Cancellable } from "@ariba/core";
import type { PacketSource } from "@ariba/transport";
import type { BootstrapHost } from "../bootstrap-module.ts";
import type { Audience, Dialect, Presence, Voice } from "./dialect.ts";
import { Sightings } from "./sightings.ts";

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

/** After this long, a newcomer has heard whoever is there. */
export const listeningTimeOf = ({ answerGapMs }: Dialect): number => SECOND_QUESTION_MS + answerGapMs + 150;

/**
 * Discovery on one segment. Whoever has heard no question for a while asks one. It is answered by the speakers: those
 * who have heard no fellow member with a lower run. So each part of a spovnet sends one answer, however many nodes it
 * has, and two parts hear each other.
 */
export class RollCall {
  readonly #host: BootstrapHost;
  readonly #dialect: Dialect;
  readonly #voice: Voice;
  readonly #presence: Presence;
  readonly #sightings: Sightings;
  readonly #question: Alarm;
  readonly #answer: Alarm;
  readonly #opening: readonly Cancellable[];
  #answeredAt = -Infinity;
  #everyoneAskedAt = -Infinity;

  constructor(host: BootstrapHost, dialect: Dialect, voice: Voice, presence: Presence) {
    const { clock } = host;
    this.#host = host;
    this.#dialect = dialect;
    this.#voice = voice;
    this.#presence = presence;
    this.#sightings = new Sightings(host, (MISSED_ANSWERS + 0.5) * dialect.askEveryMs);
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
    if (this.#host.clock.now() - this.#everyoneAskedAt >= this.#dialect.answerGapMs) this.#ask("everyone");
  }

  /** Takes a packet from an on-link source. */
  receive(bytes: Uint8Array, source: PacketSource): void {
    for (const heard of this.#voice.hear(bytes, source)) {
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
    if (this.#presence.ports.length > 0) this.#voice.sayGoodbye();
  }

  stop(): void {
    for (const timer of [this.#question, this.#answer, ...this.#opening]) timer.cancel();
    this.#sightings.stop();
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
    this.#voice.ask(audience);
    this.#noteQuestion(audience);
  }

  #noteQuestion(audience: Audience): void {
    const { clock, random } = this.#host;
    if (audience === "everyone") this.#everyoneAskedAt = clock.now();
    this.#question.set(this.#dialect.askEveryMs * (1 - random.fraction() / 4));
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
    this.#answer.setWithin(Math.max(delayMs, this.#answeredAt + this.#dialect.answerGapMs - this.#host.clock.now()));
  }

  #answerNow(): void {
    if (this.#presence.ports.length === 0) return;
    this.#answeredAt = this.#host.clock.now();
    this.#voice.answer(this.#isSpeaker());
  }
}
