import { createPublicKey, generateKeyPairSync, randomBytes, X509Certificate } from "node:crypto";
import { once } from "node:events";
import net from "node:net";
import { Duplex } from "node:stream";
import tls from "node:tls";
import * as asn1 from "asn1js";
import { describe, expect, it, onTestFinished } from "vitest";
import { tlsKey } from "../../../../../tests/support/tls.ts";
import { HostedStream } from "../../underlay/hosted-stream.ts";
import { DuplexPipe } from "../duplex-pipe.ts";
import { systemMemory } from "../network.ts";
import { selfSignedCertificate } from "./certificate.ts";
import { generatePrivateKey, rawPublicKey } from "./keys.ts";

const ofPlugIn = new WeakSet();
const toPipe = (duplex) =>
  ofPlugIn.has(duplex)
    ? new HostedStream({ duplex }, systemMemory, ignore)
    : new DuplexPipe(duplex.on("error", ignore));
const keys = { dialler: tlsKey(toPipe), acceptor: tlsKey(toPipe) };
const ROLES = ["dialler", "acceptor"];
const opposite = (role) => (role === "dialler" ? "acceptor" : "dialler");
const closed = (duplex) => new Promise((resolve) => duplex.once("close", resolve));
const ignore = () => {};

async function socketPair() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const dialler = net.connect(server.address().port, "127.0.0.1");
  const [[acceptor]] = await Promise.all([once(server, "connection"), once(dialler, "connect")]);
  server.close();
  onTestFinished(() => {
    dialler.destroy();
    acceptor.destroy();
  });
  return { dialler, acceptor };
}

/** Two plain Duplexes that allow half-open, as they do by default. Closing one ends the other. */
function memoryPair() {
  const ends = {};
  for (const role of ROLES) {
    const push = (chunk, done, error) => {
      ends[opposite(role)].push(chunk);
      done(error);
    };
    ends[role] = new Duplex({
      read: ignore,
      write: (chunk, _, done) => push(chunk, done),
      final: (done) => push(null, done),
      destroy: (error, done) => push(null, done, error),
    });
  }
  return ends;
}

/** Streams that reach TLS through a pipe of the engine's own. */
function plugInPair() {
  const ends = memoryPair();
  for (const end of Object.values(ends)) ofPlugIn.add(Object.assign(end, { allowHalfOpen: false }));
  return ends;
}

async function securePair(raw) {
  const [dialler, acceptor] = await Promise.all(ROLES.map((role) => keys[role].secure(raw[role], role)));
  return { dialler, acceptor };
}

async function nestedPair() {
  const { dialler, acceptor } = await securePair(await socketPair());
  return { dialler: dialler.duplex, acceptor: acceptor.duplex };
}

/** Joins two pairs in the middle, where `alter(chunk, sender)` may change what passes. */
async function proxied(makePair, alter) {
  const [left, right] = [await makePair(), await makePair()];
  const middle = { dialler: left.acceptor, acceptor: right.dialler };
  for (const role of ROLES) {
    middle[role].on("error", ignore).on("data", (chunk) => middle[opposite(role)].write(alter(chunk, role)));
  }
  return { dialler: left.dialler, acceptor: right.acceptor, middle };
}

