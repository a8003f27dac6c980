// `pnpm bench:overlays [KIND...] [OVERLAY...] [options]`: the overlays on loopback, and at scale in the simulator.
import { parseArgs } from "node:util";
import { orUsage, wholeNumber } from "../usage.ts";
import { CHURN_COLUMNS, measureChurn } from "./churn.ts";
import { LOOPBACK_COLUMNS, measureLoopback } from "./loopback.ts";
import { measureScale, SCALE_COLUMNS } from "./scale.ts";

const SIZES: Record<string, number[]> = {
  onehop: [100, 1000],
  chord: [100, 1000, 10_000],
  kademlia: [100, 1000, 10_000],
};
const COLUMNS: Record<string, string[]> = { loopback: LOOPBACK_COLUMNS, scale: SCALE_COLUMNS, churn: CHURN_COLUMNS };

const options = {
  nodes: { type: "string" },
  together: { type: "string", default: "24" },
  minutes: { type: "string", default: "3" },
  seed: { type: "string", default: "1" },
} as const;
const known = [...Object.keys(COLUMNS), ...Object.keys(SIZES)];
const { values, positionals } = orUsage(
  `pnpm bench:overlays [${known.join("|")}]... [--nodes N] [--together N] [--minutes N] [--seed N]`,
  () => {
    const given = parseArgs({ options, allowPositionals: true });
    for (const word of given.positionals)
      if (!known.includes(word)) throw new Error(`${word} is no kind and no overlay.`);
    for (const [flag, text] of Object.entries(given.values)) wholeNumber(`--${flag}`, text);
    return given;
  },
);

function chosen(all: string[]): string[] {
  const named = all.filter((word) => positionals.includes(word));
  return named.length > 0 ? named : all;
}

const printRow = (cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);
const seed = Number(values.seed);
for (const kind of chosen(Object.keys(COLUMNS))) {
  const columns = COLUMNS[kind] ?? [];
  console.log();
  printRow(columns);
  printRow(columns.map(() => "---"));
  for (const overlay of chosen(Object.keys(SIZES))) {
    if (kind === "loopback")
      printRow(await measureLoopback(overlay, Number(values.nodes ?? 24), Number(values.together)));
    if (kind === "churn") printRow(await measureChurn(overlay, Number(values.minutes), seed));
    const sizes = kind !== "scale" ? [] : values.nodes ? [Number(values.nodes)] : (SIZES[overlay] ?? []);
    for (const size of sizes) printRow(await measureScale(overlay, size, seed));
  }
}
