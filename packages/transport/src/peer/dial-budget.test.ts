import { describe, expect, it } from "vitest";
import { Cluster, T } from "../../../../tests/support/cluster.ts";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";
import { DialBudget } from "./dialler.ts";

const allowed = (budget, count, addrOf, now) =>
  Array.from({ length: count }, (_, index) => budget.take(addrOf(index), now)).filter(Boolean).length;

describe("the budget for dials that peers ask for", () => {
  it("allows one address 64 at once and then 10 a second, whatever others get", () => {
    const budget = new DialBudget();
    expect([0, 1000].map((now) => allowed(budget, 500, () => "192.0.2.1", now))).toEqual([64, 10]);
    expect(budget.take("192.0.2.2", 1000)).toBe(true);
  });

  it("allows all addresses together 1,000 at once and then 200 a second", () => {
    const budget = new DialBudget();
    expect([0, 1000].map((now) => allowed(budget, 3000, (index) => `host ${index}`, now))).toEqual([1000, 200]);
  });

  it("does not count dials that reach a member", () => {
    const budget = new DialBudget();
    for (let dial = 0; dial < 2000; dial++) {
      expect(budget.take("192.0.2.1", 0)).toBe(true);
      budget.giveBack("192.0.2.1", 0);
    }
  });
});

describe("a member that names a stranger's addresses", () => {
  async function startAgainst(advertiseFor) {
    const cluster = new Cluster({ seed: 1 });
    const { network } = cluster;
    const [relay, dupe] = await cluster.settle(2);
    const stranger = network.addHost();
    const host = network.addHost();
    network.cut(host, dupe.host);
    const liar = cluster.start("liar", [relay], { listen_on: [], advertise: advertiseFor(stranger) }, host);
    await cluster.untilOne([relay, dupe, liar]);
    record(liar);
    const link = dupe.node.establishLink(liar.id, CHAT);
    const dialled = () => network.dials.filter(({ from }) => from === dupe.host).map(({ to }) => to.addr);
    return { network, dupe, liar, stranger, link, dialled };
  }

  it("gets the stranger dialled at no more than the budget's rate", async () => {
    const ports = (stranger) => Array.from({ length: 16 }, (_, index) => `${stranger.address}:${index + 1}`);
    const { network, liar, stranger, dialled } = await startAgainst(ports);
    liar.host.crash();
    await network.advance(T);
    const count = dialled().filter((addr) => addr === stranger.address).length;
    expect(count).toBeGreaterThan(64);
    expect(count).toBeLessThanOrEqual(64 + 10 * 11);
  });

  it("gets no loopback or link-local address dialled, by its record, by a name or by an invitation", async () => {
    const near = (stranger) => [
      "127.0.0.1:22",
      "[::1]:22",
      "169.254.1.1:80",
      "near.example:22",
      `${stranger.address}:1`,
    ];
    const { network, dupe, stranger, link, dialled } = await startAgainst(near);
    network.setName("near.example", ["127.0.0.2"]);
    await network.advance(6 * T);
    expect(dupe.node.getLinkProperties(link)).toMatchObject({ state: "up", direct: false });
    expect(new Set(dialled().slice(1))).toEqual(new Set([stranger.address]));
  });
});
