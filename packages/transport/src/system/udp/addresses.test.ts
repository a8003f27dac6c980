import { expect, it } from "vitest";
import { chooseSocket, outboundAddress, toTarget } from "./addresses.ts";

it.each([
  ["example.org", 1, "is not an IP address"],
  ["10.0.0.1", 0, "port 0 cannot be dialled"],
  ["10.0.0.1", 65536, "port 65536 cannot be dialled"],
  ["224.0.0.251", 1, "one host"],
  ["::ffff:255.255.255.255", 1, "one host"],
  ["FF02::1", 1, "one host"],
  ["fe80::1", 1, "zone"],
  ["fd00::1%eth0", 1, "zone"],
])("refuses %s port %i as a target", (addr, port, reason) => {
  expect(() => toTarget({ addr, port })).toThrow(reason);
});

it.each([
  ["0.0.0.0", "127.0.0.1", "127.0.0.1"],
  ["::", "::1", "::1"],
  ["::ffff:223.0.0.1", "223.0.0.1", "0.0.0.0"],
  ["ff::1", "ff::1", "::"],
])("dials %s as %s, from %s if nothing listens", (given, addr, from) => {
  expect([toTarget({ addr: given, port: 1 }).addr, outboundAddress(addr)]).toEqual([addr, from]);
});

it.each([
  ["10.0.0.1", ["10.0.0.2", "::"], "::"],
  ["fd00::1", ["0.0.0.0", "::1", "10.0.0.1"], undefined],
  ["127.0.0.1", ["10.0.0.1", "127.0.0.2"], "127.0.0.2"],
  ["10.0.0.1", ["127.0.0.1", "169.254.0.1"], undefined],
  ["10.0.16.9", ["10.0.160.1", "10.0.17.1"], "10.0.17.1"],
  ["fd00:0:0:2::9", ["fd00::9", "fd00:0:0:2:1:2:3:4"], "fd00:0:0:2:1:2:3:4"],
])("reaches %s, among %j, from %s", (target, bound, chosen) => {
  const sockets = bound.map((addr) => ({ addr }));
  expect(chooseSocket(sockets, target)?.addr).toBe(chosen);
});
