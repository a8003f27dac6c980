import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { afterEach, describe, expect, it, vi } from "vitest";
import { tlsKey } from "../../../../../tests/support/tls.ts";
import { at, Bench, closed, UDX, udxPacket } from "./udp.fixture.ts";
import { MAX_STRAY_BYTES, MAX_UNREAD_BYTES } from "./udx-duplex.ts";

const bench = new Bench();
afterEach(() => bench.close());

const readAll = async (duplex) => Buffer.concat(await duplex.toArray());
const isUdx = (packet) => packet[0] === 0xff;

function read(duplex, size) {
  const chunks = [];
  let missing = size;
  return new Promise((resolve, reject) => {
    duplex.on("error", reject).on("data", (chunk) => {
      chunks.push(chunk);
      missing -= chunk.length;
      if (missing <= 0) resolve(Buffer.concat(chunks));
    });
  });
}

describe("a UDP stream", () => {
  it.each([
    ["directly", 48, undefined],
    ["when 3 % of the packets are lost", 4, () => Math.random() > 0.03],
  ])("carries TLS both ways at once %s", async (_, megabytes, filter) => {
    const { dialler, acceptor } = await bench.pair(filter);
    const ends = await Promise.all([
      tlsKey().secure(dialler.duplex, "dialler"),
      tlsKey().secure(acceptor.duplex, "acceptor"),
    ]);
    const sent = randomBytes(megabytes << 20);
    for (const { duplex } of ends) {
      for (let start = 0; start < sent.length; start += 1 << 16) duplex.write(sent.subarray(start, start + (1 << 16)));
    }
    for (const got of await Promise.all(ends.map(({ duplex }) => read(duplex, sent.length)))) {
      expect(got.equals(sent)).toBe(true);
    }
  });

  it("keeps what was written for a late reader, even if the writer is destroyed on finish", async () => {
    const { dialler, acceptor } = await bench.pair();
    const sent = randomBytes(3 << 20);
    await once(dialler.duplex.end(sent), "finish");
    await closed(dialler.duplex.destroy());
    await (await bench.socket()).answersTo([], acceptor.local);
    expect((await readAll(acceptor.duplex)).equals(sent)).toBe(true);
    await closed(acceptor.duplex);
  });

  it("sends the bytes as they were when the write was reported done", async () => {
    let lost = 0;
    const { dialler, acceptor } = await bench.pair((packet) => !isUdx(packet) || lost++ > 0);
    const bytes = Buffer.from("first");
    dialler.duplex.write(bytes, () => dialler.duplex.end(bytes.fill("x")));
    expect(String(await readAll(acceptor.duplex))).toBe("firstxxxxx");
  });

  it("takes thousands of tiny and empty writes, corked or not", async () => {
    const { dialler, acceptor } = await bench.pair();
    const sent = randomBytes(6000);
    for (const [index, byte] of sent.entries()) {
      if (index === 3000) dialler.duplex.cork();
      dialler.duplex.write(Buffer.of(byte));
      dialler.duplex.write("");
    }
    dialler.duplex.end();
    expect((await readAll(acceptor.duplex)).equals(sent)).toBe(true);
  });

  it("holds a writer back while nothing gets through", async () => {
    let isOpen = false;
    const { dialler, acceptor, server } = await bench.pair((packet) => isOpen || !isUdx(packet));
    const done = vi.fn();
    dialler.duplex.write(Buffer.alloc(1 << 20));
    dialler.duplex.end("last", done);
    await (await bench.socket()).answersTo([], server.endpoint);
    expect([dialler.duplex.writableLength, done.mock.calls]).toEqual([(1 << 20) + 4, []]);
    isOpen = true;
    expect((await readAll(acceptor.duplex)).length).toBe((1 << 20) + 4);
  });

  it("closes once at both ends, without an error, when one of them ends and nobody reads", async () => {
    const { dialler, acceptor } = await bench.pair();
    const onClose = vi.fn();
    const ends = [dialler.duplex.on("close", onClose), acceptor.duplex.on("close", onClose)];
    dialler.duplex.end();
    await Promise.all(ends.map(closed));
    await bench.close();
    expect([onClose.mock.calls.length, ...ends.map(({ errored }) => errored)]).toEqual([2, null, null]);
  });

  it("falls silent after both ends have ended at once, even if every packet comes twice", async () => {
    let packets = 0;
    const { dialler, acceptor, server } = await bench.pair((packet) => (isUdx(packet) ? ++packets && 2 : 1));
    await Promise.all([closed(dialler.duplex.end()), closed(acceptor.duplex.end())]);
    const bystander = await bench.socket();
    for (let trip = 0; trip < 100; trip++) await bystander.answersTo([], server.endpoint);
    expect(packets).toBeLessThan(30);
  });

  it.each(["dialler", "acceptor"])("is reset at the other end when the %s destroys it", async (role) => {
    const ends = await bench.pair();
    const { duplex } = ends[role === "dialler" ? "acceptor" : "dialler"];
    ends[role].duplex.destroy();
    await closed(duplex);
    expect(duplex.errored.message).toBe("connection reset");
  });

  it("does not wait for udx to give up when it is destroyed with its end unacknowledged", async () => {
    const server = await bench.node([at("127.0.0.1")]);
    const peer = await bench.socket();
    const id = await peer.connect(server.endpoint);
    const { duplex } = await server.arrival();
    await Promise.all([once(peer.socket, "message"), peer.send(udxPacket(UDX.end, id), server.endpoint)]);
    await vi.waitUntil(() => duplex.writableEnded, 60_000);
    const flags = [];
    peer.socket.on("message", (packet) => flags.push(packet[2]));
    await closed(duplex.destroy());
    await peer.answersTo([], server.endpoint);
    expect(flags).toContain(UDX.destroy);
  });

  it("is destroyed when too much is left unread", async () => {
    const { dialler, acceptor } = await bench.pair();
    dialler.duplex.write(Buffer.alloc(MAX_UNREAD_BYTES));
    await vi.waitUntil(() => acceptor.duplex.readableLength === MAX_UNREAD_BYTES, 100_000);
    dialler.duplex.write("more");
    await closed(acceptor.duplex);
    expect(acceptor.duplex.errored.message).toBe("too much was left unread");
  });

  it("is destroyed when too much arrives behind a gap", async () => {
    const server = await bench.node([at("127.0.0.1")]);
    const peer = await bench.socket();
    const id = await peer.connect(server.endpoint);
    const { duplex } = await server.arrival();
    const body = Buffer.alloc(1400);
    for (let seq = 1; seq * body.length < 1.1 * MAX_STRAY_BYTES; ) {
      const packets = Array.from({ length: 30 }, () => udxPacket(UDX.data, id, seq++, body));
      await peer.answersTo(packets, server.endpoint);
    }
    await closed(duplex);
    expect(duplex.errored.message).toBe("too much arrived out of order");
  });

  it("never sends to the source of a packet that comes from a third address", async () => {
    const server = await bench.node([at("127.0.0.1")], ({ duplex }) => duplex.pipe(duplex));
    const [peer, third] = [await bench.socket(), await bench.socket()];
    const id = await peer.connect(server.endpoint);
    const echoed = new Promise((resolve) => peer.socket.on("message", (got) => got.includes("forged") && resolve()));
    const forged = [UDX.data, UDX.heartbeat, UDX.message, UDX.sack].map((flags) =>
      udxPacket(flags, id, 0, Buffer.from("forged")),
    );
    const heard = [];
    third.socket.on("message", (packet) => heard.push(packet));
    await third.answersTo(forged, server.endpoint);
    await echoed;
    await third.answersTo([udxPacket(UDX.destroy, id, 1), ...forged], server.endpoint);
    expect(heard.filter(isUdx)).toEqual([]);
  });
});

