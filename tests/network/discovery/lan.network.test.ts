import { describe, expect, it } from "vitest";
import { Lab } from "../lab/index.ts";

const NODES = new URL("nodes.fixture.ts", import.meta.url);
const RESPONDER = new URL("responder.fixture.ts", import.meta.url);
const MODULES = ["broadcast", "mdns"];
const configOf = (module, more = {}) => ({ spovnet_name: module, bootstrap: { [module]: true }, ...more });
const complaintsOf = ({ program }) => program.log.filter((line) => !line.includes("this spovnet is open"));
/** The two modules run side by side, each in a spovnet of its own, so each also has another spovnet on its LAN. */
const withEach = (scenario) => Promise.all(MODULES.map(scenario));

async function twoHosts(lab, prefix, prepare = async (_host) => {}) {
  const network = await lab.network(prefix);
  const hosts = [await lab.host(network), await lab.host(network)];
  await Promise.all(hosts.map(prepare));
  return { hosts, processes: await Promise.all(hosts.map((host) => host.drive(NODES))) };
}

describe("nodes with no addresses configured, by broadcast and by mDNS,", () => {
  it.each([
    ["IPv4 alone", "192.0.2.0/24", undefined],
    ["IPv6 alone", "2001:db8::/64", (host) => host.run(["ip", "addr", "flush", "dev", "eth0", "scope", "link"])],
    ["link-local IPv6", "2001:db8::/64", (host) => host.run(["ip", "addr", "flush", "dev", "eth0", "scope", "global"])],
  ])("meet within 3 s over %s, also private ones and two on one host", async (_, prefix, prepare) => {
    await using lab = await Lab.create();
    const { processes } = await twoHosts(lab, prefix, prepare);
    const [left, right] = processes;
    await withEach(async (module) => {
      const first = await left.call("connect", `${module}-a`, configOf(module));
      const hidden = await right.call("connect", `${module}-b`, configOf(module, { listen_on: [] }));
      const third = await right.call("connect", `${module}-c`, configOf(module));
      const fourth = await right.call("connect", `${module}-d`, configOf(module));
      expect(first.neighbors).toEqual([]);
      expect(hidden.neighbors).toEqual([`${module}-a`]);
      expect(third.neighbors).toEqual([`${module}-a`, `${module}-b`]);
      expect(fourth.neighbors).toEqual([`${module}-a`, `${module}-b`, `${module}-c`]);
      for (const { ms } of [first, hidden, third, fourth]) expect(ms).toBeLessThan(3000);
    });
    expect(processes.flatMap(complaintsOf)).toEqual([]);
  });

  it("meet on the LAN of a private node whose host lists 32 bridges first", async () => {
    await using lab = await Lab.create();
    const network = await lab.network("192.0.2.0/24");
    const [server, crowded] = [await lab.host(network), await lab.host(network)];
    // Interfaces are listed by their index, so the LAN moves to a bridge with the highest one.
    const script = `for n in $(seq 32); do
      ip link add inner$n up type veth peer name outer$n; ip link set outer$n up; ip addr add 172.17.$n.1/24 dev inner$n
    done
    ip addr flush dev eth0; ip link add lan0 index 999 up type bridge; ip link set eth0 master lan0
    ip addr add "$0/24" dev lan0; ip route replace default via "$1"`;
    await crowded.run(["sh", "-ec", script, crowded.address, server.address]);
    const [left, right] = await Promise.all([server.drive(NODES), crowded.drive(NODES)]);
    await left.call("connect", "a", configOf("broadcast"));
    await right.call("connect", "b", configOf("broadcast", { listen_on: [] }));
    await lab.waitFor("them to meet", () => left.notices.length > 0);
    expect(left.notices).toMatchObject([{ name: "a", type: "join" }]);
  });

  it("meet on loopback alone, and once more, for good, when an interface with two addresses appears", async () => {
    await using lab = await Lab.create();
    const unplug = (host) => host.run(["sh", "-ec", "ip addr flush dev eth0; ip link set eth0 down"]);
    const { hosts, processes } = await twoHosts(lab, "192.0.2.0/24", unplug);
    const [left, right] = processes;
    await withEach(async (module) => {
      await Promise.all([
        left.call("connect", `${module}-a`, configOf(module)),
        right.call("connect", `${module}-far`, configOf(module)),
      ]);
      expect((await left.call("connect", `${module}-b`, configOf(module))).neighbors).toEqual([`${module}-a`]);
    });

    for (const [index, host] of hosts.entries()) {
      const add = (subnet) => `ip addr add ${subnet}.${index + 2}/24 dev eth0`;
      await host.run(["sh", "-ec", `${add("192.0.2")}; ${add("198.51.100")}; ip link set eth0 up`]);
    }
    const pluggedAt = lab.now();
    const news = () => processes.flatMap(({ notices }) => notices);
    // Each of three nodes hears of two others, in each of two spovnets.
    await lab.waitFor("all to meet", () => news().length >= 12);
    expect(Math.max(...news().map(({ at }) => at)) - pluggedAt).toBeLessThan(3000);
    await lab.waitFor("another roll call", () => lab.now() > pluggedAt + 4500);
    expect(news().map(({ type }) => type)).toEqual(Array(12).fill("join"));
    expect(processes.flatMap(complaintsOf)).toEqual([]);
  });
});

