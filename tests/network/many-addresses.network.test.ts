import { describe, expect, it } from "vitest";
import { Lab } from "./lab/index.ts";

const PORT = 41322;
const start = (host, name, hints = [], config = {}) =>
  host.start({ spovnet_name: "lab", node_name: name, bootstrap: { direct: hints }, ...config });
const shell = (host, script) => host.run(["sh", "-ec", script]);

/** Opens a link, waits until it is direct over `underlay`, and passes a stream each way. Gives its properties at `to`. */
async function expectDirect(lab, from, to, underlay) {
  await lab.waitForNeighbors([from, to]);
  const [here, there] = await from.linkTo(to);
  await lab.waitFor(`a direct link over ${underlay}`, async () => {
    const ends = [await from.properties(here), await to.properties(there)];
    return ends.every((end) => end.direct && end.underlay === underlay);
  });
  const sent = await Promise.all([from.send(here, { bytes: 1e5 }).done(), to.send(there, { bytes: 1e5 }).done()]);
  expect([await to.received(there), await from.received(here)]).toMatchObject(sent.map((s) => ({ ...s, faults: [] })));
  return to.properties(there);
}

describe("a hub's further address", () => {
  const VERSIONS = {
    IPv4: {
      prefix: "198.51.100.0/24",
      addr: "198.51.100.200",
      hint: `udp://198.51.100.200:${PORT}`,
      on: "198.51.100.200/24 dev eth0",
      async guardedHost(lab, internet) {
        const home = await lab.nat(internet, "port-keeping");
        return { host: await lab.host(home), lastHop: home.router };
      },
    },
    IPv6: {
      prefix: "2001:db8:1::/64",
      addr: "2001:db8:1::200",
      hint: `udp://[2001:db8:1::200]:${PORT}`,
      // As keepalived adds it, so that the routes never pick it.
      on: "2001:db8:1::200/64 dev eth0 preferred_lft 0",
      // IPv6 has no NAT, but a firewall that lets in just as little.
      async guardedHost(lab, internet) {
        const host = await lab.host(internet);
        const rule = "type filter hook input priority 0; meta l4proto { tcp, udp } ct state != established drop;";
        await host.run(["nft", `table inet wall { chain input { ${rule} }; }`]);
        return { host, lastHop: host };
      },
    },
  };

  it.each(Object.keys(VERSIONS))("on %s answers UDP, also once it has moved to a hub that is running", async (name) => {
    const { prefix, addr, hint, on, guardedHost } = VERSIONS[name];
    await using lab = await Lab.create();
    const internet = await lab.network(prefix);
    const hosts = [await lab.host(internet), await lab.host(internet)];
    const { host, lastHop } = await guardedHost(lab, internet);
    await shell(hosts[0], `ip addr add ${on}`);
    const udpOnly = { listen_on: [`udp://[::]:${PORT}`] };
    const first = await start(hosts[0], "first", [], udpOnly);
    const second = await start(hosts[1], "second", [`udp://${hosts[0].endpoint(PORT)}`], udpOnly);
    // A block covers only the addresses that the lab gave, which leaves the device none but the hint's.
    for (const hub of hosts) await lab.block(host, hub);
    const device = await start(host, "device", [hint], { listen_on: [] });
    expect(await expectDirect(lab, device, first, "udp")).toMatchObject({ localEndpoint: { addr } });

    await shell(hosts[0], `ip addr del ${on}`);
    await shell(hosts[1], `ip addr add ${on}`);
    // In place of the announcement that goes with such a move.
    await shell(lastHop, `ip neigh flush to ${addr}`);
    const next = await start(host, "next", [hint], { listen_on: [] });
    expect(await expectDirect(lab, next, second, "udp")).toMatchObject({ localEndpoint: { addr } });
    await expectDirect(lab, first, second, "udp");
  });

  it("tells two nodes behind NATs their outside ports, so that they punch", async () => {
    await using lab = await Lab.create();
    const { prefix, addr, on } = VERSIONS.IPv4;
    const internet = await lab.network(prefix);
    const hubHost = await lab.host(internet);
    await shell(hubHost, `ip addr add ${on}`);
    await start(hubHost, "hub");
    const nodes = [];
    for (const name of ["a", "b"]) {
      const home = await lab.nat(internet, "port-keeping");
      // One outside port for all destinations, which no node can guess.
      await home.router.run(["nft", `insert rule ip router postrouting udp sport ${PORT} masquerade to :7000`]);
      nodes.push(await start(await lab.host(home), name, [`${addr}:${PORT}`]));
    }
    expect(await expectDirect(lab, ...nodes, "udp")).toMatchObject({ remoteEndpoint: { port: 7000 } });
  });
});

