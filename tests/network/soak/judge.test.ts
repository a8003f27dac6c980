import { simulate } from "ariba/testing";
import { describe, expect, it } from "vitest";
import { judgingLogger } from "../../support/chaos/judging-logger.ts";
import { Journal } from "../../support/traffic/journal.ts";
import { TRAFFIC_FAULTS } from "../../support/traffic/planted-faults.ts";
import { probeInCalm } from "./calm.ts";
import { judgeGrowth, judgeSoak } from "./judge.ts";
import { Workload } from "./workload.ts";

const T = 2000;
const NAMES = ["a", "b", "c"];

/** A small soak in the simulator, in which one member is cut off and another is killed. */
async function soak({ isCalmAtEnd = true } = {}) {
  const journal = new Journal(T);
  const errors = [];
  const members = new Map();
  const setup = ({ node, name, id }) => {
    const run = journal.beginRun(name, id, node.clock.now());
    const tell = (note) => journal.add(run, { ...note, at: node.clock.now() });
    const workload = new Workload({ node, number: run.number, tell });
    node.bind({ onJoinCompleted: () => workload.start(NAMES) });
    members.set(name, { name, run, call: (method, ...args) => workload[method](...args), report() {} });
  };
  const nodeOptions = { logger: judgingLogger(errors, () => 0) };
  await simulate(
    { nodes: ["a", "b"], seed: 1, config: { failure_timeout_ms: T }, nodeOptions, setup },
    async (simulation) => {
      await simulation.advance(T);
      const last = await simulation.join("c");
      await simulation.advance(T);
      journal.troubleBeganAt = simulation.now();
      const { heal } = simulation.cut(last, simulation.members);
      await simulation.advance(2 * T);
      heal();
      members.get("b").run.wasKilled = true;
      await simulation.member("b").restart();
      await simulation.advance(4 * T);
      const sleep = (ms) => new Promise((resolve) => simulation.clock.after(ms, resolve));
      if (isCalmAtEnd) await probeInCalm([...members.values()], journal, { neighbors: 2, sleep });
      else await Promise.all([...members.values()].map(({ call }) => call("stop")));
      await Promise.all(simulation.members.map(({ node }) => node.leave()));
      // A reader that has paused still has to get through what its node holds.
      await simulation.advance(T);
    },
  );
  return [...errors, ...judgeSoak(journal).flatMap(({ faults }) => faults)];
}

/** The faults that are found in the notes of one link, on which `arrivals` of the messages 1 to 3 have come. */
function faultsOfLink(arrivals, ending, wasKilled = false) {
  const journal = new Journal(T);
  const run = Object.assign(journal.beginRun("a", "a", 0), { wasKilled });
  const note = (link, event, fields) => journal.add(run, { kind: "links", link, event, remote: "a", at: 0, ...fields });
  for (const event of ["opened", "Up"]) note("near", event);
  for (const id of [1, 2, 3]) note("near", "sent", { id, size: 4, to: ["a"] });
  note("far", "Up");
  for (const id of arrivals) note("far", "Message", { id, size: 4 });
  note("far", "Down");
  if (ending?.code) note("near", "Fail", { error: { message: "", ...ending } });
  if (ending) note("near", "Down");
  return judgeSoak(journal)[0].faults.filter((fault) => !/too little/.test(fault));
}

describe("the judge of the soak", () => {
  it("passes a sound product", async () => {
    expect(await soak()).toEqual([]);
  });

  it.each(Object.entries(TRAFFIC_FAULTS))("notices when %s", async (_, { plant, symptom }) => {
    plant();
    expect(await soak()).toContainEqual(expect.stringMatching(symptom));
  });

  it("passes no kind of traffic that never had to work", async () => {
    const faults = (await soak({ isCalmAtEnd: false })).filter((fault) => /no traffic that had to work/.test(fault));
    const kinds = ["links", "unreliable links", "auto-links", "broadcasts", "streams", "ports", "the DHT"];
    expect(faults.map((fault) => fault.split(":")[0])).toEqual(kinds);
  });

  it("passes a loss that was reported, and a link whose sender was killed", () => {
    expect(faultsOfLink([1], { code: "PEER_LOST", unconfirmed: 2 })).toEqual(["links: only 0 of 1 worked"]);
    expect(faultsOfLink([1], undefined, true)).toEqual([]);
  });

  it.each([
    ["lost in silence", [1], { code: "PEER_LOST", unconfirmed: 1 }],
    ["arrived twice", [1, 1, 2, 3], {}],
    ["a gap, or a wrong order", [1, 3, 2], {}],
    ["nobody sent it", [1, 2, 3, 4], {}],
    ["never went down", [1, 2, 3], undefined],
    ["failed with LINK_CLOSED", [1, 2, 3], { code: "LINK_CLOSED", unconfirmed: 0 }],
  ])("finds: %s", (fault, arrivals, ending) => {
    expect(faultsOfLink(arrivals, ending)).toContainEqual(expect.stringContaining(fault));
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
