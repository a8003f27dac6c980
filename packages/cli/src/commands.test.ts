import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { Ports } from "@ariba/ports";
import { describe, expect, it } from "vitest";
import { ariba, start, startHub } from "../../../tests/support/command.ts";
import { startWithConfig } from "../../../tests/support/sample.ts";
import { scratchFolder } from "../../../tests/support/scratch.ts";
import { realMember } from "../../../tests/support/spovnet.ts";

const COMMANDS = [
  "run",
  "peers",
  "ping",
  "expose",
  "forward",
  "send",
  "call",
  "monitor",
  "config show",
  "secret",
  "cert init",
  "cert issue",
];

function save(ariba) {
  const path = join(scratchFolder(), "node.json");
  writeFileSync(path, JSON.stringify({ ariba }));
  return path;
}

describe("the command", () => {
  it.each(COMMANDS)("%s has help with an example", async (command) => {
    expect(await ariba(command, "--help")).toEqual({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining(`Example:\n  ariba ${command} `),
    });
  });

  it("has the version of the package", async () => {
    const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
    expect((await ariba("--version")).stdout).toBe(`${version}\n`);
  });

  it.each([
    ["pnig", 2, /Did you mean ping/],
    ["peers", 2, /--spovnet NAME or --config FILE/],
    ["ping --spovnet s", 2, /missing required argument 'NODE'/],
    ["ping a --count 0", 2, /whole number from 1/],
    ["run --listen \u001b[2J", 2, /\\u001b\[2J" is not an endpoint/],
    ["run --spovnet s --listen none --overlay pastry", 2, /"onehop" or "chord"/],
    ["expose http 127.0.0.1:80", 2, /service id/],
    ["peers --profile p", 2, /needs --config/],
    ["cert issue ../up", 2, /makes no file name/],
    ["cert issue Aux", 2, /makes no file name/],
    ["cert issue com1.lab", 2, /makes no file name/],
    ["config show no-such-file", 1, /no such file/],
    ["peers --spovnet s --listen none", 1, /No member of the spovnet answered. Name one with --bootstrap/],
  ])("%j ends with %i and a line that names the cause", async (line, status, message) => {
    const result = await ariba(line);
    expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
    expect(result.stderr).not.toMatch(/\n\s+at /);
    expect(result.stderr).not.toContain("\u001b");
  });

  it.each(["SIGINT", "SIGTERM"])("run outlasts its input, and leaves cleanly on %s", async (signal) => {
    const { hub, flags } = await startHub();
    const program = startWithConfig(new URL("main.ts", import.meta.url), `run ${flags} --config`.split(" "), {});
    void program.endInput();
    await program.line(/^hub joined$/);
    await realMember("late", { bootstrap: { direct: hub.node.getEndpoints() } }).connect();
    await program.line(/^late joined$/);
    expect(await program.kill(signal)).toBe(0);
    // Sooner than a silent node would be dropped.
    await expect.poll(() => hub.node.getNeighborNodes(), { timeout: 5000 }).toHaveLength(1);
  });
});

describe.each(["run", "expose 80 127.0.0.1:1", "forward 0 web 80"])("%s", (command) => {
  it("outlasts a hub that has the old secret, and joins it once that has the new one", async () => {
    // A node that asks for port 0 takes the lowest free one, so another test would take this hub's while it is away.
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    const { port } = probe.address();
    await once(probe.close(), "close");
    const { hub, flags } = await startHub({ secret: "the secret of last year", listen_on: [`127.0.0.1:${port}`] });
    const secret = "the secret of this year";
    const served = start(command, flags, "--name early --config", save({ secret }));
    await served.printed(/^warning: cannot join through a bootstrap node .*Give both the same secret/m);
    await served.printed(/^(running|exposing|forwarding) /m);
    await hub.node.leave();
    await hub.node.connect({ spovnet_name: "test", node_name: "hub", listen_on: [`127.0.0.1:${port}`], secret });
    const early = hub.node.generateNodeId("early");
    await expect.poll(() => hub.node.getNeighborNodes(), { timeout: 60_000 }).toEqual([early]);
    expect((await served.stop()).status).toBe(0);
  });

  it("ends at a refusal if its config says so, and if its name is taken", async () => {
    const { flags } = await startHub();
    const config = save({ secret: "the secret of this year", bootstrap: { fail_if_refused: true } });
    for (const more of [`--config ${config}`, "--name hub"])
      expect(await ariba(command, flags, more)).toMatchObject({ status: 1, stdout: "" });
  });

  it("says where its node listens", async () => {
    const flags = "--spovnet test --name host --listen 127.0.0.1:0";
    const [, endpoint] = await start(command, flags).printed(/^listening on (tcp:\/\/127\.0\.0\.1:\d+)$/m);
    expect((await ariba("peers --spovnet test --listen none --bootstrap", endpoint)).stdout).toMatch(/^host /m);
    const [line] = await start(command, flags, "--json").printed(/^\{.*/m);
    expect(JSON.parse(line).endpoints).toEqual([expect.stringMatching(/^tcp:\/\/127\.0\.0\.1:\d+$/)]);
  });
});

describe("peers", () => {
  it("lists the members, with names as text", async () => {
    const { hub, flags, bootstrap } = await startHub();
    const name = "<b>\u202eevil";
    await realMember(name, { bootstrap, listen_on: [] }).connect();
    const { stdout } = await ariba("peers", flags);
    expect(stdout.split("\n")).toEqual([
      expect.stringMatching(/^NAME +ID +ROUTE/),
      expect.stringMatching(/^<b>\\u202eevil +[0-9a-f]{48} +not connected +private$/),
      expect.stringMatching(/^hub +[0-9a-f]{48} +direct \(tcp\) +[\d.]+ ms +tcp:\/\/127\.0\.0\.1:\d+$/),
      "",
    ]);
    const json = (await ariba("peers --json", flags)).stdout;
    expect(json).not.toContain("\u202e");
    expect(JSON.parse(json)).toMatchObject([{ name }, { node: hub.id, route: "direct" }]);
  });

  it("works with the config of a node that is running", async () => {
    const { port, hub } = await startHub();
    const { status, stdout } = await ariba(
      "peers --config",
      save({ spovnet_name: "test", node_name: "hub", listen_on: [`127.0.0.1:${port}`] }),
    );
    expect([status, stdout.includes(hub.id), hub.node.isJoined()]).toEqual([0, true, true]);
  });

  it("does not stand in for the node whose config it has", async () => {
    const { bootstrap } = await startHub();
    const config = save({ spovnet_name: "test", node_name: "down", listen_on: [], bootstrap });
    for (const line of ["ping down", "call down time", "ping down --name down"]) {
      expect(await ariba(line, "--config", config)).toMatchObject({ status: 1, stdout: "" });
    }
  });

  it("says why it is not let in", async () => {
    const { flags } = await startHub({ secret: "sixteen bytes ok" });
    expect(await ariba("peers", flags)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Give both the same secret/),
    });
  });
});

describe("ping", () => {
  it("shows the route to any node, and why it is relayed", async () => {
    const { hub, flags, bootstrap } = await startHub();
    await realMember("hidden", { bootstrap, listen_on: [] }).connect();
    const direct = await ariba("ping --count 1 --json", hub.id.toUpperCase(), flags);
    expect(JSON.parse(direct.stdout)).toMatchObject({
      sequence: 1,
      route: "direct",
      underlay: "tcp",
      whyNotDirect: [],
    });
    const { status, stdout } = await ariba("ping hidden --count 2", flags);
    expect(status).toBe(0);
    expect(stdout.match(/^reply from hidden: [\d.]+ ms, relayed through hub$/gm)).toHaveLength(2);
    expect(stdout).toMatch(/^ {2}not direct: .*(listen|private)/m);
  });

  it("gives a sign of life, and fails for a node that is not there", async () => {
    const { flags } = await startHub();
    const { ended, signsOfLife } = start("ping nobody", flags);
    expect(await ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: No answer from nobody.*node "nobody": no member/),
    });
    expect(signsOfLife).toContainEqual(expect.stringMatching(/^waiting for nobody/));
  });
});

