import { expect, it } from "vitest";
import { Lab } from "../lab/index.ts";
import { NAME_SERVER, replaceInEtc } from "./name-service.ts";

const NODES = new URL("nodes.fixture.ts", import.meta.url);
const srv = (name, priority, target, port) => ({ type: "SRV", name, ttl: 5, data: { priority, target, port } });

/** A host that runs a name server, and one that asks it. */
async function startNetwork(lab, recordsFor) {
  const network = await lab.network("192.0.2.0/24");
  const [server, client] = [await lab.host(network), await lab.host(network)];
  await replaceInEtc(client, { "resolv.conf": `nameserver ${server.address}` });
  const nameServer = await server.drive(NAME_SERVER);
  await nameServer.call("listen", server.address, recordsFor(server.address));
  return { server, client, nameServer };
}

it("a node joins through the best SRV target that answers, by TCP or UDP, and says when a name is unknown", async () => {
  await using lab = await Lab.create();
  const { client } = await startNetwork(lab, () => [
    srv("_ariba._tcp.lab.test", 30, "seed.lab.test", 5003),
    srv("_ariba._tcp.lab.test", 20, "seed.lab.test", 5002),
    srv("_ariba._tcp.lab.test", 10, "seed.lab.test", 5001),
    srv("_ariba._udp.lab.test", 10, "seed.lab.test", 5004),
    { type: "A", name: "seed.lab.test", ttl: 5, data: "127.0.0.1" },
  ]);
  const nodes = await client.drive(NODES);
  const start = (name, listen_on, ...names) =>
    nodes.call("connect", name, { spovnet_name: "lab", listen_on, bootstrap: { srv: names } });
  await start("second", ["127.0.0.1:5002"]);
  await start("third", ["127.0.0.1:5003"]);
  await start("by-udp", ["udp://127.0.0.1:5004"]);

  expect((await start("a", [], "_ariba._tcp.lab.test")).neighbors).toEqual(["second"]);
  expect((await start("b", [], "_ariba._udp.lab.test")).neighbors).toEqual(["by-udp"]);
  expect((await start("c", [], "_ariba._tcp.absent.test")).neighbors).toEqual([]);
  await lab.waitFor("a warning", () => nodes.program.log.length > 0);
  expect(nodes.program.log.map((line) => JSON.parse(line))).toMatchObject([
    { node: "c", srv: "_ariba._tcp.absent.test", reason: "no such SRV record" },
  ]);
});

it("a process ends within a second of leave, with all modules at work and a name server that keeps silent", async () => {
  await using lab = await Lab.create();
  const { client, nameServer } = await startNetwork(lab, () => [srv("_ariba._tcp.lab.test", 1, "slow.lab.test", 5000)]);
  const nodes = await client.drive(NODES);
  const names = ["slow._tcp.lab.test", "_ariba._tcp.lab.test"];
  const bootstrap = { broadcast: true, mdns: true, srv: names, cache_file: "/run/members.json" };
  const outcomes = [];
  for (const afterMs of [0, 10, 600]) {
    outcomes.push(await nodes.call("abandon", `n${afterMs}`, { spovnet_name: "lab", bootstrap }, afterMs));
  }
  nodes.program.stdin.end();
  expect(await nodes.program.ended).toBe(0);
  expect(lab.now() - outcomes.at(-1).leftAt).toBeLessThan(1000);
  expect(outcomes.map(({ code }) => code)).toEqual(["ABORTED", "ABORTED", "ABORTED"]);
  expect(nameServer.notices).toEqual(expect.arrayContaining(["slow._tcp.lab.test", "slow.lab.test"]));
});
