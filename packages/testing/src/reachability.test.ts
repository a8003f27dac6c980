import { describe, expect, it } from "vitest";
import { connect, connectedPair, dial, listen, tcp, watch } from "./bare-hosts.fixture.ts";
import { SimulatedNetwork } from "./index.ts";

describe("a host whose addresses change", () => {
  it("falls silent both ways on streams of a lost address, which go on if it comes back", async () => {
    const { network, a, atA, atB } = await connectedPair();
    const [seenByA, seenByB] = [watch(atA), watch(atB)];
    const before = a.addresses;
    a.setAddresses(["10.7.7.7"]);
    atA.write("ping");
    atB.write("pong");
    await network.advance(60_000);
    expect([seenByA.text(), seenByB.text(), seenByA.events, seenByB.events]).toEqual(["", "", [], []]);
    a.setAddresses(before);
    await network.advance(10);
    expect([seenByA.text(), seenByB.text()]).toEqual(["pong", "ping"]);
  });

  it("keeps the streams of an address that stays", async () => {
    const { network, a, atA, atB } = await connectedPair({}, { addresses: ["10.1.1.1", "fd00::1"] });
    const seen = watch(atB);
    a.setAddresses(["10.7.7.7", "10.1.1.1"]);
    atA.write("ping");
    await network.advance(10);
    expect(seen.text()).toBe("ping");
  });

  it("is reached on a wildcard at the new address alone, and dials from it", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b] = [network.addHost({ addresses: ["10.1.1.1"] }), network.addHost()];
    const { underlay } = await listen(a, tcp("0.0.0.0"));
    await listen(b, tcp("::"));
    a.setAddresses(["10.7.7.7"]);
    expect([a.address, underlay.endpoints()]).toEqual(["10.7.7.7", [tcp("10.7.7.7"), tcp("127.0.0.1")]]);
    expect((await network.run(dial(b, tcp("10.7.7.7")))).remote).toEqual(tcp("10.7.7.7"));
    expect((await network.run(dial(a, tcp(b.address)))).local.addr).toBe("10.7.7.7");
    await expect(network.run(dial(b, tcp("10.1.1.1")))).rejects.toThrow("nothing is left");
  });

  it("is not reached at the new address by way of a listener on the old one", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b] = [network.addHost(), network.addHost()];
    await listen(a, tcp(a.address));
    a.setAddresses(["10.7.7.7"]);
    await expect(network.run(dial(b, tcp("10.7.7.7")))).rejects.toThrow("connection refused");
  });

  it("frees the old address, and keeps all it has when the new ones are refused", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b] = [network.addHost({ addresses: ["10.1.1.1"] }), network.addHost()];
    expect(() => a.setAddresses(["10.7.7.7", b.address])).toThrow("no other host has");
    expect(() => a.setAddresses(["127.0.0.1"])).toThrow("loopback");
    expect(() => a.setAddresses("10.7.7.7")).toThrow("a list of IP addresses");
    expect(a.addresses).toEqual(["10.1.1.1"]);
    a.setAddresses([]);
    await expect(network.run(dial(a, tcp(b.address)))).rejects.toThrow("network unreachable");
    await connect(network, b, network.addHost({ addresses: ["10.1.1.1", "10.7.7.7"] }));
  });
});

describe("a firewalled host", () => {
  it("dials out and hears the answers", async () => {
    const { network, atA, atB } = await connectedPair({}, { firewalled: true });
    const seen = watch(atA);
    atB.write("pong");
    await network.advance(10);
    expect(seen.text()).toBe("pong");
  });

  it("answers no dial but its own, whether the port is open or not", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b] = [network.addHost({ firewalled: true }), network.addHost()];
    const { accepted } = await listen(a, tcp("::"));
    await expect(network.run(dial(b, tcp(a.address)))).rejects.toThrow("nothing is left");
    await expect(network.run(dial(b, tcp(a.address, 9)))).rejects.toThrow("nothing is left");
    expect(accepted).toEqual([]);
    dial(a, tcp(a.address));
    await network.until(() => accepted.length === 1);
  });

  it("is asked for with a boolean", () => {
    expect(() => new SimulatedNetwork({ seed: 1 }).addHost({ firewalled: "no" })).toThrow("true or false");
  });
});
