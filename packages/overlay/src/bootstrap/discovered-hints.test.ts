import { SimulatedNetwork } from "@ariba/testing";
import { pino } from "pino";
import { describe, expect, it } from "vitest";
import { Bootstrap } from "./bootstrap.ts";

const ENDPOINTS = [{ category: "TCPIP", addr: "192.0.2.1", port: 5000 }];
const contactOf = (run) => ({ node: `node of ${run}`, run, endpoints: ENDPOINTS });
const FAR = contactOf("far");

/** Two minutes of a node with one neighbour, which hears a beacon of `FAR` every second on each of two networks. */
async function hearBeacons(findClosest, neighbor = contactOf("near")) {
  const network = new SimulatedNetwork({ seed: 1 });
  const counts = { lookups: 0, dials: 0, joins: 0 };
  const counted = (name, call) => async () => {
    counts[name]++;
    return call();
  };
  const create = (host) => {
    const hear = () => {
      for (const addr of ["192.0.2.1", "2001:db8::1"])
        host.suggest({ run: "far", endpoints: [{ ...ENDPOINTS[0], addr }] });
      host.clock.after(1000, hear);
    };
    host.clock.after(1000, hear);
    return { seek() {} };
  };
  const bootstrap = new Bootstrap(
    {
      clock: network.clock,
      random: network.random,
      logger: pino({ level: "silent" }),
      identity: { contact: contactOf("own") },
      dialler: { race: counted("dials", () => FAR) },
      overlay: { join: counted("joins", () => {}), findClosest: counted("lookups", findClosest) },
    },
    [{ name: "beacons", create }],
  );
  await network.run(bootstrap.start());
  bootstrap.neighborUp(neighbor);
  await network.advance(120_000);
  return counts;
}

describe("beacons", () => {
  it("of a neighbour cost nothing", async () => {
    expect(await hearBeacons(() => [FAR], FAR)).toEqual({ lookups: 0, dials: 0, joins: 0 });
  });

  it("of another member cost one dial, and then a lookup every 30 s", async () => {
    expect(await hearBeacons(() => [FAR])).toEqual({ lookups: 3, dials: 1, joins: 1 });
  });

  it.each([
    ["finds another node", () => [contactOf("other")]],
    ["fails", () => Promise.reject(new Error("no answer"))],
  ])("lead to a merge when that lookup %s", async (_, findClosest) => {
    expect(await hearBeacons(findClosest)).toEqual({ lookups: 3, dials: 4, joins: 4 });
  });
});
