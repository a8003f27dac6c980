import { beforeEach, describe, expect, it } from "vitest";
import { bundle } from "../../../../tests/support/bundle.ts";
import { needIpv6Loopback, needNamespaces, runScriptInNamespace } from "../../../../tests/support/namespace.ts";

async function run(scenario, input, setup = []) {
  const fixture = new URL("./tcp.fixture.ts", import.meta.url);
  const { stdout } = await runScriptInNamespace(await bundle(fixture), [scenario, JSON.stringify(input)], { setup });
  return JSON.parse(stdout);
}

const listen = (input, setup) => run("listen", input, setup);

const LAN = [
  "ip link add lan0 type veth peer name lan1",
  "ip addr add 10.1.0.1/24 dev lan0",
  "ip link set lan0 up",
  "ip link set lan1 up",
  // The kernel reports the carrier a moment later, and Node lists no interface without one.
  "until ip link show lan0 | grep -q 'state UP'; do sleep 0.02; done",
];
const LAN_WITH_IPV6 = [...LAN, "ip addr add fd00::1/64 dev lan0 nodad", "ip addr add fe80::1/64 dev lan0 nodad"];
const set = (key, value) => `echo ${value} > /proc/sys/net/${key}`;

beforeEach(needNamespaces);

describe("port 0", () => {
  it("takes 41322 when that is free", async () => {
    expect((await listen({ listen: ["127.0.0.1:0"] })).endpoints).toEqual(["tcp://127.0.0.1:41322"]);
  });

  it("takes the first free port after it otherwise", async () => {
    const taken = ["127.0.0.1:41322", "0.0.0.0:41323", "127.0.0.1:41325"];
    expect((await listen({ listen: ["127.0.0.1:0"], taken })).endpoints).toEqual(["tcp://127.0.0.1:41324"]);
  });

  it("leaves a port alone that a later entry names", async () => {
    const { endpoints } = await listen({ listen: ["0.0.0.0:0", "127.0.0.1:41322"] });
    expect(endpoints).toEqual(["tcp://127.0.0.1:41322", "tcp://127.0.0.1:41323"]);
  });

  it("lets the system choose when a thousand ports are taken", async () => {
    const taken = Array.from({ length: 1000 }, (_, index) => `127.0.0.1:${41322 + index}`);
    const setup = [set("ipv4/ip_local_port_range", "50000 50000")];
    expect((await listen({ listen: ["127.0.0.1:0"], taken }, setup)).endpoints).toEqual(["tcp://127.0.0.1:50000"]);
  });
});

describe("entries that share a port", () => {
  beforeEach(needIpv6Loopback);

  it.each([
    [["[::]:5000"]],
    [["0.0.0.0:5000", "[::]:5000"]],
    [["[::]:5000", "0.0.0.0:5000"]],
    [["[::]:5000", "[0:0::0]:5000"]],
    [["127.0.0.1:5000", "[::1]:5000", "[::]:5000"]],
    [["[::1]:5000", "127.0.0.1:5000", "0.0.0.0:5000"]],
    [["127.0.0.1:5000", "[::ffff:127.0.0.1]:5000", "[::1]:5000", "[::1]:5000"]],
  ])("serve both IP versions as %j", async (entries) => {
    expect(await listen({ listen: entries, dial: ["127.0.0.1:5000", "[::1]:5000"] })).toEqual({
      endpoints: ["tcp://127.0.0.1:5000", "tcp://[::1]:5000"],
      dialled: ["127.0.0.1 to 127.0.0.1", "::1 to ::1"],
    });
  });

  it("cover IPv4 with :: also where the system's default is not to", async () => {
    const { dialled } = await listen({ listen: ["[::]:5000"], dial: ["127.0.0.1:5000"] }, [set("ipv6/bindv6only", 1)]);
    expect(dialled).toEqual(["127.0.0.1 to 127.0.0.1"]);
  });

  it("list an address beside a wildcard that no interface names", async () => {
    const { endpoints } = await listen({ listen: ["127.0.0.2:5000", "0.0.0.0:5000"] });
    expect(endpoints).toEqual(["tcp://127.0.0.1:5000", "tcp://127.0.0.2:5000"]);
  });
});

