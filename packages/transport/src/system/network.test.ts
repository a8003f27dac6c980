import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, it, onTestFinished } from "vitest";
import { needNamespaces, runInNamespace } from "../../../../tests/support/namespace.ts";

const LOOK_UP = `
  const { systemNetwork } = await import(${JSON.stringify(new URL("./network.ts", import.meta.url))});
  console.log(JSON.stringify(await systemNetwork.lookup(process.argv[1]).catch((error) => error.message)));
`;

/** Looks `name` up on a host whose resolver knows only `hosts`, and then asks the `sources` that follow. */
async function lookUp(name, hosts, sources = "files") {
  const folder = mkdtempSync(join(tmpdir(), "ariba-hosts-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "hosts"), `${hosts.join("\n")}\n`);
  writeFileSync(join(folder, "nsswitch.conf"), `hosts: ${sources}\n`);
  const setup = [
    'mount --bind "$FOLDER/hosts" /etc/hosts',
    '[ ! -e /etc/nsswitch.conf ] || mount --bind "$FOLDER/nsswitch.conf" /etc/nsswitch.conf',
    // The host's name cache would answer through its socket there.
    "[ ! -d /run/nscd ] || mount -t tmpfs none /run/nscd",
  ];
  const command = [process.execPath, "--import", "tsx", "--input-type=module", "-e", LOOK_UP, name];
  const { stdout } = await runInNamespace(command, { setup, env: { FOLDER: folder, RESOLV_MULTI: "on" } });
  return JSON.parse(stdout);
}

beforeEach(needNamespaces);

it("finds every address of a host name, once each, also those without a route", async () => {
  const hosts = ["10.1.0.1 seed.test", "10.1.0.2 seed.test", "10.1.0.2 seed.test", "fd00:0::1 seed.test"];
  expect((await lookUp("seed.test", hosts)).sort()).toEqual(["10.1.0.1", "10.1.0.2", "fd00::1"]);
});

it("says that a name is unknown", async () => {
  expect(await lookUp("other.test", ["10.1.0.1 seed.test"])).toBe("no such host name");
});

it("says that no name server can be reached", async () => {
  expect(await lookUp("other.test", ["10.1.0.1 seed.test"], "files dns")).toBe("no name server answered");
});
