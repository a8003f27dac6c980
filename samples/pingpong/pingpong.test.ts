import { once } from "node:events";
import { createServer } from "node:net";
import { loadConfig } from "ariba";
import { describe, expect, it, onTestFinished } from "vitest";
import { bundle } from "../../tests/support/bundle.ts";
import { runWithFixedPorts } from "../../tests/support/fixed-ports.ts";
import { needNamespaces, runScriptInNamespace } from "../../tests/support/namespace.ts";
import { startWithConfig, through } from "../../tests/support/sample.ts";

const MAIN = await bundle(new URL("main.ts", import.meta.url));

const startWith = (settings) => startWithConfig(MAIN, [], settings);

describe("pingpong", () => {
  it("runs from the files in configs/, started in any order, and prints joins, pongs and leaves", async () => {
    const files = [3, 2, 1].map((number) => `configs/node${number}.json`);
    const listening = (await Promise.all(files.map((file) => loadConfig(file)))).flatMap(
      ({ ariba }) => ariba.listen_on,
    );
    expect(listening.map(({ addr }) => addr)).toEqual(["127.0.0.1", "127.0.0.1", "127.0.0.1"]);
    const { stdout } = await runWithFixedPorts(["--import", "tsx", "tests/processes/three-nodes.ts", ...files]);
    const { lines, statuses } = JSON.parse(stdout);
    expect(statuses).toEqual([0, 0, 0]);
    const [third, , first] = lines;
    const news = (printed) => printed.filter((line) => / (joined|left)$/.test(line)).sort();
    expect(news(third)).toEqual(["Node1 joined", "Node2 joined"]);
    expect(news(first)).toEqual(["Node2 joined", "Node2 left", "Node3 joined", "Node3 left"]);
    expect(first).toContainEqual(expect.stringMatching(/^pong from Node2 in \d+\.\d ms$/));
  });

  it("prints a name that would steer the terminal as text, and an unnamed node by its id", async () => {
    const unnamed = startWith({});
    const named = startWith({ node_name: "left\u202eright", bootstrap: await through(unnamed) });
    await unnamed.line(/^pong from left\\u202eright in/);
    await named.line(/^pong from [0-9a-f]{8} in/);
    expect(unnamed.lines).toContain("left\\u202eright joined");
    expect([...unnamed.lines, ...named.lines].join()).not.toContain("\u202e");
  });

  it("stops at a config with a mistake in it, and names the mistake", async () => {
    const node = startWith({ secrett: "sixteen bytes or more" });
    expect(await node.ended).toBe(1);
    expect(node.lines).toEqual([expect.stringMatching(/^INVALID_CONFIG: .*node\.json.*"secrett"/)]);
  });

  it("stops at a secret_file that cannot be read, rather than run without the secret", async () => {
    const node = startWith({ secret_file: "absent.secret" });
    expect(await node.ended).toBe(1);
    expect(node.lines).toEqual([expect.stringMatching(/^INVALID_CONFIG: .*absent\.secret/)]);
  });

  it("stops at a taken port, and names it", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const { port } = server.address();
    const node = startWith({ listen_on: [`127.0.0.1:${port}`] });
    expect(await node.ended).toBe(1);
    expect(node.lines).toEqual([expect.stringMatching(`^ADDRESS_IN_USE: .*${port}`)]);
  });
});

// These would listen on every interface, some of them only if the sample were wrong.
describe("pingpong, with no config to go by,", () => {
  const runUntilEnter = (args) => runScriptInNamespace(MAIN, args, { setup: ["exec <<END\n\nEND"] });

  it.for([
    ["a missing file", ["absent.json"], /^warning: .*absent\.json.*no such file.*Using spovnet pingpong/],
    ["a folder", ["configs"], /^warning: .*is a directory.*Using spovnet pingpong/],
    ["no file", [], /^warning: No config file was given.*Using spovnet pingpong/],
  ])("warns of %s and uses the defaults", async ([_what, args, warning], context) => {
    needNamespaces(context);
    const { stdout, stderr } = await runUntilEnter(args);
    expect(stderr).toMatch(warning);
    expect(stdout).toMatch(/is in spovnet pingpong.*\nlistening on 127\.0\.0\.1 port 41322\n(.*\n)*stopped\n$/);
  });

  it("does not take an option for a missing file", async (context) => {
    needNamespaces(context);
    await expect(runUntilEnter(["--help"])).rejects.toThrow(/ended with 2\nUsage: /);
  });
});
