import { HostedOverlay } from "@ariba/overlay";
import { describe, expect, it, vi } from "vitest";
import { Watchdog } from "../packages/transport/src/connection/path-set.ts";
import { ReplayLog } from "../packages/transport/src/connection/replay-log.ts";
import { playHistory } from "./support/chaos/history.ts";
import { TRAFFIC_FAULTS, wrap } from "./support/traffic/planted-faults.ts";

/** Each overlay twice. */
const SEEDS = [1, 2, 3, 4, 5, 6];

const FAULTS = {
  ...TRAFFIC_FAULTS,
  "a new path replays nothing": {
    plant: () => vi.spyOn(ReplayLog.prototype, "rewind").mockImplementation(() => {}),
    symptom: /^links: .*did not outlive its path/,
  },
  "a replay starts at a wrong position": {
    plant: () =>
      wrap(ReplayLog, "takeJump", (takeJump) => {
        const position = takeJump();
        return position > 0 && position % 5 === 0 ? position + 2 ** 30 : position;
      }),
    // The receiver closes the path for that, so no message is lost.
    symptom: /broke the protocol/,
  },
  "a silent node has no deadline": {
    plant: () =>
      wrap(Watchdog, "watch", (watch, watchdog, ...args) => {
        watchdog.feed();
        watch(...args);
      }),
    symptom: /^links: .*did not fail in time/,
  },
  "partitions do not merge": {
    plant() {
      const joined = new WeakSet();
      wrap(HostedOverlay, "join", async (join, overlay, ...args) => {
        if (!joined.has(overlay)) await join(...args).then(() => joined.add(overlay));
      });
    },
    symptom: /the members do not agree/,
  },
};

describe("chaos", () => {
  it.each(SEEDS)("with seed %i breaks no guarantee", async (seed) => {
    const { faults, arrived } = await playHistory(seed);
    expect(faults).toEqual([]);
    expect(arrived).toBeGreaterThan(10);
  });

  it.each(Object.entries(FAULTS))("notices when %s", async (_, { plant, symptom }) => {
    plant();
    let faults = [];
    for (let seed = 1; seed <= 20 && !faults.some((fault) => symptom.test(fault)); seed++)
      faults = (await playHistory(seed)).faults;
    expect(faults).toContainEqual(expect.stringMatching(symptom));
  });
});
