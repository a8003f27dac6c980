import { deferred } from "@ariba/core";
import { expect, it } from "vitest";
import { SharedLookups } from "./lookup.ts";

function withLimit(limit) {
  const started = [];
  const lookups = new SharedLookups(limit, (name, signal) => {
    const answer = deferred();
    started.push({ name, signal, answer });
    return answer.promise;
  });
  const ask = (name) => {
    const caller = new AbortController();
    return { outcome: lookups.lookUp(name, caller.signal).catch((error) => error), leave: () => caller.abort("left") };
  };
  return { started, ask, names: () => started.map(({ name }) => name) };
}

it("looks a name up once for all who wait, until the last has left, and anew afterwards", async () => {
  const { started, ask, names } = withLimit(2);
  const [first, second] = [ask("a"), ask("a")];
  first.leave();
  expect([await first.outcome, started[0].signal.aborted]).toEqual(["left", false]);
  started[0].answer.resolve(["192.0.2.1"]);
  expect(await second.outcome).toEqual(["192.0.2.1"]);
  const third = ask("a");
  third.leave();
  expect([await third.outcome, started[1].signal.aborted]).toEqual(["left", true]);
  expect(names()).toEqual(["a", "a"]);
});

it("queues names beyond its limit, and passes over those that nobody waits for any more", async () => {
  const { started, ask, names } = withLimit(1);
  const [a, b, c] = ["a", "b", "c"].map(ask);
  b.leave();
  await b.outcome;
  expect(names()).toEqual(["a"]);
  started[0].answer.reject("no answer");
  expect([await a.outcome, names()]).toEqual(["no answer", ["a", "c"]]);
  started[1].answer.resolve(["192.0.2.3"]);
  expect(await c.outcome).toEqual(["192.0.2.3"]);
});
