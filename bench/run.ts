// `pnpm bench [--rounds N] [WORKLOAD...]`: ariba beside the floor, in interleaved rounds.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import type { ContenderName } from "./contenders/index.ts";
import type { MemorySample } from "./end.ts";
import { measure } from "./measure.ts";
import { median, WORKLOADS, type WorkloadName } from "./workloads.ts";

const ROUTES: [ContenderName, string][] = [
  ["floor", "floor"],
  ["tcp", "TCP"],
  ["udp", "UDP"],
  ["relayed", "one relay"],
];

const show = (value: number): string => Math.round(value).toLocaleString("en-US");

async function compare(name: WorkloadName, rounds: number): Promise<void> {
  const rows = ROUTES.map(([contender, route]) => ({ contender, route, values: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { contender, values } of rows) values.push(await measure(contender, name));
  }
  const floor = median(rows[0]?.values ?? []);
  const { title, unit } = WORKLOADS[name];
  for (const { route, values } of rows) {
    const range = `${show(Math.min(...values))} to ${show(Math.max(...values))}`;
    const cells = [`${title}, ${unit}`, route, show(median(values)), range, (median(values) / floor).toFixed(2)];
    console.log(`| ${cells.join(" | ")} |`);
  }
}

async function watchRelayMemory(): Promise<void> {
  const samples: MemorySample[] = [];
  await measure("relayed", "gigabyte", (sample) => samples.push(sample));
  const peaks = [0, 1, 2, 3].map((quarter) => {
    const within = samples.filter(({ passedBytes }) => Math.floor(passedBytes / 250e6) === quarter);
    return Math.max(...within.map(({ rssBytes }) => rssBytes / 1e6));
  });
  const growth = ((peaks[3] ?? NaN) / (peaks[1] ?? NaN)).toFixed(2);
  console.log(`\nA relay's peak resident memory in each quarter of 1 GB, in MB: ${peaks.map(show).join(", ")}.`);
  console.log(`The last quarter is ${growth} times the second.`);
}

const options = { rounds: { type: "string", default: "3" } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const rounds = Number(values.rounds);
const known = Object.keys(WORKLOADS);
if (!Number.isInteger(rounds) || rounds < 1 || !positionals.every((name) => known.includes(name))) {
  console.error(`Usage: pnpm bench [--rounds N] [${known.join("|")}]...`);
  process.exit(2);
}
const chosen = known.filter((name) => positionals.length === 0 || positionals.includes(name)) as WorkloadName[];

console.log(`Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}, ${rounds} rounds.\n`);
console.log("| Work | Route | Median | Range | Ratio to the floor |\n| --- | --- | --- | --- | --- |");
for (const name of chosen) await (name === "gigabyte" ? watchRelayMemory() : compare(name, rounds));
