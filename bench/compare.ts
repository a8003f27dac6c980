// Runs the suites in interleaved rounds, and prints a table.
import { accessSync, constants, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { copyFor, pairsOf } from "./beside.ts";
import { drawChart, type Panel } from "./chart.ts";
import type { MemorySample } from "./end.ts";
import { measure } from "./measure.ts";
import { FIXED_YOUNG_HEAP, SUITES, type Suite } from "./suites.ts";
import { orUsage, wholeNumber } from "./usage.ts";
import { median } from "./workload.ts";

const CHARTED = ["small", "large", "round-trip", "relay", "ports"];
const RELAY_MEMORY = "relay-memory";

const show = (value: number): string => value.toLocaleString("en-US", { maximumFractionDigits: value < 10 ? 2 : 0 });

async function compare({ title, trials }: Suite, rounds: number, only: RegExp): Promise<Panel> {
  const rows = trials
    .filter(([label]) => only.test(label))
    .map(([label, run]) => ({ label, run, values: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { run, values } of rows) values.push(await run());
  }
  const bars = rows.map(({ label, values }, index) => {
    const value = median(values);
    const range = `${show(Math.min(...values))} to ${show(Math.max(...values))}`;
    const ratio = rows.length > 1 ? (value / median(rows[0]?.values ?? [])).toFixed(2) : "";
    console.log(`| ${[index === 0 ? title : "", label, show(value), range, ratio].join(" | ")} |`);
    return { label, value, shown: show(value) };
  });
  return { title, bars };
}

async function watchRelayMemory(): Promise<void> {
  const samples: MemorySample[] = [];
  await measure("ariba, relayed", "gigabyte", { ...FIXED_YOUNG_HEAP, onSample: (sample) => samples.push(sample) });
  const peaks = [0, 1, 2, 3].map((quarter) => {
    const within = samples.filter(({ passedBytes }) => Math.floor(passedBytes / 250e6) === quarter);
    return Math.max(...within.map(({ rssBytes }) => rssBytes / 1e6));
  });
  console.log(`\nA relay's peak resident memory in each quarter of 1 GB, in MB: ${peaks.map(show).join(", ")}.`);
}

const known = [...Object.keys(SUITES), RELAY_MEMORY];
const { rounds, only, chart, copy, kinds } = orUsage(
  `pnpm bench [--rounds N] [--only PATTERN] [--chart FILE] [--beside FOLDER] [${known.join("|")}]...`,
  () => {
    const options = {
      rounds: { type: "string", default: "3" },
      only: { type: "string" },
      chart: { type: "string" },
      beside: { type: "string" },
    } as const;
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const only = new RegExp(values.only ?? "");
    const labelsOf = (kind: string): string[] => SUITES[kind]?.trials.map(([label]) => label) ?? ["ariba, relayed"];
    const named = positionals.length > 0 ? positionals : known;
    const kinds = named.filter((kind) => labelsOf(kind).some((label) => only.test(label)));
    for (const kind of named) if (!known.includes(kind)) throw new Error(`There is no work called ${kind}.`);
    if (kinds.length === 0)
      throw new Error(`--only matches none of: ${[...new Set(named.flatMap(labelsOf))].join("; ")}.`);
    if (values.chart) accessSync(dirname(values.chart), constants.W_OK);
    const copy = values.beside === undefined ? undefined : copyFor(values.beside);
    return { rounds: wholeNumber("--rounds", values.rounds), only, chart: values.chart, copy, kinds };
  },
);

console.log(`Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}, ${rounds} rounds.\n`);
console.log("| Work | Who | Median | Range | Ratio to the first |\n| --- | --- | --- | --- | --- |");
const panels: Panel[] = [];
for (const name of kinds) {
  const suite = SUITES[name];
  if (copy) {
    for (const pair of suite ? pairsOf(suite, copy) : []) await compare(pair, rounds, only);
    continue;
  }
  const panel = await (suite ? compare(suite, rounds, only) : watchRelayMemory());
  if (panel && CHARTED.includes(name)) panels.push(panel);
}
if (chart) writeFileSync(chart, drawChart(panels));
