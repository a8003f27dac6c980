import { describe, expect, it } from "vitest";
import { Lab } from "./index.ts";
import { probeOn, twoProbes } from "./probes.fixture.ts";

/** Two hosts behind NATs learn their public endpoints from a third, and send to each other twice in turn. */
async function punch(lab, kindOfA, kindOfB) {
  const internet = await lab.network("198.51.100.0/24");
  const server = await probeOn(lab, internet);
  const homes = [await lab.nat(internet, kindOfA), await lab.nat(internet, kindOfB)];
  const [a, b] = [await probeOn(lab, homes[0]), await probeOn(lab, homes[1])];
  await a.send("a", server.host.address);
  await b.send("b", server.host.address);
  const [seenA, seenB] = [await server.hear("a"), await server.hear("b")];
  for (const round of [1, 2]) {
    await a.send(`a ${round}`, seenB.from, seenB.port);
    await b.send(`b ${round}`, seenA.from, seenA.port);
  }
  for (const { from, port } of [seenA, seenB]) await server.send("over", from, port);
  await Promise.all([a.hear("over"), b.hear("over")]);
  return { a, b, homes, seenA, seenB };
}

describe("a host", () => {
  it("has the address families of its networks and no others", async () => {
    await using lab = await Lab.create();
    const four = await probeOn(lab, await lab.network("198.51.100.0/24"));
    const six = await probeOn(lab, await lab.network("2001:db8:1::/64"));
    const both = await lab.host(await lab.network("203.0.113.0/24", "2001:db8:2::/64"));
    expect(await four.call("addresses")).toEqual(["127.0.0.1", "::1", "198.51.100.2"]);
    expect(await six.call("addresses")).toEqual(["127.0.0.1", "::1", "2001:db8:1::2", expect.stringMatching(/^fe80/)]);
    expect(both.addresses).toEqual(["203.0.113.2", "2001:db8:2::2"]);
    expect(await four.call("dial", six.host.address, 20_000)).toMatch(/^(ENETUNREACH|EADDRNOTAVAIL)$/);
    expect(await six.call("dial", four.host.address, 20_000)).toBe("ENETUNREACH");
  });

  it("can use its IPv6 addresses at once", async () => {
    await using lab = await Lab.create();
    const host = await lab.host(await lab.network("2001:db8:1::/64"));
    const listAddresses = () => host.run(["ip", "-6", "addr", "show", "dev", "eth0", "-tentative"]);
    expect(await listAddresses()).toContain("2001:db8:1::2/64");
    await host.changeAddress();
    expect(await listAddresses()).toContain("2001:db8:1::3/64");
  });

  it.each([
    ["198.51.100.0/24", "203.0.113.0/24"],
    ["2001:db8:1::/64", "2001:db8:2::/64"],
  ])("on %s and %s is reached from both and forwards nothing", async (...prefixes) => {
    await using lab = await Lab.create();
    const [left, right] = [await lab.network(prefixes[0]), await lab.network(prefixes[1])];
    const [a, middle, b] = [await probeOn(lab, left), await probeOn(lab, [left, right]), await probeOn(lab, right)];
    await a.expectAnswer(middle.host.addressOn(left));
    await b.expectAnswer(middle.host.addressOn(right));
    await a.expectSilence(b.host.address);
    await a.host.run(["ip", "route", "add", prefixes[1], "via", middle.host.addressOn(left)]);
    await a.send("through", b.host.address);
    await a.send("over", middle.host.addressOn(left));
    await middle.hear("over");
    await middle.send("over", b.host.address);
    await b.hear("over");
    expect(b.texts()).toEqual(["over"]);
  });

  it.each(["198.51.100.0/24", "2001:db8:1::/64"])("on %s moves to a new address", async (prefix) => {
    await using lab = await Lab.create();
    const [a, b] = await twoProbes(lab, prefix);
    const old = a.host.address;
    await b.expectAnswer(old);
    await a.host.changeAddress();
    await a.send("moved", b.host.address);
    expect((await b.hear("moved")).from).toBe(a.host.address);
    await b.expectAnswer(a.host.address);
    await b.expectSilence(old);
  });

  it("with UDP blocked neither sends nor gets any, sees no error, and keeps TCP", async () => {
    await using lab = await Lab.create();
    const network = await lab.network("198.51.100.0/24");
    const [a, b] = [await probeOn(lab, network, { udp: "blocked" }), await probeOn(lab, network)];
    await a.send("out", b.host.address);
    await b.send("in", a.host.address);
    await a.expectAnswer(b.host.address);
    await b.expectAnswer(a.host.address);
    expect([a.texts(), b.texts()]).toEqual([[], []]);
  });
});

