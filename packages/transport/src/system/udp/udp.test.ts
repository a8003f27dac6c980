import { getEventListeners, once } from "node:events";
import { afterEach, describe, expect, it } from "vitest";
import { needIpv6Loopback } from "../../../../../tests/support/namespace.ts";
import { isAddonMissing } from "../../underlay/socket-errors.ts";
import { decodePacket, encodePacket, KNOCK_BYTES, PROBE_BYTES } from "./packets.ts";
import { at, Bench, closed, never, newDialId } from "./udp.fixture.ts";

const bench = new Bench();
afterEach(() => bench.close());

const LOOPBACK = [at("127.0.0.1")];
const typesOf = (packets) => packets.map((packet) => decodePacket(packet)?.type);

async function expectToCarry(from, to) {
  from.duplex.end("hello");
  expect((await to.duplex.toArray()).join("")).toBe("hello");
}

describe("a UDP dial", () => {
  it.for(["127.0.0.1", "::1"])("to %s from a node that does not listen knows both ends", async (addr, context) => {
    if (addr === "::1") needIpv6Loopback(context);
    const server = await bench.node([at(addr)]);
    const dialler = await (await bench.node()).dial(server.endpoint);
    const acceptor = await server.arrival();
    expect([dialler.remote, dialler.local]).toEqual([acceptor.local, acceptor.remote]);
    expect([acceptor.local, dialler.local.addr]).toEqual([server.endpoint, addr]);
    await expectToCarry(acceptor, dialler);
  });

  it("leaves from the listening socket, also when two cross", async () => {
    const [a, b] = [await bench.node(LOOPBACK), await bench.node(LOOPBACK)];
    const [ab, ba] = await Promise.all([a.dial(b.endpoint), b.dial(a.endpoint)]);
    const [atA, atB] = [await a.arrival(), await b.arrival()];
    expect([atA.remote, atB.remote]).toEqual([b.endpoint, a.endpoint]);
    await Promise.all([expectToCarry(ab, atB), expectToCarry(ba, atA)]);
  });

  it("reaches its own node, and takes an IPv4-mapped address", async () => {
    const node = await bench.node(LOOPBACK);
    const dialler = await node.dial(at("::ffff:127.0.0.1", node.endpoint.port));
    expect(dialler.remote).toEqual(node.endpoint);
    await expectToCarry(dialler, await node.arrival());
  });

  it.each(["knock", "cookie", "connect", "connected"])(
    "gives one stream when three %s packets are lost",
    async (type) => {
      let seen = 0;
      const { dialler, acceptor, server } = await bench.pair(
        (bytes) => decodePacket(bytes)?.type !== type || ++seen > 3,
      );
      await expectToCarry(dialler, acceptor);
      expect([seen > 3, server.accepted.length]).toEqual([true, 1]);
    },
  );

  it.each([true, false])("does not succeed where full-size packets are lost (towards the acceptor: %s)", async (up) => {
    const server = await bench.node(LOOPBACK);
    const controller = new AbortController();
    let lost = 0;
    const proxy = await bench.proxy(server.endpoint, (packet, isUp) => {
      if (isUp !== up || packet.length < PROBE_BYTES) return true;
      if (++lost === 3) controller.abort(new Error("gave up"));
      return false;
    });
    await expect((await bench.node()).underlay.dial(proxy, controller.signal)).rejects.toThrow("gave up");
  });

  it("lets go of its signal once it has a stream", async () => {
    const server = await bench.node(LOOPBACK);
    const controller = new AbortController();
    const dialler = await (await bench.node()).underlay.dial(server.endpoint, controller.signal);
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    controller.abort();
    await expectToCarry(dialler, await server.arrival());
  });

  it("accepts nothing on a socket of its own", async () => {
    const { dialler, acceptor } = await bench.pair();
    const stranger = await bench.socket();
    const heard = [];
    stranger.socket.on("message", (packet) => heard.push(packet));
    await stranger.send(encodePacket({ type: "knock", dialId: newDialId() }), dialler.local);
    await expectToCarry(acceptor, dialler);
    expect(heard).toEqual([]);
  });
});

