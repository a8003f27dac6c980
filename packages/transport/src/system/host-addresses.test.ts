import { describe, expect, it } from "vitest";
import { expandWildcards, inTurns } from "../underlay/underlays.ts";
import { bestFirst } from "./host-addresses.ts";

const HOST = Object.entries({
  lo: ["127.0.0.1", "::1"],
  docker0: ["172.17.0.1"],
  "br-0123456789ab": ["172.18.0.1"],
  "br-lan": ["10.0.0.1"],
  eth0: ["10.1.0.1", "10.1.0.2", "2001:db8:1::1"],
  eth1: ["10.2.0.1", "2001:db8:2::1"],
}).flatMap(([device, addresses]) => addresses.map((addr) => ({ addr, device })));

describe("a host's addresses", () => {
  it.each([
    ["nothing is known", [], [], ["10.0.0.1", "10.1.0.1"]],
    ["there is a default route", ["eth0"], [], ["10.1.0.1", "10.1.0.2", "2001:db8:1::1", "10.0.0.1"]],
    ["each IP version has its own", ["eth0", "eth1"], [], ["10.1.0.1", "2001:db8:2::1", "10.1.0.2"]],
    ["one has worked", [], ["10.2.0.1"], ["10.2.0.1", "10.0.0.1"]],
    ["one beside the default route's has worked", ["eth0"], ["10.2.0.1"], ["10.1.0.1", "10.2.0.1", "10.1.0.2"]],
    ["containers have dialled", [], ["172.17.0.1", "172.18.0.1", "10.2.0.1"], ["10.2.0.1", "10.0.0.1"]],
    ["the default route is on a bridge", ["docker0"], [], ["172.17.0.1", "10.0.0.1"]],
  ])("have the best first, and loopback last, when %s", (_, uplinks, worked, first) => {
    const ordered = bestFirst(HOST, uplinks, new Set(worked));
    expect(ordered.slice(0, first.length)).toEqual(first);
    expect(ordered.slice(-2)).toEqual(["127.0.0.1", "::1"]);
    expect(ordered.toSorted()).toEqual(HOST.map(({ addr }) => addr).sort());
  });

  it("keep their order across ports, and leave room for the best of every underlay", () => {
    const addresses = Array.from({ length: 40 }, (_, index) => `10.0.0.${index}`);
    const lists = ["TCPIP", "UDPIP", "http"].map((category) => {
      const bound = [1, 2].map((port) => ({ category, addr: "::", port }));
      return expandWildcards(bound, () => addresses);
    });
    const best = inTurns(lists)
      .slice(0, 12)
      .filter(({ addr }) => addr === "10.0.0.0");
    expect(best.map(({ category, port }) => `${category} ${port}`).join()).toBe(
      "TCPIP 1,TCPIP 2,UDPIP 1,UDPIP 2,http 1,http 2",
    );
  });
});
