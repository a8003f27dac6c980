import { describe, expect, it } from "vitest";
import { CHAT, record } from "../../../../tests/support/spovnet.ts";
import { watch } from "../bare-hosts.fixture.ts";
import { SimulatedNetwork, simulate } from "../index.ts";

const udp = ({ address }, port = 5000) => ({ category: "UDPIP", addr: address, port });

/** A UDP underlay that listens on port 5000, with no node above it. */
async function open(network, host) {
  const accepted = [];
  const underlay = host.environment.underlays[1]({ ...host.environment, accept: (stream) => accepted.push(stream) });
  await underlay.listen([udp({ address: "::" })]);
  const within = (method) => async (to) => {
    const limit = new AbortController();
    const timer = network.clock.after(500, () => limit.abort());
    const outcome = await network.run(underlay[method](to, limit.signal).catch(() => "no answer"));
    timer.cancel();
    return outcome;
  };
  return { host, underlay, accepted, dial: within("dial"), observe: within("observe") };
}

async function behind(kind) {
  const network = new SimulatedNetwork({ seed: 1 });
  const nat = network.addNat(kind);
  const hosts = [{ nat }, { nat }, {}, {}].map((options) => open(network, network.addHost(options)));
  const [inside, neighbor, first, second] = await Promise.all(hosts);
  return { network, nat, inside, neighbor, first, second };
}

describe("seen from outside", () => {
  it("a socket behind a port-keeping NAT has its own port, or one other if that is taken", async () => {
    const { nat, inside, neighbor, first, second } = await behind("port-keeping");
    for (const { host } of [first, second]) {
      expect(await inside.observe(udp(host))).toEqual(udp(nat));
      expect(await neighbor.observe(udp(host))).toEqual(udp(nat, 5001));
    }
    expect(await inside.observe(udp(neighbor.host))).toEqual(udp(inside.host));
  });

  it("a socket behind a random NAT has a port for each destination", async () => {
    const { nat, inside, first, second } = await behind("random");
    const seen = [];
    for (const { host } of [first, second, first]) seen.push(await inside.observe(udp(host)));
    expect(seen.map(({ addr }) => addr)).toEqual([nat.address, nat.address, nat.address]);
    expect([seen[0].port === seen[1].port, seen[0].port === seen[2].port]).toEqual([false, true]);
  });
});

describe("a NAT's mapping", () => {
  it("lets in only whom it was made for, until it has been unused for 30 s", async () => {
    const { network, nat, inside, first, second } = await behind("port-keeping");
    await inside.observe(udp(first.host));
    await network.advance(29_000);
    expect([await first.observe(udp(nat)), await second.observe(udp(nat))]).toEqual([udp(first.host), "no answer"]);
    await network.advance(30_000);
    expect(await first.observe(udp(nat))).toBe("no answer");
  });

  it("lasts as long as a stream runs through it", async () => {
    const { network, nat, inside, first } = await behind("port-keeping");
    const { duplex } = await inside.dial(udp(first.host));
    await network.advance(100_000);
    expect(await first.observe(udp(nat))).toEqual(udp(first.host));
    duplex.destroy();
    await network.advance(31_000);
    expect(await first.observe(udp(nat))).toBe("no answer");
  });
});

describe("a stream over UDP", () => {
  it("holds its bytes during a cut, loses its datagrams, and hears nothing of a crash", async () => {
    const { network, first, second } = await behind();
    const near = await first.dial(udp(second.host));
    const [far] = second.accepted;
    const [seen, datagrams] = [watch(far.duplex), []];
    far.datagrams.onReceive((bytes) => datagrams.push(`${bytes}`));
    const cut = network.cut(first.host, second.host);
    near.duplex.write("held");
    near.datagrams.send(Buffer.from("lost"));
    await network.advance(100);
    expect(seen.text()).toBe("");
    cut.heal();
    near.datagrams.send(Buffer.from("later"));
    await network.advance(100);
    first.host.crash();
    far.duplex.write("anyone?");
    await network.advance(60_000);
    expect([seen.text(), datagrams, seen.events]).toEqual(["held", ["later"], []]);
    expect(first.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
  });

  it("delivers what the acceptor wrote before the dialler had its answer", async () => {
    const { network, first, second } = await behind();
    const dialled = first.underlay.dial(udp(second.host), new AbortController().signal);
    await network.until(() => second.accepted.length === 1);
    second.accepted[0].duplex.end("early");
    const seen = watch((await network.run(dialled)).duplex);
    await network.advance(100);
    expect([seen.text(), seen.events]).toEqual(["early", ["end", "close"]]);
  });
});

describe("simulated nodes", () => {
  it("listen on TCP and UDP by default, and leave nothing behind", async () => {
    await simulate({ nodes: 3, natShare: 1, seed: 1 }, async ({ members }) => {
      const { node, host } = members[0];
      const own = node.getEndpoints().filter(({ addr }) => addr === host.address);
      expect(own).toEqual([{ ...udp(host, 41322), category: "TCPIP" }, udp(host, 41322)]);
      await Promise.all(members.map((member) => member.node.leave()));
      for (const member of members) expect(member.host.pending()).toEqual({ timers: 0, streams: 0, listeners: 0 });
    });
  });

  it("lose and reorder messages of an unreliable link over UDP, and repeat none", async () => {
    const options = { nodes: 2, seed: 1, loss: 0.1, delayMs: [5, 30], config: { listen_on: ["udp://[::]:0"] } };
    await simulate(options, async (simulation) => {
      const [alice, bob] = simulation.members;
      const [heard, own] = [record(bob), record(alice)];
      const link = alice.node.establishLink(bob.id, CHAT, { reliable: false });
      await simulation.until(() => own.links().length === 1);
      for (let index = 0; index < 500; index++) {
        alice.node.sendMessage(`${index}`, link);
        await simulation.advance(2);
      }
      await simulation.advance(1000);
      const got = heard.texts().map(Number);
      expect(got.length).toBeGreaterThan(420);
      expect(got.length).toBeLessThan(480);
      expect(new Set(got).size).toBe(got.length);
      expect(got).not.toEqual(got.toSorted((a, b) => a - b));
    });
  });
});
