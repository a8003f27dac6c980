import { median } from "../../../bench/workload.ts";
import { OUTAGE, Verdict } from "../../support/traffic/journal.ts";
import { judgeTraffic } from "../../support/traffic/traffic.ts";

/** A few members are in trouble at any time. So this share of each kind of traffic must still work. */
const MIN_SUCCESS = 0.5;

/** Gives a verdict on each kind of traffic. Call it when every process has ended. */
export function judgeSoak(journal): Verdict[] {
  // Nobody closes a link that is in use, so only an outage may fail one.
  const verdicts = [...judgeTraffic(journal, [OUTAGE]), judgeCalls(journal, "ports"), judgeCalls(journal, "the DHT")];
  for (const { kind, counts, faults } of verdicts) {
    if (counts.worked < MIN_SUCCESS * counts.tried)
      faults.push(`${kind}: only ${counts.worked} of ${counts.tried} worked`);
  }
  return verdicts;
}

function judgeCalls(journal, kind): Verdict {
  const verdict = new Verdict(journal, kind);
  for (const call of verdict.notes) {
    verdict.count(call.hasWorked);
    if (call.mustWork && !call.hasWorked) verdict.fault(call, `a call on a whole network gave "${call.got}"`);
  }
  verdict.require("traffic that had to work", verdict.notes.filter(({ mustWork }) => mustWork).length);
  return verdict;
}

/** The last quarter of a soak may be this much above the second. The first is the warm-up. */
const MAX_GROWTH = 1.15;
/** One process swings more than the mean of all, as its role and its neighbours change. */
export const MAX_OWN_GROWTH = 1.5;

/**
 * Takes the samples of each process in order of time. Gives each measure's level in each quarter, as a mean over the
 * processes, and those that have grown.
 *
 * A level is a median. An outage brings a burst of dials, and a frozen process answers just when its burst begins, so a
 * mean tells how many outages fell into a quarter. A leak lifts every sample, and so the median by as much as the mean.
 */
export function judgeGrowth(processes, maxGrowth = MAX_GROWTH) {
  const rows = Object.keys(processes[0][0]).map((measure) => {
    const quarters = [0, 1, 2, 3].map((quarter) => {
      const levels = processes.map((samples) => {
        const part = samples.filter((_, index) => Math.floor((4 * index) / samples.length) === quarter);
        return median(part.map((sample) => sample[measure]));
      });
      return levels.reduce((sum, level) => sum + level) / levels.length;
    });
    return { measure, quarters, growth: quarters[3] / quarters[1] };
  });
  const faults = rows.filter(({ growth }) => !(growth <= maxGrowth)).map(({ measure }) => `not flat: ${measure}`);
  return { rows, faults };
}
