import { expect, it } from "vitest";
import { bundle } from "../../tests/support/bundle.ts";
import { startWithConfig, through } from "../../tests/support/sample.ts";

const MAIN = await bundle(new URL("main.ts", import.meta.url));
const start = (role, settings) => startWithConfig(MAIN, [role], { failure_timeout_ms: 4000, ...settings });

it("the worker pool gets the right result though its host is killed in the middle, and leaves no worker", async () => {
  const supervisor = start("supervisor", {});
  const bootstrap = await through(supervisor);
  const doomed = start("host", { bootstrap });
  await supervisor.line(/^40 jobs left$/);
  await doomed.kill();
  const spare = start("host", { listen_on: [], bootstrap });

  expect(await supervisor.ended).toBe(0);
  expect(supervisor.lines.at(-1)).toBe("78498 primes below 1000000");
  expect(supervisor.lines).toContain("a worker died (transport_error), and will be replaced");
  await spare.line(/^a worker has ended$/, 4);
  expect(spare.lines.filter((line) => line === "a worker has started")).toHaveLength(4);
});