describe.each([
  ["a socket", socketPair],
  ["a plain Duplex", memoryPair],
  ["a plug-in's stream", plugInPair],
  ["another secure stream", nestedPair],
])("TLS over %s", (_, makePair) => {
  it("proves both keys and carries bytes both ways, holding them until they are read", async () => {
    const { dialler, acceptor } = await securePair(await makePair());
    expect([dialler.remoteKey, acceptor.remoteKey]).toEqual([keys.acceptor.publicKey, keys.dialler.publicKey]);
    const sent = randomBytes(1 << 20);
    dialler.duplex.write(sent);
    await once(acceptor.duplex, "readable");
    acceptor.duplex.pipe(acceptor.duplex);
    const echoed = [];
    for await (const chunk of dialler.duplex) {
      echoed.push(chunk);
      if (Buffer.concat(echoed).length >= sent.length) break;
    }
    expect(Buffer.concat(echoed).equals(sent)).toBe(true);
  });

  describe.each(ROLES)("at the %s", (role) => {
    const other = opposite(role);

    it("delivers the other end's last words and then closes, with the stream beneath", async () => {
      const raw = await makePair();
      const leaving = keys[other].secure(raw[other], other).then(({ duplex }) => closed(duplex.end("goodbye")));
      const { duplex } = await keys[role].secure(raw[role], role);
      const heard = [];
      await Promise.all([closed(duplex.on("data", (chunk) => heard.push(chunk))), leaving]);
      expect(heard.join("")).toBe("goodbye");
      expect([raw.dialler.destroyed, raw.acceptor.destroyed]).toEqual([true, true]);
    });

    it("closes when the other end ends without reading what is still to be written", async () => {
      const ends = await securePair(await makePair());
      ends[role].duplex.write(Buffer.alloc(1 << 25));
      ends[other].duplex.end();
      await closed(ends[role].duplex);
      expect(ends[role].duplex.destroyed).toBe(true);
    });

    it.each(["secure", "raw"])("closes both layers at both ends when the %s stream is destroyed", async (layer) => {
      const raw = await makePair();
      const ends = await securePair(raw);
      (layer === "raw" ? raw[role] : ends[role].duplex).destroy();
      await Promise.all([closed(ends.dialler.duplex), closed(ends.acceptor.duplex)]);
      expect([raw.dialler.destroyed, raw.acceptor.destroyed]).toEqual([true, true]);
    });

    it("survives both layers being destroyed in the very moment it is secured", async () => {
      // The fault at stake is a use of freed memory, which does not crash the process every time.
      for (let round = 0; round < 30; round++) {
        const raw = await makePair();
        keys[other].secure(raw[other], other).catch(ignore);
        const { duplex } = await keys[role].secure(raw[role], role);
        const closing = closed(duplex);
        raw[role].destroy();
        duplex.destroy();
        await closing;
        expect(duplex.errored).toBeNull();
      }
    });

    it.each([
      ["type", 0],
      ["length", 4],
      ["content", 5],
      ["tag", -1],
    ])("is destroyed by a flipped bit in a record's %s, and delivers nothing from there on", async (_, index) => {
      let flips = 0;
      const raw = await proxied(makePair, (chunk, sender) => {
        if (sender !== other || flips === 0) return chunk;
        flips--;
        const altered = Buffer.from(chunk);
        const record = altered.subarray(0, 5 + altered.readUInt16BE(3));
        record[index < 0 ? record.length + index : index] ^= 1;
        return altered;
      });
      const ends = await securePair(raw);
      const heard = [];
      ends[other].duplex.write("intact");
      await once(
        ends[role].duplex.on("data", (chunk) => heard.push(chunk)),
        "data",
      );
      flips = 1;
      ends[other].duplex.write("altered", () => ends[other].duplex.write("later"));
      await closed(ends[role].duplex);
      expect(heard.join("")).toBe("intact");
      expect(ends[role].duplex.errored).toBeInstanceOf(Error);
      expect(raw[role].destroyed).toBe(true);
    });

    it.each([
      ["garbage", (peer) => peer.write("GET / HTTP/1.1\r\n\r\n"), /^TLS handshake failed: [\w ]+$/],
      ["silence and then an end", (peer) => peer.end(), /^connection closed during/],
      ["half a record and then an end", (peer) => peer.end(Buffer.of(22, 3, 3, 0, 99, 1)), /^connection closed during/],
      ["its own stream being destroyed", (_, own) => own.destroy(), /^connection closed/],
      ["its own stream failing", (_, own) => own.destroy(new Error("relay lost")), /^relay lost$/],
    ])("rejects a handshake that meets %s, and destroys the stream", async (_, act, reason) => {
      const raw = await makePair();
      const securing = keys[role].secure(raw[role], role);
      act(raw[other].on("error", ignore).resume(), raw[role]);
      await expect(securing).rejects.toThrow(reason);
      expect(raw[role].destroyed).toBe(true);
    });

    it.each(["closed", "ended"])("rejects a stream that has %s already", async (state) => {
      const raw = await makePair();
      if (state === "closed") await closed(raw[role].destroy());
      else await Promise.all([once(raw[role].resume(), "end"), raw[other].end()]);
      await expect(keys[role].secure(raw[role], role)).rejects.toThrow(/^connection closed/);
      expect(raw[role].destroyed).toBe(true);
    });
  });
});

