// The limits that no sound member reaches, tried on the part that keeps each.

import { spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { PathSet } from "./connection/path-set.ts";
import { Upgrade } from "./connection/upgrade.ts";
import { Identity } from "./identity/identity.ts";
import { Link } from "./link/link.ts";
import { Multiplexer } from "./link/multiplexer.ts";
import { FIRST_LINK_CHANNEL, LINK_CONTROL_CHANNEL } from "./protocol.ts";
import { systemMemory } from "./system/network.ts";
import { HostedUnderlay } from "./underlay/hosted-underlay.ts";
import { decodeLinkMessage, encodeLinkMessage } from "./wire/control.ts";

const clockAt = (time) => ({ now: () => time.ms, after: () => ({ cancel() {} }) });

describe("another node", () => {
  it("gets 8,192 links to the SDK's services, which leave the application's own limit alone", () => {
    const requested = [];
    const limits = { maxMessageBytes: 100, maxQueuedBytes: 100 };
    const linkAcceptor = {
      maxLinks: 1,
      createLink: (_, service, reliable) =>
        new Link(
          { service, reliable, limits, environment: { clock: clockAt({ ms: 0 }), memory: systemMemory } },
          undefined,
        ),
      onLinkRequest: ({ service }) => requested.push(service),
    };
    const multiplexer = new Multiplexer({ wake() {}, contact: {} }, linkAcceptor, 1);
    const services = [...Array(8193).fill(0xffff_0001), 7];
    for (const [index, service] of services.entries()) {
      const open = { service, limit: 100, maxMessageBytes: 100 };
      const bytes = encodeLinkMessage({ link: FIRST_LINK_CHANNEL + 2 * index, open });
      multiplexer.receive(LINK_CONTROL_CHANNEL, bytes, 0, bytes.length);
    }
    expect(requested).toEqual(services.slice(1));
    const refusal = { link: FIRST_LINK_CHANNEL + 2 * 8192, close: { code: "LINK_REFUSED" } };
    expect(decodeLinkMessage(multiplexer.pull().bytes)).toMatchObject(refusal);
  });

  it("keeps 8 paths, among them the one in use and the newest", () => {
    const listener = { onSwitch() {}, onNeedChanged() {} };
    const paths = new PathSet(clockAt({ ms: 0 }), false, listener);
    const all = Array.from({ length: 20 }, () => {
      const close = (error) => paths.remove(path, error);
      const path = { isOpen: true, rank: 0, liveness: { stallAt: Infinity }, ping() {}, close };
      paths.add(path);
      return path;
    });
    expect(paths.all.map((path) => all.indexOf(path))).toEqual([0, 13, 14, 15, 16, 17, 18, 19]);
    expect(paths.current).toBe(all[0]);
  });

  it("has 8 invitations heeded at once, and then 2 a second", () => {
    const time = { ms: 0 };
    let heeded = 0;
    const locate = () => new Promise(() => heeded++);
    const upgrade = new Upgrade({ clock: clockAt(time), host: { environment: {}, locate } }, { contact: {} });
    const heededBy = (ms) => {
      time.ms = ms;
      for (let left = 100; left > 0; left--) upgrade.receive({}, { invite: { endpoints: [] } });
      return heeded;
    };
    expect([0, 1000, 2000].map(heededBy)).toEqual([8, 10, 12]);
  });
});

describe("a node announces", () => {
  it("the first 16 endpoints of an underlay plug-in", async () => {
    const given = Array.from({ length: 17 }, (_, index) => ({ addr: "192.0.2.1", port: index + 1 }));
    const create = () => ({ async listen() {}, endpoints: () => given, dial() {}, close() {} });
    const underlay = new HostedUnderlay({ clock: clockAt({ ms: 0 }) }, { name: "many", create });
    await underlay.listen([]);
    expect(underlay.endpoints()).toMatchObject(given.slice(0, 16));
  });

  it("no more endpoints than fit a record that others take", () => {
    const { environment } = new SimulatedNetwork({ seed: 1 }).addHost();
    const identity = new Identity(environment, { spovnet: spovnetIdOf(systemHashes, "test"), name: "alice" });
    const addr = Array(4).fill("x".repeat(62)).join(".");
    const given = Array.from({ length: 32 }, (_, index) => ({ category: "TCPIP", addr, port: index + 1 }));
    const { record } = identity.renew(given);
    expect(identity.read(record, "global")).toMatchObject({ sequence: 1, endpoints: given.slice(0, 30) });
  });
});
