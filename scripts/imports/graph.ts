import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { type Import, parseImports } from "./parse.ts";

const SOURCE_FILE = /\.[cm]?[jt]sx?$/;
const SKIPPED_FOLDER = /^(node_modules|dist|coverage|\..*)$/;

export interface ResolvedImport extends Import {
  /** The path that it points at, if that is in the repository. */
  readonly target: string | undefined;
}

/** The imports of each source file. Paths are relative to the root, with forward slashes. */
export type ImportGraph = ReadonlyMap<string, readonly ResolvedImport[]>;

export function readImportGraph(root: string): ImportGraph {
  const files = new Set(listSources(root, "").sort());
  const importsOf = (file: string): ResolvedImport[] =>
    parseImports(file, readFileSync(join(root, file), "utf8")).map((found) => {
      const path = pathOf(file, found.specifier ?? "");
      return { ...found, target: path && (spellingsOf(path).find((spelling) => files.has(spelling)) ?? path) };
    });
  return new Map([...files].map((file) => [file, importsOf(file)]));
}

function listSources(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED_FOLDER.test(entry.name) ? [] : listSources(root, path);
    return entry.isFile() && SOURCE_FILE.test(entry.name) ? [path] : [];
  });
}

function pathOf(file: string, specifier: string): string | undefined {
  if (specifier.startsWith(".")) return posix.join(posix.dirname(file), specifier);
  const [, name, rest] = /^@ariba\/([^/]+)(.*)$/.exec(specifier) ?? [];
  return name && `packages/${name}${rest === "" || rest === "/system" ? `/src${rest}/index.ts` : rest}`;
}

function spellingsOf(path: string): string[] {
  return [path, path.replace(/js(x?)$/, "ts$1"), `${path}.ts`, posix.join(path, "index.ts")];
}
