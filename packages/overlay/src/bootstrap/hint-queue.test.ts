import { SimulatedNetwork } from "@ariba/testing";
import { expect, it } from "vitest";
import { HintQueue } from "./discovered-hints.ts";

function flood(count) {
  const network = new SimulatedNetwork({ seed: 1 });
  const stopped = new AbortController();
  const { clock, random } = network;
  const queue = new HintQueue({ node: { clock, random }, signal: stopped.signal });
  const visited = [];
  const run = (place) => queue.run(`${place}`, async () => visited.push(place) > 0);
  return { network, stopped, visited, run, outcomes: Array.from({ length: count }, (_, place) => run(place)) };
}

it("lets 200 hints wait, each once and in order, and drops the rest", async () => {
  const { network, visited, run, outcomes } = flood(300);
  expect(await network.run(Promise.all([...outcomes, run(299)]))).toContain(false);
  expect(visited).toHaveLength(64 + 200);
  expect(visited).toEqual([...new Set(visited)].sort((a, b) => a - b));
});

it("drops the hints that wait when the node leaves", async () => {
  const { network, stopped, visited, run, outcomes } = flood(66);
  stopped.abort();
  expect(await Promise.all([...outcomes.slice(64), run(66)])).toEqual([false, false, false]);
  await network.advance(1000);
  expect(visited).toHaveLength(64);
});
