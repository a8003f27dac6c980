import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { scratchFolder } from "../tests/support/scratch.ts";

function copyOfSample() {
  const root = scratchFolder();
  mkdirSync(join(root, "packages"));
  cpSync(new URL("../samples/pingpong", import.meta.url), join(root, "samples"), { recursive: true });
  return root;
}

function check(root) {
  const script = fileURLToPath(new URL("check-generated.ts", import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, ["--import", "tsx", script, root], { encoding: "utf8" });
  return { status, lines: stderr.split("\n").filter(Boolean) };
}

it("passes code that is fresh", () => {
  expect(check(copyOfSample())).toEqual({ status: 0, lines: [] });
});

it("names the files that a change to a .proto file left stale", () => {
  const root = copyOfSample();
  appendFileSync(join(root, "samples/pingpong.proto"), "message Added {}\n");
  const stale = expect.stringMatching(/pingpong\.(js|d\.ts): missing or stale/);
  expect(check(root)).toEqual({ status: 1, lines: [stale, stale] });
});

it("names the files that a renamed .proto file left behind, and those that it lacks", () => {
  const root = copyOfSample();
  renameSync(join(root, "samples/pingpong.proto"), join(root, "samples/other.proto"));
  const left = expect.stringMatching(/pingpong\.(js|d\.ts): has no \.proto file/);
  const lacking = expect.stringMatching(/other\.(js|d\.ts): missing/);
  expect(check(root)).toEqual({ status: 1, lines: [left, left, lacking, lacking] });
});
