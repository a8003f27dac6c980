import { median } from "../../../bench/workload.ts";

/** What outages and restarts lead to. */
const EXPECTED_CODES = ["PEER_LOST", "NODE_UNREACHABLE"];
/** A few members are in trouble at any time. So this share of links, and of calls to each service, must still work. */
const MIN_SUCCESS = 0.5;

/** Sets what the senders of the soak were told against what the receivers got. */
export class StreamJudge {
  readonly faults: string[] = [];
  readonly #streams = new Map();
  readonly #services = new Map();

  /** Takes a notice of a worker. `run` stands for its process. */
  hear(run, { stream, fault, isOpened, arrived, service, hasWorked, ...ending }) {
    if (fault) this.faults.push(`${run.name}: ${fault}`);
    if (service) this.#count(service, hasWorked);
    if (stream === undefined) return;
    const known = this.#streams.get(stream) ?? { arrived: 0 };
    this.#streams.set(stream, known);
    if (isOpened) known.sender = run;
    else if (arrived === undefined) known.ending = ending;
    else if (arrived !== ++known.arrived) this.faults.push(`${run.name}: a stream began twice`);
  }

  /** Call it when every process has ended. */
  close() {
    const totals = { arrived: 0, reportedLost: 0, services: this.#services };
    for (const { sender, arrived, ending } of this.#streams.values()) {
      const fault = (what) => this.faults.push(`${sender.name}: ${what}`);
      totals.arrived += arrived;
      if (!ending && !sender.wasKilled) fault("a link never went down");
      if (!ending) continue;
      const { sent, unconfirmed, code } = ending;
      if (arrived < sent - unconfirmed)
        fault(`lost in silence: ${arrived} of ${sent} arrived, ${unconfirmed} reported`);
      if (arrived > sent) fault(`${arrived} arrived, but only ${sent} were sent`);
      if (code && !EXPECTED_CODES.includes(code)) fault(`a link failed with ${code}`);
      this.#count("Links", !code);
      totals.reportedLost += sent - arrived;
    }
    for (const [service, { tried, worked }] of this.#services) {
      if (worked < MIN_SUCCESS * tried) this.faults.push(`${service}: only ${worked} of ${tried} worked`);
    }
    return totals;
  }

  #count(service, hasWorked) {
    const { tried, worked } = this.#services.get(service) ?? { tried: 0, worked: 0 };
    this.#services.set(service, { tried: tried + 1, worked: worked + Number(hasWorked) });
  }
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
