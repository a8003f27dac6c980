import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import ts from "typescript";

const FOLDERS = [".", "contenders", "peers", "workloads"];
const compilerOptions = { target: ts.ScriptTarget.ESNext, rewriteRelativeImportExtensions: true };

/**
 * Writes the benchmark as JavaScript to `compiled`. Node could strip the types itself, but that would add to every
 * contender's start-up time and to its heap.
 */
export function compile(): void {
  const at = (path: string): URL => new URL(path, import.meta.url);
  rmSync(at("compiled"), { recursive: true, force: true });
  for (const folder of FOLDERS) {
    mkdirSync(at(`compiled/${folder}`), { recursive: true });
    for (const name of readdirSync(at(folder)).filter((each) => each.endsWith(".ts"))) {
      const { outputText } = ts.transpileModule(readFileSync(at(`${folder}/${name}`), "utf8"), { compilerOptions });
      writeFileSync(at(`compiled/${folder}/${name.replace(/ts$/, "js")}`), outputText);
    }
  }
  symlinkSync("../../peers/node_modules", at("compiled/peers/node_modules"));
}
