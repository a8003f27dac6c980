import type { ImportGraph } from "./graph.ts";

/** One line for each import that closes a cycle. Without these imports there is none. */
export function findCycles(graph: ImportGraph): string[] {
  const cycles: string[] = [];
  const visited = new Set<string>();
  const trail: string[] = [];
  const visit = (file: string): void => {
    if (visited.has(file)) return;
    visited.add(file);
    trail.push(file);
    for (const { line, target } of graph.get(file) ?? []) {
      if (!target) continue;
      const start = trail.indexOf(target);
      if (start < 0) visit(target);
      else cycles.push(`${file}:${line}: closes a cycle: ${[...trail.slice(start), target].join(" -> ")}`);
    }
    trail.pop();
  };
  for (const file of graph.keys()) visit(file);
  return cycles;
}
