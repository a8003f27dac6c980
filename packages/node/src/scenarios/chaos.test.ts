import { numbered } from "@ariba/testing";
import fc from "fast-check";
import { expect, it } from "vitest";
import { record, startSpovnet, watch } from "../../../../tests/support/spovnet.ts";

const FAILURE_TIMEOUT_MS = 1000;
const WEIGHTS = { open: 4, send: 10, wait: 3, pause: 2, resume: 2, drop: 2, reset: 3, cut: 2, stall: 1, leave: 1 };
const SIZES = [4, 100, 5000, 70_000, 300_000];

const step = fc.record({
  action: fc.oneof(...Object.entries(WEIGHTS).map(([name, weight]) => ({ arbitrary: fc.constant(name), weight }))),
  pick: fc.nat(999),
  amount: fc.nat(999),
  afterMs: fc.constantFrom(0, 0, 0, 1, 3, 8, 25, 150),
});

/** Three members, and what can be done to them. Each link has a service of its own, which pairs up its two ends. */
async function startChaos(seed) {
  const config = { failure_timeout_ms: FAILURE_TIMEOUT_MS };
  const { network, members } = await startSpovnet(["alice", "bob", "carol"], { seed, config });
  const links = [];
  const promises = [];
  const memberAt = (pick) => members[pick % members.length];
  const hostsAt = (pick) => [memberAt(pick).host, memberAt(pick + 1 + ((pick >> 2) % 2)).host];
  const withEnd = (act) => (pick, amount) => {
    const ends = links.flatMap((link) => link.ends()).filter(({ isDown }) => !isDown);
    const end = ends[pick % ends.length];
    if (end) act(end.node, end, amount);
  };
  const actions = {
    open(pick, amount) {
      const [from, to, service] = [memberAt(pick), memberAt(amount), links.length];
      if (!from.node.isJoined()) return;
      const heard = [...new Set([from, to])].map((member) => [member, record(member, {}, { service, counted: true })]);
      const opener = heard[0][1].of(from.node.establishLink(to.id, service));
      const ends = () => heard.flatMap(([{ node }, { links }]) => links().map((end) => Object.assign(end, { node })));
      links.push({ opener, ends });
    },
    send: withEnd((node, end, amount) => {
      if (!node.isJoined() || node.getLinkProperties(end.id).state === "closing") return;
      for (let left = amount % 3; left >= 0; left--) {
        node.sendMessage(numbered(end.sent ?? 0, SIZES[(amount + left) % SIZES.length]), end.id);
        end.sent = (end.sent ?? 0) + 1;
      }
    }),
    wait: withEnd((node, end) => {
      promises.push(watch(node.drain(end.id)));
      const flushed = Object.assign(watch(node.flush(end.id)), { end, sent: end.sent ?? 0 });
      promises.push(flushed);
    }),
    pause: withEnd((node, { id }) => node.pauseLink(id)),
    resume: withEnd((node, { id }) => node.resumeLink(id)),
    drop: withEnd((node, { id }) => promises.push(watch(node.dropLink(id)))),
    reset: (pick) => network.reset(...hostsAt(pick)),
    cut: (pick, amount) => network.clock.after(2 * amount, network.cut(...hostsAt(pick), { oneWay: pick > 600 }).heal),
    stall: (pick, amount) => memberAt(pick).host.stall(2 * amount),
    leave(pick, amount) {
      const { node, connect } = memberAt(pick);
      promises.push(watch(node.leave()));
      if (amount % 2) promises.push(watch(connect()));
    },
  };
  return { network, members, links, promises, actions };
}

function checkLink({ opener, ends }, promises, tally) {
  const acceptors = ends().filter((end) => end !== opener);
  // A link that is not up yet may be offered again on a new connection, but only the last offer carries messages.
  const used = acceptors.find(({ stream }) => stream.count > 0) ?? acceptors.at(-1);
  for (const end of ends()) {
    const partner = end === opener ? used : end === used ? opener : undefined;
    const [sent, arrived] = [end.sent ?? 0, partner?.stream.count ?? 0];
    expect(end.calls.join(" ")).toMatch(/^(onLinkUp (onMessage |onLinkChanged )*)?(onLinkFail )?onLinkDown$/);
    expect(end.stream.faults).toEqual([]);
    expect(arrived).toBeLessThanOrEqual(sent);
    expect(arrived).toBeGreaterThanOrEqual(sent - (end.error?.unconfirmed ?? 0));
    for (const flush of promises.filter((promise) => promise.end === end && promise.state === "resolved")) {
      expect(arrived).toBeGreaterThanOrEqual(flush.sent);
    }
    tally.arrived += arrived;
    tally.lost += sent - arrived;
  }
}

it("whatever happens, each accepted message arrives once and in order, or onLinkFail counts it", async () => {
  const tally = { arrived: 0, lost: 0 };
  const steps = fc.array(step, { maxLength: 80, size: "max" });
  const property = fc.asyncProperty(fc.nat(), steps, async (seed, plan) => {
    const { network, members, links, promises, actions } = await startChaos(seed);
    for (const { action, pick, amount, afterMs } of plan) {
      if (afterMs > 0) await network.advance(afterMs);
      actions[action](pick, amount);
    }
    await network.advance(seed % 2 ? 4 * FAILURE_TIMEOUT_MS : 0);
    await network.run(Promise.all(members.map(({ node }) => node.leave())), FAILURE_TIMEOUT_MS + 2000);
    await network.advance(2100);

    for (const link of links) checkLink(link, promises, tally);
    expect(promises.filter(({ state }) => state === "pending")).toEqual([]);
    for (const { host, logs } of members) {
      expect(host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
      expect(logs.filter((line) => line.level === "error" || /broke the protocol/.test(line.reason))).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 250 });
  expect(tally.arrived).toBeGreaterThan(500);
  expect(tally.lost).toBeGreaterThan(100);
});
