// The program behind `pnpm fuzz`.
import { parseArgs } from "node:util";
import { Round } from "./round.ts";
import { TARGETS } from "./targets.ts";
import { Watchdog } from "./watchdog.ts";

/** Each round starts afresh from a seed of its own, so a replay is short. */
const ROUND_INPUTS = 2000;
const MAX_FAULTS = 3;

const { values, positionals } = parseArgs({
  options: { seed: { type: "string" } },
  allowPositionals: true,
  strict: false,
});
const [inputs, first] = [/^\d/.test(positionals[0]) ? positionals.shift() : 30_000, values.seed ?? 1].map(Number);
const names = positionals.length > 0 ? positionals : Object.keys(TARGETS);
const isUsage = [inputs, first].every((number) => Number.isSafeInteger(number) && number > 0);
if (
  !isUsage ||
  Object.keys(values).some((key) => key !== "seed") ||
  !names.every((name) => Object.hasOwn(TARGETS, name))
) {
  console.error(`Usage: pnpm fuzz [INPUTS] [TARGET...] [--seed FIRST]\nTargets: ${Object.keys(TARGETS).join(", ")}`);
  process.exit(2);
}

// Stack traces would take most of the time. A replay has them.
if (inputs > ROUND_INPUTS) Error.stackTraceLimit = 0;
const watchdog = new Watchdog();
const row = (name, ...cells) => console.log(name.padEnd(18) + cells.map((cell) => String(cell).padStart(10)).join(""));
row("target", "inputs", "accepted", "refused", "faults", "CPU s");
for (const name of names) {
  const start = process.cpuUsage();
  let [accepted, refused, faults] = [0, 0, 0];
  for (let seed = first; accepted + refused < inputs && faults < MAX_FAULTS; seed++) {
    const size = Math.min(inputs - accepted - refused, ROUND_INPUTS);
    const place = `${name}, seed ${seed} (replay with: pnpm fuzz ${size} ${name} --seed ${seed})`;
    watchdog.enter(place);
    const outcome = await Round.play(TARGETS[name], seed, size, watchdog.onInput);
    accepted += outcome.accepted;
    refused += outcome.refused;
    if (outcome.fault === undefined) continue;
    console.error(`${place}: ${outcome.fault}`);
    faults++;
    process.exitCode = 1;
    if (inputs <= ROUND_INPUTS) break;
  }
  const { user, system } = process.cpuUsage(start);
  row(name, accepted + refused, accepted, refused, faults, ((user + system) / 1e6).toFixed(1));
}
