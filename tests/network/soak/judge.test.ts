import { describe, expect, it } from "vitest";
import { judgeGrowth, StreamJudge } from "./judge.ts";

function faultsOf(arrivals, ending, wasKilled = false) {
  const judge = new StreamJudge();
  const run = { name: "a", wasKilled };
  judge.hear(run, { stream: "s", isOpened: true });
  for (const arrived of arrivals) judge.hear(run, { stream: "s", arrived });
  if (ending) judge.hear(run, { stream: "s", ...ending });
  judge.close();
  return judge.faults;
}

describe("the judge of the soak", () => {
  it("passes a loss that was reported, and a link whose sender was killed", () => {
    expect([faultsOf([1], { sent: 3, unconfirmed: 2 }), faultsOf([1], undefined, true)]).toEqual([[], []]);
  });

  it.each([
    ["lost in silence", [1], { sent: 3, unconfirmed: 1 }],
    ["began twice", [1, 1], { sent: 2, unconfirmed: 0 }],
    ["never went down", [1], undefined],
    ["only 0 of 1 worked", [], { sent: 1, unconfirmed: 1, code: "PEER_LOST" }],
  ])("finds: %s", (fault, arrivals, ending) => {
    expect(faultsOf(arrivals, ending)).toEqual([expect.stringContaining(fault)]);
  });

  it("finds a link that failed for another reason than an outage", () => {
    const faults = faultsOf([1], { sent: 1, unconfirmed: 0, code: "PROTOCOL_ERROR" });
    expect(faults).toContain("a: a link failed with PROTOCOL_ERROR");
  });

  it("finds what grows after the warm-up, and only that", () => {
    const samples = [1, 10, 11, 12].map((leaking, index) => ({ leaking, flat: index === 0 ? 1 : 10 }));
    expect(judgeGrowth([samples]).faults).toEqual(["not flat: leaking"]);
  });

  it("finds a leak that early bursts hide, and takes late bursts for none", () => {
    const samples = Array.from({ length: 40 }, (_, index) => {
      const burst = index % 4 === 0 ? 300 : 0;
      return { leaking: 80 + index + (index < 20 ? burst : 0), flat: 80 + (index < 20 ? 0 : burst) };
    });
    expect(judgeGrowth([samples, samples]).faults).toEqual(["not flat: leaking"]);
  });
});
