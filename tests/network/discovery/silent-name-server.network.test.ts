import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { Lab } from "../lab/index.ts";
import { startNetwork, WITH_OTHER_SOURCE } from "./name-service.ts";

const NODES = new URL("nodes.fixture.ts", import.meta.url);
const COMMAND = new URL("../../../packages/cli/src/main.ts", import.meta.url);
const SIGTERM_AT_END_OF_INPUT =
  "--import=data:text/javascript,process.stdin.resume().on('end',()=>process.kill(process.pid))";
/** The system then waits for a minute, so a machine that is slow cannot be taken for one that waits for it. */
const PATIENT = "options timeout:30 attempts:2";
const FAILURE_TIMEOUT_MS = 1000;
const configOf = (more) => ({ spovnet_name: "lab", failure_timeout_ms: FAILURE_TIMEOUT_MS, ...more });

async function expectToEnd(lab, program, leave = async () => {}) {
  const leftAt = lab.now();
  await leave();
  program.stdin.end();
  expect(await program.ended).toBe(0);
  expect(lab.now() - leftAt).toBeLessThan(FAILURE_TIMEOUT_MS + 2000);
}

it.each([
  ["DNS", "files dns"],
  ["the system", WITH_OTHER_SOURCE],
])(
  "three hints that %s does not answer hold up no other hint, no lookup of the application, and no exit",
  async (_, sources) => {
    await using lab = await Lab.create();
    const { client, nameServer } = await startNetwork(lab, sources, PATIENT);
    const nodes = await client.drive(NODES);
    const dead = ["slow1.test", "slow2.test", "slow3.test"];
    const join = (name, hint) =>
      nodes.call("connect", name, {
        ...configOf({ listen_on: [] }),
        bootstrap: { direct: [...dead, hint].map((host) => `${host}:5000`) },
      });
    await nodes.call("connect", "hub", configOf({ listen_on: ["127.0.0.1:5000"] }));
    expect((await join("by-address", "127.0.0.1")).neighbors).toContain("hub");
    expect((await join("by-name", "localhost")).neighbors).toContain("hub");
    await lab.waitFor("all to be asked for", () => dead.every((name) => nameServer.notices.includes(name)));
    expect(await nodes.call("timeOwnLookup", "hub.other")).toBeLessThan(3000);
    await expectToEnd(lab, nodes.program, () =>
      Promise.all(["hub", "by-address", "by-name"].map((name) => nodes.call("leave", name))),
    );
  },
);

describe("a name that gets no answer does not hold up the exit", () => {
  it("in listen_on", async () => {
    await using lab = await Lab.create();
    const { client, nameServer } = await startNetwork(lab, WITH_OTHER_SOURCE, PATIENT);
    const nodes = await client.drive(NODES);
    const connected = nodes.call("connect", "a", configOf({ listen_on: ["slow.test:5000"] })).catch(({ code }) => code);
    await lab.waitFor("it to be asked for", () => nameServer.notices.includes("slow.test"));
    await expectToEnd(lab, nodes.program, () => nodes.call("leave", "a"));
    expect(await connected).toBe("ABORTED");
  });

  it("that a peer advertises", async () => {
    await using lab = await Lab.create();
    const { server, client, nameServer } = await startNetwork(lab, WITH_OTHER_SOURCE, PATIENT);
    const [far, near] = await Promise.all([server.drive(NODES), client.drive(NODES)]);
    const bootstrap = { direct: [server.endpoint(5000)] };
    await far.call("connect", "hub", configOf({ listen_on: bootstrap.direct }));
    await far.call("connect", "peer", configOf({ listen_on: [], advertise: ["slow.test:5000"], bootstrap }));
    await near.call("connect", "a", configOf({ listen_on: [], bootstrap }));
    await near.call("openStream", "a", "peer");
    await lab.waitFor("it to be asked for", () => nameServer.notices.includes("slow.test"));
    await expectToEnd(lab, near.program, () => near.call("leave", "a"));
  });

  it("of the command after SIGTERM, as a hint or as the host that it exposes", async () => {
    await using lab = await Lab.create();
    const { client, nameServer } = await startNetwork(lab, WITH_OTHER_SOURCE, PATIENT);
    const nodes = await client.drive(NODES);
    await nodes.call("connect", "hub", configOf({ listen_on: ["127.0.0.1:5000"] }));
    const flags = "--spovnet lab --name web --bootstrap slow-hint.test:5000 --bootstrap 127.0.0.1:5000".split(" ");
    const command = await client.launch(COMMAND, ["expose", "1", "slow.test:80", ...flags], {
      NODE_OPTIONS: SIGTERM_AT_END_OF_INPUT,
    });
    await once(command.stdout, "data");
    await nodes.call("openStream", "hub", "web");
    await lab.waitFor("both to be asked for", () =>
      ["slow.test", "slow-hint.test"].every((name) => nameServer.notices.includes(name)),
    );
    await expectToEnd(lab, command);
  });
});
