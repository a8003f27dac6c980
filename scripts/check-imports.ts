// Usage: tsx scripts/check-imports.ts [root]. Prints one line for each violation, and exits with 1 if there is any.
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { findCycles } from "./imports/cycles.ts";
import { findSystemGlobals } from "./imports/globals.ts";
import { readImportGraph } from "./imports/graph.ts";
import { findForbiddenImports } from "./imports/rules.ts";

function check(root: string): string[] {
  if (!statSync(`${root}/packages`, { throwIfNoEntry: false })?.isDirectory()) {
    return [`${root} has no folder "packages". Name the root of the repository.`];
  }
  const graph = readImportGraph(root);
  return [...findForbiddenImports(graph), ...findSystemGlobals(root, graph), ...findCycles(graph)];
}

const violations = check(process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url)));
for (const violation of violations) console.error(violation);
if (violations.length > 0) process.exitCode = 1;
