import { describe, expect, it } from "vitest";
import { FarClock } from "./far-clock.ts";

/** The other clock is 1,000 ms ahead, and a round trip takes 20 ms. */
function afterOneReply() {
  const far = new FarClock();
  expect(far.bounds(0)).toEqual({});
  expect(far.date(1010, { earliest: 0, latest: 20 })).toEqual({ earliest: 0, latest: 20 });
  return far;
}

describe("another member's clock", () => {
  it("is known to within a round trip", () => {
    expect(afterOneReply().bounds(100)).toEqual({ notBefore: 1090, notAfter: 1110 });
  });

  it.each([
    ["the reply", 1110, { earliest: 100, latest: 120 }],
    ["its question", 6090, { earliest: 5080, latest: 5100 }],
  ])("dates a reply when %s was held up for 5 s", (_, reading, sent) => {
    expect(afterOneReply().date(reading, { earliest: 100, latest: 5100 })).toEqual(sent);
  });

  it.each([1020, 9000])("is not believed when it shows %i out of step, and is learned anew", (reading) => {
    const far = afterOneReply();
    expect(far.date(reading, { earliest: 3000, latest: 3020 })).toEqual({ earliest: 3000, latest: 3020 });
    expect(far.bounds(3020)).toEqual({ notBefore: reading, notAfter: reading + 20 });
  });
});
