/** Sets what the senders of the soak were told against what the receivers got. */
export class StreamJudge {
  readonly faults: string[] = [];
  readonly #streams = new Map();

  /** Takes a notice of a worker. `run` stands for its process. */
  hear(run, { stream, fault, isOpened, arrived, ...ending }) {
    if (fault) this.faults.push(`${run.name}: ${fault}`);
    if (stream === undefined) return;
    const known = this.#streams.get(stream) ?? { arrived: 0 };
    this.#streams.set(stream, known);
    if (isOpened) known.sender = run;
    else if (arrived === undefined) known.ending = ending;
    else if (arrived !== ++known.arrived) this.faults.push(`${run.name}: a stream began twice`);
  }

  /** Call it when every process has ended. */
  close() {
    const totals = { links: this.#streams.size, failed: 0, arrived: 0, reportedLost: 0 };
    for (const { sender, arrived, ending } of this.#streams.values()) {
      const fault = (what) => this.faults.push(`${sender.name}: ${what}`);
      totals.arrived += arrived;
      if (!ending && !sender.wasKilled) fault("a link never went down");
      if (!ending) continue;
      const { sent, unconfirmed, hasFailed } = ending;
      if (arrived < sent - unconfirmed)
        fault(`lost in silence: ${arrived} of ${sent} arrived, ${unconfirmed} reported`);
      if (arrived > sent) fault(`${arrived} arrived, but only ${sent} were sent`);
      totals.failed += Number(hasFailed);
      totals.reportedLost += sent - arrived;
    }
    return totals;
  }
}

/** The last quarter of a soak may be this much above the second. The first is the warm-up. */
const MAX_GROWTH = 1.15;

/** Takes samples in order of time, and gives each measure's mean in each quarter, and those that have grown. */
export function judgeGrowth(samples) {
  const rows = Object.keys(samples[0]).map((measure) => {
    const quarters = [0, 1, 2, 3].map((quarter) => {
      const part = samples.filter((_, index) => Math.floor((4 * index) / samples.length) === quarter);
      return part.reduce((sum, sample) => sum + sample[measure], 0) / part.length;
    });
    return { measure, quarters, growth: quarters[3] / quarters[1] };
  });
  const faults = rows.filter(({ growth }) => !(growth <= MAX_GROWTH)).map(({ measure }) => `not flat: ${measure}`);
  return { rows, faults };
}
