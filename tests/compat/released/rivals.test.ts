// Two runs under one name, one of each version. If the versions decided differently, both would leave or both would stay.
import { rejects } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, inject, it, vi } from "vitest";
import { load } from "./build.ts";
import { eventually, OVERLAYS, otherThan, SIDES, Spovnet, TCP } from "./spovnet.ts";

// These mostly wait.
vi.setConfig({ maxConcurrency: 16 });

/** Longer than a run is probed before it is given up, so a second verdict would come in this time. */
const AFTERMATH_MS = 3000;

async function expectOneToStay(spovnet, twins) {
  const loser = await eventually(() => {
    const found = twins.find(({ node }) => node.getState() === "disconnected");
    expect(found?.joinFailures, "One of the runs has to leave").toEqual(["DUPLICATE_NODE"]);
    return found;
  });
  await sleep(AFTERMATH_MS);
  const staying = spovnet.members.filter((member) => member !== loser);
  expect(staying.filter(({ node }) => !node.isJoined()).map(({ label }) => label)).toEqual([]);
  return twins.find((twin) => twin !== loser);
}

async function expectToReach(spovnet, sender, winner) {
  const service = spovnet.newService();
  const heard = [];
  winner.node.bind({ onMessage: (message) => heard.push(message.text()) }, service);
  sender.node.sendMessage("still there?", winner.id, service);
  await sender.node.flush(winner.id, service);
  expect(heard).toEqual(["still there?"]);
}

describe.concurrent.each(inject("pairings"))("a run of $version and one of today under one name", (pairing) => {
  const versions = { released: load(pairing.released), today: load(pairing.today) };
  const join = (spovnet, side, node_name, via?) =>
    spovnet.join(versions[side], `${side}-${node_name}`, {
      node_name,
      listen_on: [TCP],
      bootstrap: { direct: via?.node.getEndpoints() ?? [] },
    });

  describe.each(OVERLAYS.flatMap((overlay) => SIDES.map((side) => [overlay, side])))(
    "on %s, where the run of %s comes to the other",
    (overlay, comer) => {
      it.each(SIDES)("as a newcomer through a hub of %s: it is refused, and the first stays", async (hubSide) => {
        await using spovnet = new Spovnet(overlay);
        await spovnet.step("meeting", async () => {
          const hub = await join(spovnet, hubSide, "hub");
          const first = await join(spovnet, otherThan(comer), "twin", hub);
          await rejects(join(spovnet, comer, "twin", hub), { code: "DUPLICATE_NODE" });
          const winner = await expectOneToStay(spovnet, [first, spovnet.members.at(-1)]);
          expect(winner.label).toBe(first.label);
          await expectToReach(spovnet, hub, winner);
        });
      });

      // Each run has founded a part of its own, alone or with a member of the given version, before the parts meet.
      const COMPANY = ["nobody", ...SIDES];
      it.each(COMPANY.flatMap((own) => COMPANY.map((other) => [own, other])))(
        "with %s, and the other is with %s: exactly one stays",
        async (own, other) => {
          await using spovnet = new Spovnet(overlay);
          async function found(side, company) {
            const twin = await join(spovnet, side, "twin");
            return { twin, front: company === "nobody" ? twin : await join(spovnet, company, `with-${side}`, twin) };
          }
          await spovnet.step("meeting", async () => {
            const parts = await Promise.all([found(comer, own), found(otherThan(comer), other)]);
            parts[0].front.dial(parts[1].front);
            const twins = parts.map(({ twin }) => twin);
            const winner = await expectOneToStay(spovnet, twins);
            const { front } = parts.find(({ twin }) => twin === winner);
            if (front !== winner) await expectToReach(spovnet, front, winner);
          });
        },
      );
    },
  );
});
