import { expect, it } from "vitest";
import { bundle } from "../../tests/support/bundle.ts";
import { startWithConfig, through } from "../../tests/support/sample.ts";

const MAIN = await bundle(new URL("main.ts", import.meta.url));
const start = (role, settings) => startWithConfig(MAIN, [role], settings);

it("clients find the chat server, and carry on after it was killed and restarted", async () => {
  const alice = start("client", { node_name: "alice" });
  const bootstrap = await through(alice);
  const bob = start("client", { node_name: "bob", listen_on: [], bootstrap });
  const first = start("server", { node_name: "server", bootstrap });
  await first.line(/ is here$/, 2);
  alice.type("before \u001b[2J");
  await bob.line(/: before \\u001b\[2J$/);

  await first.kill();
  alice.type("meanwhile");
  const second = start("server", { node_name: "server", bootstrap });
  await second.line(/: meanwhile$/);
  await second.line(/ is here$/, 2);
  bob.type("after");
  await Promise.all([alice.line(/: after$/), bob.line(/: after$/)]);
  for (const { lines } of [alice, bob]) expect(lines).toContain("* lost the server (transport_error)");

  expect(await bob.endInput()).toBe(0);
  await alice.line(/ has gone$/);
  expect(await second.kill("SIGTERM")).toBe(0);
  await alice.line(/^\* lost the server \(it has stopped\)$/);
});
