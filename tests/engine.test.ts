// The engine by itself: bundled for a web page, loaded where Node's globals do not exist, and run in the simulator.
import { fileURLToPath } from "node:url";
import { createContext, runInContext } from "node:vm";
import { SimulatedNetwork } from "@ariba/testing";
import { build } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { isOneSpovnet } from "./support/views.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const ENTRY = `
  export * from "./packages/node/src/index.ts";
  export { Ports } from "./packages/ports/src/engine.ts";
  export { setPlatform } from "./packages/ports/src/platform.ts";`;
const WEB_GLOBALS = { TextEncoder, TextDecoder, AbortController, AbortSignal, URL, queueMicrotask, structuredClone };
/** The simulator runs outside, and its bytes have to pass `instanceof` inside. */
const BYTE_TYPES = { ArrayBuffer, DataView, Uint8Array };

/** Rejects if an import cannot be resolved. `foreign` lists what has no place in the bundle, or was left out of it. */
async function bundle(contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    tsconfig: "tsconfig.base.json",
    bundle: true,
    platform: "browser",
    format: "iife",
    globalName: "engine",
    write: false,
    metafile: true,
    logLevel: "silent",
  });
  const files = Object.keys(metafile.inputs);
  const external = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  return {
    code: outputFiles[0].text,
    files,
    foreign: [...external, ...files.filter((file) => /\/system\//.test(file))],
  };
}

/** A new context has only what the language itself defines. */
const load = (code) => runInContext(`${code}; engine`, createContext({ ...WEB_GLOBALS, ...BYTE_TYPES }));

const bundled = await bundle(ENTRY);
const engine = load(bundled.code);
const isA = (kind) => (value) => Object.prototype.toString.call(value) === `[object ${kind}]`;
engine.setPlatform({
  createAsyncStorage: () => ({ run: (_, call, ...args) => call(...args), getStore() {}, disable() {} }),
  types: { isUint8Array: isA("Uint8Array"), isDate: isA("Date"), isSet: isA("Set"), isMap: isA("Map") },
  isBuffer: () => false,
});

describe("the engine's bundle", () => {
  it("holds every package of the engine, nothing of a system folder, and imports nothing", () => {
    const packages = new Set(bundled.files.flatMap((file) => /^packages\/(\w+)/.exec(file)?.[1] ?? []));
    expect(packages).toEqual(new Set(["core", "transport", "overlay", "services", "node", "ports"]));
    expect(bundled.foreign).toEqual([]);
  });

  it("makes no node until an entry point has picked an environment", () => {
    expect(() => new engine.Node()).toThrow("has no environment");
  });

  it("would be refused with a module of Node's, or a system file that needs none", async () => {
    await expect(bundle(`import "node:crypto";`)).rejects.toThrow('Could not resolve "node:crypto"');
    const file = "packages/node/src/system/startup-wrapper.ts";
    expect((await bundle(`import "./${file}";`)).foreign).toEqual([file]);
  });

  it.each(["Buffer", "process", "setImmediate", "require", "global"])("would fail if it used %s", (name) => {
    expect(() => load(`var engine = ${name}`)).toThrow(`${name} is not defined`);
  });
});

describe.each(["onehop", "chord", "kademlia"])("bundled nodes on %s", (overlay) => {
  const CHAT = 111;
  /** Also those that the engine catches and logs, as it would a missing global in a callback. */
  const complaints = [];
  const network = new SimulatedNetwork({ seed: 1 });
  const members = [];
  let [hub, alice, bob] = [];

  async function join(name, config) {
    const complain = (fields, message) => complaints.push({ name, message, ...fields });
    const logger = { debug() {}, info() {}, warn: complain, error: complain, child: () => logger };
    // Of the simulator's platform, which is Node's, nothing is left.
    const platform = {
      defaultLogger: () => logger,
      hostName: () => name,
      readSecret: ({ secret }) => secret,
      readCredentials() {},
      createStream: undefined,
    };
    const node = engine.createNode({ ...network.addHost().environment, ...platform });
    const heard = [];
    node.bind({ onMessage: (message, remote) => heard.push([message.text(), remote]) }, CHAT);
    const secret = "sixteen bytes or more";
    await network.run(node.connect({ spovnet_name: "test", node_name: name, overlay, secret, ...config }));
    members.push({ node, heard, id: node.getNodeId() });
    return members.at(-1);
  }

  beforeAll(async () => {
    hub = await join("hub", {});
    const hidden = { listen_on: [], bootstrap: { direct: hub.node.getEndpoints() } };
    alice = await join("alice", hidden);
    bob = await join("bob", hidden);
    await network.until(() => isOneSpovnet(overlay, members));
  });

  it("talk on a link that the hub relays", async () => {
    const link = alice.node.establishLink(bob.id, CHAT);
    alice.node.sendMessage("grüezi", link);
    await network.run(alice.node.flush(link));
    expect(bob.heard.splice(0)).toEqual([["grüezi", alice.id]]);
    expect(alice.node.getLinkProperties(link)).toMatchObject({ direct: false, relays: [hub.id] });
  });

  it("share a value in the DHT", async () => {
    await network.run(alice.node.dht.put("key", "value"));
    const values = await network.run(bob.node.dht.get("key"));
    expect(values.map((value) => new TextDecoder().decode(value))).toEqual(["value"]);
  });

  it("hear a broadcast", async () => {
    alice.node.sendBroadcastMessage("to all", CHAT, { scope: "spovnet" });
    await network.advance(2000);
    expect([hub.heard, bob.heard]).toEqual([[["to all", alice.id]], [["to all", alice.id]]]);
  });

  it("call a port", async () => {
    const [caller, server] = [new engine.Ports(alice.node), new engine.Ports(bob.node)];
    const port = server.port((number, reply) => server.send(reply, 2 * number));
    expect(await network.run(caller.call(port, [21]))).toEqual([42]);
  });

  it("leave, and have logged no warning or error", async () => {
    for (const { node } of members.toReversed()) await network.run(node.leave());
    expect(members.map(({ node }) => node.getState())).toEqual(Array(3).fill("disconnected"));
    expect(complaints).toEqual([]);
  });
});
