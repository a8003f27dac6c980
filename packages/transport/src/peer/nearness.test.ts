import { describe, expect, it } from "vitest";
import { Nearness, privateSiteOf } from "./nearness.ts";

const [PUBLIC, VISITOR] = ["198.51.100.1", "203.0.113.9"];

describe("an address that a member names", () => {
  // Each path is this host's address, the member's, and whether the member dialled.
  it.each([
    ["is public", "192.0.2.1", PUBLIC, [], true],
    ["would leave from a public address", "192.168.1.7", PUBLIC, [], false],
    ["would leave from a public IPv6 address", "fd12:3456:789a:1::7", "2001:db8::1", [], false],
    ["is of a carrier's NAT, and would too", "100.72.0.1", PUBLIC, [], false],
    ["has a route of its own, as through a VPN", "192.168.5.7", "10.8.0.1", [[PUBLIC, VISITOR, true]], true],
    ["lies beyond an office's router", "10.2.0.7", "10.1.0.5", [["10.1.0.5", VISITOR, false]], true],
    [
      "would leave by a container's published port",
      "192.168.1.7",
      "172.17.0.2",
      [["172.17.0.2", VISITOR, true]],
      false,
    ],
    [
      "is that of another pod behind the same balancer",
      "10.244.2.7",
      "10.244.1.5",
      [["10.244.1.5", VISITOR, true]],
      true,
    ],
    ["lies beside one that has been reached", "10.3.9.9", PUBLIC, [[PUBLIC, "10.3.0.1", true]], true],
    [
      "lies beside one that was reached by another interface",
      "10.0.1.7",
      PUBLIC,
      [["10.0.0.2", "10.0.0.3", true]],
      false,
    ],
    [
      "has been reached before this host's address changed",
      "10.3.0.1",
      PUBLIC,
      [["10.1.0.5", "10.3.0.1", false]],
      true,
    ],
    ["has no route", "192.168.1.7", undefined, [], true],
  ])("%s: %s from %s", async (_, addr, source, paths, isDialled) => {
    const nearness = new Nearness({ sourceFor: async () => source });
    for (const path of paths) nearness.notePath(...path);
    expect(await nearness.mayBeNear(addr)).toBe(isDialled);
  });

  it("is private within the ranges, and not just outside them", () => {
    const inside = [
      "10.0.0.1",
      "172.16.0.1",
      "172.31.255.1",
      "192.168.0.1",
      "100.64.0.1",
      "100.127.0.1",
      "fc00::1",
      "fdff::1",
    ];
    const outside = [
      "11.0.0.1",
      "172.15.0.1",
      "172.32.0.1",
      "192.169.0.1",
      "100.63.0.1",
      "100.128.0.1",
      "fe80::1",
      "fc::1",
      "10.1.example",
    ];
    expect([inside.filter((addr) => !privateSiteOf(addr)), outside.filter(privateSiteOf)]).toEqual([[], []]);
  });
});
