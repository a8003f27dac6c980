import { createSocket } from "node:dgram";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { cacheModule, directModule } from "@ariba/overlay";
import { systemDiscovery } from "@ariba/overlay/system";
import { describe, expect, it, onTestFinished } from "vitest";
import { SimulatedNetwork } from "../network.ts";
import { bootstrapModuleCompliance } from "./bootstrap.ts";

const simulated = (make) =>
  bootstrapModuleCompliance((member) => ({ create: make(member), network: new SimulatedNetwork({ seed: 1 }) }));

describe("the direct module", () => {
  it.each(simulated((member) => directModule([member])))("$name", ({ run }) => run());
});

describe.concurrent("the member cache, on real time and real files,", () => {
  const checks = bootstrapModuleCompliance((member) => {
    const folder = mkdtempSync(join(tmpdir(), "ariba-test-"));
    const path = join(folder, "members.json");
    const spovnet = spovnetIdOf(systemHashes, "compliance");
    const members = [{ endpoints: [member] }];
    writeFileSync(path, JSON.stringify({ format: "ariba member cache", version: 1, spovnet, members }));
    return { create: cacheModule(systemDiscovery, path), tearDown: () => rmSync(folder, { recursive: true }) };
  });
  it.each(checks)("$name", ({ run }) => run());
});

/** A sound module, but for what `flaw` replaces. */
const flawed = (flaw) => (member) => (host) => {
  const name = () => void host.suggest({ endpoints: [member] });
  return { seek: name, ...flaw({ host, member, name }) };
};
const never = () => new Promise(() => {});
const fail = () => {
  throw new Error("boom");
};

const BROKEN = [
  ["before its first seek", "it named nothing", ({ host, name }) => ({ seek: () => void host.clock.after(50, name) })],
  [
    "before its first seek",
    "it named tcp://127.0.0.1:1,",
    ({ host, member }) => ({ seek: () => host.suggest({ endpoints: [{ ...member, port: 1 }] }) }),
  ],
  ["before its first seek", "what is no hint", ({ host }) => ({ seek: () => host.suggest({ endpoints: ["h:1"] }) })],
  ["before its first seek", "no object with the method seek", () => ({ seek: undefined })],
  ["a private node", "it named nothing", ({ host, name }) => ({ seek: () => host.self().endpoints[0] && name() })],
  [
    "again",
    "did not name it again",
    ({ name }) => {
      const once = [name];
      return { seek: () => once.pop()?.() };
    },
  ],
  ["its pace", "took more than 3000 ms", () => ({ seek: never })],
  ["its pace", "a node takes", ({ name }) => ({ seek: () => void Array.from({ length: 200 }, name) })],
  ["its pace", "a timer threw: boom", ({ host }) => ({ seek: () => void host.clock.after(1, fail) })],
  ["its pace", "seek failed: boom", () => ({ seek: async () => fail() })],
  [
    "neighbours",
    "onNeighborsChanged failed",
    ({ host }) => ({ onNeighborsChanged: () => host.neighbors().map(({ endpoints }) => endpoints[0].addr) }),
  ],
  ["stops in time", "took more than 800 ms", () => ({ stop: never })],
  ["stops in time", "stop failed: boom", () => ({ stop: fail })],
  [
    "leaves nothing",
    "a timer is still open",
    () => {
      const timer = setInterval(() => {}, 1000);
      onTestFinished(() => clearInterval(timer));
    },
  ],
  [
    "leaves nothing",
    "a UDP socket is still open",
    () => {
      const socket = createSocket("udp4").bind(0, "127.0.0.1");
      onTestFinished(() => void socket.close());
    },
  ],
];

describe("a broken module", () => {
  it.each(BROKEN)('fails the check with "%s" in its name, for "%s"', async (part, reason, flaw) => {
    const check = simulated(flawed(flaw)).find(({ name }) => name.includes(part));
    await expect(check.run()).rejects.toMatchObject({
      code: "PLUGIN_FAILED",
      message: expect.stringContaining(reason),
    });
  });

  it("is at hand for every check", () => {
    const names = simulated(flawed(() => ({}))).map(({ name }) => name);
    expect(names.filter((name) => !BROKEN.some(([part]) => name.includes(part)))).toEqual([]);
  });
});

it("a module that closes its socket and its timer leaves nothing", async () => {
  const tidy = flawed(() => {
    const [socket, timer] = [createSocket("udp4").bind(0, "127.0.0.1"), setInterval(() => {}, 1000)];
    return { stop: () => void socket.close() ?? clearInterval(timer) };
  });
  const checks = bootstrapModuleCompliance((member) => ({ create: tidy(member) }));
  await expect(checks.find(({ name }) => name.includes("leaves nothing")).run()).resolves.toBeUndefined();
});
