// Messages to a node and a service, and broadcasts to the neighbours, which travel on the same links.
import { CLOSING, groupBy, OUTAGE, Verdict } from "./journal.ts";

const KIND = "auto-links";
const SERVICE = 3;
const SIZES = [4, 100, 5000, 70_000];
/** Whoever gets a message of this size aborts its link. That loses what follows, without the T that an outage takes. */
const FATAL_SIZE = 13;
const ABORT = /^ABORTED: .* on purpose/;

export class AutoLinkTraffic {
  readonly #actor;
  /** The nodes that a `use` is under way with. There is one wait at a time for each, so it is clear which reports a loss. */
  readonly #busy = new Set();
  /** By node: called at the next failure that loses messages. */
  readonly #onLoss = new Map();

  constructor(actor) {
    this.#actor = actor;
    actor.listen(KIND, SERVICE, {
      onMessage: (message, _, link) => message.size() === FATAL_SIZE && actor.node.abortLink(link, "on purpose"),
      onLinkFail: (_, remote, { unconfirmed }) => unconfirmed > 0 && this.#onLoss.get(remote)?.(),
    });
  }

  /** Some sends and waits, with pauses of up to `gapMs` between them. */
  async use(to, length: number, gapMs: number) {
    const { dice, node } = this.#actor;
    if (this.#busy.has(to)) return;
    this.#busy.add(to);
    for (let left = length; left > 0 && node.isJoined(); left--) {
      const choice = dice.below(20);
      if (choice < 4) this.#send(to, FATAL_SIZE);
      if (choice > 1 && choice < 11) this.#send(to, dice.pick(SIZES));
      else if (choice === 11) this.#sendToNeighbors();
      else if (choice > 11) await this.#wait(to, choice < 18 ? "drain" : "flush");
      await this.#actor.sleep(dice.below(gapMs));
    }
    this.#busy.delete(to);
  }

  /** For a network that is whole: two losses with no flush between them, and then messages that must arrive. */
  async probe(to) {
    await this.#wait(to, "flush");
    for (let round = 0; round < 2; round++) {
      const loss = new Promise((resolve) => this.#onLoss.set(to, resolve));
      for (const size of [FATAL_SIZE, 4]) this.#send(to, size);
      await loss;
      await this.#wait(to, "drain");
    }
    await this.#wait(to, "flush");
    for (const size of SIZES) this.#send(to, size, true);
    for (const call of ["drain", "flush"]) await this.#wait(to, call, true);
  }

  #send(to, size, mustArrive = false) {
    this.#actor.node.sendMessage(this.#actor.message(KIND, size, { to: [to], mustArrive }), to, SERVICE);
  }

  #sendToNeighbors() {
    const { node } = this.#actor;
    node.sendBroadcastMessage(this.#actor.message(KIND, 100, { to: node.getNeighborNodes() }), SERVICE);
  }

  #wait(to, call, mustResolve = false) {
    return this.#actor.wait(KIND, call, this.#actor.node[call](to, SERVICE), { to: [to], mustResolve });
  }
}

/** Messages keep their order from link to link. Each loss is told to `onLinkFail`, reported by `drain` and counted by `flush`. */
export function judgeAutoLinks(journal, expectedErrors = [OUTAGE, CLOSING]): Verdict {
  const verdict = new Verdict(journal, KIND, [...expectedErrors, ABORT]).judgeDelivery();
  const senderOf = ({ id }) => verdict.sent.get(id)?.run.number;
  for (const arrivals of groupBy(verdict.all("Message"), (note) => `${senderOf(note)} ${note.run.number}`).values()) {
    const late = arrivals.find(({ id }, index) => id < arrivals[index - 1]?.id);
    if (late) verdict.fault(late, `message ${late.id} was overtaken`);
  }
  const towards = (note) => (note.event === "Fail" ? [note.remote] : (note.to ?? [])).map((node) => ({ node, note }));
  let repeatedLosses = 0;
  for (const flow of groupBy(verdict.notes.flatMap(towards), ({ node, note }) => `${note.run.number} ${node}`).values())
    repeatedLosses += judgeFlow(journal, verdict, flow);
  verdict.counts.worked = verdict.counts.arrived;
  verdict.counts.tried = verdict.counts.arrived + verdict.counts.lost;
  verdict.require("drain after a second loss", repeatedLosses);
  return verdict;
}

/** Takes what one run did towards one node, in order. Gives how many drains came after a second loss since a flush. */
function judgeFlow(journal, verdict, flow): number {
  const { node, note: first } = flow[0];
  const notes = flow.map(({ note }) => note);
  const sent = notes.filter(({ event }) => event === "sent");
  const losses = notes.filter(({ event, error }) => event === "Fail" && error.unconfirmed > 0);
  const toldBefore = (order) =>
    losses.reduce((sum, loss) => sum + (loss.order < order ? loss.error.unconfirmed : 0), 0);
  const missing = (order, at) =>
    sent.filter((note) => note.order < order && !journal.hasArrived(note, node, at)).length;
  /** `counted` is the sum of what `flush` has reported. The other two are places in the journal. */
  let [counted, flushedAt, reportedAt, repeatedLosses] = [0, 0, 0, 0];
  for (const wait of notes.filter((note) => note.wait && journal.outcomeOf(note))) {
    const { error, order, at } = journal.outcomeOf(wait);
    const lossesSince = (since) => losses.filter((loss) => loss.order > since && loss.order < wait.order).length;
    if (error && wait.mustResolve) verdict.fault(wait, `${wait.event} rejected on a whole network: ${error.message}`);
    if (wait.event === "drain") {
      if (!error && lossesSince(reportedAt) > 0) verdict.fault(wait, "drain resolved, and hid a loss");
      if (lossesSince(flushedAt) > 1) repeatedLosses++;
    } else {
      counted += error?.unconfirmed ?? 0;
      const [least, most] = [toldBefore(wait.order), toldBefore(order)];
      if (counted < least || counted > most)
        verdict.fault(wait, `flush has counted ${counted} lost messages, and onLinkFail ${least}`);
      else if (!error && missing(wait.order, at) > counted)
        verdict.fault(wait, "messages were confirmed, but had not arrived");
      flushedAt = order;
    }
    if (error) reportedAt = order;
  }
  const [lost, told] = [missing(Infinity), toldBefore(Infinity)];
  if (lost > told && !first.run.wasKilled)
    verdict.fault(first, `messages were lost in silence: ${lost} did not arrive, and ${told} were reported`);
  return repeatedLosses;
}
