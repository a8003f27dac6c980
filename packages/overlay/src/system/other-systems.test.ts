// What macOS and Windows do differently, played by stand-ins. No socket is bound.
import { Socket } from "node:dgram";
import { promises as fs, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { dirname, join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { scratchFolder } from "../../../../tests/support/scratch.ts";
import { replaceFile } from "./cache-file.ts";
import { lanAddresses, openLan } from "./lan-socket.ts";

const failure = (code) => Object.assign(new Error(code), { code });
const runOn = (platform) => vi.spyOn(process, "platform", "get").mockReturnValue(platform);

function replace(module, name, standIn) {
  vi.spyOn(module, name).mockImplementation(standIn);
  syncBuiltinESMExports();
}

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

describe("a LAN socket", () => {
  const LOCAL = { device: "en0", addr: "192.0.2.7", prefixLength: 24 };
  const MDNS = { port: 5353, group: "224.0.0.251", isStandard: true };

  /** `refusalOf` gives the code with which an address is refused. The result lists what bound sockets were told. */
  function fakeSockets(refusalOf) {
    const calls = [];
    vi.spyOn(Socket.prototype, "bind").mockImplementation(function ({ address }) {
      const code = refusalOf(address);
      if (!code) this.boundTo = address;
      process.nextTick(() => (code ? this.emit("error", failure(code)) : this.emit("listening")));
      return this;
    });
    for (const method of ["addMembership", "setMulticastInterface", "setMulticastTTL", "send"]) {
      vi.spyOn(Socket.prototype, method).mockImplementation(function (...args) {
        calls.push(`${this.boundTo} ${method} ${method === "send" ? args[2] : args[0]}`);
        if (method === "send") args[3]();
      });
    }
    return calls;
  }

  it("sends from the wildcard where Bonjour shares nothing narrower, as on macOS", async () => {
    runOn("darwin");
    const calls = fakeSockets((address) => (address === "0.0.0.0" ? undefined : "EADDRINUSE"));
    const socket = await openLan(LOCAL, MDNS, () => {});
    socket.send(Uint8Array.of(1));
    await socket.close();
    expect(calls).toEqual([
      "0.0.0.0 addMembership 224.0.0.251",
      "0.0.0.0 setMulticastInterface 192.0.2.7",
      "0.0.0.0 setMulticastTTL 255",
      "0.0.0.0 send 224.0.0.251",
    ]);
  });

  it("takes EACCES on Windows for a port that is held", async () => {
    runOn("win32");
    fakeSockets(() => "EACCES");
    await expect(openLan(LOCAL, MDNS, () => {})).rejects.toThrow("another program holds UDP port 5353");
  });
});

it.each([
  ["win32", "Wi-Fi 2", ["fe80::1%12"]],
  ["darwin", "en0", ["fe80::1%en0"]],
  ["linux", "br_lan", []],
])("on %s, the link-local address of %s gets a zone that Node can use, or is left out", (platform, device, wanted) => {
  runOn(platform);
  replace(os, "networkInterfaces", () => ({ [device]: [{ address: "fe80::1", cidr: "fe80::1/64", scopeid: 12 }] }));
  expect(lanAddresses().map(({ addr }) => addr)).toEqual(wanted);
});

describe("a file that another program has open on Windows", () => {
  function heldFor(renames) {
    const path = join(scratchFolder(), "members.json");
    const { rename } = fs;
    let left = renames;
    writeFileSync(path, "old");
    runOn("win32");
    replace(fs, "rename", (from, to) => (left-- > 0 ? Promise.reject(failure("EPERM")) : rename(from, to)));
    return path;
  }

  it("is replaced once it is free", async () => {
    const path = heldFor(2);
    await replaceFile(path, Buffer.from("new"));
    expect(readFileSync(path, "utf8")).toBe("new");
  });

  it("stays as it is, with no draft beside it, if it never is", async () => {
    const path = heldFor(Infinity);
    await expect(replaceFile(path, Buffer.from("new"))).rejects.toThrow("EPERM");
    expect([readFileSync(path, "utf8"), readdirSync(dirname(path))]).toEqual(["old", ["members.json"]]);
  });
});
