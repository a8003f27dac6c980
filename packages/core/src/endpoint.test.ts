import { describe, expect, it } from "vitest";
import {
  canonicalAddress,
  formatEndpoint,
  isHost,
  isWildcardAddress,
  parseEndpoint,
  parsePathEndpoint,
  readEndpoint,
  scopeOf,
} from "./index.ts";

describe("an endpoint string", () => {
  it.each([
    ["192.0.2.1:80", "192.0.2.1", 80, "tcp://192.0.2.1:80"],
    [" TCP://shed.example:0\n", "shed.example", 0, "tcp://shed.example:0"],
    ["[::1]:65535", "::1", 65535, "tcp://[::1]:65535"],
    ["tcp://[fe80::1%eth0]:7", "fe80::1%eth0", 7, "tcp://[fe80::1%eth0]:7"],
  ])("%j is read, and written with its scheme", (text, addr, port, formatted) => {
    const endpoint = { category: "TCPIP", addr, port };
    expect(parseEndpoint(text)).toEqual(endpoint);
    expect(formatEndpoint(endpoint)).toBe(formatted);
    expect(parseEndpoint(formatted)).toEqual(endpoint);
  });

  it.each([
    ["shed", 'write "host:port"'],
    ["::1:80", "an IPv6 address in brackets"],
    ["shed:80/path", 'write "host:port"'],
    ["http://shed:80", "the scheme must be tcp://"],
    ["[192.0.2.1]:80", "only an IPv6 address goes in brackets"],
    [":80", "neither an IP address nor a host name"],
    ["192.0.2.256:80", "neither an IP address nor a host name"],
    ["a\u001bb:80", '"a\\u001bb" is neither'],
    ["shed:65536", "the port must be from 0 to 65535"],
  ])("%j is refused with the reason", (text, reason) => {
    expect(() => parseEndpoint(text)).toThrow(
      expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.stringContaining(reason) }),
    );
  });
});

describe("an endpoint with a path", () => {
  it.each(["/run/a b.sock", "00:1A:7D:DA:71:13", "::ffff:10.0.0.1", "COM3", "\\\\.\\pipe\\é", "é".repeat(127)])(
    "keeps %j as it is",
    (path) => {
      const endpoint = { category: "Own", addr: "", port: 0, path };
      expect(formatEndpoint(endpoint)).toBe(`Own:${path}`);
      expect(parsePathEndpoint(` own:${path} `, ["other", "Own"])).toEqual(endpoint);
      expect(readEndpoint({ category: "Own", path, more: 1 })).toEqual(endpoint);
    },
  );

  it.each(["own:5000", "own://shed:80", "owner:/a", "/a"])("is not read from %j", (text) => {
    expect(parsePathEndpoint(text, ["own"])).toBeUndefined();
  });

  it.each(["", " a", "a ", "a\nb", "\0a", "a\u001b[2J", "a\u202eb", "a\u2028b", "\ud800", "é".repeat(128), 7, ["a"]])(
    "from a peer is skipped if the path is %j",
    (path) => expect(readEndpoint({ category: "own", addr: "", port: 0, path })).toBeUndefined(),
  );

  it("is none beside a host or a port", () => {
    const whole = { category: "own", addr: "shed", port: 80 };
    const given = [whole, { ...whole, port: 0 }, { ...whole, addr: "" }];
    expect(given.map((each) => readEndpoint({ ...each, path: "/a" }))).toEqual([whole, undefined, undefined]);
  });
});

describe("an address", () => {
  it("is a host if it is an IP address or fits the rules of DNS", () => {
    const hosts = ["::", "localhost", "a-1.example.", "my_db", "7up", "a".repeat(63), `${"a.".repeat(126)}a`];
    const others = ["", "-a", "a..b", "a b", "127.1", "010.0.0.1", "a".repeat(64), `${"a.".repeat(126)}ab`];
    expect([...hosts, ...others].filter(isHost)).toEqual(hosts);
  });

  it.each([
    ["2001:0DB8:0:0:0:0:0:1", "2001:db8::1"],
    ["::ffff:192.0.2.1", "192.0.2.1"],
    ["::FFFF:c000:201", "192.0.2.1"],
    ["FE80::0001%Eth0", "fe80::1%Eth0"],
    ["192.0.2.1", "192.0.2.1"],
    ["Shed.example", "Shed.example"],
  ])("%s has the one spelling %s", (addr, canonical) => {
    expect(canonicalAddress(addr)).toBe(canonical);
  });

  it("is a wildcard in any spelling of one", () => {
    const wildcards = ["::", "0::0", "0.0.0.0", "::ffff:0.0.0.0"];
    expect([...wildcards, "::1", "0.0.0.1", "shed"].filter(isWildcardAddress)).toEqual(wildcards);
  });

  it.each([
    ["host", ["127.0.0.1", "127.9.9.9", "0.0.0.0", "::", "0:0::1", "::1%lo", "::ffff:127.0.0.1"]],
    ["link", ["169.254.0.1", "::ffff:169.254.0.1", "fe80::1%eth0", "FEBF::1"]],
    ["global", ["10.0.0.1", "169.255.0.1", "::10", "::1:2", "fec0::1", "fe8::1", "2001:db8::1", "127.example"]],
  ])("has the scope %s if it is one of %j", (scope, addresses) => {
    expect(addresses.filter((addr) => scopeOf(addr) !== scope)).toEqual([]);
  });
});