describe.each(ROLES)("a TCP reset at the %s", (role) => {
  const other = opposite(role);

  it("before the handshake rejects it", async () => {
    const raw = await socketPair();
    raw[other].resetAndDestroy();
    await expect(keys[role].secure(raw[role], role)).rejects.toThrow(/^connection (reset|closed)/);
    expect(raw[role].destroyed).toBe(true);
  });

  it("in answer to its first flight rejects the handshake", async () => {
    const raw = await proxied(socketPair, (chunk, sender) => {
      if (sender !== role) return chunk;
      for (const socket of Object.values(raw.middle)) socket.resetAndDestroy();
      return "";
    });
    const outcomes = await Promise.allSettled([role, other].map((end) => keys[end].secure(raw[end], end)));
    const refusal = { reason: { message: expect.stringMatching(/^connection (reset|closed)/) } };
    expect(outcomes).toMatchObject([refusal, refusal]);
    expect(raw[role].destroyed).toBe(true);
  });

  it.each(["idle", "writing"])("after the handshake closes a stream that is %s", async (state) => {
    const raw = await proxied(socketPair, (chunk) => chunk);
    const { duplex } = (await securePair(raw))[role];
    if (state === "writing") duplex.write(Buffer.alloc(1 << 25));
    raw.middle[role].resetAndDestroy();
    await closed(duplex);
    expect(raw[role].destroyed).toBe(true);
  });
});

it.each(ROLES)("closes a nested stream at the %s when the socket two layers below is destroyed", async (role) => {
  const sockets = await socketPair();
  const outer = await securePair(sockets);
  const inner = await securePair({ dialler: outer.dialler.duplex, acceptor: outer.acceptor.duplex });
  sockets[role].destroy();
  await closed(inner[role].duplex);
  expect(outer[role].duplex.destroyed).toBe(true);
});

describe("an exported key", () => {
  it("is the same at both ends, and differs by label and by stream", async () => {
    const [first, second] = [await securePair(memoryPair()), await securePair(memoryPair())];
    const key = first.dialler.exportKey("a");
    expect(key).toHaveLength(32);
    expect(first.acceptor.exportKey("a")).toEqual(key);
    expect(first.dialler.exportKey("b")).not.toEqual(key);
    expect(second.dialler.exportKey("a")).not.toEqual(key);
  });

  it("can still be had once the stream has closed", async () => {
    const { dialler, acceptor } = await securePair(memoryPair());
    const key = acceptor.exportKey("a");
    await closed(dialler.duplex.destroy());
    expect(dialler.exportKey("a")).toEqual(key);
  });
});

it("lets TLS read a socket natively, without passing its bytes through JavaScript", async () => {
  const raw = await socketPair();
  await securePair(raw);
  expect(ROLES.map((role) => raw[role].listenerCount("data"))).toEqual([0, 0]);
});

