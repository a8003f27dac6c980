// Usage: tsx scripts/check-generated.ts [root]. Generates the protobuf code afresh in a scratch folder, prints one line
// for each file in a `generated` folder that differs from it, and exits with 1 if there is any.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const GENERATOR = fileURLToPath(new URL("generate-protobuf.ts", import.meta.url));
const FOLDERS = ["packages", "samples"];

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name === "node_modules") return [];
    return entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)];
  });
}

function sourcesOf(root: string): string[] {
  return FOLDERS.flatMap((folder) => filesUnder(join(root, folder))).map((path) => relative(root, path));
}

function generatedIn(root: string): Map<string, string> {
  const files = sourcesOf(root).filter((file) => dirname(file).split(sep).at(-1) === "generated");
  return new Map(files.map((file) => [file, readFileSync(join(root, file), "utf8")]));
}

function generateAfresh(root: string): Map<string, string> {
  const scratch = mkdtempSync(join(tmpdir(), "ariba-generated-"));
  try {
    const filter = (path: string): boolean => !/(^|[\\/])(node_modules|generated)$/.test(path);
    for (const folder of FOLDERS) cpSync(join(root, folder), join(scratch, folder), { recursive: true, filter });
    const tsx = import.meta.resolve("tsx");
    execFileSync(process.execPath, ["--import", tsx, GENERATOR], { cwd: scratch, stdio: "inherit" });
    return generatedIn(scratch);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

const root = process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url));
const [present, fresh] = [generatedIn(root), generateAfresh(root)];
for (const file of new Set([...present.keys(), ...fresh.keys()])) {
  if (present.get(file) === fresh.get(file)) continue;
  console.error(
    `${file}: ${fresh.has(file) ? "missing or stale. Run pnpm generate" : "has no .proto file. Delete it"}.`,
  );
  process.exitCode = 1;
}
