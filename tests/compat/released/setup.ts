// Vitest's global setup: makes the builds and the credentials once, for all test files.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { buildRelease, buildToday, ROOT, runCommand } from "./build.ts";
import { RELEASES } from "./releases.ts";
import { namesOn, SIDES, type Side } from "./spovnet.ts";

/** The folders that the tests of one release use. */
export interface Pairing extends Record<Side, string> {
  readonly version: string;
  readonly credentials: string;
}

declare module "vitest" {
  interface ProvidedContext {
    pairings: Pairing[];
  }
}

export default async function setup(project: TestProject): Promise<() => void> {
  // From here today's libraries are found.
  const parent = join(ROOT, "node_modules/.cache");
  mkdirSync(parent, { recursive: true });
  const scratch = mkdtempSync(join(parent, "released-"));
  const clear = () => rmSync(scratch, { recursive: true, force: true });
  try {
    const today = await buildToday(join(scratch, "today"));
    const pairings: Pairing[] = [];
    for (const release of RELEASES) {
      const { version } = release;
      const pairing = { version, today, released: await buildRelease(release), credentials: join(scratch, version) };
      await makeCredentials(pairing);
      pairings.push(pairing);
    }
    project.provide("pairings", pairings);
  } catch (error) {
    clear();
    throw error;
  }
  return clear;
}

/** As after an upgrade: the secret and the authority are the release's, and each version issues its own nodes' certificates. */
async function makeCredentials(pairing: Pairing): Promise<void> {
  const { released, credentials } = pairing;
  mkdirSync(credentials);
  await runCommand(released, "secret", join(credentials, "secret"));
  await runCommand(released, "cert", "init", "--dir", credentials);
  const issue = (side: Side, name: string) =>
    runCommand(pairing[side], "cert", "issue", name, "--dir", credentials, "--out", join(credentials, name));
  await Promise.all(SIDES.flatMap((side) => namesOn(side).map((name) => issue(side, name))));
}
