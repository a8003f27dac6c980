// Broadcasts to the whole spovnet.
import { groupBy, Verdict } from "./journal.ts";

const KIND = "broadcasts";
const SERVICE = 4;
/** The small ones come with their offer, the next is asked for, and the last is cut into parts. */
const SIZES = [4, 4, 100, 100, 100, 5000, 5000, 70_000];
const MISSED = /^PEER_LOST:/;

export class BroadcastTraffic {
  readonly #actor;

  constructor(actor) {
    this.#actor = actor;
    actor.listen(KIND, SERVICE);
  }

  /** With `mustArrive`, every member that is running now has to get it. */
  async send(mustArrive = false) {
    const { dice, node } = this.#actor;
    if (!node.isJoined()) return;
    const message = this.#actor.message(KIND, dice.pick(SIZES), { mustArrive });
    if (!node.sendBroadcastMessage(message, SERVICE, { scope: "spovnet" }))
      await this.#actor.wait(KIND, "drain", node.drain("spovnet"));
  }

  /** For a network that is whole. */
  probe() {
    return this.send(true);
  }
}

/** The broadcasts that have to arrive, each with a run that it has not reached yet. */
export function owedBroadcasts(journal) {
  const latestRuns = [...new Map(journal.runs.map((run) => [run.id, run])).values()];
  const owed = journal.notesOf(KIND).filter(({ mustArrive }) => mustArrive);
  const lacks = (run, sent) => run !== sent.run && !journal.hasArrived(sent, run.id);
  return owed.flatMap((sent) => latestRuns.filter((run) => lacks(run, sent)).map((run) => ({ sent, run })));
}

/** Each run gets an origin's messages in order, with no silent hole, and none from before its own time. */
export function judgeBroadcasts(journal): Verdict {
  const verdict = new Verdict(journal, KIND, [MISSED]);
  // Whether a message is for a newcomer is known only to within the time that it needs to cross the spovnet.
  const marginMs = journal.T / 4;
  const byOrigin = groupBy(verdict.sent.values(), ({ run }) => run);
  const byReceiver = groupBy(verdict.notes, ({ run, remote }) => `${run.number} ${remote}`);
  let tooOld = 0;
  for (const run of journal.runs) {
    for (const [origin, sent] of byOrigin) {
      if (origin === run) continue;
      const heard = byReceiver.get(`${run.number} ${origin.id}`) ?? [];
      const own = heard.filter(({ event, id }) => event === "Fail" || verdict.sent.get(id)?.run === origin);
      judgeReception(verdict, sent, own, run.joinedAt + marginMs);
      // Under trouble the crossing may take any time.
      const old = run.joinedAt <= journal.troubleBeganAt ? sent.filter(({ at }) => at < run.beganAt - marginMs) : [];
      const stale = own.find(({ id, at }) => id <= old.at(-1)?.id && at < journal.troubleBeganAt);
      if (stale) verdict.fault(stale, `message ${stale.id} was sent before this node connected`);
      tooOld += old.length;
    }
  }
  for (const { sent, run } of owedBroadcasts(journal))
    verdict.fault(sent, `message ${sent.id} had to reach ${run.name}, and did not`);
  verdict.require("message from before a member joined", tooOld);
  return verdict;
}

/** Takes what one origin `sent`, and the messages and failures that one run `heard` of it. It is owed all from `since` on. */
function judgeReception(verdict, sent, heard, since) {
  const indices = new Map(sent.map(({ id }, index) => [id, index]));
  const firstOwed = sent.findIndex(({ at }) => at > since);
  let [last, wasTold] = [undefined, false];
  for (const note of heard) {
    if (note.event === "Fail") {
      wasTold = true;
      continue;
    }
    const index = indices.get(note.id);
    const expected = last === undefined ? (firstOwed < 0 ? index : Math.min(index, firstOwed)) : last + 1;
    if (index < last) verdict.fault(note, `message ${note.id} was overtaken`);
    if (index > expected && !wasTold) verdict.fault(note, `there is a silent hole before message ${note.id}`);
    const missed = Math.max(index - expected, 0);
    verdict.counts.lost += missed;
    verdict.counts.tried += missed;
    verdict.counts.arrived++;
    verdict.count(true);
    [last, wasTold] = [index, false];
  }
}
