import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeEach, describe, expect, it } from "vitest";
import { bundle } from "./support/bundle.ts";
import { needIpv6Loopback, needNamespaces, runScriptInNamespace } from "./support/namespace.ts";
import { scratchFolder } from "./support/scratch.ts";

const script = (name) => new URL(`processes/${name}.ts`, import.meta.url);
const logsIn = (lines) => lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
const WARN = 40;

describe("after leave, every promise has settled and nothing keeps the process alive", () => {
  const UNREACHABLE = { flush: "NODE_UNREACHABLE", autoFlush: "NODE_UNREACHABLE", onLeaveFailed: "2 unconfirmed" };
  // The lookup's giving up and the node's stopping both fail these links, and either may come first.
  const FAILED = expect.stringMatching(/^(ABORTED|NODE_UNREACHABLE)$/);
  const ABORTED = { connect: "ABORTED", findResponsibleNode: "ABORTED", flush: FAILED, autoFlush: FAILED };

  it.each([
    ["right after the call of connect", "connectJustCalled", { connect: "ABORTED" }],
    ["while connect dials a silent listener", "firstDialUnanswered", { connect: "ABORTED" }],
    ["while a joined node dials a silent listener", "laterDialUnanswered", {}],
    ["while a lone node looks up an unknown node", "lookupAlone", UNREACHABLE],
    ["while one of two members looks up an unknown node", "lookupAmongMembers", UNREACHABLE],
    ["while lookups wait for connect", "lookupWhileConnecting", ABORTED],
    ["with calls and a timer on the queue, which never run", "callsQueued", {}],
  ])("%s", async (_when, moment, outcomes) => {
    const args = [await bundle(script("leave")), moment];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 60_000, killSignal: "SIGKILL" });
    expect(JSON.parse(stdout)).toEqual({ outcomes, resources: [] });
  });

  it.for([
    ["while connect dials an address that drops packets", "firstDialDropped", { connect: "ABORTED" }],
    ["while a joined node dials an address that drops packets", "laterDialDropped", {}],
    ["while an empty link opens to a member whose packets are dropped", "memberCutOff", {}],
  ])("%s", async ([_when, moment, outcomes], context) => {
    needNamespaces(context);
    const { stdout } = await runScriptInNamespace(await bundle(script("leave")), [moment], {
      env: { IN_NAMESPACE: "true" },
    });
    expect(JSON.parse(stdout)).toEqual({ outcomes, resources: [] });
  });
});

describe("a node with a config in Ariba's documented form", () => {
  beforeEach(needNamespaces);

  it("says why it is alone, and joins a bootstrap node that starts 3 s after it", async () => {
    const files = ["early.json", "late.json"].map((name) => join(scratchFolder(), name));
    writeFileSync(
      files[0],
      `// Comes up before the node that it joins through
      {
        "ariba": {
          "spovnet_name": "harbour",
          "node_name": "Early",
          "bootstrap": { "direct": [{ "category": "TCPIP", "addr": "127.0.0.1", "port": 41322 }], },
          "listen_on": [{ "category": "TCPIP", "addr": "::", "port": 5000 }]
        }
      }`,
    );
    writeFileSync(files[1], '{ "ariba": { "spovnet_name": "harbour", "node_name": "Late" } }');

    const { stdout } = await runScriptInNamespace(script("late-bootstrap"), files, { env: { ARIBA_LOG: "" } });
    const { alone, early, late, statuses } = JSON.parse(stdout);
    expect(logsIn(alone)).toEqual([
      expect.objectContaining({
        level: WARN,
        msg: expect.stringMatching(/no bootstrap node answered.*keeps trying/),
        reasons: [expect.stringMatching(/127\.0\.0\.1:41322.*refused/)],
      }),
    ]);
    expect(alone).toContain("listening on 127.0.0.1 port 5000");
    expect(alone).not.toContain("Late joined");
    expect(early).toEqual(expect.arrayContaining(["Late joined", expect.stringMatching(/^pong from Late /)]));
    expect(late).toEqual(expect.arrayContaining(["Early joined", expect.stringMatching(/^pong from Early /)]));
    expect(statuses).toEqual([0, 0]);
  });
});

async function listen(config, dial, setup = []) {
  const args = [JSON.stringify(config), JSON.stringify(dial)];
  const { stdout, stderr } = await runScriptInNamespace(await bundle(script("listen")), args, {
    setup,
    env: { ARIBA_LOG: "" },
  });
  return { ...JSON.parse(stdout), logs: logsIn(stderr.split("\n")) };
}

/** The default is to listen on TCP and on UDP. */
const onEachUnderlay = (listenOn, places) => (listenOn ? places : [...places, ...places]);

describe("a node is reached", () => {
  beforeEach(({ skip }) => {
    needNamespaces({ skip });
    needIpv6Loopback({ skip });
  });
  const WITHOUT_IPV6 = ["echo 1 > /proc/sys/net/ipv6/conf/all/disable_ipv6"];

  it.each([
    ["on 0.0.0.0 and :: with one port", ["0.0.0.0:5000", "[::]:5000"], 5000],
    ["on :: and 0.0.0.0 with one port", ["[::]:5000", "0.0.0.0:5000"], 5000],
    ["with the default listen_on", undefined, 41322],
  ])("over both IP versions %s", async (_how, listen_on, port) => {
    const dial = [`127.0.0.1:${port}`, `[::1]:${port}`];
    const listening = onEachUnderlay(listen_on, [`127.0.0.1 ${port}`, `::1 ${port}`]);
    expect(await listen({ listen_on }, dial)).toEqual({ listening, heard: dial, logs: [] });
  });

  it.each([
    ["on ::", ["[::]:5000"], 5000],
    ["on 0.0.0.0 and ::", ["0.0.0.0:5000", "[::]:5000"], 5000],
    ["with the default listen_on", undefined, 41322],
  ])("over IPv4 on a host without IPv6 %s", async (_how, listen_on, port) => {
    const dial = [`127.0.0.1:${port}`];
    const listening = onEachUnderlay(listen_on, [`127.0.0.1 ${port}`]);
    expect(await listen({ listen_on }, dial, WITHOUT_IPV6)).toEqual({ listening, heard: dial, logs: [] });
  });
});

describe("the warning about an open spovnet", () => {
  beforeEach(needNamespaces);
  const TWO_ADDRESSES = ["ip addr add 10.1.0.1/32 dev lo", "ip addr add 10.2.0.1/32 dev lo"];
  const DIAL = ["10.1.0.1:41322", "10.2.0.1:41322"];

  it("comes once, however many addresses and members there are, and names the cure", async () => {
    const { heard, logs } = await listen({}, DIAL, TWO_ADDRESSES);
    expect(heard).toEqual(DIAL);
    expect(logs).toEqual([
      expect.objectContaining({
        level: WARN,
        msg: expect.stringMatching(/spovnet is open.*secret/),
        endpoints: ["tcp", "udp"].flatMap((scheme) => DIAL.map((endpoint) => `${scheme}://${endpoint}`)),
      }),
    ]);
  });

  it.each([
    ["with a secret", { secret: "sixteen bytes or more" }, DIAL],
    ["on loopback alone", { listen_on: ["127.0.0.1:5000"] }, ["127.0.0.1:5000"]],
  ])("does not come %s", async (_when, config, dial) => {
    expect(await listen(config, dial, TWO_ADDRESSES)).toMatchObject({ heard: dial, logs: [] });
  });
});