describe("observe", () => {
  it("tells where the other end sees the listening socket, and opens no stream", async () => {
    const [server, client] = [await bench.node(LOOPBACK), await bench.node(LOOPBACK)];
    const proxy = await bench.proxy(server.endpoint, () => true);
    expect(await client.underlay.observe(server.endpoint, never())).toEqual(client.endpoint);
    expect(await client.underlay.observe(proxy, never())).toEqual(proxy);
    expect(server.accepted).toEqual([]);
  });

  it("rejects when no listening socket fits", async () => {
    const { underlay } = await bench.node(LOOPBACK);
    await expect(underlay.observe(at("::1", 5000), never())).rejects.toThrow("no listening UDP socket");
  });
});

describe("a UDP listener", () => {
  it("never gives an unverified source more than it sent, or a stream", async () => {
    const server = await bench.node(LOOPBACK);
    const [owner, stranger] = [await bench.socket(), await bench.socket()];
    const knock = encodePacket({ type: "knock", dialId: newDialId() });
    const stolen = await owner.connectFor(server.endpoint);
    for (const whole of [knock, stolen]) {
      for (const size of [0, 3, 19, 50, KNOCK_BYTES - 1, whole.length - 1, whole.length]) {
        const answers = await stranger.answersTo([whole.subarray(0, size)], server.endpoint);
        expect(typesOf(answers)).toEqual(size === whole.length ? ["cookie"] : []);
        expect(Buffer.concat(answers).length).toBeLessThanOrEqual(size);
      }
    }
    expect(server.accepted).toEqual([]);
  });

  it("makes one stream of repeated Connects, also after that stream has closed", async () => {
    const server = await bench.node(LOOPBACK);
    const peer = await bench.socket();
    const connect = await peer.connectFor(server.endpoint);
    const [first, second] = await peer.answersTo([connect, connect], server.endpoint);
    expect([typesOf([first]), second]).toEqual([["connected"], first]);
    await closed(server.accepted[0].duplex.destroy());
    await peer.answersTo([connect], server.endpoint);
    expect(server.accepted).toHaveLength(1);
  });

  it("logs and resets a stream that its owner fails to take", async () => {
    const server = await bench.node(LOOPBACK, () => {
      throw new Error("no room");
    });
    await closed((await (await bench.node()).dial(server.endpoint)).duplex);
    expect(server.errors).toEqual([{ err: new Error("no room") }]);
  });

  it("names a port that is taken", async () => {
    const { endpoint } = await bench.socket();
    const error = await bench.node([endpoint]).catch((thrown) => thrown);
    expect([error.code, isAddonMissing(error)]).toEqual(["ADDRESS_IN_USE", false]);
  });
});

describe("closing the UDP underlay", () => {
  /** Other test files search for free ports on 127.0.0.1, so a freed port is safe only on another address. */
  const OWN_ADDRESS = process.platform === "linux" ? "127.0.0.77" : "127.0.0.1";

  it("stops accepting, lets streams go on, and frees the port after them", async () => {
    const server = await bench.node([at(OWN_ADDRESS)]);
    const dialler = await (await bench.node()).dial(server.endpoint);
    const acceptor = await server.arrival();
    const late = await bench.socket();
    const connect = await late.connectFor(server.endpoint);
    await server.underlay.close();
    await late.send(connect, server.endpoint);
    dialler.duplex.write("after");
    expect(String(await once(acceptor.duplex, "data"))).toBe("after");
    expect([server.underlay.endpoints(), server.accepted.length]).toEqual([[], 1]);

    acceptor.duplex.write(Buffer.alloc(1 << 20));
    acceptor.duplex.destroy();
    await server.underlay.close();
    expect((await bench.node([server.endpoint])).endpoint).toEqual(server.endpoint);
  });

  it("frees the port while listen is under way", async () => {
    const { underlay, endpoint } = await bench.node([at(OWN_ADDRESS)]);
    await underlay.close();
    const second = (await bench.node()).underlay;
    await Promise.all([second.listen([endpoint]), second.close()]);
    expect([second.endpoints(), (await bench.node([endpoint])).endpoint]).toEqual([[], endpoint]);
  });

  it.each([[[]], [LOOPBACK]])("fails the dials under way when listening on %j", async (listen) => {
    const silent = await bench.socket();
    const node = await bench.node(listen);
    const knocking = node.dial(silent.endpoint).catch(String);
    await once(silent.socket, "message");
    const starting = node.dial(silent.endpoint).catch(String);
    await node.underlay.close();
    expect([await knocking, await starting]).toEqual(Array(2).fill("Error: the UDP socket was closed"));
  });
});
