import { describe, expect, it } from "vitest";
import { attachState } from "./peer.ts";

const numbers = ([own, other]) => ({ own, other });

describe("the Attach exchange", () => {
  // Each pair is an end's own number and the other's. This end's connections are 1 and 2, and the other end's 7 and 8.
  it.each([
    ["a first path", [1], [1, 0], [7, 0], "agreed"],
    ["a further path", [1, 7], [1, 7], [7, 1], "agreed"],
    ["a path that raced the first", [1, 7], [1, 0], [7, 0], "agreed"],
    ["a late path of the other end's earlier connection", [2, 8], [2, 8], [7, 1], "stale"],
    ["the other end has started afresh", [1, 7], [1, 7], [8, 0], "abandoned"],
    ["this end has followed suit", [2], [1, 7], [8, 0], "outdated"],
    ["this end has sent its second Attach", [2], [2, 8], [8, 0], "agreed"],
    ["the other end has yet to follow suit", [2], [2, 0], [7, 1], "waiting"],
    ["the other end may have taken an Attach that named none of its connections", [2], [1, 0], [7, 0], "stale"],
    ["the other end may have taken an Attach that named its present connection", [2], [1, 7], [7, 1], "stale"],
  ])("%s", (_, present, sent, received, state) => {
    expect(attachState(numbers(present), numbers(sent), numbers(received))).toBe(state);
  });
});
