// Many short histories of links alone, for the judge that `pnpm chaos` uses. They add what its long ones lack: dense
// trouble, bytes that arrive in pieces, a node that connects while it leaves, and leaving before anything has healed.
import fc from "fast-check";
import { expect, it } from "vitest";
import { startSpovnet, watch } from "../../../../tests/support/spovnet.ts";
import { Actor } from "../../../../tests/support/traffic/actor.ts";
import { Journal } from "../../../../tests/support/traffic/journal.ts";
import { judgeLinks, LinkTraffic, RELIABLE } from "../../../../tests/support/traffic/links.ts";

const FAILURE_TIMEOUT_MS = 1000;
const WEIGHTS = { open: 4, send: 10, wait: 3, pause: 2, resume: 2, drop: 2, reset: 3, cut: 2, stall: 1, leave: 1 };
const SIZES = [4, 100, 5000, 70_000, 300_000];

const step = fc.record({
  action: fc.oneof(...Object.entries(WEIGHTS).map(([name, weight]) => ({ arbitrary: fc.constant(name), weight }))),
  pick: fc.nat(999),
  amount: fc.nat(999),
  afterMs: fc.constantFrom(0, 0, 0, 1, 3, 8, 25, 150),
});

/** Three members, and what can be done to them. */
async function startChaos(seed) {
  const config = { failure_timeout_ms: FAILURE_TIMEOUT_MS };
  const { network, members } = await startSpovnet(["alice", "bob", "carol"], { seed, config });
  const journal = new Journal(FAILURE_TIMEOUT_MS);
  for (const member of members) {
    const run = journal.beginRun(member.name, member.id, network.now());
    const tell = (note) => journal.add(run, { ...note, at: network.now() });
    member.links = new LinkTraffic(new Actor({ node: member.node, number: run.number, tell }), RELIABLE);
  }
  const promises = [];
  const memberAt = (pick) => members[pick % members.length];
  const hostsAt = (pick) => [memberAt(pick).host, memberAt(pick + 1 + ((pick >> 2) % 2)).host];
  const withEnd = (act) => (pick, amount) => {
    const ends = members.flatMap(({ links }) => [...links.ends.values()].map((end) => [links, end]));
    if (ends.length > 0) act(...ends[pick % ends.length], amount);
  };
  const actions = {
    open: (pick, amount) => memberAt(pick).node.isJoined() && memberAt(pick).links.open(memberAt(amount).id),
    send: withEnd((links, end, amount) => {
      for (let left = amount % 3; left >= 0; left--) links.send(end, { size: SIZES[(amount + left) % SIZES.length] });
    }),
    wait: withEnd((links, end) => ["drain", "flush"].map((call) => links.wait(end, call))),
    pause: withEnd((links, end) => links.steer(end, "pauseLink")),
    resume: withEnd((links, end) => links.steer(end, "resumeLink")),
    drop: withEnd((links, end) => links.wait(end, "dropLink")),
    reset: (pick) => network.reset(...hostsAt(pick)),
    cut: (pick, amount) => network.clock.after(2 * amount, network.cut(...hostsAt(pick), { oneWay: pick > 600 }).heal),
    stall: (pick, amount) => memberAt(pick).host.stall(2 * amount),
    leave(pick, amount) {
      const { node, connect } = memberAt(pick);
      promises.push(watch(node.leave()));
      if (amount % 2) promises.push(watch(connect()));
    },
  };
  return { network, members, journal, promises, actions };
}

it.each([1, 2, 3, 4, 5])("each message arrives once and in order, or onLinkFail counts it: batch %i", async (batch) => {
  const tally = { arrived: 0, lost: 0 };
  const steps = fc.array(step, { maxLength: 80, size: "max" });
  const property = fc.asyncProperty(fc.nat(), steps, async (seed, plan) => {
    const { network, members, journal, promises, actions } = await startChaos(seed);
    for (const { action, pick, amount, afterMs } of plan) {
      if (afterMs > 0) await network.advance(afterMs);
      actions[action](pick, amount);
    }
    await network.advance(seed % 2 ? 4 * FAILURE_TIMEOUT_MS : 0);
    await network.run(Promise.all(members.map(({ node }) => node.leave())), FAILURE_TIMEOUT_MS + 2000);
    await network.advance(2100);

    const { faults, counts } = judgeLinks(journal);
    expect(faults).toEqual([]);
    tally.arrived += counts.arrived;
    tally.lost += counts.lost;
    expect(promises.filter(({ state }) => state === "pending")).toEqual([]);
    for (const { host, logs } of members) {
      expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
      expect(logs.filter((line) => line.level === "error" || /broke the protocol/.test(line.reason))).toEqual([]);
    }
  });
  await fc.assert(property, { seed: batch, numRuns: 50 });
  expect(tally.arrived).toBeGreaterThan(100);
  expect(tally.lost).toBeGreaterThan(20);
});
