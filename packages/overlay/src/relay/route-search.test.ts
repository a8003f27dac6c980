import { LinkPool } from "@ariba/core";
import { afterEach, expect, it, vi } from "vitest";
import { Cluster } from "../../../../tests/support/cluster.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";
import { DirectLink } from "./hop.ts";

afterEach(() => vi.restoreAllMocks());

it("the links that a route search opened close when idle, and the circuit that it found stays", async () => {
  const pooled = vi.spyOn(LinkPool.prototype, "getOrOpen");
  const cluster = new Cluster({ seed: 1, splitBytes: false });
  const { network } = cluster;
  // A chain, in which each host reaches only those next to it.
  const hosts = Array.from({ length: 5 }, () => network.addHost());
  for (const index of [0, 1, 2]) network.cut(hosts[index], hosts.slice(index + 2));
  const hintsOf = (index) => (index > 0 ? [`${hosts[index - 1].address}:5000`] : []);
  const members = hosts.map((host, index) => cluster.start(`n${index}`, hintsOf(index), {}, host));
  await cluster.untilOne(members);
  const [first, last] = [members[0], members[4]];
  record(last);
  const link = first.node.establishLink(last.id, CHAT);
  first.node.sendMessage("hello", link);
  await network.run(first.node.flush(link));

  const opened = pooled.mock.results.map(({ value }) => value).filter((value) => value instanceof DirectLink);
  expect(opened.some(({ link }) => link.state === "up")).toBe(true);
  await network.advance(20_000);
  expect(opened.filter(({ link }) => link.state !== "down")).toHaveLength(0);
  expect(first.node.getLinkProperties(link).relays).toHaveLength(3);
});
