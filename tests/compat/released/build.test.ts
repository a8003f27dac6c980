import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, inject, it, vi } from "vitest";
import { scratchFolder } from "../../support/scratch.ts";
import { buildRelease, load } from "./build.ts";

const git = (cwd, ...args) =>
  execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args], {
    cwd,
    stdio: "pipe",
  })
    .toString()
    .trim();

/** A repository of two commits, the first of which is a release that has no package.json. */
function createRepository() {
  const repository = scratchFolder();
  git(repository, "init");
  const [commit] = ["released", "later"].map((text) => {
    writeFileSync(join(repository, "file"), text);
    git(repository, "add", "file");
    git(repository, "commit", "--no-gpg-sign", "-m", text);
    return git(repository, "rev-parse", "HEAD");
  });
  return { repository, release: { version: "9.9.9", commit }, cache: scratchFolder() };
}

describe("building a release", () => {
  it("in a shallow clone says how to get the history", async () => {
    const { repository, release, cache } = createRepository();
    const clone = scratchFolder();
    git(clone, "clone", "--depth", "1", pathToFileURL(repository).href, ".");
    await expect(buildRelease(release, { repository: clone, cache })).rejects.toThrow(/shallow.*git fetch --unshallow/);
  });

  it("outside a clone asks for one", async () => {
    const { release, cache } = createRepository();
    await expect(buildRelease(release, { repository: scratchFolder(), cache })).rejects.toThrow("Use a full clone");
  });

  it("without git asks for it", async () => {
    const { repository, release, cache } = createRepository();
    vi.stubEnv("PATH", scratchFolder());
    await expect(buildRelease(release, { repository, cache })).rejects.toThrow("Install git");
  });

  it("leaves nothing in the cache if it fails", async () => {
    const { repository, release, cache } = createRepository();
    await expect(buildRelease(release, { repository, cache })).rejects.toThrow(/release 9\.9\.9: .*package\.json/);
    expect(readdirSync(cache)).toEqual([]);
  });

  it.each(inject("pairings"))("gives $version code of its own, and not today's", ({ released, today }) => {
    expect(load(released).Node).not.toBe(load(today).Node);
    expect(load(released).Ports).not.toBe(load(today).Ports);
  });
});
