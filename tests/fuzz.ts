// `pnpm fuzz [INPUTS] [TARGET...] [--seed FIRST]`: gives each parser that many generated inputs, and prints the faults.
import { runBundled } from "./support/bundle.ts";

await runBundled(new URL("support/fuzz/main.ts", import.meta.url), process.argv.slice(2));
