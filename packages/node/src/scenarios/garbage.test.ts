import { once } from "node:events";
import { connect, createServer } from "node:net";
import { numbered, SimulatedNetwork } from "@ariba/testing";
import { systemNetwork } from "@ariba/transport/system";
import { describe, expect, it, onTestFinished } from "vitest";
import { startProxy } from "../../../../tests/support/proxy.ts";
import { CHAT, realMember, record, startLinked, withStreams } from "../../../../tests/support/spovnet.ts";
import { tlsKey, withTlsSockets } from "../../../../tests/support/tls.ts";

const { random } = new SimulatedNetwork({ seed: 1 });
const closed = (socket) => new Promise((resolve) => (socket.closed ? resolve() : socket.once("close", resolve)));
const secure = (socket, role) => tlsKey().secure(socket, role);

async function dial({ node }) {
  const [{ addr, port }] = node.getEndpoints();
  const socket = connect(port, addr).on("error", () => {});
  await once(socket, "connect");
  return socket;
}

/** Bob, and a link to him from a bystander whose socket must outlive whatever happens to the others. */
async function startWithBystander() {
  const bob = realMember("bob");
  const atBob = record(bob, {}, { counted: true });
  await bob.connect();
  const carol = realMember("carol", { listen_on: [], bootstrap: { direct: bob.node.getEndpoints() } });
  await carol.connect();
  const link = carol.node.establishLink(bob.id, CHAT);
  carol.node.sendMessage(numbered(0), link);
  await carol.node.flush(link);
  const { localEndpoint } = carol.node.getLinkProperties(link);
  const expectUndisturbed = async () => {
    carol.node.sendMessage(numbered(1), link);
    await carol.node.flush(link);
    expect(carol.node.getLinkProperties(link).localEndpoint).toEqual(localEndpoint);
    expect(atBob.links()[0].stream).toMatchObject({ count: 2, faults: [] });
    expect(bob.logs.filter(({ level }) => level === "warn" || level === "error")).toEqual([]);
  };
  return { bob, atBob, expectUndisturbed };
}

/** What the other end of a fresh socket does. The node must then close it, unless it is reset already. */
const MISCHIEF = {
  "resets at once": (socket) => socket.resetAndDestroy(),
  "closes at once": (socket) => socket.resume().end(),
  "speaks HTTP": (socket) => socket.resume().write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"),
  "sends random bytes": (socket) => socket.resume().write(random.bytes(100_000)),
  "resets within a TLS record": (socket) =>
    socket.write(Buffer.from("160301020001", "hex"), () => socket.resetAndDestroy()),
  "resets right after TLS": (socket, role) =>
    secure(socket, role).then(({ duplex }) => duplex.write("\0", () => duplex.destroy())),
  ...Object.fromEntries(
    Object.entries({
      "an endless length": "ffffffffffffffff",
      "a huge frame": "00ffffff7f",
      "an empty frame": "0000",
      "a control frame that is not protobuf": "0003ffffff",
      "a Hello that is cut short": "00030a0508",
      "a Ping before any Hello": "00023200",
      "data before any Hello": "0403616263",
    }).map(([what, hex]) => [
      `sends ${what} inside TLS`,
      (socket, role) => secure(socket, role).then(({ duplex }) => duplex.resume().write(Buffer.from(hex, "hex"))),
    ]),
  ),
};

describe("on real sockets", () => {
  it.each(Object.keys(MISCHIEF))("a client that %s loses only its own socket", async (what) => {
    const { bob, expectUndisturbed } = await startWithBystander();
    for (let left = 3; left > 0; left--) {
      const socket = await dial(bob);
      await MISCHIEF[what](socket, "dialler");
      await closed(socket);
    }
    await expectUndisturbed();
    expect(bob.logs.filter(({ reason }) => /no handshake within/.test(reason))).toEqual([]);
  });

  it.each(Object.keys(MISCHIEF))("a bootstrap node that %s is no answer and no refusal", async (what) => {
    const sockets = [];
    const server = createServer((socket) => {
      sockets.push(socket.on("error", () => {}));
      MISCHIEF[what](socket, "acceptor");
    });
    onTestFinished(() => void server.close());
    await once(server.listen(0, "127.0.0.1"), "listening");
    const alice = realMember("alice", { bootstrap: { direct: [`127.0.0.1:${server.address().port}`] } });
    await alice.connect();
    await Promise.all(sockets.map(closed));
    expect(alice.node.isJoined()).toBe(true);
    expect(alice.node.inspect().dialFailures).toHaveLength(1);
  });

  it.each(["on the wire", "inside TLS"])(
    "garbage %s after the handshake costs a socket and no message",
    async (where) => {
      const { bob, atBob, expectUndisturbed } = await startWithBystander();
      let spoilNext = false;
      const tamper = (bytes) => {
        const spoil = spoilNext;
        spoilNext = false;
        return spoil ? random.bytes(100_000) : bytes;
      };
      const proxy = await startProxy(bob.node.getEndpoints()[0], { tamper });
      const secured = [];
      const environment = withStreams(
        withTlsSockets((socket) => secured.push(socket)),
        { allows: ({ port }) => port === proxy.endpoint.port },
      );
      const alice = realMember("alice", { listen_on: [], bootstrap: { direct: [proxy.endpoint] } }, environment);
      await alice.connect();
      const link = alice.node.establishLink(bob.id, CHAT);
      for (let index = 0; index < 4; index++) {
        const victim = secured.at(-1);
        if (where === "on the wire") spoilNext = true;
        else victim.write(Buffer.from("0003ffffff", "hex"));
        alice.node.sendMessage(numbered(index, 50_000), link);
        await Promise.all([closed(victim), alice.node.flush(link)]);
      }
      expect(atBob.links()[1]).toMatchObject({ calls: ["onLinkUp", "onMessage"], stream: { count: 4, faults: [] } });
      await expectUndisturbed();
    },
  );

  it("clients that stay silent, before TLS or after it, are closed by the deadline", async () => {
    const { clock } = systemNetwork;
    const tenTimesAsFast = { ...clock, now: () => 10 * clock.now(), after: (ms, call) => clock.after(ms / 10, call) };
    const bob = realMember("bob", {}, { ...systemNetwork, clock: tenTimesAsFast });
    await bob.connect();
    const { duplex } = await secure(await dial(bob), "dialler");
    await Promise.all([await dial(bob), duplex].map((socket) => closed(socket.resume())));
    await bob.node.leave();
    expect(bob.logs.filter(({ reason }) => reason === "no handshake within 10000 ms")).toHaveLength(2);
  });
});

describe("in the simulator", () => {
  it("a crowd of silent clients is bounded, locks no member out, and is gone after 10 s", async () => {
    const { network, alice, bob, near, far } = await startLinked();
    const crowd = network.addHost();
    const underlay = crowd.environment.underlays[0]({ accept: () => {} });
    const dials = Array.from({ length: 1100 }, () => underlay.dial(bob.node.getEndpoints()[0], AbortSignal.any([])));
    await network.run(Promise.all(dials));
    await network.advance(100);
    expect(network.streamsBetween(crowd, bob.host)).toBe(1024);

    network.reset(alice.host, bob.host);
    alice.node.sendMessage("hello", near.id);
    await network.run(alice.node.flush(near.id), 1000);
    await network.advance(10_000);
    expect([network.streamsBetween(crowd, bob.host), far.messages.length]).toEqual([0, 1]);
  });
});
