import { describe, expect, it } from "vitest";
import { judgeQuorum, quorumWidth } from "./quorum.ts";

const statusesOf = (text) => text.split(" ");

describe("a quorum request", () => {
  it.each([
    ["pending pending pending pending", 3],
    ["settled new new pending", 3],
    ["settled slow settled pending pending", 4],
    ["leaving dead settled settled pending pending", 5],
    ["new new new pending pending", 4],
    ["new new new new settled pending", 5],
    ["settled dead", 2],
  ])("of %s asks the first %i", (closest, width) => {
    expect(quorumWidth(statusesOf(closest))).toBe(width);
  });

  it.each([
    ["settled settled settled", "reached", "all holders have replied"],
    ["settled", "reached", "the spovnet has one member"],
    ["leaving new new settled", "reached", "one settled member is enough"],
    ["settled settled pending", "wait", "the third holder is not slow yet"],
    ["new new new", "wait", "none may have been handed the key yet"],
    ["leaving leaving", "wait", "nobody stays"],
    ["slow settled settled settled", "reached", "two of the holders have replied"],
    ["leaving settled slow settled", "reached", "a leaving member is no holder"],
    ["settled slow", "wait", "the one holder that has replied may have missed a write"],
    ["settled slow slow settled settled", "wait", "two holders are only slow"],
    ["settled dead slow settled settled", "wait", "one of two silent holders is only slow"],
    ["slow new new slow settled", "wait", "two slow members come before the settled one"],
    ["settled dead dead settled settled", "reached", "the two silent holders are dead"],
    ["dead dead slow settled settled settled", "wait", "the last holder is only slow"],
    ["dead dead dead settled settled settled", "bypassed", "no holder has replied"],
    ["dead dead dead slow settled settled settled", "bypassed", "only the first three are waited for"],
  ])("with %s says %s, since %s", (asked, verdict) => {
    expect(judgeQuorum(statusesOf(asked), false)).toBe(verdict);
    // Having lost the holders takes away a quorum, and changes no other verdict.
    expect(judgeQuorum(statusesOf(asked), true)).toBe(verdict === "reached" ? "lost" : verdict);
  });
});
