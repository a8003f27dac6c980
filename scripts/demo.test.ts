import { once } from "node:events";
import { createServer } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { needNamespaces, runScriptInNamespace } from "../tests/support/namespace.ts";
import { Program } from "./program.ts";

const DEMO = new URL("demo.ts", import.meta.url);
const DEFAULT_PORT = 41322;

it("shows joins, pongs between all three nodes and leaves, and ends by itself, with the default port taken", async () => {
  const server = createServer((socket) => socket.destroy()).listen(DEFAULT_PORT, "127.0.0.1");
  onTestFinished(() => void server.close());
  // If another program has the port, that is as good.
  await once(server, "listening").catch((error) => expect(error.code).toBe("EADDRINUSE"));

  const { ended, lines } = new Program(DEMO);
  expect(await ended, lines.join("\n")).toBe(0);
  const pairs = lines.flatMap(
    (line) => /^Node(\d) \| pong from Node(\d) in \d+\.\d ms$/.exec(line)?.slice(1).join() ?? [],
  );
  expect(new Set(pairs)).toEqual(new Set(["1,2", "1,3", "2,1", "2,3", "3,1", "3,2"]));
  expect(lines).toEqual(expect.arrayContaining(["Node1 | Node3 joined", "Node1 | Node3 left", "Node1 | stopped"]));
});

it("fails, and says why, when no pong comes", async (context) => {
  needNamespaces(context);
  const run = runScriptInNamespace(DEMO, [], { setup: ["tc qdisc add dev lo root blackhole"] });
  await expect(run).rejects.toThrow(/ended with 1\n.*The demo failed\. Node\d did not get its pongs/s);
});
