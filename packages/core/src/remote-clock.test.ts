import { describe, expect, it } from "vitest";
import { RemoteClock } from "./link-protocols.ts";

/** Equal but for the rounding of floating-point sums. */
const near = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([key, ms]) => [key, expect.closeTo(ms as number, 9)]));

/** The other clock is 1,000 ms ahead, and a round trip takes 20 ms. */
function afterOneReply() {
  const far = new RemoteClock();
  expect(far.date(1010, { earliest: 0, latest: 20 })).toEqual({ earliest: 0, latest: 20 });
  return far;
}

describe("another member's clock", () => {
  it("is known to within a round trip, and what it may have drifted since", () => {
    expect(afterOneReply().bounds(2000)).toEqual(near({ notBefore: 2988, notAfter: 3012 }));
  });

  it.each([
    ["the reply", 1110, { earliest: 100, latest: 125.1 }, { notBefore: 6979, notAfter: 7015.9 }],
    ["its question", 6080, { earliest: 5064.9, latest: 5095.1 }, { notBefore: 6983.9649, notAfter: 7016.0351 }],
  ])("dates a reply when %s was held up for 5 s, and is known as well afterwards", (_, reading, sent, bounds) => {
    const far = afterOneReply();
    expect(far.date(reading, { earliest: 100, latest: 5100 })).toEqual(near(sent));
    expect(far.bounds(6000)).toEqual(near(bounds));
  });

  it.each([1.0005, 0.9995])("stays within its bounds when it runs at the rate %f", (rate) => {
    const far = new RemoteClock();
    for (let now = 0; now < 600_000; now += 1000) {
      far.date(rate * (now + 10), { earliest: now, latest: now + 20 });
      const { notBefore, notAfter } = far.bounds(now + 900);
      expect(notBefore).toBeLessThan(rate * (now + 900));
      expect(notAfter).toBeGreaterThan(rate * (now + 900));
    }
  });

  it.each([1020, 9000])("is not believed when it shows %i out of step, and is learned anew", (reading) => {
    const far = afterOneReply();
    expect(far.date(reading, { earliest: 3000, latest: 3020 })).toEqual({ earliest: 3000, latest: 3020 });
    expect(far.bounds(3020)).toEqual(near({ notBefore: reading - 0.02, notAfter: reading + 20.02 }));
  });
});