describe("the datagrams of a UDP stream", () => {
  const next = ({ datagrams }) => new Promise((resolve) => datagrams.onReceive(resolve));

  it("go both ways in packets no larger than the probe, and larger ones are dropped", async () => {
    const sizes = [];
    const { dialler, acceptor } = await bench.pair((packet) => !isUdx(packet) || sizes.push(packet.length) > 0);
    const sent = randomBytes(dialler.datagrams.maxBytes);
    for (const { datagrams } of [dialler, acceptor]) {
      datagrams.send(Buffer.alloc(datagrams.maxBytes + 1));
      datagrams.send(sent);
    }
    expect(await Promise.all([next(dialler), next(acceptor)])).toEqual([sent, sent]);
    expect(sizes).toEqual([1152, 1152]);
  });

  it("are not held up behind lost stream data", async () => {
    const { dialler, acceptor } = await bench.pair((packet) => !isUdx(packet) || packet[2] === UDX.message);
    await new Promise((resolve) => dialler.duplex.write("lost", resolve));
    dialler.datagrams.send(Buffer.from("through"));
    expect([String(await next(acceptor)), acceptor.duplex.readableLength]).toEqual(["through", 0]);
  });

  it("can be sent in vain once the stream has closed", async () => {
    const { dialler } = await bench.pair();
    await closed(dialler.duplex.destroy());
    expect(() => dialler.datagrams.send(Buffer.of(1))).not.toThrow();
  });
});
