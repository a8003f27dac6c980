import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { aesGcm } from "../system/security/security.ts";
import { ReplayWindow, SealedDatagrams } from "./sealed-datagrams.ts";

function endOf(role, session = "one") {
  const end = { packets: [], received: [], inject: undefined };
  const raw = { maxBytes: 100, send: (packet) => end.packets.push(packet), onReceive: (take) => (end.inject = take) };
  const exportKey = (label) => createHash("sha256").update(`${session} ${label}`).digest();
  const sealed = new SealedDatagrams(raw, { exportKey }, role, aesGcm);
  sealed.onReceive((bytes) => end.received.push(Buffer.from(bytes).toString()));
  return Object.assign(end, { send: (text) => sealed.send(Buffer.from(text)) });
}

describe("sealed datagrams", () => {
  it("arrive in any order, each once, and do not show their content", () => {
    const [dialler, acceptor] = [endOf("dialler"), endOf("acceptor")];
    for (const text of ["first", "", "third"]) dialler.send(text);
    for (const index of [2, 0, 2, 1, 0]) acceptor.inject(dialler.packets[index]);
    expect(acceptor.received).toEqual(["third", "first", ""]);
    expect(Buffer.concat(dialler.packets).includes("first")).toBe(false);
  });

  it("are dropped when altered, cut, reflected or from another path, and that does not use up their counter", () => {
    const [dialler, acceptor, stranger] = [endOf("dialler"), endOf("acceptor"), endOf("acceptor", "two")];
    dialler.send("message");
    const [packet] = dialler.packets;
    for (const at of packet.keys()) {
      acceptor.inject(packet.with(at, packet[at] ^ 1));
      acceptor.inject(packet.subarray(0, at));
    }
    dialler.inject(packet);
    stranger.inject(packet);
    expect([acceptor.received, dialler.received, stranger.received]).toEqual([[], [], []]);
    acceptor.inject(packet);
    expect(acceptor.received).toEqual(["message"]);
  });

  it("take only what fits one packet", () => {
    const dialler = endOf("dialler");
    expect([dialler.send("x".repeat(78)), dialler.send("x".repeat(79))]).toEqual([true, false]);
    expect(dialler.packets.map(({ length }) => length)).toEqual([100]);
  });
});

describe("a ReplayWindow", () => {
  it("admits exactly the counters that are new and among the latest 1,024", () => {
    const counter = fc.tuple(fc.nat(3), fc.nat(4)).map(([lap, offset]) => 1024 * lap + offset);
    const property = fc.property(fc.array(counter, { maxLength: 40 }), (counters) => {
      const [window, seen] = [new ReplayWindow(), new Set()];
      for (const value of counters) {
        const expected = !seen.has(value) && value > Math.max(...seen) - 1024;
        expect(window.admit(value)).toBe(expected);
        if (expected) seen.add(value);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
