import { simulate } from "ariba/testing";
import { describe, expect, it } from "vitest";
import { PortTraffic } from "../../../tests/support/port-traffic.ts";

const T = 2000;
const SEEDS = Array.from({ length: Number(process.env.PORTS_SEEDS ?? 3) }, (_, index) => index + 1);
const ignore = () => {};
const logger = { debug: ignore, info: ignore, warn: ignore, error: ignore, child: () => logger };

describe.each(["onehop", "chord", "kademlia"])("among sends, kills, spawns, cuts and restarts on %s", (overlay) => {
  it.each(SEEDS)("with seed %i there is no hole, and each monitor fires as it must", async (seed) => {
    const config = { overlay, failure_timeout_ms: T, limits: { max_queued_bytes: 200_000 } };
    let traffic: PortTraffic;
    const options = {
      nodes: 0,
      seed,
      config,
      delayMs: [1, 30],
      nodeOptions: { logger },
      setup: (member) => traffic.setUp(member),
    };
    await simulate(options, async (simulation) => {
      const { random, clock } = simulation;
      traffic = new PortTraffic(random);
      for (const name of ["a", "b", "c", "d"])
        await simulation.join(name, { config: name > "b" ? { listen_on: [] } : {} });
      const { members } = simulation;
      const pick = () => members[Math.floor(random.fraction() * members.length)];
      for (let step = 1; step <= 800; step++) {
        traffic.act();
        if (random.fraction() < 0.5) await simulation.advance(100 * random.fraction());
        const victim = pick();
        const others = members.filter((member) => member !== victim);
        if (step % 400 === 150) await victim.node.leave();
        if (step % 200 === 150) await victim.restart().catch(ignore);
        else if (step % 100 === 20)
          clock.after(
            2.5 * T * random.fraction(),
            simulation.cut(victim, others, { oneWay: random.fraction() < 0.3 }).heal,
          );
        else if (step % 50 === 0) simulation.reset(victim, others);
      }
      await simulation.advance(10 * T);
      traffic.judge();
      expect(traffic.faults).toEqual([]);
      for (const count of Object.values(traffic.counts)) expect(count).toBeGreaterThan(5);
    });
  });
});