describe("ports from the shell", () => {
  it("send, call and monitor reach a registered port", async () => {
    const { hub, flags } = await startHub();
    const ports = new Ports(hub.node);
    const got = [];
    const port = ports.port({
      note: (...values) => got.push(values),
      ask: (reply) => ports.send(reply, "plain", "two words\u001b", "7", 7n, new Map([[1, Uint8Array.of(255)]])),
      mute: () => {},
    });
    ports.register(port, "desk");
    const words = ["note", "007", "7", '"7"', '{"a":[null]}', "12345678901234567890"];
    expect(await ariba("send desk@hub", words, flags)).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(got).toEqual([["007", 7, "7", { a: [null] }, 12345678901234567890n]]);
    expect((await ariba("call", port, "ask", flags)).stdout).toBe('plain "two words\\u001b" "7" 7 [[1,"/w=="]]\n');
    expect(JSON.parse((await ariba("call hub time --json", flags)).stdout)).toEqual([expect.any(Number)]);
    const failure = (text) => ({ status: 1, stderr: expect.stringMatching(text) });
    expect(await ariba("call desk@hub mute --timeout 1", flags)).toMatchObject(failure(/no reply within 1000 ms/));
    expect(await ariba("send none@hub", flags)).toMatchObject(failure(/No port is registered as "none"/));

    const [monitor, stopped] = [start("monitor desk@hub --json", flags), start("monitor desk@hub", flags)];
    await Promise.all([monitor, stopped].map(({ printed }) => printed(/monitoring/)));
    expect(await stopped.stop()).toMatchObject({ status: 1, stdout: "" });
    expect(await ariba("send desk@hub unknown", flags)).toMatchObject(failure(/die "No handler/));
    expect(await monitor.ended).toMatchObject({ status: 1, stdout: expect.stringMatching(/^\["die",/) });
    expect(await ariba("send", port, "note", flags)).toMatchObject(failure(/no_such_port/));
  });
});

describe("config show", () => {
  it("names the profile, and warns of credentials that would not work", async () => {
    const file = save({ spovnet_name: "s", secret_file: "none", profile: "p", profiles: { p: {} } });
    expect((await ariba("config show", file)).stderr).toMatch(
      /profile "p" is used\nwarning: .*secret_file.*no such file/,
    );
  });

  it("prints what the file, its profile and the flags come to, and no secret", async () => {
    const plugins = { keyring: { api_token: "hush-token", port: 1 } };
    const file = save({
      spovnet_name: "s",
      secret: "hush-hush-hush-hush",
      plugins,
      profiles: { p: { overlay: "chord" } },
    });
    const { stdout } = await ariba("config show", file, "--profile p --name n");
    expect(JSON.parse(stdout)).toMatchObject({
      overlay: "chord",
      node_name: "n",
      secret: "(hidden)",
      plugins: { keyring: { port: 1 } },
    });
    expect(stdout).not.toContain("hush");
  });
});

describe("credentials", () => {
  it("are made with mode 0600, pass openssl, let nodes in, and are never overwritten", async () => {
    const dir = scratchFolder();
    const path = (name) => join(dir, name);
    const lines = [
      `secret ${path("s")}`,
      `cert init --dir ${dir}`,
      `cert issue hub --dir ${dir}`,
      `cert issue Zoë --days 20000 --dir ${dir}`,
    ];
    for (const line of lines) expect(await ariba(line)).toMatchObject({ status: 0, stderr: "" });
    const state = () =>
      readdirSync(dir).map((name) => [name, statSync(path(name)).mode & 0o777, readFileSync(path(name), "utf8")]);
    const before = state();
    expect(before.map(([, mode]) => mode)).toEqual(Array(7).fill(0o600));
    for (const line of lines)
      expect(await ariba(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(/never overwritten/) });
    expect(state()).toEqual(before);
    const verdict = execFileSync(
      "openssl",
      ["verify", "-x509_strict", "-CAfile", "authority.pem", "hub.pem", "Zoë.pem"],
      { cwd: dir },
    );
    expect(`${verdict}`).toBe("hub.pem: OK\nZoë.pem: OK\n");

    const access = (name) => ({
      secret_file: path("s"),
      certificates: { authority: path("authority.pem"), cert: path(`${name}.pem`), key: path(`${name}.key`) },
    });
    const { flags } = await startHub(access("hub"));
    expect(await ariba("ping hub --count 1 --config", save(access("Zoë")), flags)).toMatchObject({
      status: 0,
      stderr: "",
    });
  });

  it("a secret with no file is all that is printed", async () => {
    expect((await ariba("secret")).stdout).toMatch(/^[0-9a-f]{64}\n$/);
  });

  it("leave nothing behind if one of their files exists", async () => {
    const dir = scratchFolder();
    writeFileSync(join(dir, "authority.pem"), "mine");
    expect((await ariba("cert init --dir", dir)).status).toBe(1);
    expect(readdirSync(dir)).toEqual(["authority.pem"]);
  });
});
