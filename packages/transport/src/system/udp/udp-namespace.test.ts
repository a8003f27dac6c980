import { beforeEach, describe, expect, it } from "vitest";
import { bundle } from "../../../../../tests/support/bundle.ts";
import { needIpv6Loopback, needNamespaces, runScriptInNamespace } from "../../../../../tests/support/namespace.ts";

/** glibc then overwrites freed memory, so that the addon cannot use it unnoticed. */
const ENV = { NODE_OPTIONS: "--expose-gc", MALLOC_PERTURB_: "165" };

async function run(args, setup = []) {
  const fixture = new URL("./scenarios.fixture.ts", import.meta.url);
  const options = { setup, env: ENV, timeoutMs: 110_000 };
  return JSON.parse((await runScriptInNamespace(await bundle(fixture), args, options)).stdout);
}

const LANS = [
  "ip link add lan0 type veth peer name lan1",
  "ip addr add 10.1.0.1/24 dev lan0",
  "ip addr add 10.2.0.1/24 dev lan0",
  "ip addr add 10.2.0.2/24 dev lan0",
  "ip link set lan0 up",
  "ip link set lan1 up",
  "until ip link show lan0 | grep -q 'state UP'; do sleep 0.02; done",
];
const SLOW = ["tc qdisc add dev lo root tbf rate 20mbit burst 16k limit 4m"];

beforeEach(needNamespaces);

describe("a wildcard listener", () => {
  it.for([
    ["0.0.0.0", "127.0.0.1", ""],
    ["::", "127.0.0.1", ""],
    ["::", "127.0.0.1", "::"],
    ["0.0.0.0", "10.1.0.1", "::"],
    ["::", "10.1.0.1", ""],
    ["::", "::1", "::"],
  ])("on %s is reached at %s from %j, and both ends know plain addresses", async ([listen, target, own], context) => {
    if (listen === "::" || own === "::") needIpv6Loopback(context);
    const ends = `${target} to ${target}`;
    expect(await run(["dial", listen, target, own], LANS)).toEqual({
      echo: "hello",
      dialler: ends,
      acceptor: ends,
      fromListener: own !== "",
    });
  });

  it("is reached at an address that its routes would not answer from", async () => {
    expect(await run(["dial", "0.0.0.0", "10.2.0.1", "10.1.0.1"], LANS)).toMatchObject({
      echo: "hello",
      dialler: "10.1.0.1 to 10.2.0.1",
      acceptor: "10.1.0.1 to 10.2.0.1",
    });
  });

  it("opens sockets for at most 32 addresses, serves the rest too, and keeps their streams as addresses go", async () => {
    expect(await run(["manyAddresses"])).toEqual({
      idle: 1,
      busy: 33,
      left: ["0.0.0.0", "10.3.1.43"],
      answer: "still there",
      closed: [],
      errors: [],
    });
  });

  it("shares its port with no other node", async () => {
    expect(await run(["takenPort"], LANS)).toEqual({
      taken: Array(4).fill("ADDRESS_IN_USE"),
      searched: [41323, 41324, 41325],
      contested: "ADDRESS_IN_USE",
    });
  });
});

describe("a dial", () => {
  it("leaves from the listening address that is nearest to the target", async () => {
    const { acceptor } = await run(["dial", "10.2.0.2", "10.2.0.2", "127.0.0.1,10.1.0.1,10.2.0.1"], LANS);
    expect(acceptor).toBe("10.2.0.1 to 10.2.0.2");
  });

  it("uses a socket of its own where no listener has the target's scope", async () => {
    const result = await run(["dial", "10.1.0.1", "10.1.0.1", "127.0.0.1"], LANS);
    expect(result).toMatchObject({ echo: "hello", fromListener: false });
  });

  it("keeps trying until it is aborted when there is no route", async () => {
    expect(await run(["noRoute"])).toEqual({ reason: "TimeoutError", errors: [] });
  });

  it("frees its own socket when aborted", async () => {
    expect(await run(["abortDial"])).toEqual({
      reason: "gave up",
      sockets: 1,
      unobserved: "no listening UDP socket can reach that address",
    });
  });

  it("gets through a firewall once the other side dials too", async () => {
    expect(await run(["punch"])).toEqual({ alone: "TimeoutError", echoes: ["hi", "hi"] });
  });
});

describe("the process", () => {
  it("survives garbage and malformed udx packets", async () => {
    expect(await run(["garbage"])).toEqual({ answer: "still there", errors: [] });
  });

  it("survives teardown at random moments under TLS, and then ends by itself", async () => {
    expect(await run(["teardown", "150"])).toBe(300);
  });

  it("does so too on a slow network", async () => {
    expect(await run(["teardown", "40"], SLOW)).toBe(80);
  });

  it.each(["datagrams", "data"])("survives the reset of a stream whose %s wait to be sent", async (backlog) => {
    expect(await run(["resetWithBacklog", backlog], SLOW)).toBe("survived");
  });
});
