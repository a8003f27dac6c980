import { nodeIdOfName } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { duplicateError, newcomerWins } from "./rivalry.ts";

const runId = fc.uint8Array({ minLength: 24, maxLength: 24 }).map((bytes) => Buffer.from(bytes).toString("hex"));
const twoRuns = fc.uniqueArray(runId, { minLength: 2, maxLength: 2 });

/** The winner as seen by a node that met `a` first, and by one that met `b` first. */
const winners = (a, b) => [newcomerWins(b, a) ? b : a, newcomerWins(a, b) ? a : b];

describe("of two live runs under one node id", () => {
  it.each([true, false])("the lower run id wins where joined is %s for both, whichever came first", (joined) => {
    const property = fc.property(twoRuns, (runs) => {
      const [a, b] = runs.map((run) => ({ run, joined }));
      const lower = BigInt(`0x${a.run}`) < BigInt(`0x${b.run}`) ? a : b;
      expect(winners(a, b)).toEqual([lower, lower]);
    });
    fc.assert(property, { seed: 3110 });
  });

  it("one that has joined beats one that has not, whatever their ids and whichever came first", () => {
    const property = fc.property(twoRuns, ([first, second]) => {
      const member = { run: first, joined: true };
      expect(winners(member, { run: second, joined: false })).toEqual([member, member]);
    });
    fc.assert(property, { seed: 3111 });
  });

  it("the loser is told the setting that cures it", () => {
    const node = nodeIdOfName(systemHashes, "alice");
    expect(duplicateError({ node, name: "alice" })).toMatchObject({
      code: "DUPLICATE_NODE",
      message: expect.stringMatching(/node "alice".*node_name/),
    });
    expect(duplicateError({ node, name: undefined }).message).toMatch(new RegExp(`node ${node}.*key_file`));
  });
});
