// `pnpm bench --beside FOLDER`: our own trials, each taking turns with the same trial on another build of ariba.
import { accessSync, cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Suite } from "./suites.ts";

/** The labels of the trials that run on ariba. */
const OURS = /^(ariba|\d)/;

/** Copies the compiled benchmark to where "ariba" is the built package in `folder`, and gives that place. */
export function copyFor(folder: string): URL {
  accessSync(join(folder, "dist/ariba.js"));
  const copy = new URL("beside/", import.meta.url);
  mkdirSync(new URL("node_modules", copy), { recursive: true });
  symlinkSync(resolve(folder), new URL("node_modules/ariba", copy));
  writeFileSync(new URL("package.json", copy), '{ "type": "module" }');
  for (const name of readdirSync(new URL(".", import.meta.url)).filter((each) => each !== "beside")) {
    cpSync(new URL(name, import.meta.url), new URL(name, copy), { recursive: true });
  }
  return copy;
}

export function pairsOf({ title, trials }: Suite, copy: URL): Suite[] {
  return trials
    .filter(([label]) => OURS.test(label))
    .map(([label, run]) => ({
      title,
      trials: [
        [`${label}, the other build`, () => run(copy)],
        [label, run],
      ],
    }));
}
