import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FlightLimit } from "./liveness.ts";

const KIB = 1024;

/** Sends a full flight with four Pings in it, which all take `rttMs`, and gives the new limit. */
function fly(flight, rttMs) {
  const limit = flight.bytes;
  for (let ping = 0; ping < 4; ping++) flight.sample(rttMs, limit / 4, { limit, inFlight: limit });
  return flight.bytes;
}

const limitsInKiB = (flight, roundTrips) => roundTrips.map((rttMs) => fly(flight, rttMs) / KIB);

describe("a FlightLimit", () => {
  it("doubles with each full flight that meets no queue, up to 8 MiB", () => {
    expect(limitsInKiB(new FlightLimit(), Array(9).fill(20))).toEqual([
      64, 128, 256, 512, 1024, 2048, 4096, 8192, 8192,
    ]);
  });

  it("does not grow while less than half of it is used", () => {
    const flight = new FlightLimit();
    flight.sample(20, 8 * KIB, { limit: 32 * KIB, inFlight: 16 * KIB - 1 });
    expect(flight.bytes).toBe(32 * KIB);
  });

  it("halves with each flight that queues after the first, down to 16 KiB", () => {
    expect(limitsInKiB(new FlightLimit(), [20, 900, 900, 900])).toEqual([64, 64, 32, 16]);
  });

  it("takes one slow flight for a lost packet, and keeps its size", () => {
    expect(limitsInKiB(new FlightLimit(), [20, 900, 20, 900, 20])).toEqual([64, 64, 128, 128, 256]);
  });

  it.each([
    [0, 20],
    [100, 170],
    [2000, 2500],
  ])(
    "on a route of %i ms, grows by an eighth at round trips of %i ms, and shrinks by the excess of longer ones",
    (leastMs, mostMs) => {
      expect(limitsInKiB(new FlightLimit(), [leastMs, mostMs, mostMs + 1, (4 * mostMs) / 3])).toEqual([64, 72, 72, 54]);
    },
  );

  it("grows again when the delay stays at the lowest limit, because the route has become longer", () => {
    expect(limitsInKiB(new FlightLimit(), [20, ...Array(6).fill(300)]).slice(3)).toEqual([16, 32, 64, 128]);
  });

  it("stays within its bounds under any samples", () => {
    const sample = fc.tuple(fc.oneof(fc.nat(40), fc.nat(5000)), fc.nat(20_000 * KIB), fc.nat(10_000 * KIB));
    const property = fc.property(fc.array(sample, { maxLength: 30, size: "max" }), (samples) => {
      const flight = new FlightLimit();
      for (const [rttMs, coveredBytes, inFlight] of samples) {
        flight.sample(rttMs, coveredBytes, { limit: flight.bytes, inFlight });
        expect(flight.bytes).toBeGreaterThanOrEqual(16 * KIB);
        expect(flight.bytes).toBeLessThanOrEqual(8192 * KIB);
      }
    });
    fc.assert(property, { seed: 3108, numRuns: 100 });
  });
});
