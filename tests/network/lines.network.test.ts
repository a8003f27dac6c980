import { describe, expect, it } from "vitest";
import { Lab } from "./lab/index.ts";

const PORT = 5000;
const T = 10_000;
const [TCP, UDP] = [`[::]:${PORT}`, `udp://[::]:${PORT}`];
const start = (host, name, hints, config = {}) =>
  host.start({ spovnet_name: "lab", node_name: name, bootstrap: { direct: hints }, ...config });
const failuresOf = (...nodes) => nodes.flatMap(({ events }) => events.filter(({ error }) => error));

/** A hub with a public address, and a laptop's host on `wire`. */
async function startHub(lab, wire, listenOn = [TCP, UDP]) {
  const internet = await lab.network("198.51.100.0/24");
  const [server, laptop] = [await lab.host(internet), await lab.host(internet, { wire })];
  const hub = await start(server, "hub", [], { listen_on: listenOn });
  return { internet, server, laptop, hub, hints: [server.endpoint(PORT)] };
}

describe.concurrent("on a line", () => {
  it("with a round trip of 150 ms, quiet links survive an outage of 9.5 s", async () => {
    await using lab = await Lab.create();
    const { laptop, hub, hints } = await startHub(lab, { delayMs: 75 }, [TCP]);
    // Each is at another point between two keep-alives when the outage begins.
    const nodes = await Promise.all(["a", "b", "c", "d"].map((name) => start(laptop, name, hints, { listen_on: [] })));
    const links = [];
    for (const node of nodes) links.push(await node.linkTo(hub));
    await lab.waitForNeighbors([hub, ...nodes]);
    await (await lab.outage(laptop, T - 500)).over;
    await Promise.all(nodes.map((node, index) => node.send(links[index][0], { bytes: 1000 }).done()));
    expect(failuresOf(hub, ...nodes)).toEqual([]);
  });

  it("with a round trip of 2 s, connect waits for the join, and a link works", async () => {
    await using lab = await Lab.create();
    const { laptop, hub, hints } = await startHub(lab, { delayMs: 1000 });
    const node = await start(laptop, "laptop", hints, { listen_on: [] });
    expect(await node.neighbors()).toEqual([hub.id]);
    const [here, there] = await node.linkTo(hub);
    const sent = await node.send(here, { bytes: 10_000 }).done();
    expect(await hub.received(there)).toMatchObject({ ...sent, faults: [] });
    expect(node.log.filter((line) => line.includes('"level":40'))).toEqual([]);
  });

  it("that drops packets over 1,400 bytes, a node with a TCP hint joins over UDP", async () => {
    await using lab = await Lab.create();
    const { laptop, hub, hints } = await startHub(lab, { maxPacketBytes: 1400 });
    const node = await start(laptop, "laptop", hints);
    await lab.waitForNeighbors([hub, node]);
    const [here, there] = await node.linkTo(hub);
    const sent = await node.send(here, { bytes: 2_000_000, size: 50_000 }).done();
    expect(await hub.received(there)).toMatchObject({ ...sent, faults: [] });
    expect(await node.properties(here)).toMatchObject({ direct: true, underlay: "udp" });
  });

  it("that drops them, and with no UDP at the hub, a node names the likely cause", async () => {
    await using lab = await Lab.create();
    const { laptop, hints } = await startHub(lab, { maxPacketBytes: 1400 }, [TCP]);
    const node = await start(laptop, "laptop", hints);
    const cause = /line (probably )?drops (those|large packets)/;
    await lab.waitFor("a warning", () => node.log.some((line) => line.includes('"level":40') && cause.test(line)));
    const failure = await lab.waitFor("the dial to fail", async () =>
      (await node.inspect()).dialFailures.find(({ endpoint }) => endpoint.startsWith("tcp")),
    );
    expect(failure.reason).toMatch(cause);
  });
});

describe("a hub with only a public address", () => {
  it("sends nothing to the private addresses of members that were switched off", async () => {
    await using lab = await Lab.create();
    const internet = await lab.network("198.51.100.0/24");
    const [server, uplink] = [await lab.host(internet), await lab.host(internet)];
    await server.run(["ip", "route", "replace", "default", "via", uplink.address]);
    const rules =
      "add table ip watch; add chain ip watch out { type filter hook output priority 0; }; add rule ip watch out ip daddr 192.168.0.0/16 counter";
    await server.run(["nft", rules]);
    const packets = async () => Number(/packets (\d+)/.exec(await server.run(["nft", "list table ip watch"]))[1]);
    const config = { failure_timeout_ms: 2000 };
    const hub = await start(server, "hub", [], { ...config, listen_on: [TCP, UDP] });
    const home = await lab.host(await lab.nat(internet, "port-keeping"));
    const device = await start(home, "device", [server.endpoint(PORT)], config);
    await lab.waitForNeighbors([hub, device]);
    await lab.block(server, home);
    await device.kill();
    await lab.waitFor("a redial", () => hub.log.some((line) => line.includes("a lost member is still away")));
    expect(await packets()).toBe(0);
    // The counter does count.
    await server.run([
      process.execPath,
      "-e",
      `dgram.createSocket("udp4").send("", 9, "${home.address}", () => process.exit())`,
    ]);
    expect(await packets()).toBe(1);
  });
});
