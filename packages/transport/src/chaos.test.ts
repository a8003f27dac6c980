import { HostedOverlay } from "@ariba/overlay";
import { describe, expect, it, vi } from "vitest";
import { playHistory } from "../../../tests/support/chaos/history.ts";
import { ReplayLog } from "./connection/replay-log.ts";
import { Watchdog } from "./connection/watchdog.ts";
import { Outbox } from "./link/outbox.ts";

/** In 4529, the first request on a link to a holder is held up for 10 s. */
const SEEDS = [1, 2, 3, 4, 5, 6, 4529];

const BREAKS = {
  resumption: [() => vi.spyOn(ReplayLog.prototype, "rewind").mockImplementation(() => {}), /did not outlive its path/],
  confirmation: [
    () => vi.spyOn(Outbox.prototype, "unconfirmed", "get").mockReturnValue(0),
    /lost in silence|were confirmed, but/,
  ],
  // The receiver closes the path for that, so no message is lost.
  "the position of a replay": [
    () => {
      const { takeJump } = ReplayLog.prototype;
      vi.spyOn(ReplayLog.prototype, "takeJump").mockImplementation(function () {
        const position = takeJump.call(this);
        return position > 0 && position % 5 === 0 ? position + 2 ** 30 : position;
      });
    },
    /broke the protocol/,
  ],
  "the deadline for a silent node": [
    () => {
      const { watch } = Watchdog.prototype;
      vi.spyOn(Watchdog.prototype, "watch").mockImplementation(function () {
        this.feed();
        watch.call(this);
      });
    },
    /did not fail in time/,
  ],
  merging: [
    () => {
      const { join } = HostedOverlay.prototype;
      const joined = new WeakSet();
      vi.spyOn(HostedOverlay.prototype, "join").mockImplementation(async function (contact) {
        if (!joined.has(this)) await join.call(this, contact).then(() => joined.add(this));
      });
    },
    /the members do not agree/,
  ],
};

describe("chaos", () => {
  it.each(SEEDS)("with seed %i breaks no guarantee", async (seed) => {
    const { faults, arrived } = await playHistory(seed);
    expect(faults).toEqual([]);
    expect(arrived).toBeGreaterThan(10);
  });

  it.each(Object.keys(BREAKS))("notices when %s is broken", async (what) => {
    const [breakIt, symptom] = BREAKS[what];
    breakIt();
    let found = "";
    for (let seed = 1; seed <= 20 && !symptom.test(found); seed++) found = (await playHistory(seed)).faults.join("\n");
    expect(found).toMatch(symptom);
  });
});
