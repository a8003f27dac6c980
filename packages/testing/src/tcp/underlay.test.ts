import { getEventListeners } from "node:events";
import { describe, expect, it } from "vitest";
import { dial, listen, openUnderlay, tcp, watch } from "../bare-hosts.fixture.ts";
import { SimulatedNetwork } from "../index.ts";

function create() {
  const network = new SimulatedNetwork({ seed: 1, delayMs: 10 });
  const a = network.addHost({ addresses: ["10.0.0.1"] });
  const b = network.addHost({ addresses: ["10.0.0.2", "fd00::2"] });
  return { network, a, b };
}

describe("listening", () => {
  it.each([
    [["::"], ["10.0.0.2", "fd00::2", "127.0.0.1", "::1"]],
    [["0.0.0.0"], ["10.0.0.2", "127.0.0.1"]],
    [
      ["0.0.0.0", "::"],
      ["10.0.0.2", "fd00::2", "127.0.0.1", "::1"],
    ],
    [["fd00:0::2"], ["fd00::2"]],
  ])("on %j serves just %j", async (bound, served) => {
    const { network, b } = create();
    const { underlay } = await listen(b, ...bound.map((addr) => tcp(addr)));
    expect([underlay.name, underlay.category]).toEqual(["tcp", "TCPIP"]);
    expect(underlay.endpoints()).toEqual(served.map((addr) => tcp(addr)));
    const all = ["10.0.0.2", "fd00::2", "127.0.0.1", "::1"];
    const outcomes = await network.run(Promise.allSettled(all.map((addr) => dial(b, tcp(addr)))));
    expect(all.filter((_, i) => outcomes[i].status === "fulfilled")).toEqual(served);
  });

  it("on port 0 takes the first free port from 41322", async () => {
    const { a } = create();
    const take = async () => (await listen(a, tcp("::", 0))).underlay;
    const [first, second] = [await take(), await take()];
    expect([first.endpoints()[0].port, second.endpoints()[0].port]).toEqual([41322, 41323]);
    await first.close();
    expect((await take()).endpoints()[0].port).toBe(41322);
  });

  it("refuses a taken port and a foreign address, and then holds nothing", async () => {
    const { a, b } = create();
    await listen(a, tcp(a.address));
    await listen(a, tcp("127.0.0.1"));
    await expect(listen(a, tcp("::", 1), tcp("::"))).rejects.toMatchObject({ code: "ADDRESS_IN_USE" });
    await expect(listen(a, tcp("::", 1), tcp(b.address))).rejects.toMatchObject({ code: "ADDRESS_NOT_AVAILABLE" });
    expect(a.pending().listeners).toBe(2);
  });

  it("ends with close, which spares open streams and resets those not yet accepted", async () => {
    const { network, a, b } = create();
    const { underlay, accepted } = await listen(b, tcp("::"));
    const first = watch((await network.run(dial(a, tcp(b.address)))).duplex);
    const second = watch((await network.run(dial(a, tcp(b.address)))).duplex);
    await underlay.close();
    await expect(network.run(dial(a, tcp(b.address)))).rejects.toThrow("connection refused");
    expect([accepted.length, first.events, second.events]).toEqual([1, [], ["error", "close"]]);
  });
});

describe("a dial", () => {
  it("takes a round trip, and both ends agree on the endpoints", async () => {
    const { network, a, b } = create();
    const { accepted } = await listen(b, tcp("::"));
    const { local, remote } = await network.run(dial(a, tcp("::ffff:10.0.0.2")));
    expect([network.now(), local.addr, remote]).toEqual([20, a.address, tcp(b.address)]);
    await network.until(() => accepted.length === 1);
    expect(accepted[0]).toMatchObject({ local: remote, remote: local });
  });

  it("to loopback stays on its own host", async () => {
    const { network, a, b } = create();
    await listen(b, tcp("::"));
    await expect(network.run(dial(a, tcp("127.0.0.1")))).rejects.toThrow("connection refused");
  });

  it("fails without an address of that family, and for a host name", async () => {
    const { a } = create();
    await expect(dial(a, tcp("fd00::2"))).rejects.toThrow("network unreachable");
    await expect(dial(a, tcp("seed.test"))).rejects.toThrow("not an IP address");
  });

  it("to an address that nobody has hangs until it is aborted", async () => {
    const { network, a } = create();
    const controller = new AbortController();
    const reason = new Error("enough");
    network.clock.after(60_000, () => controller.abort(reason));
    await expect(network.run(dial(a, tcp("10.9.9.9"), controller.signal))).rejects.toBe(reason);
    expect(network.now()).toBe(60_000);
    await expect(dial(a, tcp("10.9.9.9"), controller.signal)).rejects.toBe(reason);
  });

  it.each([5, 15, 25])(
    "that is aborted after %i ms, before its host could take it, leaves nothing open",
    async (ms) => {
      const { network, a, b } = create();
      await listen(b, tcp("::"));
      const controller = new AbortController();
      a.stall(100);
      network.clock.after(ms, () => controller.abort());
      await expect(network.run(dial(a, tcp(b.address), controller.signal))).rejects.toThrow("aborted");
      await network.advance(1000);
      expect([a.pending().streams, b.pending().streams]).toEqual([0, 0]);
    },
  );

  it("lets go of its signal once it has succeeded", async () => {
    const { network, a, b } = create();
    await listen(b, tcp("::"));
    const controller = new AbortController();
    const { duplex } = await network.run(openUnderlay(a).underlay.dial(tcp(b.address), controller.signal));
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    controller.abort();
    expect(duplex.destroyed).toBe(false);
  });
});
