import { execFileSync } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { spovnetIdOf } from "@ariba/core";
import { systemEnvironment, systemHashes } from "@ariba/core/system";
import { systemDiscovery } from "@ariba/overlay/system";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../../tests/support/scratch.ts";
import { cacheModule } from "./member-cache.ts";

/** As the first release wrote it. Never change this file: every later release must open it. */
const VERSION_1 = readFileSync(new URL("version-1.fixture.txt", import.meta.url), "utf8");
const tcp = (addr, port = 7100) => ({ category: "TCPIP", addr, port });
const IN_VERSION_1 = [[tcp("192.0.2.7"), { ...tcp("2001:db8::7"), category: "UDPIP" }], [tcp("gate.example", 7101)]];
const NEWCOMER = [tcp("192.0.2.9")];

function fileWith(content) {
  const path = join(scratchFolder(), "members.json");
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

/** One run of a node, which has had these lists of neighbours one after the other. */
async function runOn(path, ...history) {
  const outcome = { named: [], warnings: [] };
  let neighbors = [];
  const host = {
    ...systemEnvironment,
    logger: { warn: (_, message) => outcome.warnings.push(message) },
    spovnet: spovnetIdOf(systemHashes, "orchard"),
    neighbors: () => neighbors.map((endpoints) => ({ endpoints, isHidden: false })),
    suggest: async ({ endpoints }) => outcome.named.push(endpoints) < 0,
  };
  const module = cacheModule(systemDiscovery, path)(host);
  await module.seek();
  for (neighbors of history) module.onNeighborsChanged();
  await module.stop();
  return outcome;
}

describe("the member cache", () => {
  it("opens version 1, and writes it byte for byte", async () => {
    expect(await runOn(fileWith(VERSION_1))).toEqual({ named: IN_VERSION_1, warnings: [] });
    const path = fileWith(undefined);
    await runOn(path, IN_VERSION_1);
    expect(readFileSync(path, "utf8")).toBe(VERSION_1);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readdirSync(join(path, ".."))).toEqual(["members.json"]);
  });

  it("keeps a member's best address for each underlay, however many others it has", async () => {
    const addresses = ["192.0.2.7", "172.17.0.1", "172.18.0.1", "172.19.0.1"];
    const [overTcp, overUdp] = ["TCPIP", "UDPIP"].map((category) =>
      addresses.map((addr) => ({ ...tcp(addr), category })),
    );
    const path = fileWith(undefined);
    await runOn(path, [[...overTcp, ...overUdp]]);
    expect((await runOn(path)).named).toEqual([[overTcp[0], overUdp[0], overTcp[1], overTcp[2]]]);
  });

  it("skips unknown fields and senseless entries, and takes what an editor saved", async () => {
    const file = JSON.parse(VERSION_1);
    file.members.push(null, { endpoints: [tcp("a b"), tcp("h", 0)] }, { endpoints: 7 });
    file.members[0].seenAt = file.later = 1;
    const text = `\ufeff${JSON.stringify(file, undefined, "\t").replaceAll("\n", "\r\n")}`;
    expect(await runOn(fileWith(text))).toEqual({ named: IN_VERSION_1, warnings: [] });
  });

  it("keeps its members when the node is alone, loses its neighbours, or has only private ones", async () => {
    const path = fileWith(VERSION_1);
    await runOn(path);
    await runOn(path, [[]], []);
    expect(readFileSync(path, "utf8")).toBe(VERSION_1);
    await runOn(path, [NEWCOMER], []);
    expect((await runOn(path)).named).toEqual([NEWCOMER, ...IN_VERSION_1]);
  });

  it("holds 32 members of 4 endpoints, each once, and pushes out former ones first", async () => {
    const path = fileWith(VERSION_1);
    const crowd = Array.from({ length: 31 }, (_, port) => [1, 2, 3, 4, 5].map((n) => tcp(`10.0.0.${n}`, port + 1)));
    await runOn(path, crowd, crowd);
    const { members } = JSON.parse(readFileSync(path, "utf8"));
    expect(members.map(({ endpoints }) => endpoints)).toEqual([
      ...crowd.map((all) => all.slice(0, 4)),
      IN_VERSION_1[0],
    ]);
  });

  it.each([
    ["cut short", VERSION_1.slice(0, 200)],
    ["cut within its first line", VERSION_1.slice(0, 12)],
    ["zeros", "\0".repeat(300)],
    ["without its list", VERSION_1.replace('"members"', '"membres"')],
  ])("warns once of a file that is %s, and writes it anew", async (_, content) => {
    const path = fileWith(content);
    expect(await runOn(path, [NEWCOMER])).toEqual({ named: [], warnings: [expect.stringContaining("is damaged")] });
    expect(await runOn(path)).toEqual({ named: [NEWCOMER], warnings: [] });
  });

  it.each([
    ["a newer release", VERSION_1.replace('"version": 1', '"version": 2')],
    ["a newer release", VERSION_1.replace('"version": 1', '"version": 2').slice(0, 90)],
    ["another spovnet's", VERSION_1.replace(spovnetIdOf(systemHashes, "orchard"), spovnetIdOf(systemHashes, "other"))],
    [
      "another spovnet's",
      VERSION_1.replace(spovnetIdOf(systemHashes, "orchard"), spovnetIdOf(systemHashes, "other")).slice(0, 200),
    ],
    ["no member cache", '{ "ariba": { "spovnet_name": "orchard" } }'],
    ["no member cache", "null"],
    ["no member cache", "a shopping list\n".repeat(100_000)],
  ])("warns once of %s, and neither uses nor changes the file (%#)", async (warning, content) => {
    const path = fileWith(content);
    expect(await runOn(path, [NEWCOMER])).toEqual({ named: [], warnings: [expect.stringContaining(warning)] });
    expect(readFileSync(path, "utf8")).toBe(content);
  });

  it("takes an empty file for a new one, makes missing folders, and writes through a symbolic link", async () => {
    const [link, target] = [fileWith(undefined), fileWith(undefined)];
    symlinkSync(target, link);
    for (const path of [fileWith(""), join(scratchFolder(), "a", "b", "members.json"), link]) {
      expect(await runOn(path, [NEWCOMER])).toEqual({ named: [], warnings: [] });
      expect((await runOn(path)).named).toEqual([NEWCOMER]);
    }
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
  });

  it("warns once of a path that is a folder, a pipe, or below a file", async () => {
    const pipe = fileWith(undefined);
    execFileSync("mkfifo", [pipe]);
    for (const path of [scratchFolder(), pipe, join(fileWith("text"), "members.json")]) {
      expect((await runOn(path, [NEWCOMER])).warnings).toEqual([expect.stringContaining("cannot be read")]);
    }
    expect(statSync(pipe).isFIFO()).toBe(true);
  });

  it("warns once of a folder that cannot be made", async () => {
    const folder = fileWith(undefined);
    symlinkSync(join(scratchFolder(), "unmounted", "state"), folder);
    const { warnings } = await runOn(join(folder, "members.json"), [NEWCOMER], [[tcp("192.0.2.10")]]);
    expect(warnings).toEqual([expect.stringContaining("cannot be written")]);
  });
});
