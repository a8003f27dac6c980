// `pnpm chaos [SEEDS] [FIRST] [--jobs N]`: plays many histories, and prints those that go wrong.
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { bundle } from "./support/bundle.ts";

const REPORT_EVERY = 100;
/** A history takes about a second. */
const HANG_MS = 300_000;
/** A history makes much garbage that lives for some virtual seconds. */
const FLAGS = ["--max-semi-space-size=64"];

const { values, positionals } = parseArgs({ options: { jobs: { type: "string" } }, allowPositionals: true });
const [count, first, jobs] = [positionals[0] ?? 1000, positionals[1] ?? 1, values.jobs ?? availableParallelism()].map(
  Number,
);
if (![count, first, jobs].every((number) => Number.isSafeInteger(number) && number > 0)) {
  console.error("Usage: pnpm chaos [SEEDS] [FIRST] [--jobs N]");
  process.exit(2);
}

// Stack traces take a twentieth of the time, and a replay gives them.
const execArgv = count > 1 ? [...FLAGS, "--stack-trace-limit=0"] : FLAGS;
const path = await bundle(new URL("support/chaos/player.ts", import.meta.url));
const tally = { dealt: 0, passed: 0, failed: 0 };

function report(seed, faults) {
  tally[faults.length === 0 ? "passed" : "failed"]++;
  if (faults.length > 0)
    console.log(`Seed ${seed} (replay with: pnpm chaos 1 ${seed})\n  ${faults.slice(0, 5).join("\n  ")}`);
  if ((tally.passed + tally.failed) % REPORT_EVERY === 0) console.error(`${tally.passed + tally.failed} of ${count}`);
}

async function keepPlaying() {
  const player = fork(path, { execArgv });
  let seed: number | undefined;
  let fate = "the process crashed";
  const watchdog = setTimeout(() => {
    fate = "it hangs";
    player.kill("SIGKILL");
  }, HANG_MS);
  const deal = () => {
    watchdog.refresh();
    seed = tally.dealt < count ? first + tally.dealt++ : undefined;
    if (seed === undefined) player.disconnect();
    else player.send(seed);
  };
  player.on("message", ({ faults }) => {
    report(seed, faults);
    deal();
  });
  deal();
  await once(player, "exit");
  clearTimeout(watchdog);
  if (seed === undefined) return;
  report(seed, [fate]);
  await keepPlaying();
}

await Promise.all(Array.from({ length: Math.min(jobs, count) }, keepPlaying));
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.passed === count ? 0 : 1;
