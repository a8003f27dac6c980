// Links that the application opens itself, reliable or not.
import { CLOSING, groupBy, OUTAGE, Verdict } from "./journal.ts";

export const RELIABLE = { kind: "links", service: 1, reliable: true, sizes: [4, 100, 100, 1500, 5000, 70_000] };
/** On UDP the small ones travel as packets of their own, and the large one in the stream. */
export const UNRELIABLE = { kind: "unreliable links", service: 2, reliable: false, sizes: [4, 1100, 5000] };

export class LinkTraffic {
  /** The ends at this node that are not down yet, by link. */
  readonly ends = new Map();
  readonly #actor;
  readonly #options;

  constructor(actor, options) {
    this.#actor = actor;
    this.#options = options;
    actor.listen(options.kind, options.service, {
      onLinkUp: (link, remote) => Object.assign(this.#endOf(link, remote), { isUp: true }),
      onLinkFail: (link, remote, error) => Object.assign(this.#endOf(link, remote), { error }),
      onLinkDown: (link) => this.ends.delete(link),
    });
  }

  open(to) {
    const { kind, service, reliable } = this.#options;
    const link = this.#actor.node.establishLink(to, service, { reliable });
    this.#actor.note(kind, "opened", { link });
    return this.#endOf(link, to);
  }

  send({ link, remote }, { size = this.#actor.dice.pick(this.#options.sizes), mustArrive = false } = {}) {
    const { node } = this.#actor;
    if (!this.ends.has(link) || !node.isJoined() || node.getLinkProperties(link).state === "closing") return;
    node.sendMessage(this.#actor.message(this.#options.kind, size, { link, to: [remote], mustArrive }), link);
  }

  /** `call` is `drain`, `flush` or `dropLink`. */
  wait({ link }, call: string): Promise<void> {
    return this.#actor.wait(this.#options.kind, call, this.#actor.node[call](link), { link });
  }

  /** `call` is `pauseLink` or `resumeLink`. */
  steer({ link }, call: string) {
    this.#actor.note(this.#options.kind, call, { link });
    this.#actor.node[call](link);
  }

  /** One random call on a link that either side has opened, or on a new one. */
  act(to) {
    const { dice, node } = this.#actor;
    if (node.isJoined() && (this.ends.size === 0 || dice.chance(0.12))) this.open(to);
    const end = dice.pick([...this.ends.values()]);
    if (!end) return;
    const choice = dice.below(21);
    if (choice < 12) for (let left = dice.below(3); left >= 0; left--) this.send(end);
    else if (choice < 17) void this.wait(end, ["flush", "flush", "flush", "drain", "dropLink"][choice - 12]);
    else this.steer(end, choice === 17 ? "pauseLink" : "resumeLink");
  }

  /** The whole life of a link: some messages, with pauses of up to `gapMs` between them. */
  async use(to, length: number, gapMs: number, mustArrive = false) {
    const { dice } = this.#actor;
    const { sizes } = this.#options;
    const end = this.open(to);
    for (let index = 0; index < length && this.ends.has(end.link); index++) {
      this.send(end, { size: sizes[index % sizes.length], mustArrive });
      if (index === 0) await this.wait(end, "flush");
      await this.#actor.sleep(dice.below(gapMs));
    }
    await this.wait(end, "dropLink");
  }

  /** For a network that is whole. */
  probe(to) {
    return this.use(to, this.#options.reliable ? 6 : 12, 40, true);
  }

  #endOf(link, remote) {
    if (!this.ends.has(link)) this.ends.set(link, { link, remote, isUp: false, error: undefined });
    return this.ends.get(link);
  }
}

/** What arrives on a link is the start of what its other end sent, and `onLinkFail` counts the rest. */
export function judgeLinks(journal, expectedErrors = [OUTAGE, CLOSING]): Verdict {
  const verdict = judgeEither(journal, RELIABLE, expectedErrors).judgeDelivery();
  for (const end of verdict.ends) {
    const sent = end.filter(({ event }) => event === "sent");
    const arrivals = sent.map((message) => journal.arrivalsOf(message)[0]);
    const arrived = arrivals.filter(Boolean).length;
    const isInTurn = (note, index) => note && (index === 0 || note.order > arrivals[index - 1].order);
    if (!arrivals.slice(0, arrived).every(isInTurn)) verdict.fault(end[0], "a link has a gap, or a wrong order");
    for (const flush of end.filter(({ event }) => event === "flush")) {
      const outcome = journal.outcomeOf(flush);
      const isMissing = ({ order }, index) => order < flush.order && !(arrivals[index]?.at <= outcome.at);
      if (outcome && !outcome.error && sent.some(isMissing))
        verdict.fault(flush, "messages were confirmed, but had not arrived");
    }
    const unconfirmed = end.find(({ event }) => event === "Fail")?.error.unconfirmed ?? 0;
    if (!end[0].run.wasKilled && arrived < sent.length - unconfirmed)
      verdict.fault(end[0], `messages were lost in silence: ${arrived} of ${sent.length} arrived`);
  }
  return verdict;
}

/** Messages may be lost or reordered. On a network that is whole, some of each size still get through each link. */
export function judgeUnreliableLinks(journal, expectedErrors = [OUTAGE, CLOSING]): Verdict {
  const verdict = judgeEither(journal, UNRELIABLE, expectedErrors);
  const hasArrived = (sent) => journal.arrivalsOf(sent).length > 0;
  for (const sent of verdict.sent.values()) verdict.counts[hasArrived(sent) ? "arrived" : "lost"]++;
  const probes = verdict.all("sent").filter(({ mustArrive }) => mustArrive);
  for (const alike of groupBy(probes, ({ link, size }) => `${link} ${size}`).values()) {
    if (!alike.some(hasArrived)) verdict.fault(alike[0], `no message of ${alike[0].size} bytes got through`);
  }
  return verdict;
}

function judgeEither(journal, { kind }, expectedErrors): Verdict {
  const verdict = new Verdict(journal, kind, expectedErrors);
  for (const end of verdict.ends) {
    const sent = end.filter(({ event }) => event === "sent");
    const received = end.filter(({ event }) => event === "Message").flatMap(({ id }) => verdict.sent.get(id) ?? []);
    // A link that is not up yet may be offered again on a new connection, but only one offer carries messages.
    for (const notes of [received, sent.flatMap((message) => journal.arrivalsOf(message))]) {
      if (notes.some(({ run, link }) => run !== notes[0].run || link !== notes[0].link))
        verdict.fault(end[0], "the messages of two links were mixed");
    }
    let isPaused = false;
    for (const note of end) {
      if (note.event === "pauseLink" || note.event === "resumeLink") isPaused = note.event === "pauseLink";
      if (note.event === "Message" && isPaused) verdict.fault(note, "a message came on a paused link");
    }
    const failure = end.find(({ event }) => event === "Fail");
    if (end[0].event === "opened" && end.some(({ event }) => event === "Down")) verdict.count(!failure);
    const isProbe = sent[0]?.mustArrive && end.some(({ event }) => event === "dropLink");
    if (failure && isProbe) verdict.fault(failure, `a link failed on a whole network: ${failure.error.message}`);
  }
  return verdict;
}