describe("another TLS program", () => {
  const privateKey = generatePrivateKey();
  const pem = (key) => key.export({ type: "pkcs8", format: "pem" });

  /** A certificate with one field replaced. Its signature no longer holds, which is of no concern to either end. */
  function certificateWith(index, field) {
    const { result } = asn1.fromBER(new X509Certificate(selfSignedCertificate(privateKey)).raw);
    result.valueBlock.value[0].valueBlock.value[index] = field;
    return new X509Certificate(Buffer.from(result.toBER())).toString();
  }

  /** Secures a stream as `role`, against plain node:tls with `overrides`. */
  async function meet(role, overrides = {}) {
    const raw = await socketPair();
    const options = {
      key: pem(privateKey),
      cert: selfSignedCertificate(privateKey),
      ALPNProtocols: ["ariba"],
      rejectUnauthorized: false,
      ...overrides,
    };
    const peer =
      role === "acceptor"
        ? tls.connect({ ...options, socket: raw.dialler })
        : new tls.TLSSocket(raw.acceptor, { ...options, isServer: true, requestCert: true });
    return { peer: peer.on("error", ignore), raw: raw[role], securing: keys[role].secure(raw[role], role) };
  }

  describe.each(ROLES)("that meets the %s", (role) => {
    it("gets TLS 1.3 with AES-128 and no server name", async () => {
      const { peer, securing } = await meet(role);
      await Promise.all([securing, once(peer, "secure")]);
      expect(peer.getProtocol()).toBe("TLSv1.3");
      expect(peer.getCipher().name).toBe("TLS_AES_128_GCM_SHA256");
      expect(peer.servername).toBe(false);
    });

    it("agrees on X25519, whatever the host and the peer prefer", async () => {
      const { peer, securing } = await meet(role, { ecdhCurve: "P-384:X25519" });
      const [{ duplex }] = await Promise.all([securing, once(peer, "secure")]);
      expect((role === "dialler" ? duplex : peer).getEphemeralKeyInfo().name).toBe("X25519");
    });

    it.each([1990, 2040])("is accepted with a certificate that is valid only in %i", async (year) => {
      const value = [0, 11].map((month) => new asn1.UTCTime({ valueDate: new Date(Date.UTC(year, month)) }));
      const cert = certificateWith(3, new asn1.Sequence({ value }));
      expect(new X509Certificate(cert).validTo).toContain(String(year));
      const { securing } = await meet(role, { cert });
      expect((await securing).remoteKey).toEqual(rawPublicKey(createPublicKey(privateKey)));
    });

    const p256 = generateKeyPairSync("ec", { namedCurve: "P-256" });
    const p256Info = asn1.fromBER(p256.publicKey.export({ type: "spki", format: "der" })).result;

    it.each([
      ["TLS 1.2", { maxVersion: "TLSv1.2" }, /protocol|closed/],
      ["a P-256 key", { key: pem(p256.privateKey), cert: certificateWith(5, p256Info) }, /no Ed25519 key/],
      ["no certificate", { key: undefined, cert: undefined }, /no certificate|handshake/],
      ["no ALPN", { ALPNProtocols: undefined }, /not ariba/],
      ["another protocol", { ALPNProtocols: ["h2"] }, /application protocol|closed/],
    ])("is refused with %s", async (_, overrides, reason) => {
      const { raw, securing } = await meet(role, overrides);
      await expect(securing).rejects.toThrow(reason);
      expect(raw.destroyed).toBe(true);
    });
  });

  it("cannot resume a session", async () => {
    const first = await meet("acceptor");
    const [[session]] = await Promise.all([once(first.peer, "session"), first.securing]);
    const second = await meet("acceptor", { session });
    await second.securing;
    expect(second.peer.isSessionReused()).toBe(false);
  });
});

it("keeps no part of Node's buffer pool in the options of either end", async () => {
  for (const { duplex } of Object.values(await securePair(await socketPair()))) {
    const pooled = Object.values(duplex._tlsOptions).filter((value) => value?.buffer?.byteLength >= Buffer.poolSize);
    expect(pooled).toEqual([]);
  }
});