describe("another program on the port of mDNS", () => {
  it.each(["before", "after"])("that starts %s the node gets its unicast packets", async (when) => {
    await using lab = await Lab.create();
    const network = await lab.network("192.0.2.0/24", "2001:db8::/64");
    const [host, other] = [await lab.host(network), await lab.host(network)];
    const [nodes, responder, sender] = await Promise.all([
      host.drive(NODES),
      host.drive(RESPONDER),
      other.drive(RESPONDER),
    ]);
    if (when === "before") await responder.call("listen");
    await nodes.call("connect", "a", configOf("mdns"));
    if (when === "after") await responder.call("listen");
    for (const address of host.addresses) {
      const arrives = () => sender.call("send", address, address).then(() => responder.notices.includes(address));
      await expect.poll(arrives, { timeout: 10_000 }).toBe(true);
    }
    expect(await sender.call("askOnce", other.address)).toBe(`${host.address}:5353`);
  });

  it.each([
    ["IPv4", "192.0.2.0/24", "eth0"],
    ["IPv6, on an interface whose name Node takes for no zone", "2001:db8::/64", "br_lan"],
  ])("does not keep nodes that listen at one address from meeting over %s", async (_, prefix, device) => {
    await using lab = await Lab.create();
    const rename = `ip link set eth0 down; ip link set eth0 name ${device} up; ip addr replace "$0" dev ${device}`;
    const { hosts, processes } = await twoHosts(lab, prefix, async (host) => {
      if (device !== "eth0") await host.run(["sh", "-ec", rename, `${host.address}/64`]);
      await (await host.drive(RESPONDER)).call("listen");
    });
    const connect = (index) =>
      processes[index].call("connect", `n${index}`, configOf("mdns", { listen_on: [hosts[index].endpoint(5000)] }));
    await connect(0);
    expect((await connect(1)).neighbors).toEqual(["n0"]);
    expect(processes.flatMap(complaintsOf)).toEqual([]);
  });
});

describe("dig", () => {
  it("sees a node's mDNS service, and never gets more bytes than it sent", async () => {
    await using lab = await Lab.create();
    const network = await lab.network("192.0.2.0/24", "2001:db8::/64");
    const [host, asker] = [await lab.host(network), await lab.host(network)];
    await (await host.drive(NODES)).call("connect", "a", configOf("mdns", { listen_on: ["[::]:5000"] }));
    const dig = async (address, ...query) => {
      const output = await asker.run(["dig", "-p", "5353", `@${address}`, "+qr", "+ignore", "+tries=1", ...query]);
      const [sent, received] = [/QUERY SIZE: (\d+)/, /rcvd: (\d+)/].map((size) => Number(size.exec(output)[1]));
      expect(received).toBeLessThanOrEqual(sent);
      return output;
    };
    const padding = "+padding=512";
    const [ipv4, ipv6] = host.addresses;
    const output = await dig(ipv4, padding, "_spovnet._tcp.local", "PTR");
    const [, label] = /^_spovnet\._tcp\.local\.\s+10\s+IN\s+PTR\s+(\w{16})\._spovnet\._tcp\.local\.$/m.exec(output);
    expect(output).toMatch(new RegExp(`SRV\\s+0 0 5000 ${label}\\.local\\.$`, "m"));
    expect(output).toMatch(/TXT\s+"txtvers=1" "tag=\w{32}" "run=\w{48}" "ports=TCPIP:5000"$/m);
    expect(output).toMatch(new RegExp(`^${label}\\.local\\.\\s+10\\s+IN\\s+A\\s+${ipv4}$`, "m"));
    expect(await dig(ipv6, padding, `${label}.local`, "AAAA")).toMatch(new RegExp(`AAAA\\s+${ipv6}$`, "m"));
    expect(await dig(ipv4, "_spovnet._tcp.local", "PTR")).toMatch(/flags: qr aa tc;.* ANSWER: 0/);
  });
});
