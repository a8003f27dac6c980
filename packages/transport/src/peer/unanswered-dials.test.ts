import { deferred } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { isAnotherNode } from "../path/handshake.ts";
import { UnansweredDials } from "./unanswered-dials.ts";

function dial(dials, expected, endpoint = "hub") {
  const handshake = deferred();
  const end = { isClosed: false };
  const destroy = () => {
    end.isClosed = true;
    handshake.reject(new Error("closed"));
  };
  end.outcome = dials.run({ endpoint, expected }, { destroy }, (onAnswer) => {
    end.answerAs = (node) => {
      onAnswer();
      handshake.resolve({ node });
    };
    return handshake.promise;
  });
  return end;
}

describe("dials that wait at one endpoint", () => {
  it("share the handshake of the first to be answered, if that could be with the node they seek", async () => {
    const dials = new UnansweredDials();
    const all = [dial(dials, "bob"), dial(dials, undefined), dial(dials, "carol"), dial(dials, "bob", "elsewhere")];
    all[0].answerAs("bob");
    expect(all.map(({ isClosed }) => isClosed)).toEqual([false, true, false, false]);
    expect(await all[1].outcome).toEqual({ node: "bob" });
    expect(dials.toShare({ endpoint: "hub", expected: undefined })).toBeUndefined();
  });

  it("never take another node for the one they seek", async () => {
    const dials = new UnansweredDials();
    const [any, closed] = [dial(dials, undefined), dial(dials, "bob")];
    const third = dials.toShare({ endpoint: "hub", expected: "bob" });
    any.answerAs("carol");
    expect(await Promise.all([closed.outcome, third].map((each) => each.catch(isAnotherNode)))).toEqual([true, true]);
  });
});
