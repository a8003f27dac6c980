import { DuplexPipe } from "@ariba/transport/system";
import { describe, expect, it } from "vitest";
import { connect, connectedPair } from "./bare-hosts.fixture.ts";
import { SimulatedNetwork } from "./index.ts";

const keyOf = (host, keyFile) => host.environment.security.createRunKey(keyFile);
/** A key whose `secure` goes from Duplex to pipe. */
function securingKeyOf(host) {
  const key = keyOf(host);
  return { ...key, secure: (duplex, role) => host.environment.encryption(key)(new DuplexPipe(duplex), role) };
}

function textOf(pipe) {
  const chunks = [];
  pipe.read((chunk) => chunks.push(chunk));
  return () => Buffer.concat(chunks).toString();
}

const hex = (bytes) => Buffer.from(bytes).toString("hex");

describe("a simulated key", () => {
  it("is fresh each time, unless its host has the key file, which outlives a crash", () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b] = [network.addHost(), network.addHost()];
    const stored = keyOf(a, "key").publicKey;
    a.crash();
    expect(keyOf(a, "key").publicKey).toEqual(stored);
    const keys = [keyOf(a), keyOf(a), keyOf(a, "key"), keyOf(a, "other"), keyOf(b, "key")];
    expect(new Set(keys.map((key) => hex(key.publicKey))).size).toBe(5);
    expect(stored).toHaveLength(32);
  });

  it("makes signatures that verify only for that key and that data", () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const [a, b] = [network.addHost(), network.addHost()];
    const { security } = b.environment;
    const key = keyOf(a);
    const data = Buffer.from("record");
    const signature = key.sign(data);
    expect(security.verify(key.publicKey, data, signature)).toBe(true);
    expect(security.verify(keyOf(a).publicKey, data, signature)).toBe(false);
    expect(security.verify(key.publicKey, Buffer.from("other"), signature)).toBe(false);
    expect(security.verify(key.publicKey, data, signature.subarray(1))).toBe(false);
    expect(security.verify(Buffer.concat([key.publicKey, data]), Buffer.alloc(0), signature)).toBe(false);
  });

  it("is stretched from a secret and a salt alone", async () => {
    const network = new SimulatedNetwork({ seed: 1 });
    const stretch = async (secret, salt) =>
      hex(await network.addHost().environment.security.stretchSecret(secret, Buffer.from(salt)));
    const keys = await Promise.all([stretch("b", "a"), stretch("c", "a"), stretch("b", "c"), stretch("ab", "")]);
    expect(new Set(keys).size).toBe(4);
    expect(await stretch("b", "a")).toBe(keys[0]);
    expect(keys[0]).toHaveLength(64);
  });
});

describe("securing a simulated stream", () => {
  it("swaps the keys in one round trip, and loses nothing that follows, however it is split", async () => {
    for (let seed = 0; seed < 100; seed++) {
      const { network, a, b, atA, atB } = await connectedPair({ seed });
      const [keyA, keyB] = [securingKeyOf(a), securingKeyOf(b)];
      const start = network.now();
      const accepting = keyB.secure(atB, "acceptor").then((secure) => {
        secure.pipe.write([Buffer.from("from b")]);
        return secure;
      });
      const [endA, endB] = await network.run(Promise.all([keyA.secure(atA, "dialler"), accepting]));
      expect(network.now() - start).toBe(20);
      expect([endA.remoteKey, endB.remoteKey]).toEqual([keyB.publicKey, keyA.publicKey]);
      endA.pipe.write([Buffer.from("from a")]);
      await network.advance(seed % 2 ? 100 : 0);
      const seen = [textOf(endA.pipe), textOf(endB.pipe)];
      await network.advance(100);
      expect(seen.map((text) => text())).toEqual(["from b", "from a"]);
    }
  });

  it("exports keys that both ends share and that differ by stream and label", async () => {
    const { network, a, b } = await connectedPair();
    const [keyA, keyB] = [securingKeyOf(a), securingKeyOf(b)];
    const exported = new Set();
    for (let stream = 0; stream < 2; stream++) {
      const [atA, atB] = await connect(network, a, b);
      const [endA, endB] = await network.run(Promise.all([keyA.secure(atA, "dialler"), keyB.secure(atB, "acceptor")]));
      for (const label of ["one", "two"]) {
        expect(endA.exportKey(label)).toEqual(endB.exportKey(label));
        exported.add(hex(endA.exportKey(label)));
      }
    }
    expect([...exported].map((key) => key.length)).toEqual([64, 64, 64, 64]);
  });

  it.each([
    ["garbage", ({ atA }) => atA.write("GET"), "not a handshake"],
    ["a close", ({ atA }) => atA.destroy(), "closed"],
    ["a close within the hello", ({ atA }) => atA.end("sim-dial123"), "closed"],
    ["a reset", ({ network, a, b }) => network.reset(a, b), "closed"],
    ["a stream that is already destroyed", ({ atB }) => atB.destroy(), "closed"],
  ])("rejects on %s and destroys the stream", async (_, act, reason) => {
    const pair = await connectedPair();
    act(pair);
    await expect(pair.network.run(securingKeyOf(pair.b).secure(pair.atB, "acceptor"))).rejects.toThrow(reason);
    expect(pair.atB.destroyed).toBe(true);
  });
});
