// The limits that no test beside their subject reaches, through the public API.
import { once } from "node:events";
import { connect } from "node:net";
import { parseConfig } from "@ariba/node";
import { describe, expect, it, onTestFinished } from "vitest";
import { start } from "../support/command.ts";
import { alone, reasonsOf, startPorts } from "../support/ports.ts";
import { CHAT, startLinked, startSpovnet, thrownBy } from "../support/spovnet.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const refusal = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

describe("links", () => {
  it("of which 4,096 have failed since no longer say how they ended, and never pass for delivered", async () => {
    const { network, alice, bob, near } = await startLinked();
    const failOne = () => alice.node.abortLink(alice.node.establishLink(bob.id, CHAT));
    alice.node.abortLink(near.id);
    times(4095, failOne);
    await expect(network.run(alice.node.flush(near.id))).rejects.toEqual(refusal("ABORTED", "aborted"));
    failOne();
    await expect(network.run(alice.node.flush(near.id))).rejects.toEqual(refusal("LINK_CLOSED", "too long ago"));
  });
});

describe("strangers", () => {
  it("from one address crowd out only each other", async () => {
    const { network, bob } = await startSpovnet(["bob"]);
    const [single, crowd] = [network.addHost(), network.addHost()];
    for (const [host, count] of [
      [single, 1],
      [crowd, 1100],
    ]) {
      const underlay = host.environment.underlays[0]({ accept: () => {} });
      await network.run(
        Promise.all(times(count, () => underlay.dial(bob.node.getEndpoints()[0], AbortSignal.any([])))),
      );
      await network.advance(100);
    }
    expect([single, crowd].map((host) => network.streamsBetween(host, bob.host))).toEqual([1, 1023]);
  });
});

describe("the DHT", () => {
  it("takes no meeting while 4,096 are being withdrawn", async () => {
    const { bob } = await startSpovnet(["bob"]);
    const meet = (key) => bob.node.dht.meet(`${key}`, "value", () => {});
    for (let round = 0; round < 4; round++) {
      for (const meeting of times(1024, (index) => meet([round, index]))) meeting.cancel();
    }
    expect(thrownBy(() => meet("more"))).toEqual(refusal("BUFFER_FULL", "4096 cancelled meetings"));
  });
});

describe("ports", () => {
  it.each([
    ["registered name", (ports, name) => ports.register(ports.port(), name)],
    ["defined name", (ports, name) => ports.define(name, () => {})],
    ["group's name", (ports, name) => ports.group(name)],
  ])("take a %s of 255 characters and no more", (_, use) => {
    const { ports } = alone();
    expect(thrownBy(() => use(ports, "x".repeat(255)))).toBeUndefined();
    expect(thrownBy(() => use(ports, "x".repeat(256)))).toEqual(refusal("INVALID_ARGUMENT", "255 characters"));
  });

  it("take a message of 10,000 values and no more", () => {
    const { ports } = alone();
    const send = (count) =>
      thrownBy(() =>
        ports.send(
          ports.port(() => {}),
          ...Array(count).fill(0),
        ),
      );
    expect([send(10_000), send(10_001)]).toEqual([undefined, refusal("INVALID_ARGUMENT", "10000 values")]);
  });

  it("cut the text of a reason at 4,000 characters", async () => {
    const { network, a } = await startPorts(["a"]);
    const port = a.ports.port(() => Promise.reject(new Error("x".repeat(5000))));
    const reasons = reasonsOf(a, port);
    a.ports.send(port);
    await network.advance(10);
    expect(reasons.map(([kind, text]) => [kind, text.length])).toEqual([["die", 4000]]);
  });

  it("await 4,096 spawns, and give further ports up at once", async () => {
    const { network, a, b } = await startPorts(["a", "b"]);
    const reasons = times(4097, (index) => reasonsOf(a, `${b.id}#${"f".repeat(20)}-${(index + 1).toString(36)}`));
    await network.advance(1000);
    expect([reasons.slice(0, -1).flat(), reasons.at(-1)]).toEqual([[], [["no_such_port"]]]);
    await network.advance(5000);
    expect(reasons.flat()).toHaveLength(4097);
  });

  it("serve 65,536 watches of groups, and end the next with the reason", async () => {
    const { network, a } = await startPorts(["a"]);
    const watchers = times(65_537, () => a.ports.port(() => {}));
    const reasons = watchers.slice(-2).map((port) => reasonsOf(a, port));
    for (const port of watchers) a.ports.send(a.id, "group_watch", "name", port);
    await network.advance(10);
    expect(reasons).toEqual([[], [["transport_error", expect.stringContaining("65536 watches")]]]);
  });
});

describe("the status page", () => {
  it("holds 256 connections, and closes the next", async () => {
    const run = start("run --json --spovnet test --listen 127.0.0.1:0 --status 127.0.0.1:0");
    const { port } = new URL(JSON.parse((await run.printed(/^\{"event":"running".*/m))[0]).status);
    const sockets = [];
    onTestFinished(() => void sockets.map((socket) => socket.destroy()));
    while (sockets.length < 257) {
      sockets.push(connect(Number(port), "127.0.0.1").resume());
      await once(sockets.at(-1), "connect");
    }
    if (!sockets[256].closed) await once(sockets[256], "close");
    expect(sockets.findIndex(({ closed }) => closed)).toBe(256);
  });
});

describe("a config", () => {
  it("has 1,000 profiles and no more", () => {
    const withProfiles = (count) => {
      const profiles = Object.fromEntries(times(count, (index) => [`profile ${index}`, {}]));
      return thrownBy(() => parseConfig({ spovnet_name: "test", profiles }));
    };
    expect([withProfiles(1000), withProfiles(1001)]).toEqual([undefined, refusal("INVALID_CONFIG", "1000 profiles")]);
  });
});
