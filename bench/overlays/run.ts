// `pnpm bench:overlays [scale|churn] [OVERLAY...] [options]`: the overlays in the simulator, under virtual time.
import { parseArgs } from "node:util";
import { CHURN_COLUMNS, measureChurn } from "./churn.ts";
import { measureScale, SCALE_COLUMNS } from "./scale.ts";

const SIZES: Record<string, number[]> = {
  onehop: [100, 1000],
  chord: [100, 1000, 10_000],
  kademlia: [100, 1000, 10_000],
};
const KINDS = ["scale", "churn"];

const options = {
  nodes: { type: "string" },
  minutes: { type: "string", default: "10" },
  seed: { type: "string", default: "1" },
} as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const known = [...KINDS, ...Object.keys(SIZES)];
if (
  !positionals.every((word) => known.includes(word)) ||
  !Object.values(values).every((text) => /^[1-9]\d*$/.test(text))
) {
  console.error(`Usage: pnpm bench:overlays [${known.join("|")}]... [--nodes N] [--minutes N] [--seed N]`);
  process.exit(2);
}

function chosen(all: string[]): string[] {
  const named = all.filter((word) => positionals.includes(word));
  return named.length > 0 ? named : all;
}

const printRow = (cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);
const seed = Number(values.seed);
for (const kind of chosen(KINDS)) {
  const columns = kind === "scale" ? SCALE_COLUMNS : CHURN_COLUMNS;
  console.log();
  printRow(columns);
  printRow(columns.map(() => "---"));
  for (const overlay of chosen(Object.keys(SIZES))) {
    if (kind === "churn") printRow(await measureChurn(overlay, Number(values.minutes), seed));
    const sizes = kind === "churn" ? [] : values.nodes ? [Number(values.nodes)] : (SIZES[overlay] ?? []);
    for (const size of sizes) printRow(await measureScale(overlay, size, seed));
  }
}
