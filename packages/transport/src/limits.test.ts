// The limits that no sound member reaches, tried on the part that keeps each.
import { describe, expect, it } from "vitest";
import { Link } from "./link/link.ts";
import { Multiplexer } from "./link/multiplexer.ts";
import { Upgrade } from "./peer/upgrade.ts";
import { FIRST_LINK_CHANNEL, LINK_CONTROL_CHANNEL } from "./protocol.ts";
import { decodeLinkMessage, encodeLinkMessage } from "./wire/control.ts";

const clockAt = (time) => ({ now: () => time.ms, after: () => ({ cancel() {} }) });

describe("another node", () => {
  it("gets 8,192 links to the SDK's services, which leave the application's own limit alone", () => {
    const requested = [];
    const limits = { maxMessageBytes: 100, maxQueuedBytes: 100 };
    const desk = {
      maxLinks: 1,
      createLink: (_, service, reliable) =>
        new Link({ service, reliable, limits, clock: clockAt({ ms: 0 }) }, undefined),
      onLinkRequest: ({ service }) => requested.push(service),
    };
    const multiplexer = new Multiplexer({ wake() {}, contact: {} }, desk, 1);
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

  it("has 8 invitations heeded at once, and then 2 a second", () => {
    const time = { ms: 0 };
    let heeded = 0;
    const locate = () => new Promise(() => heeded++);
    const upgrade = new Upgrade({ clock: clockAt(time), locate }, { contact: {} });
    const heededBy = (ms) => {
      time.ms = ms;
      for (let left = 100; left > 0; left--) upgrade.receive({}, { invite: { endpoints: [] } });
      return heeded;
    };
    expect([0, 1000, 2000].map(heededBy)).toEqual([8, 10, 12]);
  });
});
