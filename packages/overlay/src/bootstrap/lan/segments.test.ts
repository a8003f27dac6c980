import { describe, expect, it } from "vitest";
import { onLinkTest, segmentsOf } from "./lan-module.ts";

const on = (device, cidr) => ({ device, addr: cidr.split("/")[0], prefixLength: Number(cidr.split("/")[1]) });
const tcp = (addr) => ({ category: "TCPIP", addr, port: 7 });
const PORTS = [{ category: "TCPIP", port: 7 }];
const summary = (...args) => segmentsOf(...args).map(({ local, ports }) => [local.addr, ports]);

describe("the segments of a host", () => {
  it("are its subnets, each spoken to from an address at which the node listens", () => {
    const addresses = [
      on("e", "10.0.0.1/24"),
      on("e", "10.0.0.2/24"),
      on("e", "10.0.1.1/24"),
      on("tun", "10.9.0.1/32"),
    ];
    expect(summary(addresses, [tcp("10.0.0.2")], [])).toEqual([
      ["10.0.0.2", PORTS],
      ["10.0.1.1", []],
    ]);
  });

  it("offer a link-local address only for a node that listens on the wildcard", () => {
    const addresses = [on("lo", "::1/128"), on("e", "fe80::1%e/64")];
    expect(summary(addresses, [tcp("::1")], ["TCPIP"])).toEqual([["fe80::1%e", PORTS]]);
    expect(summary(addresses, [tcp("::1")], [])).toEqual([["fe80::1%e", []]]);
  });

  it("are at most 32, and link-local ones give way", () => {
    const containers = Array.from({ length: 50 }, (_, index) => on(`v${index}`, `fe80::1%v${index}/64`));
    const segments = summary([...containers, on("e", "10.0.0.1/24")], [], []);
    expect(segments).toHaveLength(32);
    expect(segments[0][0]).toBe("10.0.0.1");
  });
});

it.each([
  ["10.0.0.1/24", "10.0.0.200", true],
  ["10.0.0.1/24", "10.0.1.1", false],
  ["10.0.0.1/0", "127.0.0.1", false],
  ["10.0.0.1/0", "2001:db8::1", false],
  ["2001:db8::1/64", "2001:db8::2", true],
  ["2001:db8::1/64", "2001:db8:1::2", false],
  ["fe80::1%e/64", "fe80::2%e", true],
  ["fe80::1%e/64", "fe80::2%f", false],
])("from %s, that %s is on the link is %s", (cidr, source, expected) => {
  expect(onLinkTest(on("e", cidr))(source)).toBe(expected);
});