describe("a NAT", () => {
  it("that keeps ports lets a simultaneous punch through, even after a packet came early", async () => {
    await using lab = await Lab.create();
    const { a, b, homes, seenA } = await punch(lab, "port-keeping", "port-keeping");
    expect(seenA).toEqual({ text: "a", from: homes[0].router.address, port: 4000 });
    expect(await a.hear("b 2")).toEqual({ text: "b 2", from: homes[1].router.address, port: 4000 });
    await b.hear("a 2");
    expect(b.texts()).not.toContain("a 1");
  });

  it.each(["port-keeping", "port-randomising"])("that randomises ports defeats a punch with a %s one", async (kind) => {
    await using lab = await Lab.create();
    const { a, b } = await punch(lab, "port-randomising", kind);
    expect([a.texts(), b.texts()]).toEqual([["over"], ["over"]]);
  });

  it("drops whatever was not asked for, also if it is routed to the inside", async () => {
    await using lab = await Lab.create();
    const [server, stranger, internet] = await twoProbes(lab);
    const home = await lab.nat(internet, "port-keeping");
    const a = await probeOn(lab, home);
    await a.expectAnswer(server.host.address);
    await a.send("question", server.host.address);
    await stranger.host.run(["ip", "route", "add", a.host.address, "via", home.router.address]);
    for (const address of [home.router.address, a.host.address]) {
      await stranger.send("unasked", address);
      await stranger.expectSilence(address);
    }
    await server.send("answer", home.router.address);
    await a.hear("answer");
    expect(a.texts()).toEqual(["answer"]);
  });

  it("works behind another, and after either side has changed its address", async () => {
    await using lab = await Lab.create();
    const internet = await lab.network("198.51.100.0/24");
    const carrier = await lab.nat(internet, "port-randomising", { prefix: "100.64.0.0/24" });
    const [server, a] = [await probeOn(lab, internet), await probeOn(lab, await lab.nat(carrier, "port-keeping"))];
    await a.host.changeAddress();
    await carrier.router.changeAddress();
    await a.send("hello", server.host.address);
    expect((await server.hear("hello")).from).toBe(carrier.router.address);
  });
});

describe("a block", () => {
  it.each(["198.51.100.0/24", "2001:db8:1::/64"])("on %s parts two hosts alone until it is lifted", async (prefix) => {
    await using lab = await Lab.create();
    const [a, b, network] = await twoProbes(lab, prefix);
    const c = await probeOn(lab, network);
    const block = await lab.block(a.host, b.host);
    await b.host.changeAddress();
    await a.send("lost", b.host.address);
    await b.send("lost", a.host.address);
    await a.expectSilence(b.host.address);
    await a.expectAnswer(c.host.address);
    await b.expectAnswer(c.host.address);
    await block.lift();
    await a.expectAnswer(b.host.address);
    expect([a.texts(), b.texts()]).toEqual([[], []]);
  });

  it("of one protocol lets the other pass", async () => {
    await using lab = await Lab.create();
    const [a, b] = await twoProbes(lab);
    const block = await lab.block(a.host, b.host, "udp");
    await a.send("lost", b.host.address);
    await a.expectAnswer(b.host.address);
    await Promise.all([block.lift(), lab.block(a.host, b.host, "tcp")]);
    await a.expectSilence(b.host.address);
    await a.send("kept", b.host.address);
    await b.hear("kept");
    expect(b.texts()).toEqual(["kept"]);
  });

  it("spares the other hosts behind a NAT", async () => {
    await using lab = await Lab.create();
    const internet = await lab.network("198.51.100.0/24");
    const home = await lab.nat(internet, "port-keeping");
    const [server, a, b] = [await probeOn(lab, internet), await probeOn(lab, home), await probeOn(lab, home)];
    await a.expectAnswer(b.host.address);
    await lab.block(server.host, a.host);
    await lab.block(a.host, b.host);
    await a.expectSilence(server.host.address);
    await a.expectSilence(b.host.address);
    await b.expectAnswer(server.host.address);
  });

  it("closes a punched hole", async () => {
    await using lab = await Lab.create();
    const { a, b, seenA, seenB } = await punch(lab, "port-keeping", "port-keeping");
    const exchange = (text) => Promise.all([a.send(text, seenB.from), b.send(text, seenA.from)]);
    const block = await lab.block(a.host, b.host);
    await exchange("lost");
    await block.lift();
    await exchange("kept");
    await Promise.all([a.hear("kept"), b.hear("kept")]);
    expect([...a.texts(), ...b.texts()]).not.toContain("lost");
  });
});

describe("the lab", () => {
  it("refuses bad arguments and names the cause", async () => {
    await using lab = await Lab.create();
    await expect(lab.network("10.0.0.0/8")).rejects.toThrow('not "10.0.0.0/8"');
    await expect(lab.network()).rejects.toThrow("needs an IPv4 prefix");
    const network = await lab.network("2001:db8:1::/64");
    await expect(lab.nat(network, "port-keeping")).rejects.toThrow("IPv4 on both sides");
    await expect(lab.nat(network, "cone")).rejects.toThrow("port-keeping or port-randomising");
    await expect(lab.host(network, { udp: false })).rejects.toThrow("open or blocked");
    await expect(lab.host(network, network)).rejects.toThrow("in one list");
    await expect(lab.host(lab.network("198.51.100.0/24"))).rejects.toThrow("that this lab gave");
    const host = await lab.host(network);
    await expect(lab.block(host, host, "icmp")).rejects.toThrow("tcp or udp");
    await expect(host.run(["sh", "-c", "echo why >&2; exit 3"])).rejects.toThrow(/ended with 3 in host1\nwhy/);
  });
});
