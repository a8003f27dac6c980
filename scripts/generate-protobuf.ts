// Writes the static code and types for each .proto file into the folder `generated` beside it.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";

const pbjs = createRequire(import.meta.url).resolve("protobufjs-cli/bin/pbjs");
const ONLY_ENCODE_AND_DECODE = ["create", "verify", "convert", "delimited", "typeurl", "service"].map(
  (part) => `--no-${part}`,
);

function findProtoFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : findProtoFiles(path);
    return entry.name.endsWith(".proto") ? [path] : [];
  });
}

for (const proto of ["packages", "samples"].flatMap(findProtoFiles)) {
  const name = basename(proto, ".proto");
  const folder = join(dirname(proto), "generated");
  mkdirSync(folder, { recursive: true });
  // Each file gets a root of its own, so that its types cannot collide with an application's.
  const target = ["--target", "static-module", "--wrap", "esm", "--root", `ariba_${name}`];
  const output = ["--dts", "--out", join(folder, `${name}.js`)];
  execFileSync(process.execPath, [pbjs, ...target, ...ONLY_ENCODE_AND_DECODE, ...output, proto], { stdio: "inherit" });
}
