import { describe, expect, it } from "vitest";
import { Nearness, privateRangeOf } from "./own-addresses.ts";

const [PUBLIC, VISITOR] = ["198.51.100.1", "203.0.113.9"];
const clock = { now: () => 0 };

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
    [
      "is in a peered network, from which a member has come",
      "10.1.0.7",
      "10.0.0.5",
      [
        ["10.0.0.5", VISITOR, true],
        ["10.0.0.5", "10.2.0.9", true],
      ],
      true,
    ],
    ["is a neighbour's in IPv6", "fd00::6", "fd00::5", [["fd00::5", "2001:db8::9", true]], true],
    ["has no route", "192.168.1.7", undefined, [], true],
  ])("%s: %s from %s", async (_, addr, source, paths, isDialled) => {
    const nearness = new Nearness({ clock, sourceFor: async () => source }, false);
    for (const path of paths) nearness.notePath(...path);
    expect(await nearness.mayBeNear(addr)).toBe(isDialled);
  });

  it("is not dialled from behind a proxy that hides who dials, if the node advertises", async () => {
    const nearness = new Nearness({ clock, sourceFor: async () => "172.17.0.2" }, true);
    nearness.notePath("172.17.0.2", "172.17.0.1", true);
    expect(await nearness.mayBeNear("192.168.1.7")).toBe(false);
  });

  it("is not dialled from a cloud machine if the member is hidden, however much it looks like a neighbour's", async () => {
    const nearness = new Nearness({ clock, sourceFor: async () => "10.0.0.2" }, false);
    nearness.notePath("10.0.0.2", VISITOR, true);
    nearness.notePath("10.0.0.2", "10.0.0.3", true);
    const answers = ["10.0.1.10", "10.0.0.3"].map((addr) => nearness.mayBeNear(addr, true));
    expect(await Promise.all(answers)).toEqual([false, true]);
  });

  it("has its route looked up once in 5 s", async () => {
    let [now, lookups] = [0, 0];
    const sourceFor = async () => (++lookups === 1 ? PUBLIC : "192.168.1.2");
    const nearness = new Nearness({ clock: { now: () => now }, sourceFor }, false);
    const answers = [];
    for (now of [0, 4999, 5000]) answers.push(await nearness.mayBeNear("192.168.1.7"));
    expect([answers, lookups]).toEqual([[false, false, true], 2]);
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
    expect([inside.filter((addr) => !privateRangeOf(addr)), outside.filter(privateRangeOf)]).toEqual([[], []]);
  });
});