describe("two hosts of one LAN, each with 32 bridges that are older than its uplink,", () => {
  /** Both hosts have the same addresses on them. A bridge with no port counts as down. */
  const bridges = (nameOf) =>
    Array.from({ length: 32 }, (_, index) => [
      `link add ${nameOf(index)} up type bridge`,
      `link add port${index} up master ${nameOf(index)} type veth peer name inner${index}`,
      `link set inner${index} up`,
      `addr add 172.17.${index}.1/24 dev ${nameOf(index)}`,
    ]).flat();
  const DOCKER = bridges((index) => `br-${`${index}`.padStart(12, "0")}`);
  const PLAIN = bridges((index) => `bridge${index}`);

  async function startHub(lab) {
    const internet = await lab.network("198.51.100.0/24");
    const host = await lab.host(internet);
    await start(host, "hub");
    return { internet, hints: [host.endpoint(PORT)] };
  }

  async function startBoth(hosts, hints, config) {
    const nodes = [await start(hosts[0], "a", hints, config), await start(hosts[1], "b", hints, config)];
    for (const node of nodes) expect((await node.inspect()).endpoints.length).toBeGreaterThan(64);
    return nodes;
  }

  it("announce the default route's address first, and go direct over UDP too", async () => {
    await using lab = await Lab.create();
    const { internet, hints } = await startHub(lab);
    const lan = await lab.nat(internet, "port-randomising");
    const hosts = [await lab.host(lan, { setup: PLAIN }), await lab.host(lan, { setup: PLAIN })];
    const block = await lab.block(...hosts, "tcp");
    const [a, b] = await startBoth(hosts, hints);
    await expectDirect(lab, a, b, "udp");
    const { endpoints } = (await a.inspect()).neighbors.find(({ name }) => name === "b");
    expect(endpoints).toHaveLength(32);
    expect(endpoints[0]).toEqual({ category: "TCPIP", addr: hosts[1].address, port: PORT });
    await block.lift();
    await expectDirect(lab, a, b, "tcp");
  });

  it.each([
    ["192.168.1.0/24", "the default route", PLAIN, "true"],
    ["2001:db8:1::/64", "the default route", PLAIN, "true"],
    ["192.168.1.0/24", "no route", DOCKER, "ip route del default"],
  ])("find each other by beacons on %s, which has %s", async (prefix, _, setup, script) => {
    await using lab = await Lab.create();
    const lan = await lab.network(prefix);
    const hosts = [await lab.host(lan, { setup }), await lab.host(lan, { setup })];
    for (const host of hosts) await shell(host, script);
    const [a, b] = await startBoth(hosts, [], { bootstrap: { broadcast: true } });
    await expectDirect(lab, a, b, "tcp");
  });

  it("go direct with no default route, at the address that has reached the hub", async () => {
    await using lab = await Lab.create();
    const { internet, hints } = await startHub(lab);
    const lan = await lab.nat(internet, "port-randomising");
    const hosts = [await lab.host(lan, { setup: PLAIN }), await lab.host(lan, { setup: PLAIN })];
    for (const host of hosts) await shell(host, "ip route del default; ip route add 198.51.100.0/24 via 192.168.1.1");
    await expectDirect(lab, ...(await startBoth(hosts, hints)), "tcp");
  });

  it("go direct on a second LAN that has no route and was never used, if the bridges are Docker's", async () => {
    await using lab = await Lab.create();
    const { internet, hints } = await startHub(lab);
    const lan = await lab.network("10.0.0.0/24");
    const hosts = [];
    while (hosts.length < 2) {
      hosts.push(await lab.host([await lab.nat(internet, "port-randomising"), lan], { setup: DOCKER }));
      await shell(hosts.at(-1), "ip route del default dev eth1");
    }
    await expectDirect(lab, ...(await startBoth(hosts, hints)), "tcp");
  });
});