describe("on a host without IPv6", () => {
  const entries = { listen: ["[::]:5000", "0.0.0.0:5000"], dial: ["127.0.0.1:5000"] };
  const ipv4Only = { endpoints: ["tcp://127.0.0.1:5000"], dialled: ["127.0.0.1 to 127.0.0.1"] };

  it(":: serves IPv4 when IPv6 is switched off", async (context) => {
    needIpv6Loopback(context);
    expect(await listen(entries, [set("ipv6/conf/all/disable_ipv6", 1)])).toEqual(ipv4Only);
  });

  it(":: serves IPv4 when the kernel has no IPv6", async () => {
    expect(await listen({ ...entries, fault: "kernelWithoutIpv6" })).toEqual(ipv4Only);
  });

  it("an IPv6 address beside :: is not available", async () => {
    const { code } = await listen({ listen: ["[::]:5000", "[::1]:5000"], fault: "kernelWithoutIpv6" });
    expect(code).toBe("ADDRESS_NOT_AVAILABLE");
  });
});

describe("a listen that fails says why and leaves nothing open", () => {
  it("for :: when the port is taken on IPv4", async () => {
    const { code } = await listen({ listen: ["127.0.0.1:4000", "[::]:5000"], taken: ["127.0.0.1:5000"] });
    expect(code).toBe("ADDRESS_IN_USE");
  });

  it.each([[["127.0.0.1:4000", "10.9.9.9:5000"]], [["0.0.0.0:5000", "10.9.9.9:5000"]], [["10.9.9.9:0"]]])(
    "for an address that the host lacks in %j",
    async (entries) => {
      expect(await listen({ listen: entries }, LAN)).toEqual({
        code: "ADDRESS_NOT_AVAILABLE",
        message: expect.stringMatching(/10\.9\.9\.9:\d+: this host has no such address\. In listen_on/),
      });
    },
  );

  it("for a privileged port", async () => {
    // A further user namespace has no rights over the network that it was started in.
    expect(await listen({ listen: ["127.0.0.1:80"] }, ['set -- unshare -r "$@"'])).toEqual({
      code: "ADDRESS_NOT_AVAILABLE",
      message: expect.stringMatching(/127\.0\.0\.1:80: this process may not use the port.*1024/),
    });
  });
});

describe("endpoints", () => {
  it("of :: are all addresses but IPv6 link-local ones, with loopback last", async (context) => {
    needIpv6Loopback(context);
    expect(await listen({ listen: ["[::]:5000"], dial: ["10.1.0.1:5000", "[fd00::1]:5000"] }, LAN_WITH_IPV6)).toEqual({
      endpoints: ["tcp://10.1.0.1:5000", "tcp://[fd00::1]:5000", "tcp://127.0.0.1:5000", "tcp://[::1]:5000"],
      dialled: ["10.1.0.1 to 10.1.0.1", "fd00::1 to fd00::1"],
    });
  });

  it("of 0.0.0.0 are IPv4 only", async (context) => {
    needIpv6Loopback(context);
    expect(await listen({ listen: ["0.0.0.0:5000"], dial: ["[::1]:5000"] }, LAN_WITH_IPV6)).toEqual({
      endpoints: ["tcp://10.1.0.1:5000", "tcp://127.0.0.1:5000"],
      dialled: ["connection refused"],
    });
  });

  it("of one address are that address alone", async () => {
    expect(await listen({ listen: ["10.1.0.1:5000"], dial: ["127.0.0.1:5000"] }, LAN)).toEqual({
      endpoints: ["tcp://10.1.0.1:5000"],
      dialled: ["connection refused"],
    });
  });

  it("follow an address that appears later", async () => {
    const change = ["addr", "add", "10.2.0.1/24", "dev", "lan0"];
    const { endpoints } = await listen({ listen: ["0.0.0.0:5000"], change }, LAN);
    expect(endpoints).toEqual(["tcp://10.1.0.1:5000", "tcp://10.2.0.1:5000", "tcp://127.0.0.1:5000"]);
  });

  it("are loopback and what was named when the interfaces cannot be listed", async () => {
    const { endpoints } = await listen({ listen: ["[::]:5000", "10.1.0.1:6000"], fault: "hiddenInterfaces" }, LAN);
    expect(endpoints).toEqual(["tcp://10.1.0.1:6000", "tcp://127.0.0.1:5000"]);
  });
});

describe("a dial", () => {
  it("says when there is no route", async () => {
    expect((await listen({ dial: ["10.9.9.9:5000"] })).dialled).toEqual(["network unreachable"]);
  });

  it("that reaches its own socket counts as refused and leaves the port free", async () => {
    const setup = [set("ipv4/ip_local_port_range", "41322 41322")];
    const result = await run("dialUnusedPort", { dial: ["127.0.0.1:41322"] }, setup);
    expect(result).toEqual({ dialled: "connection refused", sockets: "" });
  });

  it("that gets no answer ends with its signal", async () => {
    const result = await run("abortDial", { dial: ["10.1.0.2:5000"] }, LAN);
    expect(result).toEqual({ before: "SYN-SENT", reason: "gave up", after: "" });
  });
});
