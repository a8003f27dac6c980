// `pnpm chaos [SEEDS] [FIRST]`: plays many histories, in one process for each core, and prints those that go wrong.
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { playHistory } from "./support/chaos/history.ts";

const REPORT_EVERY = 100;
const [count, first, step] = [process.argv[2] ?? "1000", process.argv[3] ?? "1", process.argv[4]].map(Number);
if (![count, first].every((number) => Number.isSafeInteger(number) && number > 0)) {
  console.error("Usage: pnpm chaos [SEEDS] [FIRST]");
  process.exit(2);
}

if (process.send) {
  for (let seed = first; seed < first + count; seed += step) {
    const { faults } = await playHistory(seed);
    await new Promise((resolve) => process.send({ seed, faults }, resolve));
  }
  process.disconnect();
} else {
  const cores = Math.min(availableParallelism(), count);
  const tally = { passed: 0, failed: 0 };
  const onResult = ({ seed, faults }) => {
    tally[faults.length === 0 ? "passed" : "failed"]++;
    if (faults.length > 0)
      console.log(`Seed ${seed} (replay with: pnpm chaos 1 ${seed})\n  ${faults.slice(0, 5).join("\n  ")}`);
    if ((tally.passed + tally.failed) % REPORT_EVERY === 0) console.error(`${tally.passed + tally.failed} of ${count}`);
  };
  const players = Array.from({ length: cores }, (_, index) =>
    fork(new URL(import.meta.url), [count - index, first + index, cores].map(String)).on("message", onResult),
  );
  await Promise.all(players.map((player) => once(player, "close")));
  console.log(`${tally.passed} passed, ${count - tally.passed} failed`);
  process.exitCode = tally.passed === count ? 0 : 1;
}
