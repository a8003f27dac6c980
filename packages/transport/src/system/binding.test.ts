import { formatEndpoint, parseEndpoint } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { bindAll } from "./binding.ts";

const ADDRESSES = ["127.0.0.1", "::1", "192.0.2.7"];
const failure = (code) => Object.assign(new Error(code), { code });

/** The ports of a host that, like macOS and Windows, refuses a second socket only on the very same address. */
function overlappingHost(held, { hasIpv6 = true } = {}) {
  const open = new Set(held);
  const tried = [];
  const bind = async (addr, wanted) => {
    const port = wanted || 50_000;
    const key = formatEndpoint({ category: "TCPIP", addr, port }).slice("tcp://".length);
    tried.push(addr);
    if (!hasIpv6 && addr.includes(":")) throw failure("EAFNOSUPPORT");
    if (open.has(key)) throw failure("EADDRINUSE");
    open.add(key);
    return { port, close: () => open.delete(key) };
  };
  const system = { platform: "darwin", hostAddresses: () => ADDRESSES };
  return { open, tried, listen: (...wanted) => bindAll(wanted.map(parseEndpoint), bind, system) };
}

describe("where sockets may overlap", () => {
  it.each([
    ["[::]", "127.0.0.1"],
    ["[::]", "192.0.2.7"],
    ["[::]", "0.0.0.0"],
    ["0.0.0.0", "[::]"],
    ["0.0.0.0", "127.0.0.1"],
  ])("%s neither finds nor takes a port that is held on %s", async (addr, other) => {
    const host = overlappingHost([`${other}:41322`]);
    await expect(host.listen(`${addr}:41322`)).rejects.toMatchObject({ code: "ADDRESS_IN_USE" });
    await host.listen(`${addr}:0`);
    expect([...host.open]).toEqual([`${other}:41322`, `${addr}:41323`]);
  });

  it("a single address takes no port from a wildcard, and never listens more widely to find that out", async () => {
    const host = overlappingHost(["[::]:41322"]);
    const { endpoints } = await host.listen("127.0.0.1:0");
    expect(endpoints.map(formatEndpoint)).toEqual(["tcp://127.0.0.1:50000"]);
    expect(host.tried).toEqual(["127.0.0.1"]);
  });

  it("a host without IPv6 still gets the first port", async () => {
    const host = overlappingHost([], { hasIpv6: false });
    await host.listen("[::]:0");
    expect([...host.open]).toEqual(["0.0.0.0:41322"]);
  });
});
