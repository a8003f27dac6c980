// `pnpm bench`: installs the peers and Node 24 if they are missing, and runs compare.ts on that, cut off from the network.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { compile } from "./compile.ts";
import { runIsolated } from "./network.ts";

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const manifestOf = (folder: string): { version?: string; dependencies?: Record<string, string> } =>
  existsSync(pathOf(`${folder}/package.json`))
    ? JSON.parse(readFileSync(pathOf(`${folder}/package.json`), "utf8"))
    : {};

const wanted = Object.entries(manifestOf("peers").dependencies ?? {});
if (wanted.some(([name, version]) => manifestOf(`peers/node_modules/${name}`).version !== version)) {
  const args = ["install", "--prefix", ".", "--no-package-lock", "--no-audit", "--no-fund"];
  execFileSync("npm", args, { cwd: pathOf("peers"), stdio: ["ignore", 2, 2] });
}
compile();
try {
  runIsolated([pathOf("peers/node_modules/node/bin/node"), pathOf("compiled/compare.js"), ...process.argv.slice(2)]);
} catch (error) {
  const { status } = error as { status?: number };
  if (!status) console.error("The benchmark needs Linux with user namespaces, util-linux and iproute2.");
  process.exitCode = status || 1;
}
