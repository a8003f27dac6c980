import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

export interface EntryPoint {
  /** As a user imports it. */
  readonly name: string;
  readonly types: string;
  readonly code: string;
}

interface Manifest {
  readonly name: string;
  readonly exports: Record<string, string | { types: string; default: string }>;
  readonly bin: Record<string, string>;
  readonly engines: { node: string };
}

const manifestOf = (root: string): Manifest => JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

export function entryPointsOf(root: string): EntryPoint[] {
  const { name, exports } = manifestOf(root);
  return Object.entries(exports).flatMap(([path, files]) =>
    typeof files === "string"
      ? []
      : [{ name: name + path.slice(1), types: join(root, files.types), code: join(root, files.default) }],
  );
}

/** What the package offers, and the values that each entry point has at run time. */
export async function reportPackage(root: string): Promise<string[]> {
  const { name, exports, bin, engines } = manifestOf(root);
  const lines = [
    `node ${engines.node}`,
    ...Object.keys(bin).map((command) => `command ${command}`),
    ...Object.keys(exports).map((path) => `import ${name}${path.slice(1)}`),
  ];
  for (const entry of entryPointsOf(root)) {
    const values = Object.entries(await import(pathToFileURL(entry.code).href));
    lines.push("", entry.name, ...values.map(([key, value]) => `  ${key}: ${describe(value)}`));
  }
  return lines;
}

const describe = (value: unknown): string =>
  typeof value === "number" || typeof value === "string" ? JSON.stringify(value) : typeof value;
