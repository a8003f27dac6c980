import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { timingFor } from "../protocol.ts";
import { Liveness } from "./liveness.ts";

const KIB = 1024;
const open = () => new Liveness(timingFor(10_000), 0);
const deadlines = ({ keepAliveAt, stallAt, deathAt }) => ({ keepAliveAt, stallAt, deathAt });

describe("the Liveness of a path", () => {
  it("asks for a keep-alive while idle, and cannot stall while nothing is owed", () => {
    expect(deadlines(open())).toEqual({ keepAliveAt: 1500, stallAt: Infinity, deathAt: 11_800 });
  });

  it.each([
    ["data", (liveness, now) => liveness.sentBytes(10, now)],
    ["Pings", (liveness, now) => liveness.sentPing(now)],
  ])("stalls and dies on time however long it goes on sending %s that nobody acknowledges", (_, send) => {
    const liveness = open();
    for (const now of [100, 1000, 9000]) {
      send(liveness, now);
      expect(liveness.acknowledged(0, 0, now + 1)).toBe(false);
      expect(deadlines(liveness)).toEqual({ keepAliveAt: Infinity, stallAt: 2100, deathAt: 11_800 });
    }
  });

  it("counts from each acknowledgement that is news, and owes nothing after the last", () => {
    const liveness = open();
    liveness.sentBytes(100, 0);
    expect(liveness.acknowledged(0, 40, 500)).toBe(true);
    expect([liveness.acknowledged(0, 40, 600), liveness.acknowledged(0, 30, 700)]).toEqual([false, false]);
    expect(deadlines(liveness)).toEqual({ keepAliveAt: Infinity, stallAt: 2500, deathAt: 12_300 });
    liveness.acknowledged(0, 100, 800);
    expect(deadlines(liveness)).toEqual({ keepAliveAt: 2300, stallAt: Infinity, deathAt: 12_600 });
  });

  it("still waits for a Ping when all bytes are acknowledged", () => {
    const liveness = open();
    liveness.sentBytes(100, 0);
    liveness.sentPing(0);
    liveness.acknowledged(0, 100, 50);
    expect([liveness.stallAt, liveness.rttMs]).toEqual([2050, undefined]);
  });

  it("measures each Ping from its own departure, and smooths the round trip", () => {
    const liveness = open();
    liveness.sentPing(0);
    liveness.sentPing(60);
    liveness.acknowledged(1, 0, 100);
    expect(liveness.rttMs).toBe(100);
    liveness.acknowledged(2, 0, 260);
    expect(liveness.rttMs).toBe(125);
  });

  it("gives a slow path three round trips before it counts as stalled", () => {
    const liveness = open();
    liveness.sentPing(0);
    liveness.acknowledged(1, 0, 1500);
    liveness.sentBytes(1, 2000);
    expect(liveness.stallAt).toBe(6500);
  });

  it.each([
    ["Pings", 2, 10],
    ["bytes", 1, 11],
  ])("refuses an acknowledgement of more %s than were sent", (_, pings, bytes) => {
    const liveness = open();
    liveness.sentBytes(10, 0);
    liveness.sentPing(0);
    expect(() => liveness.acknowledged(pings, bytes, 5)).toThrow(
      expect.objectContaining({ code: "PROTOCOL_ERROR", message: expect.stringContaining("more than was sent") }),
    );
    expect(liveness.deathAt).toBe(11_800);
  });

  it("has no room at its flight limit, and more than before after a quick answer", () => {
    const liveness = open();
    liveness.sentBytes(32 * KIB - 1, 0);
    expect(liveness.hasRoom).toBe(true);
    liveness.sentBytes(1, 0);
    expect(liveness.hasRoom).toBe(false);
    liveness.sentPing(0);
    liveness.acknowledged(1, 32 * KIB, 10);
    liveness.sentBytes(64 * KIB - 1, 10);
    expect(liveness.hasRoom).toBe(true);
  });

  it("has no room for more packets until a Ping that followed them is answered", () => {
    const liveness = open();
    liveness.sentPacket(64 * KIB);
    expect([liveness.hasRoomForPacket, liveness.hasRoom, liveness.wantsPing(0)]).toEqual([false, true, true]);
    liveness.sentPing(0);
    liveness.acknowledged(1, 0, 10);
    expect(liveness.hasRoomForPacket).toBe(true);
  });

  it("wants a Ping only along with data: after a quarter of the flight limit, or a keep-alive's time", () => {
    const liveness = open();
    liveness.sentPing(0);
    expect(liveness.wantsPing(9000)).toBe(false);
    liveness.sentBytes(8 * KIB - 1, 1);
    expect([liveness.wantsPing(1499), liveness.wantsPing(1500)]).toEqual([false, true]);
    liveness.sentBytes(1, 1);
    expect(liveness.wantsPing(1)).toBe(true);
    liveness.sentPing(1);
    expect(liveness.wantsPing(1)).toBe(false);
  });

  it.each([
    [50, false, 1500, 11_800],
    [150, false, 1245, 11_820],
    [150, true, 795, 11_820],
    [2000, false, 750, 16_875],
  ])(
    "at a round trip of %i ms (relayed: %s) pings after %i ms and dies after %i",
    (rttMs, isRelayed, idleMs, deathMs) => {
      const liveness = new Liveness(timingFor(10_000), 0, isRelayed);
      liveness.sentPing(0);
      liveness.acknowledged(1, 0, rttMs);
      expect([liveness.keepAliveAt - rttMs, liveness.deathAt - rttMs]).toEqual([idleMs, deathMs]);
    },
  );

  it("does not take a Ping that an outage has held up for a slow line", () => {
    const liveness = open();
    liveness.sentPing(0);
    liveness.acknowledged(1, 0, 10);
    liveness.sentPing(1000);
    liveness.acknowledged(2, 0, 10_000);
    expect(liveness.deathAt).toBe(21_800);
  });

  it("is asked, then stalls, then dies within 2 s after any failure timeout, when it falls silent", () => {
    const property = fc.property(fc.integer({ min: 100, max: 3_600_000 }), (timeoutMs) => {
      const liveness = new Liveness(timingFor(timeoutMs), 0);
      liveness.sentPing(liveness.keepAliveAt);
      expect(liveness.stallAt).toBeLessThan(timeoutMs);
      expect(liveness.deathAt).toBeGreaterThanOrEqual(timeoutMs);
      expect(liveness.deathAt).toBeLessThan(timeoutMs + 2000);
    });
    fc.assert(property, { seed: 3107, numRuns: 200 });
  });
});
